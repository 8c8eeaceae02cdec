#include "scanner/cli/jhove_alone.h"

#include "io/os/process.h"
#include "scanner/engine/inspector.h"
#include "scanner/engine/outcomes.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define LARGEST_FILE (4 * MIB)
#define LARGEST_RECORD MIB
#define PATIENCE_MILLISECONDS 30000

static int open_neighbour(void *self, const char *path)
{
    return directory_open_neighbour(self, path);
}

/* Copies the record to `shared`. The process then ends, so nothing is freed. */
static bool check_in_child(const char *path, unsigned depth, const struct engine_options *options,
                           void *shared)
{
    struct file_status before;
    int descriptor = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_NOATIME);
    if (descriptor < 0) {
        descriptor = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY); /* It may be another's. */
    }
    if (descriptor < 0 || file_status_of(descriptor, &before) != 0 || before.type != FILE_TYPE_REGULAR ||
        before.size > LARGEST_FILE) {
        return false;
    }
    struct buffer content = {0};
    size_t size = before.size;
    struct context *context = context_create(&options->examine);
    if (read(descriptor, buffer_extend(&content, size), size) != (ssize_t)size ||
        !outcome_unless_unchanged(context, descriptor, &before)) {
        return false;
    }
    struct span parent = path_directory(span_of_string(path));
    struct buffer parent_path = {0};
    buffer_append(&parent_path, parent);
    struct directory *directory = directory_open(buffer_string(&parent_path), parent, false);
    directory->depth = depth;
    struct inspector *inspector = inspector_create((struct inspector_setup){
        .options = options, .host = {.self = directory, .open_neighbour = open_neighbour}});
    struct record record = {.directory = parent, .name = span_of_string(path + parent.size)};
    record_take_status(&record, &before);
    return inspector_take(inspector, &(struct origin){.size = size, .data = content.data}, &record) == 0 &&
           record_copy_size(&record) <= LARGEST_RECORD && record_copy(shared, &record);
}

/* The child holds the other end of the pipe until it ends. */
static bool ends_well(pid_t child, int pipe)
{
    if (poll(&(struct pollfd){.fd = pipe, .events = POLLIN}, 1, PATIENCE_MILLISECONDS) <= 0) {
        process_kill(child);
        return false;
    }
    int status = 0;
    return waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS;
}

struct record *check_alone(const char *path, unsigned depth, const struct engine_options *options)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return NULL;
    }
    struct record *shared = process_shared_memory(LARGEST_RECORD);
    pid_t child = process_fork(ends[0]);
    if (child == 0) {
        _exit(check_in_child(path, depth, options, shared) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    close(ends[1]);
    bool is_checked = child > 0 && ends_well(child, ends[0]) && shared->kind.mime;
    struct record *record = is_checked ? record_copy(must_allocate(record_copy_size(shared)), shared) : NULL;
    close(ends[0]);
    munmap(shared, LARGEST_RECORD);
    return record;
}
