/* --deep: decodes an image's strips or tiles, and discards the pixels. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_DECODE_H
#define ASSAY_PARSERS_FORMATS_TIFF_DECODE_H

#include "parsers/formats/tiff/image.h"

/* For an image whose layout and segments are sound. `decoded_bytes` is the file's running total. */
void tiff_decode(const struct tiff_image *image, uint64_t *decoded_bytes);

#endif
