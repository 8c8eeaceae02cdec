/* Fields of any width from a reader, highest bit first. Failure is the reader's: sticky, and giving zeros. */
#ifndef ASSAY_PARSERS_CORE_BIT_READER_H
#define ASSAY_PARSERS_CORE_BIT_READER_H

#include "parsers/core/reader.h"

/* Start one as {.bytes = ...}. */
struct bit_reader {
    struct reader bytes;
    uint64_t held;
    unsigned held_count;
};

/* At most 32 bits. */
static inline uint32_t bits_take(struct bit_reader *bits, unsigned count)
{
    for (; bits->held_count < count; bits->held_count += 8) {
        bits->held = bits->held << 8 | reader_u8(&bits->bytes);
    }
    bits->held_count -= count;
    return (uint32_t)(bits->held >> bits->held_count & ((UINT64_C(1) << count) - 1));
}

#endif
