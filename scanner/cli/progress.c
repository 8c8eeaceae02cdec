#include "scanner/cli/progress.h"

#include "io/os/clock.h"
#include "io/os/process.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define CENSUS_DELAY 1.0

/* For the estimate, opening and recording a file costs as much as reading this many bytes. */
#define BYTES_FOR_A_FILE 16384.0

/* In memory that the census shares. */
struct progress {
    const struct scope *scope;
    struct progress_counts earlier;
    int private_descriptor;
    double started;
    bool is_shown;
    pid_t census;
    atomic_uint_fast64_t census_files;
    atomic_uint_fast64_t census_bytes;
    atomic_bool census_is_done;
};

/* Takes directories alone, so the census opens no file. */
static bool count_entry(void *self, const struct directory *directory, const char *name, bool is_directory)
{
    struct progress *progress = self;
    bool is_selected = scope_selects(progress->scope, directory, name, is_directory);
    struct stat status;
    if (is_selected && !is_directory &&
        fstatat(directory->descriptor, name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
        progress->census_files++;
        progress->census_bytes += S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    }
    return is_selected && is_directory;
}

static void ignore_record(void *self, const struct record *record, size_t target)
{
    (void)self;
    (void)record;
    (void)target;
}

static _Noreturn void take_census(struct progress *progress)
{
    struct engine_options options = {.jobs = 1, .backend = BACKEND_PREAD};
    struct engine *engine = engine_start(
        &options, (struct engine_client){.self = progress, .select = count_entry, .deliver = ignore_record});
    if (engine) {
        scope_add_paths(progress->scope, engine);
        engine_wait(engine);
        progress->census_is_done = true;
    }
    _exit(EXIT_SUCCESS);
}

struct progress *progress_start(const struct scope *scope, struct progress_counts earlier,
                                int private_descriptor)
{
    if (!isatty(STDERR_FILENO)) {
        return NULL;
    }
    struct progress *progress = process_shared_memory(sizeof *progress);
    progress->scope = scope && scope->addresses.count == 0 ? scope : NULL;
    progress->earlier = earlier;
    progress->private_descriptor = private_descriptor;
    progress->started = clock_seconds();
    return progress;
}

static double effort(uint64_t files, uint64_t bytes)
{
    return (double)bytes + (double)files * BYTES_FOR_A_FILE;
}

static void add_time_left(struct buffer *line, const struct progress *progress, struct progress_counts counts,
                          double elapsed)
{
    double earlier = effort(progress->earlier.files, progress->earlier.bytes_read);
    double done = effort(counts.files, counts.bytes_read + counts.bytes_skipped);
    double all = effort(progress->census_files, progress->census_bytes);
    if (progress->census_is_done && done > 0 && earlier + done < all) {
        buffer_printf(line, ", %u%%, %s left", (unsigned)(100 * (earlier + done) / all),
                      DURATION(elapsed * (all - earlier - done) / done));
    }
}

void progress_show(struct progress *progress, struct progress_counts counts)
{
    if (!progress) {
        return;
    }
    double elapsed = clock_seconds() - progress->started;
    if (progress->scope && !progress->census && elapsed > CENSUS_DELAY) {
        pid_t census = process_fork(progress->private_descriptor);
        if (census == 0) {
            take_census(progress);
        }
        progress->census = census;
    }
    uint64_t problems = progress->earlier.problems + counts.problems;
    struct buffer line = {0};
    buffer_printf(&line, "%s files, %s, %s/s, %s problem%s", GROUPED(progress->earlier.files + counts.files),
                  BYTES(progress->earlier.bytes_read + counts.bytes_read + counts.bytes_skipped),
                  BYTES((uint64_t)((double)counts.bytes_read / elapsed)), GROUPED(problems),
                  problems == 1 ? "" : "s");
    add_time_left(&line, progress, counts, elapsed);
    struct winsize window = {0};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col) {
        line.size = min_u64(line.size, window.ws_col - 1U);
    }
    fprintf(stderr, "\r%s\033[K", buffer_string(&line));
    progress->is_shown = true;
    buffer_free(&line);
}

void progress_end(struct progress *progress)
{
    if (!progress) {
        return;
    }
    if (progress->is_shown) {
        fputs("\r\033[K", stderr);
    }
    if (progress->census > 0) {
        process_kill(progress->census);
    }
    munmap(progress, sizeof *progress);
}
