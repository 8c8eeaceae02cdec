#include "report/views/views.h"

#include "io/base/numbers.h"

#include <inttypes.h>

const struct view *view_find(const char *name)
{
    static const struct view views[] = {
        {"summary", view_summary, VIEW_TAKES_NOTHING, false},
        {"directories", view_directories, VIEW_TAKES_NOTHING, false},
        {"problems", view_problems, VIEW_TAKES_RULE, false},
        {"duplicates", view_duplicates, VIEW_TAKES_NOTHING, false},
        {"mismatches", view_mismatches, VIEW_TAKES_NOTHING, false},
        {"images", view_images, VIEW_TAKES_NOTHING, false},
        {"policy", view_policy, VIEW_TAKES_NOTHING, false},
        {"history", view_history, VIEW_NEEDS_PATH, true},
        {"scans", view_scans, VIEW_TAKES_NOTHING, true},
    };
    for (size_t index = 0; index < COUNT_OF(views); index++) {
        if (strcmp(views[index].name, name) == 0) {
            return &views[index];
        }
    }
    return NULL;
}

void view_begin_table(const struct view_request *request, struct table *table, const char *headings,
                      const char *names)
{
    if (request->is_csv) {
        table_begin_csv(table, request->stream, names);
    } else {
        table_begin(table, request->stream, headings);
    }
}

void view_say(const struct view_request *request, const char *sentence)
{
    if (!request->is_csv && !request->database->failed) {
        fputs(sentence, request->stream);
    }
}

void view_print_heading(const struct view_request *request)
{
    sqlite3_stmt *row = DATABASE_QUERY(request->database,
                                       "SELECT root_bytes, started, complete, seconds, files, bytes, io, "
                                       "carried, shard FROM scans WHERE scan_id = ?1",
                                       request->scan);
    if (request->is_csv || !database_step(request->database, row)) {
        return;
    }
    bool colour = style_wants_colour(request->stream);
    struct buffer text = {0};
    buffer_printf(&text, "Scan %" PRId64 " of ", request->scan);
    style_add(&text, colour, TONE_HEADING, column_bytes(row, 0));
    buffer_printf(&text, ", started %s\n", column_string(row, 1));
    double seconds = sqlite3_column_double(row, 3);
    uint64_t files = column_unsigned(row, 4);
    buffer_printf(&text, "%s file%s, %s, in %s (read with ", GROUPED(files), files == 1 ? "" : "s",
                  BYTES(column_unsigned(row, 5)), DURATION(seconds));
    style_add(&text, colour, TONE_PLAIN,
              strcmp(column_string(row, 6), "uring") == 0 ? SPAN("io_uring") : column_bytes(row, 6));
    buffer_add_string(&text, ")\n");
    if (column_unsigned(row, 7)) {
        buffer_printf(&text, "%s of them were carried over from an earlier scan, not re-verified.\n",
                      GROUPED(column_unsigned(row, 7)));
    }
    if (column_bytes(row, 8).size) {
        buffer_printf(&text, "This is shard %s alone; 'assay merge' joins the shards.\n",
                      column_string(row, 8));
    }
    if (!sqlite3_column_int(row, 2)) {
        style_add(&text, colour, TONE_BAD,
                  SPAN("This scan is unfinished: it was stopped or is still running, so files are missing "
                       "from it."));
        buffer_add_byte(&text, '\n');
    }
    if (request->filter) {
        buffer_add_string(&text, "Only the files that match ");
        style_add(&text, colour, TONE_HEADING, buffer_span(&request->filter->wording));
        buffer_add_byte(&text, '\n');
    }
    buffer_add_byte(&text, '\n');
    buffer_flush(&text, request->stream);
    buffer_free(&text);
    sqlite3_reset(row);
}

void view_print_rest(const struct view_request *request, uint64_t total, const char *things)
{
    uint64_t shown = (uint64_t)view_limit(request);
    if (total > shown && !request->is_csv) {
        fprintf(request->stream, "... and %s more %s; --limit 0 shows all.\n", GROUPED(total - shown),
                things);
    }
}

void view_scans(const struct view_request *request)
{
    struct table table;
    view_begin_table(request, &table, ">Scan|Started|State|>Files|>Bytes|>Time|Host|Root",
                     "scan,started,state,files,bytes,seconds,host,root");
    sqlite3_stmt *row = database_statement(
        request->database, "SELECT scan_id, started, complete, files, bytes, seconds, "
                           "host, root_bytes, printf('%.3f', seconds) FROM scans ORDER BY scan_id");
    while (database_step(request->database, row)) {
        table_string(&table, column_string(row, 0));
        table_string(&table, column_string(row, 1));
        bool is_complete = sqlite3_column_int(row, 2);
        table_cell(&table, is_complete ? TONE_PLAIN : TONE_BAD,
                   is_complete ? SPAN("complete") : SPAN("unfinished"));
        table_count(&table, TONE_PLAIN, column_unsigned(row, 3));
        table_bytes(&table, column_unsigned(row, 4));
        table_string(&table,
                     request->is_csv ? column_string(row, 8) : DURATION(sqlite3_column_double(row, 5)));
        table_cell(&table, TONE_PLAIN, column_bytes(row, 6));
        table_cell(&table, TONE_PLAIN, column_bytes(row, 7));
    }
    table_end(&table);
}
