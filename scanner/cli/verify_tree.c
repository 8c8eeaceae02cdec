/* What `assay verify` reads of the tree. */
#include "io/os/clock.h"
#include "report/compare/manifest/fields.h"
#include "report/store/exclusion.h"
#include "scanner/cli/command.h"
#include "scanner/cli/progress_line.h"
#include "scanner/cli/verify_parts.h"
#include "scanner/supervisor/supervisor.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct walk {
    const char *root; /* or the container's own path, through no link */
    const struct packed_bag *packed;
    const struct string_list *exclusions;
    struct comparison *comparison;
    struct progress_listener progress;
    double started;
    struct buffer path;
};

static bool feed(void *self, struct engine *engine)
{
    const struct walk *walk = self;
    engine_add(engine, (struct target){.path = walk->root,
                                       .shown_path = walk->packed ? strrchr(walk->root, '/') + 1 : ""});
    return true;
}

static enum choice choose(void *self, const struct directory *directory, const char *name, bool is_directory,
                          int64_t *note)
{
    (void)note;
    const struct walk *walk = self;
    return is_excluded(walk->exclusions, directory->path, span_of_string(name), is_directory) ? CHOICE_LEAVE
                                                                                              : CHOICE_TAKE;
}

static void deliver(void *self, struct record *record, size_t target)
{
    (void)target;
    struct walk *walk = self;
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
         !is_path_excluded(walk->exclusions, found.path))) {
        comparison_add(walk->comparison, &found);
    }
}

static bool tick(void *self, uint64_t bytes_read)
{
    const struct walk *walk = self;
    uint64_t files = walk->comparison->seen_count + walk->comparison->stray_count;
    struct progress progress = {
        .files = files,
        .bytes = bytes_read,
        .problems = files - walk->comparison->matched_count,
        .bytes_per_second = (uint64_t)((double)bytes_read / (clock_seconds() - walk->started)),
    };
    if (walk->progress.show) {
        walk->progress.show(walk->progress.self, &progress);
    }
    return true;
}

bool verify_walk(struct comparison *comparison, const char *root, const struct packed_bag *packed,
                 const struct options *options)
{
    char *container = packed ? realpath(packed->path, NULL) : NULL;
    if (packed && !container) {
        return !complain("cannot open %s: %s", packed->path, strerror(errno));
    }
    struct progress_line line = {0};
    struct walk walk = {
        .root = packed ? container : root,
        .packed = packed,
        .exclusions = &options->exclusions,
        .comparison = comparison,
        .progress = progress_line_listener(&line),
        .started = clock_seconds(),
    };
    struct supervisor supervisor = {
        .options = options->engine,
        .client =
            {.self = &walk, .feed = feed, .choose = packed ? NULL : choose, .deliver = deliver, .tick = tick},
        .timeout = options->timeout,
        .private_descriptor = -1,
    };
    supervisor.options.digests = comparison->manifest->digests;
    supervisor.options.skip_examining = !comparison->manifest->has_mime_types;
    supervisor.options.unpack = packed != NULL;
    prepare_for_engine(&supervisor.options);
    bool is_whole = supervisor_run(&supervisor);
    progress_line_erase(&line);
    buffer_free(&walk.path);
    free(container);
    return is_whole ||
           !complain("cannot read %s to its end: %s", packed ? packed->path : root, supervisor.failure);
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

struct ground verify_ground(struct buffer *root)
{
    return (struct ground){.self = root, .is_directory = is_directory_under};
}

static FILE *open_tag_file(void *self, const char *name)
{
    int descriptor = directory_open_neighbour(self, name);
    return descriptor < 0 ? NULL : must_have(fdopen(descriptor, "r"));
}

static int is_tag_name(const struct dirent *entry)
{
    return bag_is_suggested_by(entry->d_name) || strcmp(entry->d_name, BAG_FETCH_FILE) == 0;
}

static int by_bytes(const struct dirent **left, const struct dirent **right)
{
    return strcmp((*left)->d_name, (*right)->d_name);
}

bool verify_read_bag(struct bag *bag, struct manifest *manifest, const char *directory)
{
    struct dirent **entries = NULL;
    int count = scandir(directory, &entries, is_tag_name, by_bytes);
    if (count < 0) {
        return !complain("cannot list %s: %s", directory, strerror(errno));
    }
    struct directory *base = directory_open(directory, SPAN(""), false);
    struct stat status;
    struct bag_folder folder = {
        .self = base,
        .open = open_tag_file,
        .has_payload_directory =
            fstatat(base->descriptor, "data", &status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISDIR(status.st_mode),
    };
    for (int index = 0; index < count; index++) {
        string_list_add(&folder.names, span_of_string(entries[index]->d_name));
        free(entries[index]);
    }
    free(entries);
    if (count) {
        bag_read(bag, manifest, &folder);
    } else {
        complain("%s is not a bag, as it has no " BAG_DECLARATION "; name a bag, or a manifest file",
                 directory);
    }
    string_list_free(&folder.names);
    directory_release(base);
    return count > 0;
}
