/* MD5 across files. One stream cannot be hashed any faster, but sixteen take little longer than one, so
 * pieces of files wait here until the lanes are full or nothing else is left to do. One thread owns the
 * lanes. */
#ifndef ASSAY_IO_DIGEST_MD5_LANES_H
#define ASSAY_IO_DIGEST_MD5_LANES_H

#include "io/base/ready.h"
#include "io/digest/md5_kernels.h"

#define MD5_SIZE 16

struct md5_stream {
    bool busy; /* until this is false, the bytes that were fed must stay in place */
    struct waker *waker;
    uint32_t state[MD5_WORDS];
    uint64_t length;
    const uint8_t *data;
    size_t blocks;
    size_t tail_blocks; /* the padded end, which follows `data` */
    uint8_t tail[2 * MD5_BLOCK];
    struct md5_stream *next;
};

/* A zeroed struct is empty. */
struct md5_lanes {
    struct md5_states states;
    struct md5_stream *streams[MD5_LANES];
    struct md5_stream *first_waiting;
    struct md5_stream *last_waiting;
    size_t count; /* of the busy streams, in a lane or waiting for one */
};

void md5_begin(struct md5_stream *stream, struct waker *waker);

/* Every piece but the last is a whole number of blocks, and not empty. The waker is woken once it is hashed.
 */
void md5_feed(struct md5_lanes *lanes, struct md5_stream *stream, struct span piece, bool is_last);

/* Hashes for a short while: until one stream's piece is done, at the latest. */
void md5_run(struct md5_lanes *lanes);

void md5_result(const struct md5_stream *stream, uint8_t digest[MD5_SIZE]);

#endif
