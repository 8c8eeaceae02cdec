#include "tests/parsers/shared/ffv1/builders.h"

#include "io/digest/crc.h"
#include "parsers/shared/ffv1/range_coder.h"

#include <stdlib.h>

/* The first table has the steps -1, 0 and 1, and the others have one. */
#define CONTEXT_COUNT 2

struct encoder {
    struct bytes *bytes;
    uint32_t low;
    uint32_t range;
    struct ffv1_transitions transitions;
};

struct window {
    int left;
    int top;
    int width;
    int height;
};

static struct encoder new_encoder(void)
{
    struct encoder encoder = {.bytes = bytes_new(), .range = 0xFF00};
    ffv1_transitions_from(&encoder.transitions, ffv1_default_one_states);
    return encoder;
}

static void shift_out(struct encoder *encoder)
{
    size_t index = bytes_size(encoder->bytes);
    for (bool carries = encoder->low >> 16; carries;) {
        carries = ++encoder->bytes->buffer.data[--index] == 0;
    }
    put_u8(encoder->bytes, encoder->low >> 8 & 0xFF);
    encoder->low = (encoder->low & 0xFF) << 8;
    encoder->range <<= 8;
}

static void put_bit(struct encoder *encoder, uint8_t *state, bool bit)
{
    uint32_t ones = encoder->range * *state >> 8;
    encoder->low += bit ? encoder->range - ones : 0;
    encoder->range = bit ? ones : encoder->range - ones;
    *state = encoder->transitions.after[bit][*state];
    if (encoder->range < FFV1_LEAST_RANGE) {
        shift_out(encoder);
    }
}

static void put_symbol(struct encoder *encoder, struct ffv1_states *states, int64_t value, bool is_signed)
{
    put_bit(encoder, &states->of[0], value == 0);
    if (value == 0) {
        return;
    }
    uint64_t magnitude = (uint64_t)llabs(value);
    unsigned exponent = 63 - (unsigned)__builtin_clzll(magnitude);
    for (unsigned bit = 0; bit <= exponent; bit++) {
        put_bit(encoder, &states->of[1 + min_u64(bit, 9)], bit < exponent);
    }
    for (unsigned bit = exponent; bit-- > 0;) {
        put_bit(encoder, &states->of[22 + min_u64(bit, 9)], magnitude >> bit & 1);
    }
    if (is_signed) {
        put_bit(encoder, &states->of[11 + min_u64(exponent, 10)], value < 0);
    }
}

static void put_numbers(struct encoder *encoder, struct ffv1_states *states, const uint32_t *numbers,
                        size_t count)
{
    for (size_t index = 0; index < count; index++) {
        put_symbol(encoder, states, numbers[index], false);
    }
}

