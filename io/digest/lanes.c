#include "io/digest/lanes.h"

#define BLOCK_WORDS 16
#define LENGTH_WORDS 2

/* Short enough that finished reads are noticed, and empty lanes filled, promptly. */
#define BLOCKS_IN_A_RUN 1024

static bool is_wide(const struct lanes *lanes)
{
    return lanes->algorithm->word_size == sizeof(uint64_t);
}

static size_t block_size_of(const struct lanes *lanes)
{
    return BLOCK_WORDS * lanes->algorithm->word_size;
}

void lanes_init(struct lanes *lanes, const struct digest_algorithm *algorithm)
{
    *lanes = (struct lanes){.algorithm = algorithm, .kernels = algorithm->kernels(), .capacity = 1};
    if (lanes->kernels.vector) {
        lanes->capacity = is_wide(lanes) ? LANE_COUNT / 2 : LANE_COUNT;
    } else if (lanes->kernels.pair) {
        lanes->capacity = 2;
    }
}

void lanes_begin_message(const struct lanes *lanes, struct lane_message *message, struct waker *waker)
{
    memcpy(message->state, lanes->algorithm->initial, sizeof message->state);
    message->waker = waker;
    message->length = 0;
    message->is_busy = false;
}

static void store_word(uint8_t *bytes, uint64_t word, size_t size, bool is_big_endian)
{
    for (size_t index = 0; index < size; index++) {
        bytes[is_big_endian ? size - 1 - index : index] = (uint8_t)(word >> 8 * index);
    }
}

/* RFC 1321, 3.1 and 3.2; FIPS 180-4, 5.1. */
static void pad(const struct lanes *lanes, struct lane_message *message, struct span rest)
{
    size_t block_size = block_size_of(lanes);
    message->tail_blocks = rest.size + 1 + LENGTH_WORDS * lanes->algorithm->word_size > block_size ? 2 : 1;
    size_t size = message->tail_blocks * block_size;
    memset(message->tail, 0, size);
    memcpy(message->tail, rest.data, rest.size);
    message->tail[rest.size] = 0x80;
    store_word(message->tail + size - sizeof(uint64_t), message->length * 8, sizeof(uint64_t),
               lanes->algorithm->is_big_endian);
}

/* Moves on to the tail once the data is done. Returns whether anything is left. */
static bool has_blocks(struct lane_message *message)
{
    if (message->blocks == 0) {
        message->data = message->tail;
        message->blocks = message->tail_blocks;
        message->tail_blocks = 0;
    }
    return message->blocks > 0;
}

void lanes_feed(struct lanes *lanes, struct lane_message *message, struct span piece, bool is_last)
{
    message->length += piece.size;
    message->data = piece.data;
    message->blocks = piece.size / block_size_of(lanes);
    message->tail_blocks = 0;
    if (is_last) {
        pad(lanes, message, span_from(piece, message->blocks * block_size_of(lanes)));
    }
    message->is_busy = has_blocks(message);
    message->next = NULL;
    if (lanes->first_waiting) {
        lanes->last_waiting->next = message;
    } else {
        lanes->first_waiting = message;
    }
    lanes->last_waiting = message;
    lanes->count++;
}

static void enter(struct lanes *lanes, size_t lane)
{
    struct lane_message *message = lanes->first_waiting;
    lanes->first_waiting = message->next;
    lanes->messages[lane] = message;
    for (size_t word = 0; word < lanes->algorithm->state_words; word++) {
        if (is_wide(lanes)) {
            lanes->states.wide[word][lane] = message->state[word];
        } else {
            lanes->states.narrow[word][lane] = (uint32_t)message->state[word];
        }
    }
}

static void leave(struct lanes *lanes, size_t lane)
{
    struct lane_message *message = lanes->messages[lane];
    for (size_t word = 0; word < lanes->algorithm->state_words; word++) {
        message->state[word] =
            is_wide(lanes) ? lanes->states.wide[word][lane] : lanes->states.narrow[word][lane];
    }
    lanes->messages[lane] = NULL;
    lanes->count--;
    message->is_busy = false;
    wake(message->waker);
}

/* Takes the lanes from `first` to before `end` that are in use by twos, or else one by one. */
static void compress_few(struct lanes *lanes, const uint8_t *const *data, size_t blocks, size_t first,
                         size_t end)
{
    size_t pair[2];
    size_t count = 0;
    for (size_t lane = first; lane < end; lane++) {
        if (!lanes->messages[lane]) {
            continue;
        }
        pair[count++] = lane;
        if (!lanes->kernels.pair) {
            lanes->kernels.alone(&lanes->states, data, blocks, lane);
            count = 0;
        } else if (count == COUNT_OF(pair)) {
            lanes->kernels.pair(&lanes->states, data, blocks, pair);
            count = 0;
        }
    }
    if (count) {
        lanes->kernels.alone(&lanes->states, data, blocks, pair[0]);
    }
}

static void compress(struct lanes *lanes, const uint8_t *any_data, size_t blocks)
{
    const struct lane_kernels *kernels = &lanes->kernels;
    size_t width = kernels->vector ? kernels->width : lanes->capacity;
    const uint8_t *data[LANE_COUNT];
    for (size_t first = 0; first < lanes->capacity; first += width) {
        size_t used = 0;
        for (size_t lane = first; lane < first + width; lane++) {
            data[lane] = lanes->messages[lane] ? lanes->messages[lane]->data : any_data;
            used += lanes->messages[lane] != NULL;
        }
        if (kernels->vector && used >= kernels->least) {
            kernels->vector(&lanes->states, data, blocks, first);
        } else {
            compress_few(lanes, data, blocks, first, first + width);
        }
    }
}

void lanes_run(struct lanes *lanes)
{
    size_t blocks = BLOCKS_IN_A_RUN;
    const uint8_t *any_data = NULL;
    for (size_t lane = 0; lane < lanes->capacity; lane++) {
        if (!lanes->messages[lane] && lanes->first_waiting) {
            enter(lanes, lane);
        }
        if (lanes->messages[lane]) {
            blocks = min_u64(blocks, lanes->messages[lane]->blocks);
            any_data = lanes->messages[lane]->data;
        }
    }
    compress(lanes, any_data, blocks);
    size_t size = blocks * block_size_of(lanes);
    for (size_t lane = 0; lane < lanes->capacity; lane++) {
        struct lane_message *message = lanes->messages[lane];
        if (!message) {
            continue;
        }
        message->data += size;
        message->blocks -= blocks;
        if (!has_blocks(message)) {
            leave(lanes, lane);
        }
    }
}

void lanes_result(const struct lanes *lanes, const struct lane_message *message, uint8_t *digest, size_t size)
{
    size_t word_size = lanes->algorithm->word_size;
    for (size_t word = 0; word * word_size < size; word++) {
        store_word(digest + word * word_size, message->state[word], word_size,
                   lanes->algorithm->is_big_endian);
    }
}
