/* One file through all the scans that could hold it. */
#include "report/views/views.h"

#include "io/base/escape.h"
#include "io/os/path.h"
#include "report/compare/diff/change.h"
#include "report/store/directories.h"
#include "report/store/runs.h"
#include "report/store/stored.h"

#include <stdlib.h>

struct history {
    const struct view_request *request;
    struct table table;
    struct loader loader;
    struct record *previous; /* a copy of the last record that was read; NULL while the file is absent */
    uint64_t rows;
};

/* Whether the scan could not list that directory, or one above it. */
static bool is_unlistable(struct history *history, int64_t scan, struct span directory)
{
    struct database *database = history->request->database;
    for (bool is_top = false; !is_top;) {
        is_top = directory.size == 0;
        struct span own = is_top ? SPAN(".") : span_first(directory, directory.size - 1);
        directory = path_directory(own);
        int64_t state =
            stored_find(database, scan, directory_find(database, directory), span_from(own, directory.size));
        const struct record *above = state ? loader_get(&history->loader, state) : NULL;
        if (above && above->type == ENTRY_DIRECTORY) {
            return true;
        }
    }
    return false;
}

static void add_absence(struct history *history, const struct scan_facts *scan, struct span directory,
                        struct span name)
{
    struct coverage coverage;
    coverage_load(history->request->database, scan->id, &coverage);
    const char *why = change_name(CHANGE_REMOVED);
    if (!coverage_holds(&coverage, directory, name)) {
        why = "not covered";
    } else if (!scan->is_complete) {
        why = "scan unfinished";
    } else if (is_unlistable(history, scan->id, directory)) {
        why = change_name(CHANGE_UNREADABLE);
    } else {
        free(history->previous);
        history->previous = NULL;
    }
    coverage_free(&coverage);
    view_add_scan_cells(&history->table, scan);
    table_cell(&history->table, TONE_DOUBTFUL, span_of_string(why));
    for (size_t column = 3; column < history->table.column_count; column++) {
        table_nothing(&history->table);
    }
}

static void add_presence(struct history *history, const struct scan_facts *scan, const struct record *record,
                         bool is_carried)
{
    struct file_facts facts = facts_of_record(record);
    enum change_kind change = history->rows ? CHANGE_ADDED : CHANGE_NONE;
    if (history->previous) {
        struct file_facts before = facts_of_record(history->previous);
        change = change_between(&before, &facts, false);
    }
    struct table *table = &history->table;
    view_add_scan_cells(table, scan);
    const char *label = change_name(change);
    if (!history->rows) {
        label = "first seen";
    } else if (is_carried) {
        label = "carried over";
    }
    table_cell(table, change <= CHANGE_REMOVED ? TONE_BAD : TONE_PLAIN, span_of_string(label));
    table_cell(table, status_tone(record->status), span_of_string(status_name(record->status)));
    if (record->size) {
        table_count(table, TONE_PLAIN, record->size);
    } else {
        table_string(table, "0");
    }
    table_if_known(table, record->has_times ? UTC_TIME(record->modified) : "");
    struct buffer digest = {0};
    escape_as_hex(&digest, digest_value(&record->digests, DIGEST_XXH3));
    table_if_known(table, buffer_string(&digest));
    buffer_free(&digest);
    history->rows++;
    if (change != CHANGE_UNREADABLE) {
        history->previous = record_copy(must_reallocate(history->previous, record_copy_size(record)), record);
    }
}

static void begin_table(struct history *history, struct span path)
{
    const struct view_request *request = history->request;
    struct buffer heading = {0};
    buffer_add_string(&heading, "History of ");
    style_add(&heading, style_wants_colour(request->stream), TONE_HEADING, path);
    buffer_add_string(&heading, "\n\n");
    view_say(request, buffer_string(&heading));
    buffer_free(&heading);
    view_begin_table(request, &history->table, ">Scan|Started|Change|Status|>Size|Modified|xxh3",
                     "scan,started,change,status,size,modified,xxh3");
}

/* `path` is absolute, and each scan sees the part of it after its own root. */
static void print_history(struct history *history, struct span path)
{
    struct database *database = history->request->database;
    struct query scans = scans_all(database);
    for (struct scan_facts scan; scans_next(&scans, &scan);) {
        struct span root = scan.root;
        root.size -= root.size == 1;
        if (!span_starts_with(path, root) || !span_starts_with(span_from(path, root.size), SPAN("/"))) {
            continue;
        }
        struct span directory = path_directory(span_from(path, root.size + 1));
        struct span name = span_from(path, root.size + 1 + directory.size);
        int64_t state = stored_find(database, scan.id, directory_find(database, directory), name);
        const struct record *record = state ? loader_get(&history->loader, state) : NULL;
        if (record && !history->rows) {
            begin_table(history, path);
        }
        if (record) {
            add_presence(history, &scan, record, !runs_have_read(database, scan.id, state));
        } else if (history->previous) {
            add_absence(history, &scan, directory, name);
        }
    }
}

/* The path as it would be from the working directory, with any links in its directory resolved. */
static void add_absolute(struct buffer *path, const char *given)
{
    struct span directory = path_directory(span_of_string(given));
    buffer_append(path, directory.size ? directory : SPAN("."));
    char *real = path_real(buffer_string(path));
    char *working = real || given[0] == '/' ? NULL : path_real(".");
    const char *start = real ? real : working;
    if (!start) {
        start = "";
    }
    path->size = 0;
    buffer_printf(path, "%s%s%s", start, start[0] && start[1] ? "/" : "",
                  given + (real ? directory.size : 0));
    free(real);
    free(working);
}

void view_history(const struct view_request *request)
{
    struct history history = {.request = request};
    loader_init(&history.loader, request->database);
    const char *given = request->path + (strncmp(request->path, "./", 2) == 0 ? 2 : 0);
    struct buffer path = {0};
    if (given[0] != '/') {
        scan_add_root_directory(request->database, request->scan, &path);
        buffer_add_string(&path, given);
        print_history(&history, buffer_span(&path));
    }
    if (!history.rows && strstr(given, "://")) {
        print_history(&history, span_of_string(given));
    }
    if (!history.rows) {
        path.size = 0;
        add_absolute(&path, given);
        print_history(&history, buffer_span(&path));
    }
    if (history.rows) {
        table_end(&history.table);
    } else {
        database_fail(request->database, "no scan holds %s", request->path);
    }
    buffer_free(&path);
    free(history.previous);
    loader_free(&history.loader);
}
