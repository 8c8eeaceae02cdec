/* Strips and tiles that are whole JPEG or JPEG 2000 streams, and that libtiff cannot take, or not in bounded
 * memory: our own modules check them. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_EMBEDDED_H
#define ASSAY_PARSERS_FORMATS_TIFF_EMBEDDED_H

#include "parsers/formats/tiff/segments.h"

/* False if the JPEG frame is of a process that libtiff lacks, or so large that libjpeg, which libtiff's limit
 * does not bind, might hold too much of it. */
bool tiff_jpeg_suits_library(struct reader data);

/* These report their findings themselves. */
void tiff_check_embedded_jpeg(const struct tiff_image *image, const struct tiff_segment *segment);
void tiff_check_embedded_jpeg2000(const struct tiff_image *image, const struct tiff_segment *segment);

#endif
