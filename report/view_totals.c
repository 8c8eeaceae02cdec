/* The views that read the roll-ups alone, and so answer at once whatever the scan's size. */
#include "report/views.h"

#include "io/numbers.h"
#include "report/scans.h"
#include "report/table.h"
#include "report/tally.h"

#define SUMMARY_TYPES 12
#define SUMMARY_RULES 8
#define TALLY_HEADINGS ">Files|>Bytes|>valid|>well-formed|>invalid|>malformed|>unchecked|>error"

/* From a row whose columns after the first are the counts by status, then the bytes. */
static struct tally tally_of(sqlite3_stmt *row)
{
    struct tally tally = {.bytes = column_unsigned(row, 1 + STATUS_COUNT)};
    for (int status = 0; status < STATUS_COUNT; status++) {
        tally.files[status] = column_unsigned(row, 1 + status);
    }
    return tally;
}

static void add_tally_cells(struct table *table, const struct tally *tally)
{
    table_count(table, TONE_PLAIN, tally_files(tally));
    table_string(table, BYTES(tally->bytes));
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        table_count(table, status_tone(status), tally->files[status]);
    }
}

/* Rare types are folded into one row, unless they have problems. Returns the totals. */
static struct tally print_types(const struct view_request *request)
{
    struct table table;
    table_begin(&table, request->stream, "Type|" TALLY_HEADINGS);
    sqlite3_stmt *row = DATABASE_QUERY(request->database,
                                       "SELECT coalesce(mime, '(not read)'), valid, well_formed, invalid, "
                                       "malformed, unchecked, error, bytes "
                                       "FROM summary_by_mime WHERE scan_id = ?1 ORDER BY files DESC, mime",
                                       request->scan);
    struct tally all = {0};
    struct tally others = {0};
    for (int64_t index = 0; database_step(request->database, row); index++) {
        struct tally tally = tally_of(row);
        tally_add(&all, &tally);
        if (index < (request->limit ? request->limit : SUMMARY_TYPES) || tally_problems(&tally)) {
            table_string(&table, column_string(row, 0));
            add_tally_cells(&table, &tally);
        } else {
            tally_add(&others, &tally);
        }
    }
    if (tally_files(&others)) {
        table_string(&table, "other types");
        add_tally_cells(&table, &others);
    }
    table_cell(&table, TONE_HEADING, SPAN("Total"));
    add_tally_cells(&table, &all);
    table_end(&table);
    return all;
}

/* Returns whether there were any. */
static bool print_commonest_problems(const struct view_request *request)
{
    sqlite3_stmt *row = DATABASE_QUERY(
        request->database,
        "SELECT t.files, r.level, r.name, r.summary FROM rule_total t JOIN rule r ON r.id = t.rule "
        "WHERE t.scan = ?1 AND r.level != 'info' ORDER BY r.level, t.files DESC, r.name LIMIT ?2",
        request->scan, request->limit ? request->limit : SUMMARY_RULES);
    if (!database_step(request->database, row)) {
        return false;
    }
    fputs("\nCommonest problems\n", request->stream);
    struct table table;
    table_begin(&table, request->stream, ">Files|Level|Rule|Meaning");
    do {
        table_count(&table, TONE_PLAIN, column_unsigned(row, 0));
        table_cell(&table, strcmp(column_string(row, 1), "error") == 0 ? TONE_BAD : TONE_DOUBTFUL,
                   column_bytes(row, 1));
        table_string(&table, column_string(row, 2));
        table_string(&table, column_string(row, 3));
    } while (database_step(request->database, row));
    table_end(&table);
    return true;
}

void view_summary(const struct view_request *request)
{
    view_print_heading(request);
    struct tally all = print_types(request);
    uint64_t policy_failures = scan_policy_failures(request->database, request->scan);
    if (policy_failures) {
        fprintf(request->stream, "\nFiles that fail a policy: %s. 'assay report policy' lists them.\n",
                GROUPED(policy_failures));
    }
    if (!print_commonest_problems(request)) {
        fputs(policy_failures ? "" : "\nNo problems were found.\n", request->stream);
        return;
    }
    uint64_t problems = tally_problems(&all);
    fprintf(request->stream,
            "\n%s file%s invalid, malformed or in error. 'assay report problems' lists the findings, and\n"
            "'assay explain RULE' says what to do.\n",
            problems ? GROUPED(problems) : "No", problems > 1 ? "s are" : " is");
}

void view_directories(const struct view_request *request)
{
    view_print_heading(request);
    struct table table;
    table_begin(&table, request->stream, TALLY_HEADINGS "|>Own files|>Own bytes|Directory");
    sqlite3_stmt *row = DATABASE_QUERY(
        request->database,
        "SELECT directory, total_valid, total_well_formed, total_invalid, total_malformed, total_unchecked, "
        "total_error, total_bytes, files, bytes, count(*) OVER () FROM summary_by_directory "
        "WHERE scan_id = ?1 AND depth <= ?2 ORDER BY depth > 0, directory || '/' LIMIT ?3",
        request->scan, request->depth, view_limit(request));
    enum {
        OWN_FILES = 2 + STATUS_COUNT,
        OWN_BYTES,
        ROWS
    };
    uint64_t total = 0;
    for (; database_step(request->database, row); total = column_unsigned(row, ROWS)) {
        struct tally tally = tally_of(row);
        add_tally_cells(&table, &tally);
        table_count(&table, TONE_PLAIN, column_unsigned(row, OWN_FILES));
        table_string(&table, BYTES(column_unsigned(row, OWN_BYTES)));
        table_string(&table, column_string(row, 0));
    }
    table_end(&table);
    view_print_rest(request, total, "directories");
}
