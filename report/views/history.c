/* One file through all the scans that could hold it. */
#include "report/views/views.h"

#include "io/base/escape.h"
#include "report/compare/diff/diff.h"
#include "report/store/directories.h"
#include "report/store/stored.h"

#include <stdlib.h>
#include <unistd.h>

struct history {
    const struct view_request *request;
    struct table table;
    struct loader loader;
    struct record *previous; /* a copy of the last record that was read; NULL while the file is absent */
    uint64_t rows;
};

static void add_absence(struct history *history, sqlite3_stmt *scan_row, struct span directory,
                        struct span name)
{
    struct database *database = history->request->database;
    int64_t scan = sqlite3_column_int64(scan_row, 0);
    struct coverage coverage;
    coverage_load(database, scan, &coverage);
    const char *why = !coverage_holds(&coverage, directory, name) ? "not covered"
                      : !sqlite3_column_int(scan_row, 2)          ? "scan unfinished"
                                                                  : NULL;
    coverage_free(&coverage);
    for (struct span rest = directory; !why;) {
        struct span own = rest.size ? span_first(rest, rest.size - 1) : SPAN(".");
        rest = path_directory(own);
        const struct record *above = NULL;
        int64_t state =
            stored_find(database, scan, directory_find(database, rest), span_from(own, rest.size));
        above = state ? loader_get(&history->loader, state) : NULL;
        why = above && above->type == ENTRY_DIRECTORY ? change_name(CHANGE_UNREADABLE)
              : span_equals(own, SPAN("."))           ? change_name(CHANGE_REMOVED)
                                                      : NULL;
    }
    table_string(&history->table, column_string(scan_row, 0));
    table_string(&history->table, column_string(scan_row, 1));
    table_cell(&history->table, TONE_DOUBTFUL, span_of_string(why));
    for (size_t column = 3; column < history->table.column_count; column++) {
        table_nothing(&history->table);
    }
    if (why == change_name(CHANGE_REMOVED)) {
        free(history->previous);
        history->previous = NULL;
    }
}

static void add_presence(struct history *history, sqlite3_stmt *scan_row, const struct record *record,
                         bool is_carried)
{
    struct file_facts facts = facts_of_record(record);
    enum change_kind change = history->rows ? CHANGE_ADDED : CHANGE_NONE;
    if (history->previous) {
        struct file_facts before = facts_of_record(history->previous);
        change = change_between(&before, &facts, false);
    }
    struct table *table = &history->table;
    table_string(table, column_string(scan_row, 0));
    table_string(table, column_string(scan_row, 1));
    const char *label = !history->rows ? "first seen" : is_carried ? "carried over" : change_name(change);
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
    sqlite3_stmt *row = database_statement(
        database, "SELECT scan_id, started, complete, root_bytes FROM scans ORDER BY scan_id");
    while (database_step(database, row)) {
        struct span root = column_bytes(row, 3);
        root.size -= root.size == 1;
        if (!span_starts_with(path, root) || !span_starts_with(span_from(path, root.size), SPAN("/"))) {
            continue;
        }
        struct span directory = path_directory(span_from(path, root.size + 1));
        struct span name = span_from(path, root.size + 1 + directory.size);
        int64_t scan = sqlite3_column_int64(row, 0);
        int64_t state = stored_find(database, scan, directory_find(database, directory), name);
        bool is_carried = database_integer(
            database,
            DATABASE_QUERY(database,
                           "SELECT carried FROM member WHERE scan = ?1 AND first <= ?2 ORDER BY first DESC",
                           scan, state));
        const struct record *record = state ? loader_get(&history->loader, state) : NULL;
        if (record && !history->rows) {
            begin_table(history, path);
        }
        if (record) {
            add_presence(history, row, record, is_carried);
        } else if (history->previous) {
            add_absence(history, row, directory, name);
        }
    }
}

/* The path as it would be from the working directory, with any links in its directory resolved. */
static void add_absolute(struct buffer *path, const char *given)
{
    struct span directory = path_directory(span_of_string(given));
    buffer_append(path, directory.size ? directory : SPAN("."));
    char *real = realpath(buffer_string(path), NULL);
    char *working = real || given[0] == '/' ? NULL : getcwd(NULL, 0);
    const char *start = real ? real : working ? working : "";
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
    sqlite3_stmt *row = DATABASE_QUERY(
        request->database, "SELECT rtrim(root, '/') || '/' FROM scan WHERE id = ?1", request->scan);
    if (given[0] != '/' && database_step(request->database, row)) {
        buffer_printf(&path, "%s%s", column_string(row, 0), given);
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
