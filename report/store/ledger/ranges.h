/* Lists of ranges of states, each in a struct buffer. */
#ifndef ASSAY_REPORT_STORE_LEDGER_RANGES_H
#define ASSAY_REPORT_STORE_LEDGER_RANGES_H

#include "io/base/buffer.h"

/* From `first` to `last`, with both. */
struct state_range {
    int64_t first;
    int64_t last;
};

static inline size_t ranges_count(const struct buffer *ranges)
{
    return ranges->size / sizeof(struct state_range);
}

static inline struct state_range ranges_at(const struct buffer *ranges, size_t index)
{
    return ((const struct state_range *)ranges->data)[index];
}

/* Extends the last range if the new one follows on from it. An empty range adds nothing. */
static inline void ranges_add(struct buffer *ranges, int64_t first, int64_t last)
{
    size_t count = ranges_count(ranges);
    if (first > last) {
        return;
    }
    if (count && ranges_at(ranges, count - 1).last + 1 == first) {
        ((struct state_range *)ranges->data)[count - 1].last = last;
    } else {
        buffer_append(ranges, span_of(&(struct state_range){first, last}, sizeof(struct state_range)));
    }
}

#endif
