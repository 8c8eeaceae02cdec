#include "io/read/stream.h"

#include <errno.h>

/* A fetch this many chunks ahead of the pass, or fewer, waits for the pass to get there. */
#define NEAR_CHUNKS 2

/* A parser that has read this much ahead of the pass, and this share of the gap, is taken to have moved
 * there. */
#define MOVED_SIZE (2 * MIB)
#define MOVED_SHARE 32

/* A seam runs on a little, so that a parser that takes small steps is soon past it. */
#define SEAM_EXTRA (4 * KIB)

static struct request *current_chunk(struct stream *stream)
{
    return &stream->chunks[stream->current];
}

static uint64_t end_of(const struct request *chunk)
{
    return chunk->offset + chunk->size;
}

static void fail(struct stream *stream, int error)
{
    stream->source.error = stream->source.error ? stream->source.error : error;
}

static void queue_next(struct stream *stream, struct request *chunk, size_t size)
{
    if (stream->queued_size < stream->source.size) {
        chunk->offset = stream->queued_size;
        chunk->size = min_u64(size, stream->source.size - chunk->offset);
        stream->queued_size += chunk->size;
        throttle_wait(stream->group->throttle, chunk->size, stream->group->steps);
        backend_queue(stream->group->backend, chunk);
    }
}

/* Feeds the current chunk to the digests, once. Returns false while it has not come. */
static bool take_in(struct stream *stream)
{
    struct request *chunk = current_chunk(stream);
    if (chunk->pending) {
        return false;
    }
    if (chunk->error || chunk->received < chunk->size) {
        fail(stream, chunk->error ? chunk->error : ERROR_SHRANK);
    } else if (atomic_load_explicit(stream->group->cancelled, memory_order_relaxed)) {
        fail(stream, ECANCELED);
    }
    if (!stream->is_fed && !stream->source.error) {
        hasher_feed(stream->hasher, span_of(chunk->data, chunk->size), end_of(chunk) == stream->source.size);
        atomic_fetch_add_explicit(stream->group->bytes_read, chunk->size, memory_order_relaxed);
        stream->is_fed = true;
    }
    return true;
}

static void release(struct stream *stream, struct request *chunk)
{
    if (!backend_release(chunk)) {
        fail(stream, EIO);
    }
    if (stream->drops_behind && chunk->size) {
        file_drop_from_cache(chunk->descriptor, chunk->offset, chunk->size);
    }
}

/* Gives the current buffer, which the hasher is done with, to the chunk after the next. */
static void turn(struct stream *stream)
{
    stream->source.window_size = 0;
    release(stream, current_chunk(stream));
    queue_next(stream, current_chunk(stream), stream->group->chunk_size);
    stream->current ^= 1;
    stream->is_fed = false;
}

bool stream_move_on(struct stream *stream)
{
    if (!stream->has_turned) {
        if (hasher_is_busy(stream->hasher)) {
            return false;
        }
        turn(stream);
    }
    stream->has_turned = !take_in(stream);
    return !stream->has_turned;
}

static void wait_for_next_chunk(struct stream *stream)
{
    if (stream->window->pause) {
        stream->window->pause(stream->window->self);
        return;
    }
    struct backend *backend = stream->group->backend;
    while (hasher_is_busy(stream->hasher)) {
        digest_lanes_run(&stream->group->lanes);
    }
    turn(stream);
    if (backend->kind == BACKEND_URING) {
        backend->collect(backend, false); /* starts the read ahead */
    }
    while (!take_in(stream)) {
        backend->collect(backend, true);
    }
}

static void show(struct source *source, struct span bytes, uint64_t offset)
{
    source->window = bytes.data;
    source->window_size = bytes.size;
    source->window_offset = offset;
}

static struct span chunk_from(const struct request *chunk, uint64_t offset)
{
    return span_from(span_of(chunk->data, chunk->size), offset - chunk->offset);
}

static void join_chunks(struct stream *stream, uint64_t offset, size_t size)
{
    struct buffer *seam = &stream->window->seam;
    seam->size = 0;
    buffer_append(seam, chunk_from(current_chunk(stream), offset));
    while (seam->size < size) {
        wait_for_next_chunk(stream);
        if (stream->source.error) {
            return;
        }
        struct span next = chunk_from(current_chunk(stream), offset + seam->size);
        buffer_append(seam, span_first(next, size + SEAM_EXTRA - seam->size));
    }
    show(&stream->source, buffer_span(seam), offset);
}

static bool is_worth_waiting_for(struct stream *stream, uint64_t offset)
{
    uint64_t gap = offset - current_chunk(stream)->offset;
    return gap < (1 + NEAR_CHUNKS) * stream->group->chunk_size ||
           (stream->side_size > MOVED_SIZE && stream->side_size > gap / MOVED_SHARE);
}

