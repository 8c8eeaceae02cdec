/* Decodes one line of one plane of an FFV1 slice (RFC 9043, 3), with either coder. This is where --deep
 * spends its time. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_LINE_H
#define ASSAY_PARSERS_SHARED_FFV1_LINE_H

#include "parsers/shared/ffv1/parameters.h"

/* The coders test for the end once a sample, so this many bytes must be readable after a slice. */
#define FFV1_READ_MARGIN 128

/* Samples to keep on both sides of a line. */
#define FFV1_LINE_MARGIN 2

#define FFV1_ALWAYS_INLINE static inline __attribute__((always_inline))

/* What the Golomb-Rice coder keeps for a context (3.8.2.4). */
struct ffv1_golomb_state {
    int32_t error_sum;
    int16_t drift;
    int8_t bias;
    uint8_t count;
};

struct ffv1_golomb_coder {
    struct span bytes;
    uint64_t position; /* in bits */
    unsigned run_index;
};

struct ffv1_line {
    const int32_t *above; /* with its border at -1 and at `width` */
    int32_t *samples;     /* with its border at -1; holds the line before `above` until it is decoded */
    size_t width;
    const struct ffv1_table_set *set;
    void *states; /* one for each of the set's contexts, of the coder's type */
    unsigned bits;
    int32_t sign_bit; /* 32768 where samples are predicted as signed numbers (3.3.1), else 0 */
};

/* Both return false if the bytes run out, or hold a code that cannot be. */
bool ffv1_decode_range_line(struct ffv1_coder *coder, const struct ffv1_line *line);
bool ffv1_decode_golomb_line(struct ffv1_golomb_coder *coder, const struct ffv1_line *line);

/* 3.5. `far_left` is the sample before `left`. */
FFV1_ALWAYS_INLINE int32_t ffv1_context(const struct ffv1_table_set *set, bool uses_far_samples,
                                        const int32_t *above, int32_t far_above, int32_t left,
                                        int32_t far_left)
{
    int32_t context =
        set->tables[1][(uint8_t)(above[-1] - above[0])] + set->tables[2][(uint8_t)(above[0] - above[1])];
    if (uses_far_samples) {
        context +=
            set->tables[4][(uint8_t)(far_above - above[0])] + set->tables[3][(uint8_t)(far_left - left)];
    }
    return context + set->tables[0][(uint8_t)(left - above[-1])];
}

/* 3.3: the median of left, top, and the gradient. */
FFV1_ALWAYS_INLINE int32_t ffv1_predict(const int32_t *above, int32_t left)
{
    int32_t top = above[0];
    int32_t gradient = left + top - above[-1];
    int32_t low = left < top ? left : top;
    int32_t high = left < top ? top : left;
    int32_t capped = gradient < high ? gradient : high;
    return capped > low ? capped : low;
}

/* `value` if `sign` is 0, and its negative if that is -1. */
FFV1_ALWAYS_INLINE int32_t ffv1_with_sign(int32_t value, int32_t sign)
{
    return (value ^ sign) - sign;
}

#endif
