#include "scanner/writer.h"

#include "scanner/clock.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

/* The writer is woken at the first size, and workers wait at the second. */
#define WAKING_SIZE (512 * KIB)
#define BLOCK_SIZE (8 * MIB)
#define COMMIT_SECONDS 1.0

/* Copies of records, each after its size. It never moves while it holds any, as they point into it. */
struct block {
    uint8_t *data;
    size_t size;
    size_t capacity;
};

struct writer {
    struct store *store;
    struct database *database;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t has_records;
    pthread_cond_t has_room;
    struct block filling;
    bool is_wanted; /* a worker waits for room */
    bool is_stopping;
    bool is_whole;
    bool has_failed;
};

bool writer_add(struct writer *writer, const struct record *record)
{
    size_t size = sizeof size + record_copy_size(record);
    struct block *block = &writer->filling;
    pthread_mutex_lock(&writer->lock);
    while (block->size && size > block->capacity - block->size && !writer->is_stopping) {
        writer->is_wanted = true;
        pthread_cond_signal(&writer->has_records);
        pthread_cond_wait(&writer->has_room, &writer->lock);
    }
    if (!writer->is_stopping) {
        if (size > block->capacity) {
            block->capacity = max_u64(size, BLOCK_SIZE);
            block->data = must_reallocate(block->data, block->capacity);
        }
        memcpy(block->data + block->size, &size, sizeof size);
        record_copy(block->data + block->size + sizeof size, record);
        if (block->size < WAKING_SIZE && block->size + size >= WAKING_SIZE) {
            pthread_cond_signal(&writer->has_records);
        }
        block->size += size;
    }
    bool is_sound = !writer->has_failed;
    pthread_mutex_unlock(&writer->lock);
    return is_sound;
}

/* Trades an empty block for the one that was being filled. Returns whether that is the last. */
static bool exchange(struct writer *writer, struct block *block, double deadline)
{
    struct timespec until = clock_timespec(deadline);
    pthread_mutex_lock(&writer->lock);
    writer->has_failed = writer->database->failed;
    while (writer->filling.size < WAKING_SIZE && !writer->is_wanted && !writer->is_stopping &&
           pthread_cond_timedwait(&writer->has_records, &writer->lock, &until) != ETIMEDOUT) {
    }
    struct block filled = writer->filling;
    writer->filling = *block;
    *block = filled;
    writer->is_wanted = false;
    bool is_last = writer->is_stopping;
    pthread_cond_broadcast(&writer->has_room);
    pthread_mutex_unlock(&writer->lock);
    return is_last;
}

static void *write_records(void *argument)
{
    struct writer *writer = argument;
    struct block block = {0};
    double committed = clock_seconds();
    bool has_news = false;
    for (bool is_last = false; !is_last; block.size = 0) {
        is_last = exchange(writer, &block, (has_news ? committed : clock_seconds()) + COMMIT_SECONDS);
        for (size_t offset = 0, size = 0; offset < block.size; offset += size) {
            memcpy(&size, block.data + offset, sizeof size);
            store_add(writer->store, (const struct record *)(block.data + offset + sizeof size));
            has_news = true;
        }
        double now = clock_seconds();
        if (is_last || (has_news && now >= committed + COMMIT_SECONDS) || store_is_full(writer->store)) {
            store_commit(writer->store, now - committed, is_last && writer->is_whole);
            committed = now;
            has_news = false;
        }
    }
    free(block.data);
    return NULL;
}

struct writer *writer_start(struct store *store, struct database *database)
{
    struct writer *writer = must_allocate(sizeof *writer);
    writer->store = store;
    writer->database = database;
    pthread_mutex_init(&writer->lock, NULL);
    clock_condition_init(&writer->has_records);
    pthread_cond_init(&writer->has_room, NULL);
    int error = pthread_create(&writer->thread, NULL, write_records, writer);
    if (error) {
        writer_destroy(writer);
        errno = error;
        return NULL;
    }
    return writer;
}

void writer_stop(struct writer *writer, bool is_whole)
{
    pthread_mutex_lock(&writer->lock);
    writer->is_stopping = true;
    writer->is_whole = is_whole;
    pthread_cond_signal(&writer->has_records);
    pthread_mutex_unlock(&writer->lock);
    pthread_join(writer->thread, NULL);
}

void writer_destroy(struct writer *writer)
{
    pthread_cond_destroy(&writer->has_room);
    pthread_cond_destroy(&writer->has_records);
    pthread_mutex_destroy(&writer->lock);
    free(writer->filling.data);
    free(writer);
}
