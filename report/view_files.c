/* The views that list files. */
#include "report/views.h"

#include "parsers/file/rules.h"
#include "report/stored.h"
#include "report/table.h"
#include "report/text.h"

/* Errors come before warnings. With ?3, only that rule's files are listed, whatever its level. */
static const char problem_query[] =
    "SELECT f.state, count(*) OVER () FROM member m CROSS JOIN finding f ON f.state BETWEEN m.first AND "
    "m.last "
    "CROSS JOIN rule r ON r.id = f.rule CROSS JOIN state s ON s.id = f.state CROSS JOIN directory d ON d.id "
    "= s.directory "
    "WHERE m.scan = ?1 AND iif(?3 IS NULL, r.level != 'info', "
    "instr(lower(' ' || r.name || ' ' || coalesce(r.aliases, '') || ' '), lower(' ' || ?3 || ' '))) "
    "GROUP BY f.state ORDER BY min(r.level), d.path, s.name LIMIT ?2";

static const char policy_query[] =
    "SELECT s.id, count(*) OVER () FROM member m CROSS JOIN state s ON s.id BETWEEN m.first AND m.last "
    "CROSS JOIN directory d ON d.id = s.directory WHERE m.scan = ?1 AND s.fails_policy AND ?3 IS NULL "
    "ORDER BY d.path, s.name LIMIT ?2";

/* Returns how many files there are in all. */
static uint64_t each_problem(const struct view_request *request, const char *query, const char *rule,
                             void (*show)(void *self, const struct record *record), void *self)
{
    struct loader loader;
    loader_init(&loader, request->database);
    sqlite3_stmt *row = DATABASE_QUERY(request->database, query, request->scan, view_limit(request));
    bind_string(row, 3, rule);
    uint64_t total = 0;
    while (database_step(request->database, row)) {
        total = column_unsigned(row, 1);
        const struct record *record = loader_get(&loader, sqlite3_column_int64(row, 0));
        if (record) {
            show(self, record);
        }
    }
    loader_free(&loader);
    return total;
}

static void show_problem(void *stream, const struct record *record)
{
    struct buffer text = {0};
    text_add_record(&text, record, (struct text_options){.colour = style_wants_colour(stream)});
    buffer_flush(&text, stream);
    buffer_free(&text);
}

void view_problems(const struct view_request *request)
{
    view_print_heading(request);
    uint64_t total = each_problem(request, problem_query, request->argument, show_problem, request->stream);
    if (total == 0) {
        fputs(request->argument ? "No file has a finding of that rule.\n" : "No problems were found.\n",
              request->stream);
    }
    view_print_rest(request, total, "files");
}

void view_policy(const struct view_request *request)
{
    view_print_heading(request);
    uint64_t total = each_problem(request, policy_query, NULL, show_problem, request->stream);
    if (total == 0) {
        fputs("No file failed a policy in this scan.\n", request->stream);
    }
    view_print_rest(request, total, "files");
}

static void show_mismatch(void *table, const struct record *record)
{
    struct buffer path = {0};
    record_add_path(&path, record);
    table_string(table, record->kind.mime);
    table_cell(table, status_tone(record->status), span_of_string(status_name(record->status)));
    table_cell(table, TONE_PLAIN, buffer_span(&path));
    buffer_free(&path);
}

void view_mismatches(const struct view_request *request)
{
    view_print_heading(request);
    struct table table;
    table_begin(&table, request->stream, "Content|Status|Path");
    uint64_t total =
        each_problem(request, problem_query, file_rules[FILE_EXTENSION_MISMATCH].id, show_mismatch, &table);
    table_end(&table);
    if (total == 0) {
        fputs("No extension disagrees with its file's content.\n", request->stream);
    }
    view_print_rest(request, total, "files");
}
