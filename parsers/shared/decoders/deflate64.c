/* Deflate64 (ZIP's APPNOTE, 5.6), for which no system has a library. It is deflate (RFC 1951, whose sections
 * are cited) with a window of 64 KiB, two more distance codes, and 16 extra bits after the last length code.
 */
#include "parsers/shared/decoders/codec.h"

#include <stdlib.h>

#define WINDOW_SIZE (64 * KIB)
#define LONGEST_CODE 15
#define QUICK_BITS 10
#define QUICK_LENGTH_BITS 4

#define END_OF_BLOCK 256
#define LAST_LENGTH_SYMBOL 285
#define LITERAL_SYMBOLS 288
#define DISTANCE_SYMBOLS 32
#define SHORTEST_MATCH 3
#define NO_SYMBOL UINT16_MAX

enum block_type {
    BLOCK_STORED,
    BLOCK_FIXED,
    BLOCK_DYNAMIC,
    BLOCK_RESERVED,
    BLOCK_NONE
};

/* 3.2.2 */
struct prefix_code {
    uint16_t counts[LONGEST_CODE + 1]; /* of the codes of each length */
    uint16_t symbols[LITERAL_SYMBOLS]; /* in the order of their codes */
    uint16_t quick[1 << QUICK_BITS]; /* by the next bits: a symbol above its length, or 0 for a longer code */
};

struct deflate64 {
    struct flow *input;
    uint64_t bits;
    unsigned bit_count;
    bool is_cut; /* more bits were taken than there are */
    bool is_corrupt;

    enum block_type block;
    bool is_last_block;
    uint32_t pending; /* bytes of the stored block, or of the match */
    uint32_t distance;
    uint64_t position;
    struct prefix_code literals;
    struct prefix_code distances;
    uint8_t window[WINDOW_SIZE];
};

/* Past the end of the input, the bits are zeros. */
static uint32_t peek_bits(struct deflate64 *state, unsigned count)
{
    while (state->bit_count < count) {
        struct span bytes = flow_next(state->input, sizeof(uint32_t));
        if (bytes.size == 0) {
            break;
        }
        for (size_t index = 0; index < bytes.size; index++, state->bit_count += 8) {
            state->bits |= (uint64_t)bytes.data[index] << state->bit_count;
        }
    }
    return (uint32_t)state->bits & ((1U << count) - 1);
}

static uint32_t take_bits(struct deflate64 *state, unsigned count)
{
    uint32_t value = peek_bits(state, count);
    state->is_cut |= count > state->bit_count;
    state->bits >>= count;
    state->bit_count -= (unsigned)min_u64(count, state->bit_count);
    return value;
}

static unsigned reversed(unsigned code, unsigned length)
{
    unsigned result = 0;
    for (unsigned bit = 0; bit < length; bit++) {
        result = result << 1 | (code >> bit & 1);
    }
    return result;
}

/* Returns false if there are more codes than their lengths allow. */
static bool build_code(struct prefix_code *code, const uint8_t *lengths, unsigned symbol_count)
{
    memset(code, 0, sizeof *code);
    unsigned next = 0;
    unsigned placed = 0;
    for (unsigned length = 1; length <= LONGEST_CODE; length++, next <<= 1) {
        for (unsigned symbol = 0; symbol < symbol_count; symbol++) {
            if (lengths[symbol] != length) {
                continue;
            }
            if (next >> length) {
                return false;
            }
            code->counts[length]++;
            code->symbols[placed++] = (uint16_t)symbol;
            for (unsigned index = reversed(next, length);
                 length <= QUICK_BITS && index < COUNT_OF(code->quick); index += 1U << length) {
                code->quick[index] = (uint16_t)(symbol << QUICK_LENGTH_BITS | length);
            }
            next++;
        }
    }
    return true;
}

static unsigned take_symbol(struct deflate64 *state, const struct prefix_code *code)
{
    unsigned entry = code->quick[peek_bits(state, QUICK_BITS)];
    if (entry) {
        take_bits(state, entry & ((1U << QUICK_LENGTH_BITS) - 1));
        return entry >> QUICK_LENGTH_BITS;
    }
    /* The rank among the codes of this length, and the number of shorter codes. */
    unsigned rank = 0;
    unsigned shorter = 0;
    for (unsigned length = 1; length <= LONGEST_CODE; length++) {
        rank = rank << 1 | take_bits(state, 1);
        if (rank < code->counts[length]) {
            return code->symbols[shorter + rank];
        }
        rank -= code->counts[length];
        shorter += code->counts[length];
    }
    state->is_corrupt = true;
    return NO_SYMBOL;
}

static void use_lengths(struct deflate64 *state, const uint8_t *lengths, unsigned literal_count,
                        unsigned distance_count)
{
    state->is_corrupt |= !build_code(&state->literals, lengths, literal_count) ||
                         !build_code(&state->distances, lengths + literal_count, distance_count);
}

/* 3.2.6 */
static void begin_fixed_block(struct deflate64 *state)
{
    static const uint8_t runs[][2] = {{144, 8}, {112, 9}, {24, 7}, {8, 8}, {DISTANCE_SYMBOLS, 5}};
    uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
    size_t count = 0;
    for (size_t run = 0; run < COUNT_OF(runs); run++) {
        memset(lengths + count, runs[run][1], runs[run][0]);
        count += runs[run][0];
    }
    use_lengths(state, lengths, LITERAL_SYMBOLS, DISTANCE_SYMBOLS);
}

static bool is_sound(const struct deflate64 *state)
{
    return !state->is_cut && !state->is_corrupt;
}

