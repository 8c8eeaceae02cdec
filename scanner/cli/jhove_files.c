#include "scanner/cli/jhove_files.h"

#include "io/read/side_reads.h"
#include "scanner/cli/command.h"
#include "scanner/cli/jhove_alone.h"
#include "scanner/engine/outcomes.h"
#include "scanner/supervisor/supervisor.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* Records that arrive before their turn are held, so a batch is bounded by what they may take. That is little
 * for a small file, and near the limit on properties for any. */
#define BATCH_SIZE 4096
#define HELD_BYTES (64 * MIB)
#define RECORD_BYTES_FOR_A_BYTE 8

/* For fewer bytes than this in one file, a ring and more threads would only add to the time that starting
 * takes. */
#define SMALL_FILE (16 * MIB)

struct item {
    char *uri;
    char *path; /* past any link */
    unsigned depth;
    bool is_regular;
    struct record *record; /* once it has arrived */
};

struct batch {
    const struct jhove_run *run;
    struct item *items;
    size_t count;
    size_t reported;
    uint64_t bytes; /* of the files */
    uint64_t most_held;
    bool has_failed;
    struct rep_info info;
    struct side_reads side;
};

/* A file that is read again, for what its record has no room for. */
struct second_look {
    struct source source;
    struct request file;
    struct side_reads *side;
};

static bool refill(struct source *source, uint64_t offset, size_t size)
{
    struct second_look *look = (struct second_look *)source;
    side_read(look->side, source, &look->file, offset, size);
    return !source->error;
}

static bool is_unchanged(int descriptor, const struct record *record)
{
    struct file_status status;
    if (file_status_of(descriptor, &status) != 0) {
        return false;
    }
    struct record now = {0};
    record_take_status(&now, &status);
    return now.type == ENTRY_FILE && now.size == record->size && now.modified == record->modified;
}

static void complete(struct batch *batch, const struct item *item)
{
    struct second_look look = {
        {.size = item->record->size, .refill = refill}, {.descriptor = -1}, &batch->side};
    /* A file that crashed or stalled a worker is left alone. */
    if (batch->info.verdict != VERDICT_UNKNOWN && !is_bytestream(&batch->info.module)) {
        look.file.descriptor = open(item->path, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_NOCTTY | O_CLOEXEC);
    }
    bool is_there = look.file.descriptor >= 0 && is_unchanged(look.file.descriptor, item->record);
    side_reads_forget(&batch->side);
    rep_info_complete(&batch->info, &batch->run->request, is_there ? &look.source : NULL);
    if (look.file.descriptor >= 0) {
        close(look.file.descriptor);
    }
}

static void report(struct batch *batch, const struct item *item)
{
    const struct jhove_run *run = batch->run;
    rep_info_summarize(&batch->info, span_of_string(item->uri), item->record, &run->request);
    if (!run->handler->is_summary || run->request.is_signature_only) {
        complete(batch, item);
    }
    run->handler->file(run->document, &batch->info);
}

static bool feed(void *self, struct engine *engine)
{
    const struct batch *batch = self;
    char label[sizeof "18446744073709551615/"] = "0/";
    for (size_t index = 0; index < batch->count; index++) {
        const struct item *item = &batch->items[index];
        /* The supervisor takes a path once, but a file may be named twice. Paths that ascend cannot repeat,
         * and under one label they share their open directory. */
        if (index && (strcmp(item->path, item[-1].path) <= 0 || item->depth != item[-1].depth ||
                      !span_equals(path_directory(span_of_string(item->path)),
                                   path_directory(span_of_string(item[-1].path))))) {
            snprintf(label, sizeof label, "%zu/", index);
        }
        engine_add(engine, (struct target){.path = item->path,
                                           .shown_path = label,
                                           .depth = item->depth,
                                           .skip_directory = true});
    }
    return true;
}

static void deliver(void *self, struct record *record, size_t target)
{
    struct batch *batch = self;
    if (target < batch->reported || target >= batch->count || batch->items[target].record) {
        return;
    }
    batch->items[target].record = record_copy(must_allocate(record_copy_size(record)), record);
    while (batch->reported < batch->count && batch->items[batch->reported].record) {
        struct item *item = &batch->items[batch->reported++];
        report(batch, item);
        free(item->record);
        item->record = NULL;
    }
}

static bool tick(void *self, uint64_t bytes_read)
{
    (void)bytes_read;
    FILE *stream = ((const struct batch *)self)->run->document->stream;
    return fflush(stream) == 0 && !ferror(stream);
}

static struct engine_options options_for(const struct batch *batch)
{
    const struct jhove_run *run = batch->run;
    const struct jhove_module *module = run->request.module;
    struct engine_options options = {.examine.as = module ? jhove_module_parser(module) : NULL,
                                     .skip_examining = module && is_bytestream(module)};
    for (const struct rep_checksum *checksum = rep_checksums; run->wants_checksums && checksum->type;
         checksum++) {
        options.digests |= DIGEST_BIT(checksum->kind);
    }
    if (batch->count == 1 && batch->bytes < SMALL_FILE) {
        options.jobs = 1;
        options.backend = BACKEND_PREAD;
    }
    prepare_for_engine(&options);
    return options;
}

