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

/* What a worker's streams share. Only one of them is parsed at a time. */
struct stream_group {
    struct md5_lanes lanes;
    struct backend *backend;
    struct buffer_pool *buffers;
    size_t whole_limit; /* a file up to this size is one chunk */
    size_t chunk_size;  /* a multiple of the page size */
    bool is_direct;
    struct throttle *throttle;
    const atomic_bool *cancelled;
    atomic_uint_fast64_t *steps;      /* raised by other signs of life */
    atomic_uint_fast64_t *bytes_read; /* counts every chunk, for whoever watches from another thread */
    struct side_reads side;
    struct buffer seam; /* for a fetch that straddles chunks */
};

struct stream {
    struct source source;
    struct stream_group *group;
    struct hasher *hasher;
    struct request chunks[2];
    unsigned current;
    bool drops_behind; /* the cache was to be bypassed, but the file system cannot do that */
    bool is_fed;       /* the current chunk has gone to the hasher */
    uint8_t *buffers;
    size_t buffers_size;
    uint64_t queued_size;
    uint64_t side_size; /* read out of turn, ahead of the pass */
};

void stream_group_free(struct stream_group *group);

void stream_init(struct stream *stream, struct stream_group *group, unsigned digests, struct waker *waker);
void stream_free(struct stream *stream);

/* Returns false, and starts nothing, while there are no buffers to spare. The descriptor stays the caller's.
 */
bool stream_start(struct stream *stream, int descriptor, uint64_t size);
bool stream_start_origin(struct stream *stream, struct origin *origin);

/* Whether the first chunk has come, or failed, so that parsing can begin. */
bool stream_is_ready(struct stream *stream);

/* Whether the file is no longer needed: all bytes are in our own memory, so a later change cannot matter. */
bool stream_is_detached(const struct stream *stream);

/* Takes the rest of the file through the digests. Once it returns true the stream has ended: `digests` is
 * set, unless source.error is. */
bool stream_drain(struct stream *stream, struct digests *digests);

#endif
