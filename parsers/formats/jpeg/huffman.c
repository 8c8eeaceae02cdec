#include "parsers/formats/jpeg/huffman.h"

#include "parsers/formats/jpeg/markers.h"

#define LOOKUP_BITS 10
#define BUFFER_SIZE (16 * KIB)
#define COEFFICIENTS 64
#define LARGEST_MCU (UNITS_IN_MCU_LIMIT * COEFFICIENTS * 4) /* a code and its value take under 4 bytes */
#define FEW_BYTES 8

#define SYMBOL_END_OF_BLOCK 0x00
#define SYMBOL_SIXTEEN_ZEROS 0xF0
#define LOSSLESS_CATEGORY_WITHOUT_BITS 16

/* How far a symbol moves through the block. From any place, the first leads to 65 to 127, as a run that is
 * too long does, and the second beyond that. So one test after the loop tells a good block from a bad one. */
#define ADVANCE_UNDEFINED 64
#define ADVANCE_END_OF_BLOCK 128

struct huffman_step {
    uint8_t bits; /* of the code and the value after it; 0 if the code is too long for the look-up */
    uint8_t advance;
};

struct huffman_lookup {
    struct huffman_step lookup[1 << LOOKUP_BITS];
    struct huffman_step steps[UINT8_MAX + 1]; /* in the order of their codes */
    uint32_t code_end[CODE_LENGTHS + 1];      /* by length: the code after the last */
    uint32_t index_end[CODE_LENGTHS + 1];     /* and the place in `steps` after the last */
};

/* Bits come from the top of `held`. */
struct huffman_bits {
    uint64_t held;
    unsigned count;
    size_t next; /* in the buffer */
};

struct follower {
    struct reader data;
    bool is_interval_read; /* all of its bytes have entered the buffer */
    size_t size;
    uint8_t buffer[BUFFER_SIZE + LARGEST_MCU + 2 * sizeof(uint64_t)]; /* without stuffed bytes */
    struct huffman_lookup tables[4][2];
};

static struct huffman_step step_of(unsigned symbol, unsigned length, bool is_ac)
{
    if (!is_ac) {
        return (struct huffman_step){(uint8_t)(length + symbol % LOSSLESS_CATEGORY_WITHOUT_BITS),
                                     symbol > LOSSLESS_CATEGORY_WITHOUT_BITS ? ADVANCE_UNDEFINED : 0};
    }
    unsigned size = symbol & 15;
    unsigned advance = ADVANCE_UNDEFINED;
    if (size || symbol == SYMBOL_SIXTEEN_ZEROS) {
        advance = (symbol >> 4) + 1;
    } else if (symbol == SYMBOL_END_OF_BLOCK) {
        advance = ADVANCE_END_OF_BLOCK;
    }
    return (struct huffman_step){(uint8_t)(length + size), (uint8_t)advance};
}

/* Annex C. The definition is read a second time, and the file may have changed, so its bounds are kept anew.
 */
static void build_table(struct huffman_lookup *table, struct reader definition, bool is_ac)
{
    uint8_t counts[CODE_LENGTHS];
    reader_copy(&definition, counts, sizeof counts);
    uint32_t code = 0;
    uint32_t index = 0;
    size_t filled = 0;
    for (unsigned length = 1; length <= CODE_LENGTHS; length++, code *= 2) {
        for (unsigned left = counts[length - 1];
             left && code >> length == 0 && index < COUNT_OF(table->steps); left--) {
            struct huffman_step step = table->steps[index++] = step_of(reader_u8(&definition), length, is_ac);
            code++;
            while (length <= LOOKUP_BITS && filled < code << (LOOKUP_BITS - length)) {
                table->lookup[filled++] = step;
            }
        }
        table->code_end[length] = code;
        table->index_end[length] = index;
    }
}

static struct huffman_step long_step(const struct huffman_lookup *table, uint64_t held)
{
    for (unsigned length = LOOKUP_BITS + 1; length <= CODE_LENGTHS; length++) {
        uint32_t code = (uint32_t)(held >> (64 - length));
        if (code < table->code_end[length]) {
            return table->steps[table->index_end[length] - (table->code_end[length] - code)];
        }
    }
    return (struct huffman_step){1, ADVANCE_UNDEFINED};
}

/* Returns the symbol's advance. The next bytes are loaded while the table is read, and with no branch: there
 * are always 56 bits or more before a step, and so enough for the next look-up after it. */
static inline unsigned take_symbol(struct huffman_bits *bits, const uint8_t *buffer,
                                   const struct huffman_lookup *table)
{
    struct huffman_step step = table->lookup[bits->held >> (64 - LOOKUP_BITS)];
    bits->held |= load_be64(buffer + bits->next) >> bits->count;
    bits->next += (63 - bits->count) / 8;
    bits->count |= 56;
    if (__builtin_expect(step.bits == 0, 0)) {
        step = long_step(table, bits->held);
    }
    bits->held <<= step.bits;
    bits->count -= step.bits;
    return step.advance;
}