/* For what the engine was not given, or did not take as a file. */
static void report_unreadable(struct batch *batch, char *uri, enum entry_type type, int error)
{
    struct context *context = context_create(&(struct examine_options){0});
    if (type == ENTRY_DIRECTORY) {
        outcome_unlistable(context, error);
    } else {
        outcome_unreadable(context, "open", error);
    }
    struct buffer outcome = {0};
    struct record record = {.type = type};
    record_take_outcome(&record, context, &outcome);
    report(batch, &(struct item){.uri = uri, .path = uri, .record = &record});
    buffer_free(&outcome);
    context_destroy(context);
}

static void run_batch(struct batch *batch)
{
    if (batch->count == 0) {
        return;
    }
    struct supervisor supervisor = {
        .options = options_for(batch),
        .client = {.self = batch, .feed = feed, .deliver = deliver, .tick = tick},
        .timeout = DEFAULT_TIMEOUT_SECONDS,
        .private_descriptor = -1,
    };
    struct item *first = batch->items;
    if (batch->count == 1 && first->is_regular) {
        first->record = check_alone(first->path, first->depth, &supervisor.options);
    }
    batch->has_failed =
        (!first->record && !supervisor_run(&supervisor)) || ferror(batch->run->document->stream);
    if (batch->has_failed && supervisor.failure[0]) {
        complain("%s", supervisor.failure);
    }
    for (size_t index = 0; index < batch->count; index++) {
        struct item *item = &batch->items[index];
        if (index >= batch->reported && item->record) {
            report(batch, item);
        } else if (index >= batch->reported && !batch->has_failed) {
            report_unreadable(batch, item->uri, ENTRY_FILE, *item->uri ? EISDIR : ENOENT);
        }
        free(item->uri);
        free(item->path);
        free(item->record);
    }
    batch->count = 0;
    batch->reported = 0;
    batch->bytes = 0;
    batch->most_held = 0;
}

/* Only a link to a regular file is followed; any other is reported as the link that it is. */
static void add_file(struct batch *batch, const char *uri, struct stat status, unsigned depth)
{
    char *target = S_ISLNK(status.st_mode) && stat(uri, &status) == 0 && S_ISREG(status.st_mode)
                       ? realpath(uri, NULL)
                       : NULL;
    batch->items[batch->count++] = (struct item){.uri = must_have(strdup(uri)),
                                                 .path = target ? target : must_have(strdup(uri)),
                                                 .depth = target ? 0 : depth,
                                                 .is_regular = S_ISREG(status.st_mode)};
    batch->bytes += (uint64_t)status.st_size;
    batch->most_held += RECORD_BYTES_FOR_A_BYTE *
                        min_u64((uint64_t)status.st_size, PROPERTY_TOTAL_LIMIT / RECORD_BYTES_FOR_A_BYTE);
    if (batch->count == BATCH_SIZE || batch->most_held >= HELD_BYTES) {
        run_batch(batch);
    }
}

/* Sorted. Returns 0 or an errno value. */
static int list_names(const char *path, struct string_list *names)
{
    DIR *directory = opendir(path);
    if (!directory) {
        return errno;
    }
    for (const struct dirent *entry; errno = 0, (entry = readdir(directory));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            string_list_add(names, span_of_string(entry->d_name));
        }
    }
    int error = errno;
    closedir(directory);
    string_list_sort(names);
    return error;
}

static void add_directory(struct batch *batch, struct buffer *path, unsigned depth)
{
    const struct jhove_run *run = batch->run;
    struct string_list names = {0};
    int error = list_names(buffer_string(path), &names);
    if (error) {
        run_batch(batch);
        report_unreadable(batch, (char *)path->data, ENTRY_DIRECTORY, error);
    } else if (run->handler->directory) {
        run->handler->directory(run->document, buffer_span(path));
    }
    size_t size = path->size;
    for (size_t index = 0; index < names.count && !batch->has_failed; index++, path->size = size) {
        buffer_printf(path, "%s%s", size > 1 ? "/" : "", names.items[index]);
        struct stat status = {0};
        if (lstat(buffer_string(path), &status) == 0 && S_ISDIR(status.st_mode)) {
            add_directory(batch, path, depth + 1);
        } else if (!S_ISREG(status.st_mode) || status.st_ino != run->output.st_ino ||
                   status.st_dev != run->output.st_dev) {
            add_file(batch, buffer_string(path), status, depth);
        }
    }
    string_list_free(&names);
}

static void add_argument(struct batch *batch, const char *argument)
{
    struct stat status = {0};
    if (stat(argument, &status) != 0 || !S_ISDIR(status.st_mode)) {
        lstat(argument, &status);
        add_file(batch, argument, status, 0);
        return;
    }
    char *real = realpath(argument, NULL);
    struct buffer path = {0};
    buffer_add_string(&path, real ? real : argument);
    add_directory(batch, &path, 0);
    buffer_free(&path);
    free(real);
}

bool jhove_report_files(const struct jhove_run *run, const struct string_list *paths)
{
    struct batch batch = {.run = run, .items = must_reallocate(NULL, BATCH_SIZE * sizeof(struct item))};
    for (size_t index = 0; index < paths->count && !batch.has_failed; index++) {
        add_argument(&batch, paths->items[index]);
    }
    run_batch(&batch);
    free(batch.items);
    rep_info_free(&batch.info);
    side_reads_free(&batch.side);
    return !batch.has_failed;
}
