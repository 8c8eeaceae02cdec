#include "scanner/cli/progress.h"

#include "scanner/clock.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define CENSUS_DELAY 1.0

/* For the estimate, opening and recording a file costs as much as reading this many bytes. */
#define BYTES_FOR_A_FILE 16384.0

struct progress {
    const struct scope *scope;
    double started;
    bool is_shown;
    struct engine *census;
    pthread_t census_thread;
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

static void *take_census(void *argument)
{
    struct progress *progress = argument;
    scope_add_paths(progress->scope, progress->census);
    engine_wait(progress->census);
    progress->census_is_done = true;
    return NULL;
}

static void start_census(struct progress *progress)
{
    struct engine_options options = {.jobs = 1, .backend = BACKEND_PREAD};
    progress->census = engine_start(
        &options, (struct engine_client){.self = progress, .select = count_entry, .deliver = ignore_record});
    if (progress->census && pthread_create(&progress->census_thread, NULL, take_census, progress) != 0) {
        engine_wait(progress->census);
        engine_destroy(progress->census);
        progress->census = NULL;
    }
}

struct progress *progress_start(const struct scope *scope)
{
    if (!isatty(STDERR_FILENO)) {
        return NULL;
    }
    struct progress *progress = must_allocate(sizeof *progress);
    progress->scope = scope;
    progress->started = clock_seconds();
    return progress;
}

static void add_time_left(struct buffer *line, const struct progress *progress, struct progress_counts counts,
                          double elapsed)
{
    double done = (double)counts.bytes + (double)counts.files * BYTES_FOR_A_FILE;
    double all = (double)progress->census_bytes + (double)progress->census_files * BYTES_FOR_A_FILE;
    if (progress->census_is_done && done > 0 && done < all) {
        buffer_printf(line, ", %u%%, %s left", (unsigned)(100 * done / all),
                      DURATION(elapsed * (all - done) / done));
    }
}

void progress_show(struct progress *progress, struct progress_counts counts)
{
    if (!progress) {
        return;
    }
    double elapsed = clock_seconds() - progress->started;
    if (progress->scope && !progress->census && elapsed > CENSUS_DELAY) {
        start_census(progress);
    }
    struct buffer line = {0};
    buffer_printf(&line, "%s files, %s, %s/s, %s problem%s", GROUPED(counts.files), BYTES(counts.bytes),
                  BYTES((uint64_t)((double)counts.bytes / elapsed)), GROUPED(counts.problems),
                  counts.problems == 1 ? "" : "s");
    add_time_left(&line, progress, counts, elapsed);
    struct winsize window = {0};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col) {
        line.size = min_u64(line.size, window.ws_col - 1U);
    }
    fprintf(stderr, "\r%s\033[K", buffer_string(&line));
    progress->is_shown = true;
    buffer_free(&line);
}

void progress_clear(struct progress *progress)
{
    if (progress && progress->is_shown) {
        fputs("\r\033[K", stderr);
        progress->is_shown = false;
    }
}

void progress_destroy(struct progress *progress)
{
    progress_clear(progress);
    if (progress && progress->census) {
        engine_cancel(progress->census);
        pthread_join(progress->census_thread, NULL);
        engine_destroy(progress->census);
    }
    free(progress);
}
