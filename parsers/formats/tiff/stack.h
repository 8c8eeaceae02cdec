/* Stacks that follow their first image without directories of their own, as ImageJ, tifffile and MetaMorph
 * write them. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_STACK_H
#define ASSAY_PARSERS_FORMATS_TIFF_STACK_H

#include "parsers/formats/tiff/image.h"

/* `image` is the first of `pages` that have a directory. Returns how many images the file holds. */
uint64_t tiff_check_stack(const struct tiff_image *image, uint64_t pages);

#endif
