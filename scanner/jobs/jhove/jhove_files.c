#include "scanner/jobs/jhove/jhove_files.h"

#include "io/os/folder.h"
#include "io/os/path.h"
#include "io/read/side_reads.h"
#include "scanner/engine/outcomes.h"
#include "scanner/jobs/one_file.h"
#include "scanner/jobs/preparation.h"

#include <errno.h>
#include <stdlib.h>

/* Records that arrive before their turn are held, so a batch is bounded by what they may take. That is little
 * for a small file, and near the limit on properties for any. */
#define BATCH_SIZE 4096
#define HELD_BYTES (64 * MIB)
#define RECORD_BYTES_FOR_A_BYTE 8

struct jhove_file {
    char *uri;
    char *path; /* past any link */
    unsigned depth;
    struct record *record; /* once it has arrived */
};

struct jhove_batch {
    const struct jhove_request *request;
    struct jhove_listener listener;
    struct messages *messages;
    struct jhove_file *items;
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

static void complete(struct jhove_batch *batch, const struct jhove_file *item)
{
    struct second_look look = {
        {.size = item->record->size, .refill = refill}, {.descriptor = -1}, &batch->side};
    /* A file that crashed or stalled a worker is left alone. */
    if (batch->info.verdict != VERDICT_UNKNOWN && !is_bytestream(&batch->info.module)) {
        look.file.descriptor = file_open_input(WORKING_DIRECTORY, item->path, INPUT_ENTRY);
    }
    bool is_there = look.file.descriptor >= 0 && is_unchanged(look.file.descriptor, item->record);
    side_reads_forget(&batch->side);
    rep_info_complete(&batch->info, &batch->request->representation, is_there ? &look.source : NULL);
    file_close(look.file.descriptor);
}

static void report(struct jhove_batch *batch, const struct jhove_file *item)
{
    const struct jhove_request *request = batch->request;
    rep_info_summarize(&batch->info, span_of_string(item->uri), item->record, &request->representation);
    if (request->wants_details) {
        complete(batch, item);
    }
    batch->listener.file(batch->listener.self, &batch->info);
}

static bool feed(void *self, struct engine *engine)
{
    const struct jhove_batch *batch = self;
    char label[sizeof "18446744073709551615/"] = "0/";
    for (size_t index = 0; index < batch->count; index++) {
        const struct jhove_file *item = &batch->items[index];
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
    struct jhove_batch *batch = self;
    if (target < batch->reported || target >= batch->count || batch->items[target].record) {
        return;
    }
    batch->items[target].record = record_copy(must_allocate(record_copy_size(record)), record);
    while (batch->reported < batch->count && batch->items[batch->reported].record) {
        struct jhove_file *item = &batch->items[batch->reported++];
        report(batch, item);
        free(item->record);
        item->record = NULL;
    }
}

static bool tick(void *self, uint64_t bytes_read)
{
    (void)bytes_read;
    const struct jhove_batch *batch = self;
    return batch->listener.tick(batch->listener.self);
}

static struct engine_options options_for(const struct jhove_batch *batch)
{
    const struct jhove_module *module = batch->request->representation.module;
    struct engine_options options = {.examine.as = module ? jhove_module_parser(module) : NULL,
                                     .skip_examining = module && is_bytestream(module)};
    for (const struct rep_checksum *checksum = rep_checksums;
         batch->request->wants_checksums && checksum->type; checksum++) {
        options.digests |= DIGEST_BIT(checksum->kind);
    }
    if (batch->count == 1) {
        one_file_tune(&options, batch->bytes);
    }
    prepare_engine(&options, batch->messages);
    return options;
}

/* For what the engine was not given, or did not take as a file. */
static void report_unreadable(struct jhove_batch *batch, char *uri, enum entry_type type, int error)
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
    report(batch, &(struct jhove_file){.uri = uri, .path = uri, .record = &record});
    buffer_free(&outcome);
    context_destroy(context);
}

static void run_batch(struct jhove_batch *batch)
{
    if (batch->count == 0) {
        return;
    }
    struct supervisor supervisor = {
        .options = options_for(batch),
        .client = {.self = batch, .feed = feed, .deliver = deliver, .tick = tick},
        .messages = batch->messages,
        .timeout = DEFAULT_TIMEOUT_SECONDS,
        .private_descriptor = -1,
    };
    batch->has_failed = !supervisor_run(&supervisor) || !batch->listener.tick(batch->listener.self);
    for (size_t index = 0; index < batch->count; index++) {
        struct jhove_file *item = &batch->items[index];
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
static void add_file(struct jhove_batch *batch, const char *uri, struct file_status status, unsigned depth)
{
    char *target = NULL;
    if (status.type == FILE_TYPE_LINK && file_status_at(WORKING_DIRECTORY, uri, &status) == 0 &&
        status.type == FILE_TYPE_REGULAR) {
        target = path_real(uri);
    }
    batch->items[batch->count++] = (struct jhove_file){.uri = must_have(strdup(uri)),
                                                       .path = target ? target : must_have(strdup(uri)),
                                                       .depth = target ? 0 : depth};
    batch->bytes += status.size;
    batch->most_held +=
        RECORD_BYTES_FOR_A_BYTE * min_u64(status.size, PROPERTY_TOTAL_LIMIT / RECORD_BYTES_FOR_A_BYTE);
    if (batch->count == BATCH_SIZE || batch->most_held >= HELD_BYTES) {
        run_batch(batch);
    }
}

static void add_directory(struct jhove_batch *batch, struct buffer *path, unsigned depth)
{
    struct string_list names = {0};
    int error = folder_list_names(buffer_string(path), &names);
    if (error) {
        run_batch(batch);
        report_unreadable(batch, (char *)path->data, ENTRY_DIRECTORY, error);
    } else {
        batch->listener.directory(batch->listener.self, buffer_span(path));
    }
    size_t size = path->size;
    for (size_t index = 0; index < names.count && !batch->has_failed; index++, path->size = size) {
        buffer_printf(path, "%s%s", size > 1 ? "/" : "", names.items[index]);
        struct file_status status;
        file_link_status_at(WORKING_DIRECTORY, buffer_string(path), &status);
        if (status.type == FILE_TYPE_DIRECTORY) {
            add_directory(batch, path, depth + 1);
        } else if (status.type != FILE_TYPE_REGULAR || !file_is_same(&status, &batch->request->output)) {
            add_file(batch, buffer_string(path), status, depth);
        }
    }
    string_list_free(&names);
}

static void add_argument(struct jhove_batch *batch, const char *argument)
{
    struct file_status status;
    file_status_at(WORKING_DIRECTORY, argument, &status);
    if (status.type != FILE_TYPE_DIRECTORY) {
        file_link_status_at(WORKING_DIRECTORY, argument, &status);
        add_file(batch, argument, status, 0);
        return;
    }
    char *real = path_real(argument);
    struct buffer path = {0};
    buffer_add_string(&path, real ? real : argument);
    add_directory(batch, &path, 0);
    buffer_free(&path);
    free(real);
}

bool jhove_files_run(const struct jhove_request *request, struct jhove_listener listener,
                     struct messages *messages)
{
    struct jhove_batch batch = {.request = request,
                                .listener = listener,
                                .messages = messages,
                                .items = must_reallocate(NULL, BATCH_SIZE * sizeof(struct jhove_file))};
    for (size_t index = 0; index < request->paths->count && !batch.has_failed; index++) {
        add_argument(&batch, request->paths->items[index]);
    }
    run_batch(&batch);
    free(batch.items);
    rep_info_free(&batch.info);
    side_reads_free(&batch.side);
    return !batch.has_failed;
}
