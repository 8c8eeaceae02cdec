/* The checks of one path, descriptor or buffer, in the calling thread. */
#include "io/read/holding.h"
#include "io/read/side_reads.h"
#include "scanner/engine/inspector.h"
#include "scanner/engine/outcomes.h"
#include "scanner/library/handle.h"
#include "scanner/library/result.h"

#include <errno.h>
#include <stdlib.h>

/* What one check works with. The handle keeps it for the next, with its buffers and compiled schemas. */
struct checker {
    struct checker *next;
    struct inspector *inspector;
    struct context *context; /* for the outcomes that no parser gives */
    struct buffer outcome;
    struct buffer parent_path;
    struct directory *parent; /* of a path; else NULL */
};

struct library_check {
    struct origin origin; /* of `descriptor` */
    struct assay *assay;
    void (*take)(struct library_check *check);
    int descriptor;
    bool owns_descriptor;
    struct span bytes;
    struct holding holding;
    struct checker *checker;
    struct record record;
    struct assay_result *result;
};

static int open_neighbour(void *self, const char *path)
{
    const struct checker *checker = self;
    return checker->parent ? directory_open_neighbour(checker->parent, path) : -1;
}

static void checker_destroy(struct checker *checker)
{
    inspector_destroy(checker->inspector);
    context_destroy(checker->context);
    buffer_free(&checker->outcome);
    buffer_free(&checker->parent_path);
    free(checker);
}

void checkers_free(struct assay *assay)
{
    for (struct checker *checker; (checker = assay->idle_checkers);) {
        assay->idle_checkers = checker->next;
        checker_destroy(checker);
    }
}

static void borrow_checker(struct library_check *check)
{
    struct assay *assay = check->assay;
    lock_acquire(&assay->lock);
    check->checker = assay->idle_checkers;
    assay->idle_checkers = check->checker ? check->checker->next : NULL;
    lock_release(&assay->lock);
    if (!check->checker) {
        check->checker = must_allocate(sizeof *check->checker);
        check->checker->context = context_create(&assay->options.examine);
        check->checker->inspector = inspector_create((struct inspector_setup){
            .options = &assay->options,
            .host = {.self = check->checker, .open_neighbour = open_neighbour},
            .cancelled = &assay->cancelled,
        });
    }
}

/* One that ran out of memory is in the middle of a file, and of no more use. */
static void return_checker(struct assay *assay, struct checker *checker, bool is_sound)
{
    directory_release(checker->parent);
    checker->parent = NULL;
    if (!is_sound) {
        checker_destroy(checker);
        return;
    }
    lock_acquire(&assay->lock);
    checker->next = assay->idle_checkers;
    assay->idle_checkers = checker;
    lock_release(&assay->lock);
}

static void take_own_outcome(struct library_check *check)
{
    check->record.digests.present = 0;
    record_take_outcome(&check->record, check->checker->context, &check->checker->outcome);
}

static void take_unreadable(struct library_check *check, const char *action, int error)
{
    outcome_unreadable(check->checker->context, action, error);
    take_own_outcome(check);
}

static void take_buffer(struct library_check *check)
{
    struct origin origin = origin_in_memory(check->bytes);
    inspector_take(check->checker->inspector, &origin, &check->record);
}

static int read_file(struct origin *origin, uint8_t *buffer, size_t size, uint64_t offset, bool is_in_turn)
{
    (void)is_in_turn;
    size_t received = 0;
    int error = read_pages(((struct library_check *)origin)->descriptor, buffer, size, offset, &received);
    return !error && received < size ? ERROR_SHRANK : error;
}

static void take_regular(struct library_check *check, const struct file_status *status)
{
    record_take_status(&check->record, status);
    check->origin = (struct origin){.size = check->record.size, .read = read_file};
    inspector_take(check->checker->inspector, &check->origin, &check->record);
    if (!outcome_unless_unchanged(check->checker->context, check->descriptor, status)) {
        take_own_outcome(check);
    }
}

static void take_descriptor(struct library_check *check)
{
    struct file_status status;
    int error = file_status_of(check->descriptor, &status);
    if (!error && status.type == FILE_TYPE_REGULAR) {
        take_regular(check, &status);
        return;
    }
    error = error ? error : holding_add_all(&check->holding, check->descriptor);
    if (error) {
        take_unreadable(check, "read", error);
    } else {
        inspector_take(check->checker->inspector, &check->holding.origin, &check->record);
    }
}

static void take_path(struct library_check *check)
{
    struct checker *checker = check->checker;
    checker->parent_path.size = 0;
    buffer_append(&checker->parent_path, check->record.directory);
    checker->parent = directory_open(buffer_string(&checker->parent_path), SPAN(""), false);
    bool ends_in_slash = check->record.directory.size && !check->record.name.size;
    const char *name = ends_in_slash ? "." : (const char *)check->record.name.data;
    struct file_status status;
    int error = directory_stat(checker->parent, name, &status);
    if (!error && status.type == FILE_TYPE_REGULAR) {
        record_take_status(&check->record, &status);
        check->descriptor = file_open_input(checker->parent->descriptor, name, INPUT_ENTRY);
        check->owns_descriptor = check->descriptor >= 0;
        error = check->owns_descriptor ? file_status_of(check->descriptor, &status) : errno;
    }
    if (error || status.type == FILE_TYPE_DIRECTORY) {
        take_unreadable(check, "open", error ? error : EISDIR);
    } else if (status.type == FILE_TYPE_REGULAR) {
        take_regular(check, &status);
    } else {
        record_take_status(&check->record, &status);
        outcome_not_regular(checker->context, checker->parent->descriptor, name, &status);
        take_own_outcome(check);
    }
}

static void work(void *argument)
{
    struct library_check *check = argument;
    borrow_checker(check);
    check->take(check);
    check->result = check->assay->cancelled ? NULL : result_create(&check->record);
}

static int run(struct library_check check, int subject_error, const char *name, struct assay_result **result)
{
    if (result) {
        *result = NULL;
    }
    if (!check.assay || !result || subject_error) {
        return subject_error ? subject_error : EINVAL;
    }
    struct span path = span_of_string(name ? name : "");
    check.record.directory = path_directory(path);
    check.record.name =
        span_of(path.data + check.record.directory.size, path.size - check.record.directory.size);
    holding_init(&check.holding);
    int cancel_state = handle_enter(check.assay);
    int error = check.assay->cancelled ? ECANCELED : run_isolated(work, &check);
    if (check.checker) {
        return_checker(check.assay, check.checker, !error);
    }
    holding_free(&check.holding);
    if (check.owns_descriptor) {
        file_close(check.descriptor);
    }
    handle_leave(check.assay, cancel_state);
    *result = check.result;
    return error || check.result ? error : ECANCELED;
}

int assay_check_path(struct assay *assay, const char *path, struct assay_result **result)
{
    return run((struct library_check){.assay = assay, .take = take_path}, path ? 0 : EINVAL, path, result);
}

int assay_check_descriptor(struct assay *assay, int descriptor, const char *name,
                           struct assay_result **result)
{
    return run((struct library_check){.assay = assay, .take = take_descriptor, .descriptor = descriptor},
               file_is_open(descriptor) ? 0 : EBADF, name, result);
}

int assay_check_buffer(struct assay *assay, const void *bytes, size_t size, const char *name,
                       struct assay_result **result)
{
    struct span content = size ? span_of(bytes, size) : SPAN("");
    return run((struct library_check){.assay = assay, .take = take_buffer, .bytes = content},
               bytes || !size ? 0 : EINVAL, name, result);
}
