/* Checks of a strip or tile that take its bytes as they come, and so need no memory for its size. libtiff
 * holds a whole strip, and passes Deflate data that is too long without looking at its checksum. Of
 * PackBits it would only copy the bytes. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_STREAMED_H
#define ASSAY_PARSERS_FORMATS_TIFF_STREAMED_H

#include "parsers/core/reader.h"
#include "parsers/formats/tiff/verdict.h"
#include "parsers/shared/inflate/inflate.h"

struct tiff_stream {
    struct reader data;
    bool is_reversed;     /* FillOrder 2: the bits of each byte */
    uint64_t size;        /* of the pixels */
    uint64_t padded_size; /* were the strip filled up to RowsPerStrip */
};

uint8_t tiff_reversed_bits(uint8_t byte);

void tiff_stream_deflate(struct tiff_stream stream, struct inflater *inflater, struct tiff_verdict *verdict);

/* These two follow the codes and add up the lengths, as no pixel is needed. */
void tiff_stream_lzw(struct tiff_stream stream, struct tiff_verdict *verdict);
void tiff_stream_packbits(struct tiff_stream stream, struct tiff_verdict *verdict);

#endif
