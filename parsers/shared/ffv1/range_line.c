/* The range decoder again, shaped for speed. Its state stays in registers, and the bits that no predictor can
 * guess (mantissa and sign) take no branch. */
#include "parsers/shared/ffv1/line.h"

struct fast_coder {
    uint32_t low;
    uint32_t range;
    const uint8_t *next;
    const struct ffv1_transitions *transitions;
};

/* All ones if `left` < `right`, else 0. Both are below 2^31. */
FFV1_ALWAYS_INLINE uint32_t mask_below(uint32_t left, uint32_t right)
{
    return (uint32_t)((int32_t)(left - right) >> 31);
}

FFV1_ALWAYS_INLINE void refill(struct fast_coder *coder)
{
    if (__builtin_expect(coder->range < FFV1_LEAST_RANGE, 0)) {
        coder->range <<= 8;
        coder->low = coder->low << 8 | *coder->next++;
    }
}

/* For a bit on which the caller branches anyway. */
FFV1_ALWAYS_INLINE bool read_choice(struct fast_coder *coder, uint8_t *state)
{
    size_t before = *state;
    uint32_t ones = coder->range * (uint32_t)before >> 8;
    coder->range -= ones;
    if (coder->low < coder->range) {
        *state = coder->transitions->after[0][before];
        refill(coder);
        return false;
    }
    coder->low -= coder->range;
    coder->range = ones;
    *state = coder->transitions->after[1][before];
    refill(coder);
    return true;
}

FFV1_ALWAYS_INLINE uint32_t read_bit(struct fast_coder *coder, uint8_t *state)
{
    size_t before = *state;
    uint32_t ones = coder->range * (uint32_t)before >> 8;
    uint32_t zeros = coder->range - ones;
    uint32_t is_zero = mask_below(coder->low, zeros);
    coder->low -= zeros & ~is_zero;
    coder->range = ones ^ ((ones ^ zeros) & is_zero);
    *state = coder->transitions->after[is_zero + 1][before];
    refill(coder);
    return is_zero + 1;
}

/* 3.8.1.2. A difference of `bits` bits has a smaller exponent than that (3.8), or the code is broken. */
FFV1_ALWAYS_INLINE bool read_difference(struct fast_coder *coder, uint8_t *states, unsigned bits,
                                        int32_t *difference)
{
    if (read_choice(coder, &states[FFV1_ZERO_STATE])) {
        *difference = 0;
        return true;
    }
    size_t exponent = 0;
    while (read_choice(coder, &states[FFV1_EXPONENT_STATES + min_u64(exponent, FFV1_LAST_BIT_STATE)])) {
        if (++exponent >= bits) {
            return false;
        }
    }
    uint32_t magnitude = 1;
    for (size_t bit = exponent; bit-- > 0;) {
        magnitude = magnitude * 2 +
                    read_bit(coder, &states[FFV1_MANTISSA_STATES + min_u64(bit, FFV1_LAST_BIT_STATE)]);
    }
    uint32_t is_negative =
        read_bit(coder, &states[FFV1_SIGN_STATES + min_u64(exponent, FFV1_LAST_SIGN_STATE)]);
    *difference = ffv1_with_sign((int32_t)magnitude, -(int32_t)is_negative);
    return true;
}

FFV1_ALWAYS_INLINE bool decode(struct ffv1_coder *plain, const struct ffv1_line line, bool uses_far_samples)
{
    struct fast_coder coder = {plain->low, plain->range, plain->bytes.data + plain->position,
                               plain->transitions};
    const uint8_t *limit = plain->bytes.data + plain->bytes.size + 2;
    struct ffv1_states *states = line.states;
    int32_t mask = (1 << line.bits) - 1;
    int32_t left = line.samples[-1];
    int32_t far_left = 0;
    for (size_t x = 0; x < line.width; x++) {
        int32_t context =
            ffv1_context(line.set, uses_far_samples, &line.above[x], line.samples[x], left, far_left);
        int32_t sign = context >> 31;
        int32_t predicted = ffv1_predict(&line.above[x], left) + line.sign_bit;
        int32_t difference = 0;
        if (coder.next > limit ||
            !read_difference(&coder, states[ffv1_with_sign(context, sign)].of, line.bits, &difference)) {
            return false;
        }
        far_left = left;
        left = ((predicted + ffv1_with_sign(difference, sign)) & mask) - line.sign_bit;
        line.samples[x] = left;
    }
    plain->low = coder.low;
    plain->range = coder.range;
    plain->position = (size_t)(coder.next - plain->bytes.data);
    return true;
}

bool ffv1_decode_range_line(struct ffv1_coder *coder, const struct ffv1_line *line)
{
    return line->set->uses_far_samples ? decode(coder, *line, true) : decode(coder, *line, false);
}
