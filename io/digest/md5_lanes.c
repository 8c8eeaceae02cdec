#include "io/digest/md5_lanes.h"

/* Only the low-level interface lets a stream move between libcrypto and the lanes. */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/md5.h>

#define LENGTH_SIZE 8

/* Short enough that finished reads are noticed, and empty lanes filled, promptly. */
#define BLOCKS_IN_A_RUN 1024

void md5_begin(struct md5_stream *stream, struct waker *waker)
{
    static const uint32_t initial[MD5_WORDS] = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476};
    memcpy(stream->state, initial, sizeof initial);
    stream->waker = waker;
    stream->length = 0;
    stream->busy = false;
}

/* RFC 1321, 3.1 and 3.2. */
static void pad(struct md5_stream *stream, struct span rest)
{
    memset(stream->tail, 0, sizeof stream->tail);
    memcpy(stream->tail, rest.data, rest.size);
    stream->tail[rest.size] = 0x80;
    stream->tail_blocks = rest.size + 1 + LENGTH_SIZE > MD5_BLOCK ? 2 : 1;
    uint8_t *length = stream->tail + stream->tail_blocks * MD5_BLOCK - LENGTH_SIZE;
    for (size_t index = 0; index < LENGTH_SIZE; index++) {
        length[index] = (uint8_t)(stream->length * 8 >> 8 * index);
    }
}

/* Moves on to the tail once the data is done. Returns whether anything is left. */
static bool has_blocks(struct md5_stream *stream)
{
    if (stream->blocks == 0) {
        stream->data = stream->tail;
        stream->blocks = stream->tail_blocks;
        stream->tail_blocks = 0;
    }
    return stream->blocks > 0;
}

void md5_feed(struct md5_lanes *lanes, struct md5_stream *stream, struct span piece, bool is_last)
{
    stream->length += piece.size;
    stream->data = piece.data;
    stream->blocks = piece.size / MD5_BLOCK;
    stream->tail_blocks = 0;
    if (is_last) {
        pad(stream, span_from(piece, stream->blocks * MD5_BLOCK));
    }
    stream->busy = has_blocks(stream);
    stream->next = NULL;
    if (lanes->first_waiting) {
        lanes->last_waiting->next = stream;
    } else {
        lanes->first_waiting = stream;
    }
    lanes->last_waiting = stream;
    lanes->count++;
}

static void compress_alone(struct md5_states *states, size_t lane, const uint8_t *data, size_t blocks)
{
    MD5_CTX alone = {.A = states->words[0][lane],
                     .B = states->words[1][lane],
                     .C = states->words[2][lane],
                     .D = states->words[3][lane]};
    MD5_Update(&alone, data, blocks * MD5_BLOCK);
    states->words[0][lane] = alone.A;
    states->words[1][lane] = alone.B;
    states->words[2][lane] = alone.C;
    states->words[3][lane] = alone.D;
}

static void enter(struct md5_lanes *lanes, size_t lane)
{
    struct md5_stream *stream = lanes->first_waiting;
    lanes->first_waiting = stream->next;
    lanes->streams[lane] = stream;
    for (size_t word = 0; word < MD5_WORDS; word++) {
        lanes->states.words[word][lane] = stream->state[word];
    }
}

static void advance(struct md5_lanes *lanes, size_t lane, size_t blocks)
{
    struct md5_stream *stream = lanes->streams[lane];
    stream->data += blocks * MD5_BLOCK;
    stream->blocks -= blocks;
    if (has_blocks(stream)) {
        return;
    }
    for (size_t word = 0; word < MD5_WORDS; word++) {
        stream->state[word] = lanes->states.words[word][lane];
    }
    lanes->streams[lane] = NULL;
    lanes->count--;
    stream->busy = false;
    wake(stream->waker);
}

void md5_run(struct md5_lanes *lanes)
{
    size_t blocks = BLOCKS_IN_A_RUN;
    const uint8_t *any_data = NULL;
    for (size_t lane = 0; lane < MD5_LANES; lane++) {
        if (!lanes->streams[lane] && lanes->first_waiting) {
            enter(lanes, lane);
        }
        if (lanes->streams[lane]) {
            blocks = min_u64(blocks, lanes->streams[lane]->blocks);
            any_data = lanes->streams[lane]->data;
        }
    }
    md5_kernel *kernel = lanes->count > 1 ? md5_best_kernel() : NULL;
    if (kernel) {
        const uint8_t *data[MD5_LANES];
        for (size_t lane = 0; lane < MD5_LANES; lane++) {
            data[lane] = lanes->streams[lane] ? lanes->streams[lane]->data : any_data;
        }
        kernel(&lanes->states, data, blocks);
    }
    for (size_t lane = 0; lane < MD5_LANES; lane++) {
        if (lanes->streams[lane] && !kernel) {
            compress_alone(&lanes->states, lane, lanes->streams[lane]->data, blocks);
        }
        if (lanes->streams[lane]) {
            advance(lanes, lane, blocks);
        }
    }
}

void md5_result(const struct md5_stream *stream, uint8_t digest[MD5_SIZE])
{
    for (size_t index = 0; index < MD5_SIZE; index++) {
        digest[index] = (uint8_t)(stream->state[index / 4] >> 8 * (index % 4));
    }
}
