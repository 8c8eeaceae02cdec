/* The properties of the main image, and the revision of TIFF that a directory needs. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_DESCRIBE_H
#define ASSAY_PARSERS_FORMATS_TIFF_DESCRIBE_H

#include "parsers/formats/tiff/image.h"

void tiff_describe(const struct tiff_image *image);

/* 4, 5 or 6: the earliest that has the image's fields and values. */
unsigned tiff_revision(const struct tiff_image *image);

#endif
