/* Small sound TIFF images, as drafts that a test can spoil before it builds them. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_TIFF_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_TIFF_BUILDERS_H

#include "tests/parsers/shared/ifd/builders.h"

/* With the required fields, and no data yet. */
struct draft *tiff_blank(uint64_t width, uint64_t height, uint64_t bits, uint64_t photometric);

/* Adds a strip or tile of `size` plain bytes. */
struct draft *tiff_plain_segment(struct draft *image, size_t size);

/* 8 by 5 pixels, uncompressed, in strips of 3 and 2 rows. */
struct draft *tiff_gray(void);

/* These are 8 by 4 pixels in one strip. */
struct draft *tiff_rgb(void);
struct draft *tiff_palette(void);
struct draft *tiff_ycbcr(void);

/* 20 by 16 gray pixels in two tiles. */
struct draft *tiff_tiled(void);

/* Gray pixels in one strip of coded data. */
struct draft *tiff_coded(uint64_t width, uint64_t height, uint64_t compression, const struct bytes *data);

/* A white page in Group 4. */
struct draft *tiff_fax(uint64_t height);

/* A thumbnail, with a mosaic of 8 by 4 in a sub-IFD. */
struct draft *tiff_dng(struct draft *mosaic);
struct draft *tiff_mosaic(void);

/* Coded data that decodes to `size` zeros. */
struct bytes *tiff_packbits_zeros(size_t size);
struct bytes *tiff_lzw_zeros(size_t size);
struct bytes *tiff_deflate_zeros(size_t size);

struct bytes *tiff_build(struct draft *first);

#endif