#define PUT_NUMBERS(encoder, states, ...)                         \
    put_numbers(encoder, states, (const uint32_t[]){__VA_ARGS__}, \
                sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

static void terminate(struct encoder *encoder, bool with_sentinel)
{
    uint8_t state = 129;
    if (with_sentinel) {
        put_bit(encoder, &state, false);
    }
    encoder->low += 0xFF;
    shift_out(encoder);
}

static void put_table_set(struct encoder *encoder, const struct ffv1_recipe *recipe)
{
    for (size_t input = 0; input < 5; input++) {
        struct ffv1_states states = ffv1_fresh_states();
        if (recipe->has_fine_tables) {
            for (size_t step = 0; step < 128; step++) {
                PUT_NUMBERS(encoder, &states, 0);
            }
        } else if (input == 0) {
            PUT_NUMBERS(encoder, &states, recipe->first_step - 1, 126);
        } else {
            PUT_NUMBERS(encoder, &states, 127);
        }
    }
}

static void put_parameters(struct encoder *encoder, const struct ffv1_recipe *recipe)
{
    struct ffv1_states states = ffv1_fresh_states();
    bool is_sliced = recipe->version >= 3;
    put_numbers(encoder, &states, (const uint32_t[]){recipe->version, recipe->micro_version},
                is_sliced ? 2 : 1);
    PUT_NUMBERS(encoder, &states, recipe->coder_type);
    for (size_t index = 1; recipe->coder_type == 2 && index < 256; index++) {
        put_symbol(encoder, &states, index == 1 ? recipe->transition_delta : 0, true);
    }
    put_numbers(encoder, &states, (const uint32_t[]){recipe->colorspace, recipe->bits},
                recipe->version ? 2 : 1);
    put_bit(encoder, &states.of[0], false); /* chroma_planes */
    PUT_NUMBERS(encoder, &states, 0, 0);
    put_bit(encoder, &states.of[0], false); /* extra_plane */
    if (is_sliced) {
        PUT_NUMBERS(encoder, &states, recipe->columns - 1, recipe->rows - 1, recipe->set_count);
    }
    for (size_t set = 0; set < recipe->set_count; set++) {
        put_table_set(encoder, recipe);
    }
    for (size_t set = 0; is_sliced && set < recipe->set_count; set++) {
        put_bit(encoder, &states.of[0], false); /* states_coded */
    }
    if (is_sliced) {
        PUT_NUMBERS(encoder, &states, recipe->ec, recipe->intra);
    }
}

static void put_parity(struct bytes *bytes)
{
    put_u32(bytes, crc32_msb_update(0, bytes_span(bytes)));
}

struct bytes *ffv1_record(const struct ffv1_recipe *recipe, bool is_forced)
{
    struct encoder encoder = new_encoder();
    if (recipe->version >= 3 || is_forced) {
        put_parameters(&encoder, recipe);
        terminate(&encoder, false);
        put_parity(encoder.bytes);
    }
    return encoder.bytes;
}

static int pixel(int x, int y)
{
    uint64_t seed = (uint64_t)y * FFV1_TEST_WIDTH + (uint64_t)x;
    return 8 * x + 3 * y + (int)(random_next(&seed) % 32);
}

struct bytes *ffv1_picture(void)
{
    struct bytes *picture = bytes_new();
    for (int index = 0; index < FFV1_TEST_WIDTH * FFV1_TEST_HEIGHT; index++) {
        put_u8(picture, (uint64_t)pixel(index % FFV1_TEST_WIDTH, index / FFV1_TEST_WIDTH));
    }
    return picture;
}

/* With the border of RFC 9043, 3.1. */
static int sample(struct window window, int x, int y)
{
    y -= x < 0;
    return y < 0 ? 0 : pixel(window.left + (x < 0 ? 0 : x), window.top + y);
}

static int median(int first, int second, int third)
{
    int low = first < second ? first : second;
    int high = first + second - low;
    return third < low ? low : third > high ? high : third;
}

static void put_samples(struct encoder *encoder, struct window window,
                        struct ffv1_states contexts[CONTEXT_COUNT])
{
    for (int index = 0; index < window.width * window.height; index++) {
        int x = index % window.width;
        int y = index / window.width;
        int left = sample(window, x - 1, y);
        int top = sample(window, x, y - 1);
        int corner = sample(window, x - 1, y - 1);
        int difference = sample(window, x, y) - median(left, top, left + top - corner);
        bool is_flipped = (left - corner) & 0x80;
        difference = ((is_flipped ? -difference : difference) + 384) % 256 - 128;
        put_symbol(encoder, &contexts[left != corner], difference, true);
    }
}

/* Each 1 is a run of samples that equal their prediction, and runs grow while they fit the line. */
static void put_black(struct bytes *bytes, struct window window)
{
    size_t ones = 0;
    unsigned run_index = 0;
    for (int y = 0; y < window.height; y++) {
        for (int x = 0; x < window.width; ones++) {
            x += 1 << (run_index < 16 ? run_index / 4 : 4 + (run_index - 16) / 2);
            run_index += x <= window.width;
        }
    }
    put_repeated(bytes, 0xFF, ones / 8);
    put_repeated(bytes, (uint8_t)(0xFF00 >> ones % 8), ones % 8 != 0);
}

static void put_content(struct encoder *encoder, const struct ffv1_recipe *recipe, uint32_t index,
                        unsigned since_key)
{
    struct window window = {.width = FFV1_TEST_WIDTH / (int)recipe->columns,
                            .height = FFV1_TEST_HEIGHT / (int)recipe->rows};
    window.left = (int)(index % recipe->columns) * window.width;
    window.top = (int)(index / recipe->columns) * window.height;
    if (recipe->coder_type == 0) {
        terminate(encoder, recipe->version >= 3);
        put_black(encoder->bytes, window);
        return;
    }
    struct ffv1_states contexts[CONTEXT_COUNT] = {ffv1_fresh_states(), ffv1_fresh_states()};
    for (unsigned earlier = 0; earlier < since_key; earlier++) {
        struct encoder discarded = new_encoder();
        put_samples(&discarded, window, contexts);
    }
    put_samples(encoder, window, contexts);
    terminate(encoder, recipe->version >= 3);
}

static struct bytes *slice(const struct ffv1_recipe *recipe, uint32_t index, unsigned since_key)
{
    const struct ffv1_recipe *own = index + 1 == recipe->columns * recipe->rows ? recipe : FFV1_SLICED();
    struct encoder encoder = new_encoder();
    struct ffv1_states states = ffv1_fresh_states();
    uint8_t key_state = FFV1_INITIAL_STATE;
    if (index == 0) {
        put_bit(&encoder, &key_state, since_key == 0);
    }
    if (recipe->version >= 3) {
        PUT_NUMBERS(&encoder, &states, index % recipe->columns + own->shift, index / recipe->columns, 0, 0,
                    own->set_index, 0, own->picture_structure, 1, own->sar_denominator);
    } else if (since_key == 0) {
        put_parameters(&encoder, recipe);
    }
    put_content(&encoder, recipe, index, since_key);
    struct bytes *bytes = bytes_cut(encoder.bytes, bytes_size(encoder.bytes) - own->bytes_dropped);
    put_span(bytes, own->bytes_added);
    if (recipe->version >= 3) {
        put_unsigned(bytes, bytes_size(bytes), 3);
    }
    if (recipe->ec) {
        put_u8(bytes, own->error_status);
        put_parity(bytes);
    }
    return own->is_left_out ? bytes_new() : bytes;
}

struct bytes *ffv1_coded_frame(const struct ffv1_recipe *recipe, unsigned since_key)
{
    struct bytes *frame = bytes_new();
    for (uint32_t index = 0; index < recipe->columns * recipe->rows; index++) {
        put_bytes(frame, slice(recipe, index, since_key));
    }
    return frame;
}