static inline bool take_mcu(const struct follower *follower, const struct huffman_scan *scan,
                            struct huffman_bits *bits)
{
    for (unsigned component = 0; component < scan->component_count; component++) {
        const struct huffman_lookup *tables = follower->tables[component];
        for (unsigned unit = 0; unit < scan->components[component].units; unit++) {
            unsigned place = 1 + take_symbol(bits, follower->buffer, &tables[0]);
            while (place < COEFFICIENTS && !scan->is_lossless) {
                place += take_symbol(bits, follower->buffer, &tables[1]);
            }
            if (place > COEFFICIENTS && place < ADVANCE_END_OF_BLOCK) {
                return false;
            }
        }
    }
    return true;
}

/* Drops the buffer's first `used` bytes, and adds what there is room for, up to the next marker. */
static void fill(struct follower *follower, size_t used)
{
    struct reader *data = &follower->data;
    follower->size -= used;
    memmove(follower->buffer, follower->buffer + used, follower->size);
    while (follower->size < BUFFER_SIZE && !follower->is_interval_read) {
        struct span bytes = span_first(reader_peek_some(data, 1), BUFFER_SIZE - follower->size);
        const uint8_t *prefix = memchr(bytes.data, MARKER_PREFIX, bytes.size);
        size_t size = prefix ? (size_t)(prefix - bytes.data) + 1 : bytes.size;
        memcpy(follower->buffer + follower->size, bytes.data, size);
        reader_skip(data, size);
        unsigned code = 0;
        while (prefix && (code = reader_u8(data)) == MARKER_PREFIX) {
        }
        follower->size += size - (code != 0);
        follower->is_interval_read = code != 0 || size == 0;
    }
    memset(follower->buffer + follower->size, 0, sizeof(uint64_t));
}

static struct huffman_bits bits_at(const struct follower *follower, unsigned skipped_bits)
{
    return (struct huffman_bits){load_be64(follower->buffer) << skipped_bits, 56 - skipped_bits, 7};
}

static enum huffman_ending judge_rest(struct follower *follower, size_t used)
{
    uint64_t left = 0;
    unsigned any_bits = 0;
    for (fill(follower, used); follower->size; fill(follower, follower->size)) {
        left += follower->size;
        for (size_t index = 0; index < follower->size; index++) {
            any_bits |= follower->buffer[index];
        }
    }
    if (left == 0) {
        return HUFFMAN_EXACT;
    }
    if (!any_bits) {
        return HUFFMAN_ZEROS_LEFT;
    }
    return left <= FEW_BYTES ? HUFFMAN_FEW_BYTES_LEFT : HUFFMAN_BYTES_LEFT;
}

static struct huffman_outcome follow_interval(struct follower *follower, const struct huffman_scan *scan,
                                              uint64_t mcus_read, uint64_t end)
{
    follower->is_interval_read = false;
    fill(follower, follower->size);
    struct huffman_bits bits = bits_at(follower, 0);
    size_t position = 0; /* in bits */
    for (; mcus_read < end; mcus_read++) {
        if (!follower->is_interval_read && position / 8 + LARGEST_MCU > follower->size) {
            fill(follower, position / 8);
            bits = bits_at(follower, position % 8);
        }
        bool is_good = take_mcu(follower, scan, &bits);
        position = bits.next * 8 - bits.count;
        if (position > follower->size * 8) {
            return (struct huffman_outcome){HUFFMAN_OUT_OF_DATA, mcus_read, follower->data.offset};
        }
        if (!is_good) {
            return (struct huffman_outcome){HUFFMAN_BAD_CODE, mcus_read,
                                            follower->data.offset - (follower->size - position / 8)};
        }
    }
    enum huffman_ending ending = judge_rest(follower, (position + 7) / 8);
    return (struct huffman_outcome){ending, mcus_read, follower->data.offset};
}

struct huffman_outcome jpeg_follow_huffman(struct context *context, const struct huffman_scan *scan)
{
    struct huffman_outcome worst = {HUFFMAN_EXACT, 0, 0};
    struct follower *follower = arena_allocate(context, 1, sizeof *follower);
    if (!follower) {
        return worst;
    }
    follower->data = scan->data;
    for (unsigned component = 0; component < scan->component_count; component++) {
        for (unsigned is_ac = 0; is_ac <= !scan->is_lossless; is_ac++) {
            struct reader definition = reader_of(scan->data.source);
            reader_seek(&definition, scan->components[component].table_offsets[is_ac]);
            build_table(&follower->tables[component][is_ac], definition, is_ac);
        }
    }
    uint64_t interval = scan->restart_interval ? scan->restart_interval : scan->mcu_count;
    for (uint64_t first = 0; first < scan->mcu_count && worst.ending < HUFFMAN_BYTES_LEFT;
         first += interval) {
        struct huffman_outcome outcome =
            follow_interval(follower, scan, first, min_u64(first + interval, scan->mcu_count));
        worst = outcome.ending > worst.ending ? outcome : worst;
    }
    arena_free(context, follower);
    return worst;
}
