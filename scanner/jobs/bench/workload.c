#include "scanner/jobs/bench/workload.h"

#include "io/base/buffer.h"
#include "io/os/clock.h"
#include "io/os/file.h"

#include <stdlib.h>

#define WARM_LIMIT (256 * MIB)
#define WARM_BLOCK MIB
#define WARM_PASSES 16

/* Adds the file and returns its descriptor, or counts an error and returns -1. */
static int add_file(struct workload *workload, const char *path)
{
    int descriptor = file_open_input(WORKING_DIRECTORY, path, INPUT_ENTRY);
    if (descriptor < 0) {
        workload->errors++;
    } else {
        workload->files[workload->count++] = path;
    }
    return descriptor;
}

static bool wants_more(const struct workload *workload, double deadline)
{
    return workload->count == 0 || clock_seconds() < deadline;
}

struct workload workload_cold(const struct string_list *sample, double seconds)
{
    struct workload workload = {.files = must_allocate(sample->count * sizeof *workload.files)};
    double deadline = clock_seconds() + seconds;
    for (size_t index = 0; index < sample->count && wants_more(&workload, deadline); index++) {
        int descriptor = add_file(&workload, sample->items[index]);
        if (descriptor >= 0) {
            file_drop_from_cache(descriptor, 0, 0);
            file_close(descriptor);
        }
    }
    workload.turns = workload.count;
    return workload;
}

/* Adds what it reads to `*total`. Returns false if time or room ran out before the file did. */
static bool warm_file(int descriptor, uint8_t *block, double deadline, uint64_t *total)
{
    for (uint64_t offset = 0;; offset += WARM_BLOCK) {
        size_t received = 0;
        read_fully(descriptor, block, WARM_BLOCK, offset, &received);
        *total += received;
        if (received < WARM_BLOCK) {
            return true;
        }
        if (*total >= WARM_LIMIT || clock_seconds() >= deadline) {
            return false;
        }
    }
}

struct workload workload_warm(const struct string_list *sample, double seconds, unsigned jobs)
{
    struct workload workload = {.files = must_allocate(sample->count * sizeof *workload.files)};
    double deadline = clock_seconds() + seconds;
    uint8_t *block = must_allocate(WARM_BLOCK);
    uint64_t total = 0;
    bool is_whole = true;
    for (size_t index = 0;
         index < sample->count && is_whole && total < WARM_LIMIT && wants_more(&workload, deadline);
         index++) {
        int descriptor = add_file(&workload, sample->items[index]);
        if (descriptor >= 0) {
            is_whole = warm_file(descriptor, block, deadline, &total);
            file_close(descriptor);
        }
    }
    free(block);
    if (!is_whole && workload.count == 1) {
        workload.turns = jobs;
        workload.byte_limit = total * jobs;
    } else {
        workload.count -= !is_whole;
        workload.turns = workload.count * WARM_PASSES * jobs;
    }
    return workload;
}