static bool refill(struct source *source, uint64_t offset, size_t size)
{
    struct stream *stream = (struct stream *)source;
    struct request *chunk = current_chunk(stream);
    if (offset < chunk->offset || (offset >= end_of(chunk) && !is_worth_waiting_for(stream, offset))) {
        size_t read = side_read(&stream->window->side, source, chunk, offset, size);
        ++*stream->group->steps;
        throttle_wait(stream->group->throttle, read, stream->group->steps);
        stream->side_size += offset < chunk->offset ? 0 : read;
        return !source->error;
    }
    while (offset >= end_of(current_chunk(stream)) && !source->error) {
        stream->side_size = 0;
        wait_for_next_chunk(stream);
    }
    chunk = current_chunk(stream);
    if (!source->error && offset + size > end_of(chunk)) {
        join_chunks(stream, offset, size);
    } else if (!source->error) {
        show(source, chunk_from(chunk, chunk->offset), chunk->offset);
    }
    return !source->error;
}

void stream_init(struct stream *stream, struct stream_group *group, struct waker *waker)
{
    *stream = (struct stream){
        .group = group,
        .hasher = hasher_create(&group->lanes, waker),
        .chunks = {{.waker = waker}, {.waker = waker}},
    };
}

void stream_free(struct stream *stream)
{
    hasher_destroy(stream->hasher);
}

void stream_window_free(struct stream_window *window)
{
    side_reads_free(&window->side);
    buffer_free(&window->seam);
}

void stream_group_free(struct stream_group *group)
{
    group->backend->destroy(group->backend);
    buffer_pool_destroy(group->buffers);
    stream_window_free(&group->window);
}

static bool start(struct stream *stream, int descriptor, struct origin *origin, uint64_t size)
{
    struct stream_group *group = stream->group;
    bool is_whole = size <= group->whole_limit;
    size_t chunk_size = is_whole ? size : group->chunk_size;
    stream->buffers_size = is_whole ? whole_pages(max_u64(size, 1)) : 2 * chunk_size;
    stream->buffers = buffer_pool_take(group->buffers, stream->buffers_size);
    if (!stream->buffers) {
        return false;
    }
    stream->drops_behind =
        group->is_direct && (group->backend->kind == BACKEND_MMAP || !file_bypass_cache(descriptor));
    if (!is_whole && !origin) {
        file_expect_sequential_reads(descriptor);
    }
    stream->source = (struct source){.size = size, .refill = refill};
    stream->current = 0;
    stream->is_fed = false;
    stream->queued_size = 0;
    stream->side_size = 0;
    hasher_begin(stream->hasher);
    for (size_t index = 0; index < COUNT_OF(stream->chunks); index++) {
        struct request *chunk = &stream->chunks[index];
        uint8_t *buffer = stream->buffers + index * chunk_size;
        *chunk = (struct request){.descriptor = descriptor,
                                  .origin = origin,
                                  .buffer = buffer,
                                  .data = buffer,
                                  .waker = chunk->waker};
        queue_next(stream, chunk, chunk_size);
    }
    if (size == 0) {
        wake(stream->chunks[0].waker);
    }
    return true;
}

bool stream_start(struct stream *stream, int descriptor, uint64_t size)
{
    return start(stream, descriptor, NULL, size);
}

bool stream_start_origin(struct stream *stream, struct origin *origin)
{
    return start(stream, -1, origin, origin->size);
}

void stream_use_window(struct stream *stream, struct stream_window *window)
{
    stream->window = window;
    side_reads_forget(&window->side);
}

bool stream_is_ready(struct stream *stream)
{
    if (!take_in(stream)) {
        return false;
    }
    stream_use_window(stream, &stream->group->window);
    show(&stream->source, span_of(current_chunk(stream)->data, current_chunk(stream)->received), 0);
    return true;
}

bool stream_is_detached(const struct stream *stream)
{
    return stream->chunks[0].size == stream->source.size && !stream->chunks[0].mapping &&
           !stream->drops_behind;
}

bool stream_drain(struct stream *stream, struct digests *digests)
{
    for (;;) {
        if (!take_in(stream) || hasher_is_busy(stream->hasher)) {
            return false;
        }
        if (stream->source.error || stream->group->skips_rest ||
            end_of(current_chunk(stream)) == stream->source.size) {
            break;
        }
        turn(stream);
    }
    if (stream->chunks[stream->current ^ 1].pending) {
        return false; /* After a failure, the kernel may still be writing to the other buffer. */
    }
    release(stream, &stream->chunks[0]);
    release(stream, &stream->chunks[1]);
    buffer_pool_give(stream->group->buffers, stream->buffers, stream->buffers_size);
    if (!stream->source.error) {
        hasher_finish(stream->hasher, digests);
    }
    return true;
}
