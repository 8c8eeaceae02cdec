/* The views of totals. Without a filter they read the roll-ups alone, and so answer at once whatever the
 * scan's size. Each has a second query, which works the same columns out from the chosen files. */
#include "report/views/views.h"

#include "io/base/numbers.h"
#include "report/record/tally.h"
#include "report/store/packed.h"

#define SUMMARY_TYPES 12
#define SUMMARY_RULES 8
#define TALLY_HEADINGS ">Files|>Bytes|>valid|>well-formed|>invalid|>malformed|>unchecked|>error"
#define TALLY_NAMES "files,bytes,valid,well_formed,invalid,malformed,unchecked,error"
#define SQL_TALLY                                                                                     \
    "sum(s.status = 0), sum(s.status = 1), sum(s.status = 2), sum(s.status = 3), sum(s.status = 4), " \
    "sum(s.status = 5), sum(s.size)"

struct queries {
    const char *of_all;
    const char *of_chosen;
};

static const struct queries type_queries = {
    "SELECT mime, valid, well_formed, invalid, malformed, unchecked, error, bytes "
    "FROM summary_by_mime WHERE scan_id = ?1 ORDER BY files DESC, mime",

    "SELECT k.mime, " SQL_TALLY " FROM " SQL_CHOSEN_STATES " s CROSS JOIN kind k ON k.id = s.kind "
    "GROUP BY k.mime ORDER BY count(*) DESC, k.mime",
};

static const struct queries rule_queries = {
    "SELECT t.files, r.level, r.name, r.summary FROM rule_total t JOIN rule r ON r.id = t.rule "
    "WHERE t.scan = ?1 AND r.level != 'info' ORDER BY r.level, t.files DESC, r.name LIMIT ?2",

    "SELECT count(DISTINCT f.state), r.level, r.name, r.summary "
    "FROM member m CROSS JOIN finding f ON f.state BETWEEN m.first AND m.last "
    "CROSS JOIN state s ON s.id = f.state CROSS JOIN rule r ON r.id = f.rule "
    "WHERE m.scan = ?1 AND r.level != 'info' AND " SQL_CHOSEN
    " GROUP BY r.id ORDER BY r.level, 1 DESC, r.name LIMIT ?2",
};

static const struct queries policy_queries = {
    "SELECT policy_failures FROM scan WHERE id = ?1",

    "SELECT count(*) FROM " SQL_CHOSEN_STATES
    " s WHERE s.fails_policy AND (SELECT policy_failures FROM scan WHERE id = ?1)",
};

static const struct queries directory_queries = {
    "SELECT directory, total_valid, total_well_formed, total_invalid, total_malformed, total_unchecked, "
    "total_error, total_bytes, files, bytes, NULL, count(*) OVER () FROM summary_by_directory "
    "WHERE scan_id = ?1 AND depth <= ?3 ORDER BY depth > 0, directory || '/' LIMIT ?2",

    /* Each directory's own tally is handed up to all those above it. */
    "WITH RECURSIVE up(id, is_own, t0, t1, t2, t3, t4, t5, bytes) AS ("
    "SELECT s.directory, 1, " SQL_TALLY " FROM " SQL_CHOSEN_STATES " s GROUP BY s.directory UNION ALL "
    "SELECT d.parent, 0, t0, t1, t2, t3, t4, t5, bytes FROM up JOIN directory d USING (id) WHERE d.parent), "
    "tree AS MATERIALIZED (SELECT sum(t0), sum(t1), sum(t2), sum(t3), sum(t4), sum(t5), sum(bytes), "
    "sum(is_own * (t0 + t1 + t2 + t3 + t4 + t5)), sum(is_own * bytes), id FROM up GROUP BY id) "
    "SELECT iif(d.parent = 0, '.', rtrim(coalesce(d.shown, CAST(d.path AS TEXT)), '/')) AS label, "
    "tree.*, count(*) OVER () FROM tree CROSS JOIN directory d USING (id) "
    "WHERE length(d.path) - length(CAST(replace(d.path, '/', '') AS BLOB)) <= ?3 "
    "ORDER BY d.parent > 0, label || '/' LIMIT ?2",
};

