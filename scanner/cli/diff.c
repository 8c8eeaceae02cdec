/* assay diff */
#include "report/compare/diff/diff.h"
#include "io/os/path.h"
#include "report/compare/diff/print.h"
#include "report/store/scans.h"
#include "scanner/cli/command.h"

#include <inttypes.h>
#include <stdlib.h>

struct reference {
    struct buffer path;
    int64_t scan; /* 0 for the latest */
    struct database database;
};

static bool is_number(const char *text)
{
    return text[0] && !text[strspn(text, "0123456789")];
}

/* ID, FILE or FILE:ID. */
static void parse_reference(struct reference *reference, const char *text, const struct options *options)
{
    const char *colon = strrchr(text, ':');
    struct span path = span_of_string(text);
    const char *id = NULL;
    if (is_number(text)) {
        path = span_of_string(options->database);
        id = text;
    } else if (colon && is_number(colon + 1) && !path_exists(text)) {
        path = span_first(path, (size_t)(colon - text));
        id = colon + 1;
    }
    buffer_append(&reference->path, path);
    if (id) {
        int64_t scan = strtoll(id, NULL, 10);
        reference->scan = scan ? scan : -1; /* There is no scan 0, and 0 would choose the latest. */
    }
}

static int64_t choose_earlier(struct database *database, int64_t scan)
{
    int64_t earlier = scan_before(database, scan);
    if (!earlier) {
        database_fail(database, "scan %" PRId64 " is the only one of its root; name two scans, or scan again",
                      scan);
    }
    return earlier;
}

static void note_what_was_not_compared(const struct diff *diff)
{
    if (!diff->old.is_complete) {
        complain("the old scan is unfinished, so the files that it did not reach count as added");
    }
    if (!diff->new.is_complete) {
        complain("the new scan is unfinished, so nothing counts as removed; files not compared: %s",
                 GROUPED(diff->uncovered));
    } else if (diff->uncovered) {
        complain("files that the new scan was not asked to cover, and that were not compared: %s",
                 GROUPED(diff->uncovered));
    }
    uint64_t carried = runs_count_carried(diff->new.database, diff->new.scan);
    if (carried) {
        complain("files that the new scan carried over, and did not re-verify: %s", GROUPED(carried));
    }
}

static void print_changes(struct diff *diff, const char *format)
{
    struct change_printer printer;
    change_printer_begin(&printer, format, stdout);
    struct scan_facts scan = scan_facts(diff->old.database, diff->old.scan);
    change_printer_add_scan(&printer, CHANGE_OLD, &scan);
    scan = scan_facts(diff->new.database, diff->new.scan);
    change_printer_add_scan(&printer, CHANGE_NEW, &scan);
    uint64_t printed = 0;
    for (struct change change; !ferror(stdout) && diff_next(diff, &change); printed++) {
        change_printer_add(&printer, &change);
    }
    change_printer_end(&printer, printed == diff->count);
    fflush(stdout);
}

static int compare(struct database *old, int64_t old_scan, struct database *new, int64_t new_scan,
                   const char *format)
{
    struct diff diff;
    if (diff_compare(&diff, old, old_scan, new, new_scan)) {
        print_changes(&diff, format);
        note_what_was_not_compared(&diff);
    }
    int result = diff.count ? EXIT_FOUND : EXIT_CLEAN;
    diff_free(&diff);
    return result;
}

static int run(const struct options *options)
{
    const struct string_list *operands = &options->operands;
    if (operands->count == 1) {
        return complain("diff takes two scans, or none; see 'assay diff --help'");
    }
    struct reference old = {0};
    struct reference new = {0};
    if (operands->count) {
        parse_reference(&old, operands->items[0], options);
        parse_reference(&new, operands->items[1], options);
    }
    const char *new_path = operands->count ? buffer_string(&new.path) : options->database;
    bool are_apart = database_open(&new.database, new_path, DATABASE_READ) && operands->count &&
                     !paths_are_same_file(buffer_string(&old.path), new_path);
    struct database *old_database = are_apart ? &old.database : &new.database;
    new.scan = scan_choose(&new.database, new.scan);
    if (are_apart) {
        database_open(old_database, buffer_string(&old.path), DATABASE_READ);
    }
    old.scan = operands->count ? scan_choose(old_database, old.scan) : choose_earlier(old_database, new.scan);
    int result = compare(old_database, old.scan, &new.database, new.scan, options->format);
    result = are_apart ? finish_with_database(old_database, result) : result;
    result = finish_with_database(&new.database, result);
    buffer_free(&old.path);
    buffer_free(&new.path);
    return result;
}

const struct command diff_command = {
    .name = "diff",
    .operands = "[OLD NEW]",
    .most_operands = 2,
    .summary = "Show what changed between two scans.",
    .description = "OLD and NEW are each a scan's ID in --db, a database FILE for its latest scan, or "
                   "FILE:ID. With neither,\n"
                   "the latest scan is compared with the last complete one of the same root. Exits 1 if "
                   "anything changed.\n\n"
                   "Examples:\n"
                   "  assay diff\n"
                   "  assay diff 3 7 --format csv\n"
                   "  assay diff primary.db replica.db --format jsonl\n",
    .options = "db format",
    .formats = "text jsonl csv",
    .run = run,
};
