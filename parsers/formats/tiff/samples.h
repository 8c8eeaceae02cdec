/* Whether the fields that give the samples their coding and their meaning agree. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_SAMPLES_H
#define ASSAY_PARSERS_FORMATS_TIFF_SAMPLES_H

#include "parsers/formats/tiff/image.h"

void tiff_check_color(const struct tiff_image *image);
void tiff_check_coding(const struct tiff_image *image);

/* As `image.color_space` takes it; NULL if unknown. */
const char *tiff_color_space(const struct tiff_image *image);

#endif