/* 3.2.7: the symbol after the lengths repeats the last one, and the next two stand for zeros. */
static void read_lengths(struct deflate64 *state, const struct prefix_code *code, uint8_t *lengths,
                         unsigned total)
{
    static const struct {
        unsigned least;
        unsigned extra_bits;
    } repeats[] = {{3, 2}, {3, 3}, {11, 7}};
    for (unsigned count = 0; count < total && is_sound(state);) {
        unsigned symbol = take_symbol(state, code);
        if (symbol <= LONGEST_CODE) {
            lengths[count++] = (uint8_t)symbol;
        } else if (symbol != NO_SYMBOL) {
            unsigned kind = symbol - LONGEST_CODE - 1;
            unsigned run = repeats[kind].least + take_bits(state, repeats[kind].extra_bits);
            if (run > total - count || (kind == 0 && count == 0)) {
                state->is_corrupt = true;
                return;
            }
            memset(lengths + count, kind == 0 ? lengths[count - 1] : 0, run);
            count += run;
        }
    }
}

/* 3.2.7 */
static void begin_dynamic_block(struct deflate64 *state)
{
    static const uint8_t order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    unsigned literal_count = END_OF_BLOCK + 1 + take_bits(state, 5);
    unsigned distance_count = 1 + take_bits(state, 5);
    unsigned given = 4 + take_bits(state, 4);
    uint8_t code_lengths[COUNT_OF(order)] = {0};
    for (unsigned index = 0; index < given; index++) {
        code_lengths[order[index]] = (uint8_t)take_bits(state, 3);
    }
    struct prefix_code code;
    uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS] = {0};
    state->is_corrupt |= !build_code(&code, code_lengths, COUNT_OF(order));
    read_lengths(state, &code, lengths, literal_count + distance_count);
    use_lengths(state, lengths, literal_count, distance_count);
}

/* 3.2.3, 3.2.4 */
static void begin_block(struct deflate64 *state)
{
    state->is_last_block = take_bits(state, 1);
    state->block = take_bits(state, 2);
    if (state->block == BLOCK_STORED) {
        take_bits(state, state->bit_count % 8);
        state->pending = take_bits(state, 16);
        state->is_corrupt |= (state->pending ^ take_bits(state, 16)) != UINT16_MAX;
    } else if (state->block == BLOCK_FIXED) {
        begin_fixed_block(state);
    } else if (state->block == BLOCK_DYNAMIC) {
        begin_dynamic_block(state);
    } else {
        state->is_corrupt = true;
    }
}

/* 3.2.5: after the first `2 * group` codes, each group of codes has one extra bit more. */
static uint32_t take_ranged(struct deflate64 *state, unsigned code, unsigned group)
{
    if (code < 2 * group) {
        return code;
    }
    unsigned extra_bits = code / group - 1;
    return ((group + code % group) << extra_bits) + take_bits(state, extra_bits);
}

static void begin_match(struct deflate64 *state, unsigned symbol)
{
    if (symbol > LAST_LENGTH_SYMBOL) {
        state->is_corrupt = true;
        return;
    }
    state->pending =
        SHORTEST_MATCH + (symbol == LAST_LENGTH_SYMBOL ? take_bits(state, 16)
                                                       : take_ranged(state, symbol - END_OF_BLOCK - 1, 4));
    unsigned code = take_symbol(state, &state->distances);
    if (code != NO_SYMBOL) {
        state->distance = 1 + take_ranged(state, code, 2);
        state->is_corrupt |= state->distance > state->position;
    }
}

/* Returns a byte of output; or more than that, if this step gave none. */
static unsigned advance(struct deflate64 *state)
{
    if (state->pending) {
        state->pending--;
        return state->block == BLOCK_STORED
                   ? take_bits(state, 8)
                   : state->window[(state->position - state->distance) % WINDOW_SIZE];
    }
    if (state->block == BLOCK_NONE) {
        begin_block(state);
        return NO_SYMBOL;
    }
    unsigned symbol = state->block == BLOCK_STORED ? END_OF_BLOCK : take_symbol(state, &state->literals);
    if (symbol == END_OF_BLOCK) {
        state->block = BLOCK_NONE;
    } else if (symbol > END_OF_BLOCK) {
        begin_match(state, symbol);
    }
    return symbol;
}

static void begin_deflate64(struct decoder *decoder)
{
    struct deflate64 *state = must_allocate(sizeof *state);
    state->input = decoder->input;
    state->block = BLOCK_NONE;
    decoder->state = state;
}

static struct span step_deflate64(struct decoder *decoder)
{
    struct deflate64 *state = decoder->state;
    size_t size = 0;
    while (size < DECODER_OUTPUT_SIZE && is_sound(state) && !decoder->is_over) {
        unsigned byte = advance(state);
        if (byte <= UINT8_MAX && is_sound(state)) {
            state->window[state->position++ % WINDOW_SIZE] = (uint8_t)byte;
            decoder->output[size++] = (uint8_t)byte;
        }
        decoder->is_over = state->is_last_block && state->block == BLOCK_NONE;
    }
    if (state->is_cut) {
        decoder_set_cut(decoder);
    } else if (state->is_corrupt) {
        decoder_set_corrupt(decoder);
    }
    return span_of(decoder->output, size);
}

static void end_deflate64(struct decoder *decoder)
{
    free(decoder->state);
}

const struct codec deflate64_codec = {"Deflate64", NULL, begin_deflate64, step_deflate64, end_deflate64};
