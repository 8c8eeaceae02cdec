#include "scanner/jobs/bench/reads.h"

#include "io/os/clock.h"
#include "io/os/thread.h"

#include <stdlib.h>

#define LARGEST_CHUNK (512 * KIB)
#define SMALLEST_CHUNK (16 * KIB)
#define BUFFERS_IN_ALL (128 * MIB)

/* A ring reads one chunk of a file ahead. */
#define RING_CHUNKS 2

struct reads {
    const struct workload *workload;
    enum size_class size;
    const struct engine_options *options;
    struct meter *meter;
    atomic_size_t next_turn;
    atomic_uint next_job;
};

/* One file in flight. */
struct file_in_flight {
    struct waker waker;
    bool is_opening;
    bool has_failed;
    bool drops_behind;
    struct request open;
    struct request chunks[RING_CHUNKS];
    double began_at;
    double queued_at[RING_CHUNKS];
    uint64_t size;
    uint64_t queued;
};

struct read_job {
    struct reads *reads;
    struct backend *backend;
    struct ready_queue ready;
    struct watch *watch;
    size_t chunk_count;
    size_t chunk_size;
};

static void begin_file(struct read_job *job, struct file_in_flight *flight)
{
    const struct workload *workload = job->reads->workload;
    size_t turn = job->reads->next_turn++;
    if (turn < workload->turns) {
        const char *path = workload->files[turn % workload->count];
        flight->is_opening = true;
        flight->began_at = clock_seconds();
        backend_queue_open(job->backend, &flight->open, WORKING_DIRECTORY, path, &flight->waker);
    }
}

static void on_opened(const struct read_job *job, struct file_in_flight *flight)
{
    int descriptor = flight->open.opened;
    struct file_status status;
    flight->is_opening = false;
    flight->has_failed =
        flight->open.error || file_status_of(descriptor, &status) != 0 || status.type != FILE_TYPE_REGULAR;
    if (flight->has_failed) {
        return;
    }
    flight->size = status.size;
    flight->queued = 0;
    flight->drops_behind = job->reads->options->is_direct &&
                           (job->backend->kind == BACKEND_MMAP || !file_bypass_cache(descriptor));
    if (job->reads->size == SIZE_LARGE) {
        file_expect_sequential_reads(descriptor);
    }
}

static void take_chunk(const struct read_job *job, struct file_in_flight *flight, size_t index)
{
    struct request *chunk = &flight->chunks[index];
    /* A mapping need not be read until it is touched. */
    for (size_t offset = 0; chunk->mapping && offset < chunk->received; offset += IO_PAGE) {
        (void)*(const volatile uint8_t *)(chunk->data + offset);
    }
    flight->has_failed |= !backend_release(chunk) || chunk->error || chunk->received < chunk->size;
    if (flight->drops_behind) {
        file_drop_from_cache(chunk->descriptor, chunk->offset, chunk->size);
    }
    if (job->reads->size == SIZE_LARGE) {
        meter_add_latency(job->reads->meter, clock_seconds() - flight->queued_at[index]);
    }
    job->watch->bytes_read += chunk->received;
    chunk->size = 0;
}

static void queue_chunk(const struct read_job *job, struct file_in_flight *flight, size_t index)
{
    struct request *chunk = &flight->chunks[index];
    chunk->descriptor = flight->open.opened;
    chunk->offset = flight->queued;
    chunk->size = min_u64(job->chunk_size, flight->size - flight->queued);
    flight->queued += chunk->size;
    flight->queued_at[index] = clock_seconds();
    backend_queue(job->backend, chunk);
}

static void end_file(const struct read_job *job, const struct file_in_flight *flight)
{
    struct meter *meter = job->reads->meter;
    if (!flight->has_failed && job->reads->size == SIZE_SMALL) {
        meter_add_latency(meter, clock_seconds() - flight->began_at);
    }
    if (flight->has_failed) {
        meter->errors++;
    } else {
        meter->files++;
    }
    if (!flight->open.error) {
        job->backend->close(job->backend, flight->open.opened);
    }
}

static void advance(struct read_job *job, struct file_in_flight *flight)
{
    if (flight->is_opening) {
        on_opened(job, flight);
    }
    bool is_reading = false;
    for (size_t index = 0; index < job->chunk_count; index++) {
        const struct request *chunk = &flight->chunks[index];
        if (!chunk->pending && chunk->size) {
            take_chunk(job, flight, index);
        }
        if (!chunk->pending && !flight->has_failed && flight->queued < flight->size) {
            queue_chunk(job, flight, index);
        }
        is_reading |= chunk->pending;
    }
    if (!is_reading) {
        end_file(job, flight);
        begin_file(job, flight);
    }
}

static void *run_job(void *argument)
{
    struct reads *reads = argument;
    const struct engine_options *options = reads->options;
    bool is_ring = options->backend == BACKEND_URING;
    unsigned depth = is_ring && reads->size == SIZE_SMALL ? options->depth : 1;
    struct read_job job = {
        .reads = reads,
        .backend = backend_create(options->backend, depth * RING_CHUNKS),
        .watch = &reads->meter->watches[reads->next_job++],
        .chunk_count = is_ring ? RING_CHUNKS : 1,
        .chunk_size = LARGEST_CHUNK,
    };
    size_t buffer_count = depth * job.chunk_count;
    while (job.chunk_size > SMALLEST_CHUNK &&
           job.chunk_size * buffer_count * options->jobs > BUFFERS_IN_ALL) {
        job.chunk_size /= 2;
    }
    uint8_t *buffers = must_have(aligned_alloc(IO_PAGE, buffer_count * job.chunk_size));
    struct file_in_flight *flights = must_allocate(depth * sizeof *flights);
    for (size_t index = 0; index < buffer_count; index++) {
        struct file_in_flight *flight = &flights[index / job.chunk_count];
        flight->chunks[index % job.chunk_count] =
            (struct request){.buffer = buffers + index * job.chunk_size, .waker = &flight->waker};
    }
    for (struct file_in_flight *flight = flights; flight < flights + depth; flight++) {
        flight->waker.queue = &job.ready;
        begin_file(&job, flight);
    }
    while (job.backend->pending) {
        job.backend->collect(job.backend, true);
        for (struct waker *ready; (ready = ready_take(&job.ready));) {
            advance(&job, (struct file_in_flight *)ready);
        }
    }
    job.backend->destroy(job.backend);
    free(flights);
    free(buffers);
    return NULL;
}

bool reads_run(const struct workload *workload, enum size_class size, const struct engine_options *options,
               struct meter *meter)
{
    struct reads reads = {.workload = workload, .size = size, .options = options, .meter = meter};
    struct thread threads[JOBS_LIMIT];
    unsigned count = 0;
    meter_start(meter);
    while (count < options->jobs && thread_start(&threads[count], run_job, &reads) == 0) {
        count++;
    }
    for (unsigned index = 0; index < count; index++) {
        thread_join(&threads[index]);
    }
    return count == options->jobs;
}
