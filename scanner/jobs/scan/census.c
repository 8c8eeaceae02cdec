#include "scanner/jobs/scan/census.h"

#include "io/os/process.h"

#include <stdlib.h>

/* For the estimate, opening and recording a file costs as much as reading this many bytes. */
#define BYTES_FOR_A_FILE 16384.0

/* In memory that both processes share. */
struct census {
    const struct scope *scope;
    int child; /* or 0 */
    atomic_uint_fast64_t files;
    atomic_uint_fast64_t bytes;
    atomic_bool is_complete;
};

/* Takes directories alone, so the census opens no file. */
static bool count_entry(void *self, const struct directory *directory, const char *name, bool is_directory)
{
    struct census *census = self;
    bool is_selected = scope_selects(census->scope, directory, name, is_directory);
    struct file_status status;
    if (is_selected && !is_directory && directory_stat(directory, name, &status) == 0) {
        census->files++;
        census->bytes += status.type == FILE_TYPE_REGULAR ? status.size : 0;
    }
    return is_selected && is_directory;
}

static void ignore_record(void *self, const struct record *record, size_t target)
{
    (void)self;
    (void)record;
    (void)target;
}

static int count_in_child(void *self)
{
    struct census *census = self;
    struct engine_options options = {.jobs = 1, .backend = BACKEND_PREAD};
    struct engine *engine = engine_start(
        &options, (struct engine_client){.self = census, .select = count_entry, .deliver = ignore_record});
    if (engine) {
        scope_add_paths(census->scope, engine);
        engine_wait(engine);
        census->is_complete = true;
    }
    return EXIT_SUCCESS;
}

struct census *census_start(const struct scope *scope, int private_descriptor)
{
    struct census *census = process_shared_memory(sizeof *census);
    census->scope = scope;
    int child = 0;
    if (process_start(&child, count_in_child, census, private_descriptor) == 0) {
        census->child = child;
    }
    return census;
}

static double effort_of(struct scan_amount amount)
{
    return (double)amount.bytes + (double)amount.files * BYTES_FOR_A_FILE;
}

void census_estimate(const struct census *census, struct scan_amount earlier, struct scan_amount done,
                     double seconds, struct progress *progress)
{
    if (!census->is_complete) {
        return;
    }
    double spent = effort_of(earlier) + effort_of(done);
    double all = effort_of((struct scan_amount){census->files, census->bytes});
    if (effort_of(done) > 0 && spent < all) {
        progress->has_estimate = true;
        progress->percent = (unsigned)(100 * spent / all);
        progress->seconds_left = seconds * (all - spent) / effort_of(done);
    }
}

void census_end(struct census *census)
{
    if (!census) {
        return;
    }
    if (census->child) {
        process_kill(census->child);
    }
    process_shared_memory_free(census, sizeof *census);
}
