/* Exif metadata as a camera writes it. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_EXIF_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_EXIF_BUILDERS_H

#include "tests/parsers/shared/ifd/builders.h"

/* An Exif 2.21 directory with the mandatory tags. */
struct draft *exif_camera_settings(void);

/* Adds what the first image directory needs, and links the settings to it. */
struct draft *exif_primary(struct draft *image, struct draft *settings);

#endif
