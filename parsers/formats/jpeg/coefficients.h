/* Stands in for libjpeg's arrays of coefficients, which take 128 bytes for each block of the picture.
 *
 * To follow the coded data, a decoder needs nothing of earlier blocks in a sequential picture, and in a
 * progressive one only to know which coefficients are not zero (T.81, G.1.2.3 and G.1.3.3). So one row of
 * blocks is lent at a time, and a progressive picture keeps 8 bytes for each block. */
#ifndef ASSAY_PARSERS_FORMATS_JPEG_COEFFICIENTS_H
#define ASSAY_PARSERS_FORMATS_JPEG_COEFFICIENTS_H

#include "io/base/span.h"

#include <stdio.h>

#include <jpeglib.h>

/* Call before jpeg_read_coefficients(), whose result is then of no use. The memory is the decoder's. */
void jpeg_discard_coefficients(j_decompress_ptr decoder);

/* A mask has a bit for each coefficient that is not zero. Unpacking gives those the value -1. */
void jpeg_pack_blocks(const JBLOCK *blocks, uint64_t *masks, size_t count);
void jpeg_unpack_blocks(const uint64_t *masks, JBLOCK *blocks, size_t count);

#endif
