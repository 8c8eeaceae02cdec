/* All that has happened to one file: its events in the ledger, and between them the stored scans that had
 * nothing to tell of it. */
#include "report/views/views.h"

#include "io/base/escape.h"
#include "report/store/directories.h"
#include "report/store/ledger/chronicle.h"
#include "report/store/ledger/news.h"
#include "report/store/ledger/standing.h"
#include "report/store/ledger/typed_path.h"
#include "report/store/runs.h"
#include "report/store/states.h"

struct history {
    const struct view_request *request;
    struct table table;
    struct loader loader;
    struct chronicle chronicle;
    struct span collection;
    bool has_rows; /* in this collection */
    struct buffer note;

    /* The file, as far as it has been followed. */
    struct buffer path;
    bool is_there;
    bool is_unreadable;
};

static void add_digest(struct table *table, const struct record *record, enum digest_kind kind, bool is_named)
{
    struct buffer text = {0};
    if (record && record->digests.present & DIGEST_BIT(kind)) {
        buffer_printf(&text, "%s%s", is_named ? digest_name(kind) : "", is_named ? " " : "");
        escape_as_hex(&text, digest_value(&record->digests, kind));
    }
    table_if_known(table, buffer_string(&text));
    buffer_free(&text);
}

static void add_record_cells(struct table *table, const struct record *record)
{
    if (record && !record_is_listed(record)) {
        table_cell(table, status_tone(record->status), span_of_string(status_name(record->status)));
    } else {
        table_nothing(table);
    }
    if (!record || !record_has_size(record)) {
        table_nothing(table);
    } else if (record->size) {
        table_count(table, TONE_PLAIN, record->size);
    } else {
        table_string(table, "0");
    }
    table_if_known(table, record && record->has_times ? UTC_TIME(record->modified) : "");
    if (table->is_csv) {
        add_digest(table, record, DIGEST_XXH3, false);
    }
    /* People get another digest in its place, where there is no SHA-256. */
    unsigned present = record ? record->digests.present : 0;
    bool has_other = !table->is_csv && present && !(present & DIGEST_BIT(DIGEST_SHA256));
    add_digest(table, record, has_other ? (enum digest_kind)__builtin_ctz(present) : DIGEST_SHA256,
               has_other);
}

/* Takes the note that has been made for it. */
static void add_row(struct history *history, const struct past_occasion *occasion, enum tone tone,
                    const char *change, int64_t state)
{
    struct table *table = &history->table;
    const struct record *record = state ? loader_get(&history->loader, state) : NULL;
    view_add_scan_cells(table, occasion->scan, occasion->time);
    table_cell(table, tone, span_of_string(change));
    add_record_cells(table, record);
    table_cell(table, TONE_PLAIN, buffer_span(&history->path));
    table_if_known(table, occasion->who);
    table_if_known(table, buffer_string(&history->note));
    if (table->is_csv) {
        table_cell(table, TONE_PLAIN, history->collection);
    }
    history->note.size = 0;
    history->has_rows = true;
}

static void note_event(struct history *history, const struct past_event *event)
{
    const struct past_occasion *occasion = event->occasion;
    if (event->kind == EVENT_MOVED) {
        buffer_add_string(&history->note, "from ");
        buffer_append(&history->note, buffer_span(&history->path));
    } else if (event->kind == EVENT_FAILED) {
        buffer_add_string(&history->note, "the same wrong content as at the last read");
    } else if (event->kind == EVENT_ACCEPTED && occasion->scan) {
        buffer_add_string(&history->note, "the collection takes such changes");
    } else {
        buffer_printf(&history->note, "%s%s", occasion->is_manifest ? "as listed in " : "", occasion->note);
    }
}

static void add_event(struct history *history, const struct past_event *event)
{
    note_event(history, event);
    history->path.size = 0;
    buffer_append(&history->path,
                  states_path(history->request->database, event->new ? event->new : event->old));
    bool is_first = event->kind == EVENT_ADDED && !history->has_rows;
    bool is_bad = event->kind >= EVENT_CORRUPTED && event->kind <= EVENT_FAILED;
    add_row(history, event->occasion, is_bad ? TONE_BAD : TONE_PLAIN,
            is_first ? "first seen" : event_name(event->kind), event->new);
    if (event->kind == EVENT_ACCEPTED) {
        history->is_there &= event->baseline != 0;
    } else if (event->kind != EVENT_DISPUTED) {
        history->is_there = event->new || event->kind == EVENT_UNREADABLE;
        history->is_unreadable = event->kind == EVENT_UNREADABLE;
    }
}

