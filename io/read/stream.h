/* An open file on its one pass from storage through the digests. A small file is one chunk. A large one goes
 * through two buffers, one being read while the other is used.
 *
 * Only a parser, through `source`, ever makes a stream wait. The other calls do what can be done now, and the
 * waker is woken when there is more. One thread owns a stream and its `group`. */
#ifndef ASSAY_IO_READ_STREAM_H
#define ASSAY_IO_READ_STREAM_H

#include "io/base/buffer.h"
#include "io/digest/hasher.h"
#include "io/read/backend.h"
#include "io/read/buffer_pool.h"
#include "io/read/side_reads.h"
#include "io/read/throttle.h"

#include <stdatomic.h>

/* What one parser needs beside the pass. A zeroed struct is ready. */
struct stream_window {
    struct side_reads side;
    struct buffer seam; /* for a fetch that straddles chunks */

    /* Gives the thread back to the streams' owner, and returns once stream_move_on() has succeeded. If this
     * is NULL, the parser itself hashes and reads until the next chunk is there. */
    void (*pause)(void *self);
    void *self;
};

void stream_window_free(struct stream_window *window);

/* What a worker's streams share. Set up its lanes before its first stream. */
struct stream_group {
    struct digest_lanes lanes;
    struct backend *backend;
    struct buffer_pool *buffers;
    size_t whole_limit; /* a file up to this size is one chunk */
    size_t chunk_size;  /* a multiple of the page size */
    bool is_direct;
    bool skips_rest; /* stream_drain() reads no more; only without digests */
    struct throttle *throttle;
    const atomic_bool *cancelled;
    atomic_uint_fast64_t *steps;      /* raised by other signs of life */
    atomic_uint_fast64_t *bytes_read; /* counts every chunk, for whoever watches from another thread */
    struct stream_window window;      /* for a stream that is given no other */
};

struct stream {
    struct source source;
    struct stream_group *group;
    struct stream_window *window;
    struct hasher *hasher;
    struct request chunks[2];
    unsigned current;
    bool drops_behind; /* the cache was to be bypassed, but the file system cannot do that */
    bool has_turned;   /* to the chunk that stream_move_on() waits for */
    bool is_fed;       /* the current chunk has gone to the hasher */
    uint8_t *buffers;
    size_t buffers_size;
    uint64_t queued_size;
    uint64_t side_size; /* read out of turn, ahead of the pass */
};

void stream_group_free(struct stream_group *group);

void stream_init(struct stream *stream, struct stream_group *group, struct waker *waker);
void stream_free(struct stream *stream);

/* Returns false, and starts nothing, while there are no buffers to spare. The descriptor stays the caller's.
 */
bool stream_start(struct stream *stream, int descriptor, uint64_t size);
bool stream_start_origin(struct stream *stream, struct origin *origin);

/* Whether the first chunk has come, or failed, so that parsing can begin. */
bool stream_is_ready(struct stream *stream);

/* Before parsing begins: the window must be this stream's alone until its parser returns. */
void stream_use_window(struct stream *stream, struct stream_window *window);

/* For a parser that has paused. Returns whether it can go on, as the next chunk has come or failed. */
bool stream_move_on(struct stream *stream);

/* Whether the file is no longer needed: all bytes are in our own memory, so a later change cannot matter. */
bool stream_is_detached(const struct stream *stream);

/* Takes the rest of the file through the digests. Once it returns true the stream has ended: `digests` is
 * set, unless source.error is. */
bool stream_drain(struct stream *stream, struct digests *digests);

#endif
