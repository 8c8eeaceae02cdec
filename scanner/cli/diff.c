/* assay diff */
#include "report/compare/diff/diff.h"
#include "io/os/path.h"
#include "report/compare/diff/print.h"
#include "report/store/ledger/alarms.h"
#include "report/store/ledger/news.h"
#include "report/store/scans.h"
#include "scanner/cli/command.h"
#include "scanner/cli/selection.h"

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

static void note_carried(struct database *database, int64_t scan)
{
    uint64_t carried = runs_count_carried(database, scan);
    if (carried) {
        complain("files that the new scan carried over, and did not re-verify: %s", GROUPED(carried));
    }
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
    note_carried(diff->new.database, diff->new.scan);
    selection_warn_of_alarms(diff->new.database, diff->new.scan);
}

static void print_changes(struct diff *diff, const char *format)
{
    struct change_printer printer;
    change_printer_begin(&printer, format, stdout);
    printer.has_alarms = alarms_in_database(diff->new.database) || alarms_in_database(diff->old.database);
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

/* An ID says all that is needed. */
static int64_t choose_side(struct database *database, int64_t scan, const struct options *options)
{
    return scan ? scan_choose(database, scan) : selection_choose_scan(database, options->collection, 0);
}

static int compare_two(const struct options *options)
{
    struct reference old = {0};
    struct reference new = {0};
    parse_reference(&old, options->operands.items[0], options);
    parse_reference(&new, options->operands.items[1], options);
    const char *new_path = buffer_string(&new.path);
    bool are_apart = database_open(&new.database, new_path, DATABASE_READ) &&
                     !paths_are_same_file(buffer_string(&old.path), new_path);
    struct database *old_database = are_apart ? &old.database : &new.database;
    new.scan = choose_side(&new.database, new.scan, options);
    if (are_apart) {
        database_open(old_database, buffer_string(&old.path), DATABASE_READ);
    }
    old.scan = choose_side(old_database, old.scan, options);
    int result = compare(old_database, old.scan, &new.database, new.scan, options->format);
    result = are_apart ? finish_with_database(old_database, result) : result;
    result = finish_with_database(&new.database, result);
    buffer_free(&old.path);
    buffer_free(&new.path);
    return result;
}

/* Returns how many there were. */
static uint64_t print_events(struct change_printer *printer, struct database *database,
                             const struct scan_news *news)
{
    struct loader loaders[CHANGE_SIDES];
    loader_init(&loaders[CHANGE_OLD], database);
    loader_init(&loaders[CHANGE_NEW], database);
    uint64_t count = 0;
    for (enum change_kind kind = 0; kind < CHANGE_NONE; kind++) {
        if (news->events[change_event(kind)] == 0) {
            continue;
        }
        count += news->events[change_event(kind)];
        struct query events = news_of_kind(database, news, change_event(kind), INT64_MAX);
        for (int64_t old = 0, new = 0; !ferror(stdout) && states_next_pair(&events, &old, &new);) {
            struct change change = {kind, old ? loader_get(&loaders[CHANGE_OLD], old) : NULL,
                                    new ? loader_get(&loaders[CHANGE_NEW], new) : NULL};
            if (!database->failed) {
                change_printer_add(printer, &change);
            }
        }
    }
    loader_free(&loaders[CHANGE_OLD]);
    loader_free(&loaders[CHANGE_NEW]);
    return count;
}

static void note_what_was_not_read(struct database *database, int64_t scan)
{
    struct scan_facts facts = scan_facts(database, scan);
    if (database->failed) {
        return;
    }
    if (!facts.is_complete) {
        complain("the new scan is unfinished, so nothing counts as removed or moved");
    } else if (facts.is_rolling) {
        complain("the new scan is a rolling audit, so only the files whose turn it was were compared");
    } else if (facts.is_selection || facts.shard[0]) {
        complain(
            "the new scan is a partial one, so the files that it was not asked to cover were not compared");
    }
    note_carried(database, scan);
}

static int print_news(struct database *database, int64_t scan, const struct scan_news *news,
                      const char *format)
{
    struct change_printer printer;
    change_printer_begin(&printer, format, stdout);
    printer.has_alarms = alarms_in_database(database);
    struct scan_facts facts = scan_facts(database, news->earlier);
    if (!facts.id) {
        facts = (struct scan_facts){
            .id = news->earlier, .root = SPAN(""), .started = news->earlier_started, .is_complete = true};
    }
    change_printer_add_scan(&printer, CHANGE_OLD, &facts);
    facts = scan_facts(database, scan);
    change_printer_add_scan(&printer, CHANGE_NEW, &facts);
    uint64_t count = print_events(&printer, database, news);
    change_printer_end(&printer, !database->failed);
    fflush(stdout);
    note_what_was_not_read(database, scan);
    return count ? EXIT_FOUND : EXIT_CLEAN;
}

static int compare_with_ledger(const struct options *options)
{
    struct database database;
    database_open(&database, options->database, DATABASE_READ);
    int64_t scan = selection_choose_scan(&database, options->collection, options->scan);
    struct scan_news news = news_of_scan(&database, scan);
    int result =
        news.earlier && !database.failed ? print_news(&database, scan, &news, options->format) : EXIT_FATAL;
    selection_warn_of_alarms(&database, scan);
    if (!news.earlier) {
        database_fail(&database, "scan %" PRId64 " is the %s of its root; name two scans, or scan again",
                      scan, options->scan ? "first" : "only one");
    }
    return finish_with_database(&database, result);
}

static int run(const struct options *options)
{
    if (options->operands.count == 1) {
        return complain("diff takes two scans, or none; see 'assay diff --help'");
    }
    if (options->operands.count && options->scan) {
        return complain("diff takes --scan, or two scans, and not both");
    }
    return options->operands.count ? compare_two(options) : compare_with_ledger(options);
}

const struct command diff_command = {
    .name = "diff",
    .operands = "[OLD NEW]",
    .most_operands = 2,
    .summary = "Show what a scan found changed, or compare two scans.",
    .description =
        "Without OLD and NEW, it shows what the latest scan found changed since each file's last read.\n"
        "OLD and NEW are each a scan's ID in --db, a database FILE for its latest scan, or FILE:ID.\n"
        "Exits 1 if anything changed. Open alarms are mentioned on standard error.\n\n"
        "Examples:\n"
        "  assay diff\n"
        "  assay diff 3 7 --format csv\n"
        "  assay diff primary.db replica.db --format jsonl\n",
    .options = "db scan collection format",
    .formats = "text jsonl csv",
    .run = run,
};
