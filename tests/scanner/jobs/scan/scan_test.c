#include "report/store/scans.h"
#include "scanner/jobs/scan/scan.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>

/* All that a front hears of a scan. */
struct heard {
    struct scan_result result;
    struct messages messages;
    struct string_list paths; /* sorted */
    struct string_list warnings;
    bool is_resumed;
};

static struct heard heard;
static const char *tree;

static void forget(void)
{
    messages_free(&heard.messages);
    string_list_free(&heard.paths);
    string_list_free(&heard.warnings);
    heard = (struct heard){0};
}

static void make_tree(void)
{
    cr_redirect_stdout();
    cr_redirect_stderr();
    scratch_write("tree/notes.txt", SPAN("plain words\n"));
    scratch_write("tree/inner/cut.xml", SPAN("<?xml version=\"1.0\"?><a><b>"));
    scratch_write("tree/inner/draft.tmp", SPAN("more words\n"));
    tree = scratch_path("tree");
}

TestSuite(scan_job, .init = make_tree, .fini = forget);

static void hear_beginning(void *self, int64_t scan, bool is_resumed)
{
    (void)self;
    (void)scan;
    heard.is_resumed = is_resumed;
}

static void hear_record(void *self, const struct record *record)
{
    (void)self;
    struct buffer path = {0};
    record_add_path(&path, record);
    string_list_add(&heard.paths, buffer_span(&path));
    buffer_free(&path);
}

static void hear_warning(void *self, const char *text)
{
    (void)self;
    string_list_add(&heard.warnings, span_of_string(text));
}

static struct scan_request request_for_tree(void)
{
    return (struct scan_request){.database = scratch_path("scan.db"), .paths = {&tree, 1}};
}

static bool run(struct scan_request request)
{
    forget();
    heard.messages.warn = hear_warning;
    struct scan_listener listener = {.begun = hear_beginning, .recorded = hear_record};
    bool is_complete = scan_run(&request, listener, &heard.result, &heard.messages);
    if (is_complete) {
        cr_assert(scan_is_complete(&heard.result.database, heard.result.scan));
        database_close(&heard.result.database);
    }
    cr_assert_eq(heard.messages.errors.count == 0, is_complete);
    string_list_sort(&heard.paths);
    return is_complete;
}

static void assert_nothing_was_printed(void)
{
    fflush(NULL);
    cr_assert_stdout_eq_str("");
    cr_assert_stderr_eq_str("");
}

/* As if the last scan had been stopped just before its end. */
static void mark_as_unfinished(void)
{
    struct database database;
    database_open(&database, scratch_path("scan.db"), DATABASE_WRITE);
    database_run(&database, "UPDATE scan SET finished = NULL");
    cr_assert_not(database.failed);
    database_close(&database);
}

Test(scan_job, stores_each_file_and_tells_of_it)
{
    cr_assert(run(request_for_tree()));
    cr_assert_eq(heard.result.scan, 1);
    cr_assert_eq(heard.result.tally.files[STATUS_VALID], 2);
    cr_assert_eq(heard.result.tally.files[STATUS_MALFORMED], 1);
    cr_assert_eq(heard.paths.count, 3);
    cr_assert_str_eq(heard.paths.items[0], "inner/cut.xml");
    cr_assert_str_eq(heard.paths.items[2], "notes.txt");
    assert_nothing_was_printed();
}

Test(scan_job, leaves_out_what_is_excluded)
{
    struct scan_request request = request_for_tree();
    request.exclusions = (struct string_list){(const char *[]){"*.tmp"}, 1, 0};
    cr_assert(run(request));
    cr_assert_eq(heard.paths.count, 2);
    cr_assert_str_eq(heard.paths.items[1], "notes.txt");
}

Test(scan_job, takes_the_files_of_a_list)
{
    struct scan_request request = request_for_tree();
    request.files_from = scratch_write("list", SPAN("notes.txt\n"));
    cr_assert(run(request));
    cr_assert_eq(heard.paths.count, 1);
    cr_assert_str_eq(heard.paths.items[0], "notes.txt");
}

Test(scan_job, tells_of_files_that_are_carried_over)
{
    struct scan_request request = request_for_tree();
    cr_assert(run(request));
    request.reads_changed = true;
    cr_assert(run(request));
    cr_assert_eq(heard.result.scan, 2);
    cr_assert_eq(heard.paths.count, 3);
    cr_assert_eq(tally_files(&heard.result.tally), 3);
}

Test(scan_job, resumes_with_the_files_that_are_left)
{
    struct scan_request request = request_for_tree();
    cr_assert(run(request));
    cr_assert_not(heard.is_resumed);
    mark_as_unfinished();
    scratch_write("tree/late.txt", SPAN("late words\n"));
    request.resumes = true;
    cr_assert(run(request));
    cr_assert(heard.is_resumed);
    cr_assert_eq(heard.result.scan, 1);
    cr_assert_eq(heard.paths.count, 1);
    cr_assert_eq(tally_files(&heard.result.tally), 4);
    assert_nothing_was_printed();
}

Test(scan_job, warns_that_a_scan_with_other_options_is_not_resumed)
{
    struct scan_request request = request_for_tree();
    cr_assert(run(request));
    mark_as_unfinished();
    request.resumes = true;
    request.engine.digests = DIGEST_BIT(DIGEST_MD5);
    cr_assert(run(request));
    cr_assert_not(heard.is_resumed);
    cr_assert_eq(heard.result.scan, 2);
    cr_assert_eq(heard.warnings.count, 1);
    cr_assert_str_eq(heard.warnings.items[0],
                     "scan 1 is unfinished, but was begun with other options or modules; starting a new one");
    assert_nothing_was_printed();
}

Test(scan_job, missing_path_is_an_error_and_begins_no_scan)
{
    tree = "/no/such/tree";
    cr_assert_not(run(request_for_tree()));
    cr_assert_eq(heard.result.scan, 0);
    cr_assert_str_eq(heard.messages.errors.items[0], "cannot scan /no/such/tree: No such file or directory");
    assert_nothing_was_printed();
}

Test(scan_job, file_that_is_no_database_is_an_error)
{
    struct scan_request request = request_for_tree();
    request.database = scratch_write("letter.txt", SPAN("Dear curator, this file is no database at all.\n"));
    cr_assert_not(run(request));
    cr_assert_eq(heard.messages.errors.count, 1);
    cr_assert_not_null(strstr(heard.messages.errors.items[0], "letter.txt"));
    assert_nothing_was_printed();
}
