#include "scanner/jobs/scan/scan.h"
#include "scanner/jobs/verify/verify.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>

#define MD5_OF_ABC "900150983cd24fb0d6963f7d28e17f72" /* RFC 1321, A.5 */

static struct verify_result result;
static struct messages messages;

static void redirect(void)
{
    cr_redirect_stdout();
    cr_redirect_stderr();
}

static void free_outcome(void)
{
    verify_result_free(&result);
    messages_free(&messages);
}

TestSuite(verify_job, .init = redirect, .fini = free_outcome);

/* No outcome may print anything. */
static bool run(struct verify_request request)
{
    bool is_checked = verify_run(&request, (struct progress_listener){0}, &result, &messages);
    cr_assert_eq(messages.errors.count, is_checked ? 0 : 1);
    fflush(NULL);
    cr_assert_stdout_eq_str("");
    cr_assert_stderr_eq_str("");
    return is_checked;
}

/* Returns the manifest's path. */
static const char *write_delivery(void)
{
    scratch_write("delivery/same", SPAN("abc"));
    scratch_write("delivery/changed", SPAN("abd"));
    scratch_write("delivery/extra", SPAN("other"));
    return scratch_write("delivery/list.md5",
                         SPAN(MD5_OF_ABC "  same\n" MD5_OF_ABC "  changed\n" MD5_OF_ABC "  lost\n"));
}

static void assert_faults_of_delivery(void)
{
    cr_assert_eq(result.listed, 3);
    cr_assert_eq(result.matched, 1);
    cr_assert_eq(result.results.errors[RESULT_WRONG_DIGEST], 1);
    cr_assert_eq(result.results.errors[RESULT_MISSING], 1);
    cr_assert_eq(result.results.errors[RESULT_UNLISTED], 1);
    cr_assert_eq(results_error_count(&result.results), 3);
}

Test(verify_job, faults_of_a_delivery_are_results_and_no_errors)
{
    cr_assert(run((struct verify_request){.path = write_delivery()}));
    assert_faults_of_delivery();
    cr_assert_eq(result.scan, 0);
}

Test(verify_job, excluded_files_are_counted_apart)
{
    const char *exclusions[] = {"changed", "lost", "extra"};
    cr_assert(run((struct verify_request){.path = write_delivery(), .exclusions = {exclusions, 3}}));
    cr_assert_eq(result.matched, 1);
    cr_assert_eq(result.excluded, 2);
    cr_assert_eq(results_error_count(&result.results), 0);
}

Test(verify_job, stored_scan_stands_for_the_files)
{
    const char *manifest = write_delivery();
    const char *folder = scratch_path("delivery");
    struct scan_request scan = {
        .database = scratch_path("scan.db"), .paths = {&folder, 1}, .engine.digests = DIGEST_BIT(DIGEST_MD5)};
    struct scan_result scanned;
    cr_assert(scan_run(&scan, (struct scan_listener){0}, &scanned, &messages));
    database_close(&scanned.database);
    scratch_write("delivery/same", SPAN("changed since the scan"));
    cr_assert(run((struct verify_request){.path = manifest, .database = scan.database}));
    assert_faults_of_delivery();
    cr_assert_eq(result.scan, scanned.scan);
}

Test(verify_job, sound_bag_has_no_fault)
{
    scratch_write("bag/bagit.txt", SPAN("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"));
    scratch_write("bag/manifest-md5.txt", SPAN(MD5_OF_ABC "  data/file\n"));
    scratch_write("bag/data/file", SPAN("abc"));
    cr_assert(run((struct verify_request){.path = scratch_path("bag")}));
    cr_assert_eq(result.listed, 1);
    cr_assert_eq(result.matched, 1);
    cr_assert_eq(results_error_count(&result.results), 0);
}

Test(verify_job, folder_is_checked_by_the_list_in_it)
{
    write_delivery();
    cr_assert(run((struct verify_request){.path = scratch_path("delivery")}));
    assert_faults_of_delivery();
}

Test(verify_job, folder_with_no_manifest_is_an_error)
{
    scratch_write("delivery/same", SPAN("abc"));
    cr_assert_not(run((struct verify_request){.path = scratch_path("delivery")}));
    cr_assert_not_null(strstr(messages.errors.items[0], "is not a bag or an OCFL object"));
}

Test(verify_job, missing_manifest_is_an_error)
{
    cr_assert_not(run((struct verify_request){.path = "/no/such/list.md5"}));
    cr_assert_str_eq(messages.errors.items[0], "cannot open /no/such/list.md5: No such file or directory");
}

Test(verify_job, missing_database_is_an_error)
{
    cr_assert_not(
        run((struct verify_request){.path = write_delivery(), .database = scratch_path("none.db")}));
    cr_assert_not_null(strstr(messages.errors.items[0], "none.db"));
}

Test(verify_job, missing_list_of_frames_is_an_error)
{
    cr_assert_not(run((struct verify_request){.path = "video.mkv", .framemd5 = "/no/such/frames"}));
    cr_assert_str_eq(messages.errors.items[0], "cannot open /no/such/frames: No such file or directory");
}
