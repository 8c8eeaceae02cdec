#include "scanner/jobs/verify/tree.h"

#include "io/os/clock.h"
#include "io/os/path.h"
#include "report/compare/manifest/fields.h"
#include "report/store/exclusion.h"
#include "scanner/jobs/preparation.h"
#include "scanner/supervisor/supervisor.h"

#include <errno.h>
#include <stdlib.h>

struct verify_walk {
    const struct verify_job *job;
    struct comparison *comparison;
    const struct packed_bag *packed; /* or NULL */
    struct delivery *delivery;       /* or NULL */
    const struct target *targets;
    size_t target_count;
    double started;
    struct buffer path;
};

static bool feed(void *self, struct engine *engine)
{
    const struct verify_walk *walk = self;
    for (size_t index = 0; index < walk->target_count; index++) {
        engine_add(engine, walk->targets[index]);
    }
    return true;
}

static enum choice choose(void *self, const struct directory *directory, const char *name, bool is_directory,
                          int64_t *note)
{
    (void)note;
    const struct verify_walk *walk = self;
    return is_excluded(&walk->job->request->exclusions, directory->path, span_of_string(name), is_directory)
               ? CHOICE_LEAVE
               : CHOICE_TAKE;
}

static void deliver(void *self, struct record *record, size_t target)
{
    (void)target;
    struct verify_walk *walk = self;
    struct found found = {
        .type = record->type,
        .size = record->size,
        .status = record->status,
        .mime = record->kind.mime,
        .digests = &record->digests,
    };
    /* A file whose validation failed still has its digests. */
    if (status_is_problem(record->status) && !record->digests.present) {
        found.failure = record->finding_count ? record->findings[0].message : "cannot read the file";
    }
    walk->path.size = 0;
    record_add_path(&walk->path, record);
    found.path = buffer_span(&walk->path);
    if (!walk->packed ||
        (packed_bag_take(walk->packed, walk->comparison->manifest->results, record, &found) &&
         !is_path_excluded(&walk->job->request->exclusions, found.path))) {
        comparison_add(walk->comparison, &found);
    }
    if (walk->delivery) {
        delivery_add(walk->delivery, record);
    }
}

static bool tick(void *self, uint64_t bytes_read)
{
    const struct verify_walk *walk = self;
    struct progress_listener listener = walk->job->progress;
    if (listener.show) {
        uint64_t files = walk->comparison->seen_count + walk->comparison->stray_count;
        struct progress progress = {
            .files = files,
            .bytes = bytes_read,
            .problems = files - walk->comparison->matched_count,
            .bytes_per_second = (uint64_t)((double)bytes_read / (clock_seconds() - walk->started)),
        };
        listener.show(listener.self, &progress);
    }
    return true;
}

/* `name` is what an error calls the target. */
static bool supervise(struct verify_walk walk, const char *name)
{
    const struct verify_job *job = walk.job;
    struct messages causes = {.self = job->messages->self, .warn = job->messages->warn};
    struct supervisor supervisor = {
        .options = job->request->engine,
        .client = {.self = &walk,
                   .feed = feed,
                   .choose = walk.packed ? NULL : choose,
                   .deliver = deliver,
                   .tick = tick},
        .messages = &causes,
        .timeout = job->request->timeout,
        .private_descriptor = -1,
    };
    supervisor.options.digests = walk.comparison->manifest->digests;
    supervisor.options.skip_examining = !walk.delivery && !walk.comparison->manifest->has_mime_types;
    supervisor.options.examine.deep &= job->result->judgement == JUDGEMENT_FULL;
    supervisor.options.unpack = walk.packed != NULL;
    prepare_engine(&supervisor.options, job->messages);
    walk.started = clock_seconds();
    bool is_whole = supervisor_run(&supervisor);
    buffer_free(&walk.path);
    if (!is_whole) {
        messages_fail(job->messages, "cannot read %s to its end: %s", name,
                      causes.errors.count ? causes.errors.items[0] : "");
    }
    messages_free(&causes);
    return is_whole;
}

bool verify_tree(const struct verify_job *job, struct comparison *comparison, const char *root,
                 struct delivery *delivery)
{
    struct target target = {.path = root, .shown_path = ""};
    return supervise((struct verify_walk){.job = job,
                                          .comparison = comparison,
                                          .delivery = delivery,
                                          .targets = &target,
                                          .target_count = 1},
                     root);
}

bool verify_listed_files(const struct verify_job *job, struct comparison *comparison, struct span root)
{
    struct manifest *manifest = comparison->manifest;
    struct target *targets = must_allocate((manifest->entry_count + 1) * sizeof *targets);
    struct string_list paths = {0};
    struct buffer path = {0};
    buffer_append(&path, root);
    for (uint32_t entry = 0; entry < manifest->count; entry++) {
        path.size = root.size;
        buffer_append(&path, manifest_load(manifest, entry, &comparison->loaded)->path);
        struct file_status status;
        if (manifest->places[entry].state == STATE_UNSEEN &&
            file_link_status_at(WORKING_DIRECTORY, buffer_string(&path), &status) != ENOENT) {
            string_list_add(&paths, buffer_span(&path));
            const char *kept = paths.items[paths.count - 1];
            targets[paths.count - 1] =
                (struct target){.path = kept, .shown_path = kept + root.size, .skip_directory = true};
        }
    }
    path.size = root.size;
    bool is_whole = supervise(
        (struct verify_walk){
            .job = job, .comparison = comparison, .targets = targets, .target_count = paths.count},
        buffer_string(&path));
    buffer_free(&path);
    string_list_free(&paths);
    free(targets);
    return is_whole;
}

bool verify_container(const struct verify_job *job, struct comparison *comparison,
                      const struct packed_bag *packed)
{
    const char *named = job->request->path;
    char *real = path_real(named); /* The engine follows no link to a file. */
    if (!real) {
        return messages_fail(job->messages, "cannot open %s: %s", named, strerror(errno));
    }
    struct target target = {.path = real, .shown_path = strrchr(real, '/') + 1};
    bool is_whole = supervise(
        (struct verify_walk){
            .job = job, .comparison = comparison, .packed = packed, .targets = &target, .target_count = 1},
        named);
    free(real);
    return is_whole;
}

/* `path` has no "..", and no link is followed. */
static bool is_directory_under(void *root, struct span path)
{
    struct directory *directory = directory_open(buffer_string(root), SPAN(""), false);
    struct buffer name = {0};
    while (path.size && !directory->error) {
        name.size = 0;
        buffer_append(&name, field_split(&path, '/'));
        struct directory *child = directory_open_child(directory, buffer_string(&name));
        directory_release(directory);
        directory = child;
    }
    bool is_found = !directory->error;
    directory_release(directory);
    buffer_free(&name);
    return is_found;
}

struct path_lookup verify_tree_lookup(struct buffer *root)
{
    return (struct path_lookup){.self = root, .is_directory = is_directory_under};
}
