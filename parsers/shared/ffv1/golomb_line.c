/* The Golomb-Rice coder (RFC 9043, 3.8.2). */
#include "parsers/shared/ffv1/line.h"

#include <stdlib.h>

#define ESCAPE_PREFIX 12U
#define HALVING_COUNT 128

/* 3.8.2.2.1. A run that raises the index fits its line, so FFV1_SIDE_LIMIT keeps the index in the table. */
static const uint8_t log2_run[] = {0,  0,  0,  0,  1,  1,  1,  1,  2,  2,  2,  2,  3,  3,
                                   3,  3,  4,  4,  5,  5,  6,  6,  7,  7,  8,  9,  10, 11,
                                   12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24};

/* The next 57 bits or more, at the top. */
FFV1_ALWAYS_INLINE uint64_t peek(const struct ffv1_golomb_coder *coder)
{
    return load_be64(coder->bytes.data + coder->position / 8) << coder->position % 8;
}

/* The top `count` bits, which may be none. */
FFV1_ALWAYS_INLINE uint32_t top_bits(uint64_t window, unsigned count)
{
    return (uint32_t)(window >> 1 >> (63 - count));
}

FFV1_ALWAYS_INLINE uint32_t read_bits(struct ffv1_golomb_coder *coder, unsigned count)
{
    uint32_t value = top_bits(peek(coder), count);
    coder->position += count;
    return value;
}

/* The least k for which count << k reaches the sum of errors. */
FFV1_ALWAYS_INLINE unsigned suffix_length(const struct ffv1_golomb_state *state)
{
    uint32_t count = state->count;
    uint32_t sum = (uint32_t)state->error_sum;
    unsigned k = (unsigned)(__builtin_clz(count) - __builtin_clz(sum | count));
    return k + (count << k < sum);
}

FFV1_ALWAYS_INLINE int32_t at_most(int32_t value, int32_t most)
{
    return value < most ? value : most;
}

FFV1_ALWAYS_INLINE int32_t at_least(int32_t value, int32_t least)
{
    return value > least ? value : least;
}

FFV1_ALWAYS_INLINE void adapt(struct ffv1_golomb_state *state, int32_t value)
{
    int32_t error_sum = state->error_sum + abs(value);
    int32_t drift = state->drift + value;
    int32_t count = state->count;
    if (count == HALVING_COUNT) {
        count >>= 1;
        drift >>= 1;
        error_sum >>= 1;
    }
    count++;
    int32_t step = (drift > 0) - (drift <= -count);
    state->error_sum = error_sum;
    state->drift = (int16_t)at_least(at_most(drift - step * count, 0), 1 - count);
    state->bias = (int8_t)at_least(at_most(state->bias + step, INT8_MAX), INT8_MIN);
    state->count = (uint8_t)count;
}

/* 3.8.2.4. Fails on a code that stands for more than `bits` bits, or an escape that was not needed. */
FFV1_ALWAYS_INLINE bool read_difference(struct ffv1_golomb_coder *coder, struct ffv1_golomb_state *state,
                                        unsigned bits, int32_t *difference)
{
    unsigned k = suffix_length(state);
    uint64_t window = peek(coder);
    unsigned prefix = (unsigned)__builtin_clzll(window | 1);
    uint32_t code = 0;
    if (__builtin_expect(prefix < ESCAPE_PREFIX, 1)) {
        code = prefix << k | top_bits(window << (prefix + 1), k);
        coder->position += prefix + 1 + k;
    } else {
        code = top_bits(window << ESCAPE_PREFIX, bits) + ESCAPE_PREFIX - 1;
        coder->position += ESCAPE_PREFIX + bits;
        if (code >> k < ESCAPE_PREFIX) {
            return false;
        }
    }
    if (code >> bits) {
        return false;
    }
    int32_t value = (int32_t)(code >> 1) ^ -(int32_t)(code & 1) ^ (2 * state->drift + state->count) >> 31;
    *difference = (int32_t)((uint32_t)(value + state->bias) << (32 - bits)) >> (32 - bits);
    adapt(state, value);
    return true;
}

/* 3.8.2.2.1: how many samples from here equal their prediction, before one that does not or the line's end.
 */
FFV1_ALWAYS_INLINE size_t read_run(struct ffv1_golomb_coder *coder, size_t room)
{
    size_t run = 0;
    while (run < room && read_bits(coder, 1)) {
        run += (size_t)1 << log2_run[coder->run_index];
        coder->run_index += run <= room;
    }
    if (run < room) {
        run += read_bits(coder, log2_run[coder->run_index]);
        coder->run_index -= coder->run_index > 0;
    }
    return min_u64(run, room);
}

FFV1_ALWAYS_INLINE bool decode(struct ffv1_golomb_coder *outer, const struct ffv1_line line,
                               bool uses_far_samples)
{
    struct ffv1_golomb_coder coder = *outer;
    struct ffv1_golomb_state *states = line.states;
    uint64_t limit = (uint64_t)coder.bytes.size * 8;
    int32_t mask = (1 << line.bits) - 1;
    int32_t left = line.samples[-1];
    int32_t far_left = 0;
    for (size_t x = 0; x < line.width; x++) {
        if (coder.position > limit) {
            return false;
        }
        int32_t context =
            ffv1_context(line.set, uses_far_samples, &line.above[x], line.samples[x], left, far_left);
        bool ends_run = context == 0;
        if (ends_run) {
            for (size_t end = x + read_run(&coder, line.width - x); x < end; x++) {
                far_left = left;
                left = left == (line.above - 1)[x] ? line.above[x] : ffv1_predict(&line.above[x], left);
                line.samples[x] = left;
            }
            if (x == line.width) {
                break;
            }
            context =
                ffv1_context(line.set, uses_far_samples, &line.above[x], line.samples[x], left, far_left);
        }
        int32_t sign = context >> 31;
        int32_t difference = 0;
        if (!read_difference(&coder, &states[ffv1_with_sign(context, sign)], line.bits, &difference)) {
            return false;
        }
        difference += ends_run & (difference >= 0); /* 3.8.2.4.1: it cannot be 0 */
        far_left = left;
        left = (ffv1_predict(&line.above[x], left) + ffv1_with_sign(difference, sign)) & mask;
        line.samples[x] = left;
    }
    *outer = coder;
    return coder.position <= limit;
}

bool ffv1_decode_golomb_line(struct ffv1_golomb_coder *coder, const struct ffv1_line *line)
{
    return line->set->uses_far_samples ? decode(coder, *line, true) : decode(coder, *line, false);
}