/* ?1 is the scan, ?2 the limit and ?3 the depth, where the query has them. */
static sqlite3_stmt *ask(const struct view_request *request, const struct queries *queries, int64_t limit)
{
    sqlite3_stmt *row =
        DATABASE_QUERY(request->database, request->filter ? queries->of_chosen : queries->of_all,
                       request->scan, limit, request->depth);
    filter_bind(request->filter, row);
    return row;
}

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
    table_bytes(table, tally->bytes);
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        table_count(table, status_tone(status), tally->files[status]);
    }
}

static void write_types_as_csv(const struct view_request *request)
{
    struct table table;
    table_begin_csv(&table, request->stream, "mime," TALLY_NAMES);
    sqlite3_stmt *row = ask(request, &type_queries, NO_LIMIT);
    for (int64_t index = 0; index < view_limit(request) && database_step(request->database, row); index++) {
        struct tally tally = tally_of(row);
        table_string(&table, column_string(row, 0));
        add_tally_cells(&table, &tally);
    }
    table_end(&table);
}

/* Rare types are folded into one row, unless they have problems. Returns the totals. */
static struct tally print_types(const struct view_request *request)
{
    struct table table;
    table_begin(&table, request->stream, "Type|" TALLY_HEADINGS);
    sqlite3_stmt *row = ask(request, &type_queries, NO_LIMIT);
    struct tally all = {0};
    struct tally others = {0};
    for (int64_t index = 0; database_step(request->database, row); index++) {
        struct tally tally = tally_of(row);
        tally_add(&all, &tally);
        if (index < (request->limit ? request->limit : SUMMARY_TYPES) || tally_problems(&tally)) {
            table_string(&table, *column_string(row, 0) ? column_string(row, 0) : "(not read)");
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
    sqlite3_stmt *row = ask(request, &rule_queries, request->limit ? request->limit : SUMMARY_RULES);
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
    if (request->is_csv) {
        write_types_as_csv(request);
        return;
    }
    view_print_heading(request);
    struct tally all = print_types(request);
    struct packed_totals packed = packed_totals(request->database, request->scan);
    if (packed.members) {
        fprintf(request->stream,
                "\nThe totals count containers and their members alike; the members are %s files of %s.\n",
                GROUPED(packed.members), BYTES(packed.bytes));
    }
    uint64_t policy_failures =
        (uint64_t)database_integer(request->database, ask(request, &policy_queries, NO_LIMIT));
    if (policy_failures) {
        fprintf(request->stream, "\nFiles that fail a policy: %s. 'assay report policy' lists them.\n",
                GROUPED(policy_failures));
    }
    if (!print_commonest_problems(request)) {
        view_say(request, policy_failures                         ? ""
                          : request->filter && !tally_files(&all) ? "\nNo file matches.\n"
                                                                  : "\nNo problems were found.\n");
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
    view_begin_table(request, &table, TALLY_HEADINGS "|>Own files|>Own bytes|Directory",
                     "directory," TALLY_NAMES ",own_files,own_bytes");
    sqlite3_stmt *row = ask(request, &directory_queries, view_limit(request));
    enum {
        OWN_FILES = 2 + STATUS_COUNT,
        OWN_BYTES,
        ID, /* of the second query, which joins on it */
        ROWS
    };
    uint64_t total = 0;
    for (; database_step(request->database, row); total = column_unsigned(row, ROWS)) {
        struct tally tally = tally_of(row);
        if (request->is_csv) {
            table_string(&table, column_string(row, 0));
        }
        add_tally_cells(&table, &tally);
        table_count(&table, TONE_PLAIN, column_unsigned(row, OWN_FILES));
        table_bytes(&table, column_unsigned(row, OWN_BYTES));
        if (!request->is_csv) {
            table_string(&table, column_string(row, 0));
        }
    }
    table_end(&table);
    view_print_rest(request, total, "directories");
}
