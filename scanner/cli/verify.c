/* assay verify */
#include "scanner/jobs/verify/verify.h"
#include "io/base/numbers.h"
#include "report/compare/manifest/print.h"
#include "scanner/cli/command.h"
#include "scanner/cli/progress_line.h"

#include <inttypes.h>

static struct verify_request request_of(const struct options *options)
{
    return (struct verify_request){
        .path = options->operands.items[0],
        .more_paths = options->operands.items + 1,
        .more_path_count = options->operands.count - 1,
        .framemd5 = options->framemd5,
        .root = options->root,
        .encoding = options->encoding,
        .columns = options->columns,
        .exclusions = options->exclusions,
        .database = options->has_database || options->scan ? options->database : NULL,
        .scan = options->scan,
        .collection = options->collection,
        .engine = options->engine,
        .timeout = options->timeout,
        .reports_matches = options->verbose,
    };
}

static void print_notes(const struct results *results)
{
    for (size_t index = 0; index < results->notes.count; index++) {
        complain("%s", results->notes.items[index]);
    }
    if (results->notes_left_out) {
        complain("passed over %s more lines", GROUPED(results->notes_left_out));
    }
}

static void print_verdict(const struct verify_result *result, const struct options *options)
{
    if (result->has_mime_table) {
        mime_table_print(&result->mime_table, stdout);
        putchar('\n');
    }
    struct buffer totals = {0};
    buffer_printf(&totals, "%s of %s listed %s match", GROUPED(result->matched), GROUPED(result->listed),
                  options->framemd5 ? "frames" : "files");
    if (result->scan) {
        buffer_printf(&totals, " scan %" PRId64, result->scan);
    }
    if (result->excluded) {
        buffer_printf(&totals, " (%s more excluded)", GROUPED(result->excluded));
    }
    results_print_verdict(&result->results, result->is_compared, buffer_string(&totals), stdout);
    buffer_free(&totals);
}

static int print_result(struct verify_result *result, const struct options *options)
{
    struct results *results = &result->results;
    print_notes(results);
    uint64_t printed = results_print(results, options->format, stdout);
    if (results->database.failed) {
        return complain("%s", buffer_string(&results->database.error));
    }
    if (format_is(options, "text")) {
        fputs(printed ? "\n" : "", stdout);
        print_verdict(result, options);
    }
    return results_error_count(results) ? EXIT_FOUND : EXIT_CLEAN;
}

static int run(const struct options *options)
{
    struct verify_request request = request_of(options);
    struct progress_line line = {0};
    struct verify_result result;
    struct messages messages = terminal_messages();
    bool is_checked = verify_run(&request, progress_line_listener(&line), &result, &messages);
    progress_line_erase(&line);
    int status = is_checked ? print_result(&result, options) : complain_of(&messages);
    verify_result_free(&result);
    return status;
}

const struct command verify_command = {
    .name = "verify",
    .operands = "FOLDER|MANIFEST...|VIDEO",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Check files against a manifest, a bag, or a video's frame checksums.",
    .description =
        "A folder is a bag, an OCFL object, or one with sidecars such as x.tif.md5. A bag may also lie in a "
        "ZIP, tar\n"
        "or 7z file. A manifest is a checksum list, a sidecar, a CSV or TSV inventory, METS, MHL or an OCFL "
        "inventory.\n"
        "The files are read, unless --db or --scan names a stored scan. --verbose also lists those that "
        "match.\n"
        "Exits 1 if a file is missing, unlisted or different, or if a line cannot be read.\n\n"
        "Examples:\n"
        "  assay verify delivery-bag/\n"
        "  assay verify delivery-bag.tar.gz\n"
        "  assay verify checksums.md5 --root /archive/delivery\n"
        "  assay verify inventory.csv --column path=Location --column md5=Fixity --format csv\n"
        "  assay verify masters/*.md5\n"
        "  assay verify mets.xml --db audit.db\n"
        "  assay verify master.mkv --framemd5 master.framemd5\n",
    .options = "root format db scan collection column encoding exclude framemd5 jobs io queue-depth timeout "
               "rate direct "
               "verbose",
    .formats = "text jsonl csv",
    .run = run,
};