static const char *reason_for_absence(struct history *history, const struct scan_facts *scan,
                                      struct span directory, struct span name)
{
    struct coverage coverage;
    coverage_load(history->request->database, scan->id, &coverage);
    bool is_covered = coverage_holds(&coverage, directory, name);
    coverage_free(&coverage);
    if (is_covered && !scan->is_complete) {
        return "scan unfinished";
    }
    return is_covered && history->is_unreadable ? event_name(EVENT_UNREADABLE) : "not covered";
}

/* A match leaves no event. Once its scan is dropped, only the last one is still known. */
static void add_quiet_scan(struct history *history, const struct past_occasion *occasion, bool is_last_match)
{
    struct database *database = history->request->database;
    struct scan_facts scan = scan_facts(database, occasion->scan);
    struct span directory = path_directory(buffer_span(&history->path));
    struct span name = span_from(buffer_span(&history->path), directory.size);
    int64_t state = scan.id ? stored_find(database, scan.id, directory_find(database, directory), name) : 0;
    if (state) {
        add_row(history, occasion, TONE_PLAIN,
                runs_have_read(database, scan.id, state) ? "unchanged" : "carried over", state);
    } else if (scan.id) {
        add_row(history, occasion, TONE_DOUBTFUL, reason_for_absence(history, &scan, directory, name), 0);
    } else if (is_last_match) {
        buffer_add_string(&history->note, "its last match; the scan has been dropped");
        add_row(history, occasion, TONE_PLAIN, "unchanged", 0);
    }
}

static void follow_file(struct history *history, const struct past_file *file)
{
    size_t count = 0;
    const struct past_event *events = chronicle_events(&history->chronicle, file->number, &count);
    history->is_there = false;
    size_t next = 0;
    for (size_t index = 0; index < history->chronicle.occasions.count; index++) {
        const struct past_occasion *occasion = map_value_at(&history->chronicle.occasions, index);
        size_t first = next;
        for (; next < count && events[next].occasion == occasion; next++) {
            add_event(history, &events[next]);
        }
        if (next == first && history->is_there && occasion->scan) {
            add_quiet_scan(history, occasion, occasion->id == file->matched);
        }
    }
}

/* In CSV, one table holds all collections. */
static void begin_table(struct history *history, struct span path, bool is_first)
{
    const struct view_request *request = history->request;
    if (!request->is_csv) {
        table_end(&history->table);
        view_say_of(request, is_first ? "History of " : "\nHistory of ", path, "");
        view_say_of(request, " in ", history->collection, "\n\n");
    }
    if (is_first || !request->is_csv) {
        view_begin_table(request, &history->table,
                         ">Scan|Started|Change|Status|>Size|Modified|SHA-256|Path|Who|Note",
                         "scan,started,change,status,size,modified,xxh3,sha256,path,who,note,collection");
    }
}

/* Returns whether the collection has ever had the path. */
static bool print_collection(struct history *history, const struct collection_facts *collection,
                             bool is_first)
{
    const char *typed = history->request->argument;
    chronicle_open(&history->chronicle, history->request->database, collection->id);
    struct buffer path = {0};
    struct buffer files = {0};
    typed_path_from_root(typed, &path);
    chronicle_files_at(&history->chronicle, buffer_span(&path), &files);
    if (files.size == 0 && typed_path_from_here(typed, collection->root, &path)) {
        chronicle_files_at(&history->chronicle, buffer_span(&path), &files);
    }
    size_t count = files.size / sizeof(struct past_file);
    history->collection = collection->name;
    history->has_rows = false;
    if (count) {
        begin_table(history, buffer_span(&path), is_first);
    }
    for (size_t index = 0; index < count; index++) {
        follow_file(history, (const struct past_file *)files.data + index);
    }
    buffer_free(&path);
    buffer_free(&files);
    chronicle_free(&history->chronicle);
    return count > 0;
}

void view_history(const struct view_request *request)
{
    struct history history = {.request = request};
    loader_init(&history.loader, request->database);
    bool is_found = false;
    struct query collections = collections_chosen(request->database, request->collection);
    for (struct collection_facts collection; collections_next(&collections, &collection);) {
        is_found |= print_collection(&history, &collection, !is_found);
    }
    table_end(&history.table);
    if (!is_found) {
        database_fail(request->database, "no scan holds %s", request->argument);
    }
    buffer_free(&history.path);
    buffer_free(&history.note);
    loader_free(&history.loader);
}
