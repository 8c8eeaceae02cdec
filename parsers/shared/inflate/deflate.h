/* The one decoder of deflate data (RFC 1951), on ISA-L. inflate.h puts zlib's framing around it, and the
 * containers gzip's and ZIP's. */
#ifndef ASSAY_PARSERS_SHARED_INFLATE_DEFLATE_H
#define ASSAY_PARSERS_SHARED_INFLATE_DEFLATE_H

#include "io/base/span.h"

#include <isa-l/igzip_lib.h>

/* The decoder may have taken this many bytes of input that turn out to lie past the last block. */
#define DEFLATE_READ_AHEAD sizeof(uint64_t)

struct deflate_decoder {
    struct inflate_state library;
};

enum deflate_step {
    DEFLATE_GOES_ON,
    DEFLATE_ENDED,
    DEFLATE_CORRUPT,
};

/* Makes it ready for new data. It need not be zeroed. */
void deflate_reset(struct deflate_decoder *decoder);

/* Decodes until `*input`, which it advances, is used up, or `room` is full. `*output` is what it has put
 * there. The output of a step that fails is dropped: where a SIMD kernel notices a fault depends on the
 * processor. */
enum deflate_step deflate_decode(struct deflate_decoder *decoder, struct span *input, uint8_t *room,
                                 size_t room_size, struct span *output);

/* Once the data has ended: the bytes after it that were taken. They are copied to `storage`. */
struct span deflate_read_ahead(const struct deflate_decoder *decoder, uint8_t storage[DEFLATE_READ_AHEAD]);

#endif
