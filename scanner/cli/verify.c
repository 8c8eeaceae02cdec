/* assay verify */
#include "scanner/jobs/verify/verify.h"
#include "io/base/numbers.h"
#include "io/os/path.h"
#include "report/compare/manifest/paths.h"
#include "report/compare/manifest/print.h"
#include "report/export/html/delivery.h"
#include "scanner/cli/command.h"
#include "scanner/cli/output.h"
#include "scanner/cli/progress_line.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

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
        .is_delivery = options->is_delivery || options->has_policies || format_is(options, "html"),
        .allows_gaps = options->allows_gaps,
        .policies = options->policies,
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

static const char *decision_of(const struct verify_result *result)
{
    if (result->judgement == JUDGEMENT_NONE) {
        return "";
    }
    if (results_error_count(&result->results)) {
        return ". Decision: reject";
    }
    return result->advised ? ". Decision: accept as a bag only; --delivery would fail it"
                           : ". Decision: accept";
}

static void print_verdict(const struct verify_result *result, const struct options *options, FILE *stream)
{
    if (result->has_mime_table) {
        mime_table_print(&result->mime_table, stream);
        fputc('\n', stream);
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
    if (result->unchecked) {
        buffer_printf(&totals, "; %s in a format that is not validated", GROUPED(result->unchecked));
    }
    results_print_verdict(&result->results, result->is_compared, buffer_string(&totals), decision_of(result),
                          stream);
    buffer_free(&totals);
}

/* The page names the delivery, but not where it lies. */
static void write_page(struct verify_result *result, const struct options *options, FILE *stream)
{
    char *real = path_real(options->operands.items[0]);
    struct delivery_facts facts = {
        .name = path_name(span_of_string(real ? real : options->operands.items[0])),
        .checked_at = time(NULL),
        .listed = result->listed,
        .matched = result->matched,
        .unchecked = result->unchecked,
        .excluded = result->excluded,
        .has_policies = options->policies.count > 0,
        .is_deep = options->engine.examine.deep,
    };
    delivery_page_write(&result->results, &facts, stream);
    free(real);
}

static int print_result(struct verify_result *result, const struct options *options, FILE *stream)
{
    struct results *results = &result->results;
    print_notes(results);
    uint64_t printed = 0;
    if (format_is(options, "html")) {
        write_page(result, options, stream);
    } else {
        printed = results_print(results, options->format, stream);
    }
    if (results->database.failed) {
        return complain("%s", buffer_string(&results->database.error));
    }
    if (format_is(options, "text")) {
        fputs(printed ? "\n" : "", stream);
        print_verdict(result, options, stream);
    }
    return results_error_count(results) ? EXIT_FOUND : EXIT_CLEAN;
}

static int write_result(struct verify_result *result, const struct options *options)
{
    struct command_output output;
    struct string_list inputs = {0};
    const struct string_list *lists[] = {&options->operands, &options->policies};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        for (size_t index = 0; index < lists[list]->count; index++) {
            string_list_add(&inputs, span_of_string(lists[list]->items[index]));
        }
    }
    string_list_add(&inputs, span_of_string(options->framemd5 ? options->framemd5 : options->database));
    bool is_open = output_open_beside(&output, options->output, &inputs, "an input");
    string_list_free(&inputs);
    return is_open ? output_close(&output, print_result(result, options, output.stream)) : EXIT_FATAL;
}

static int run(const struct options *options)
{
    struct verify_request request = request_of(options);
    struct progress_line line = {0};
    struct verify_result result;
    struct messages messages = terminal_messages();
    bool is_checked = verify_run(&request, progress_line_listener(&line), &result, &messages);
    progress_line_erase(&line);
    int status = is_checked ? write_result(&result, options) : complain_of(&messages);
    verify_result_free(&result);
    return status;
}

const struct command verify_command = {
    .name = "verify",
    .operands = "FOLDER|MANIFEST...|VIDEO",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Accept or reject a delivery; check files against a manifest, a bag, or frame checksums.",
    .description =
        "A folder is a bag, an OCFL object, or one with sidecars such as x.tif.md5. A bag may also lie in a "
        "ZIP, tar\n"
        "or 7z file. A manifest is a checksum list, a sidecar, a CSV or TSV inventory, METS, MHL or an OCFL "
        "inventory.\n"
        "The files are read, unless --db or --scan names a stored scan. --verbose also lists those that "
        "match.\n"
        "Exits 1 if a file is missing, unlisted or different, or if a line cannot be read.\n\n"
        "A folder's files are also validated, held to the policies, and checked for gaps in their numbering. "
        "In a\n"
        "bag, such faults are only warnings unless --delivery, --policy or --format html is given.\n\n"
        "Examples:\n"
        "  assay verify delivery/ --policy masters.xml --format html -o for-the-vendor.html\n"
        "  assay verify delivery-bag/\n"
        "  assay verify delivery-bag.tar.gz\n"
        "  assay verify checksums.md5 --root /archive/delivery\n"
        "  assay verify inventory.csv --column path=Location --column md5=Fixity --format csv\n"
        "  assay verify masters/*.md5\n"
        "  assay verify mets.xml --db audit.db\n"
        "  assay verify master.mkv --framemd5 master.framemd5\n",
    .options = "root format db scan collection column encoding exclude framemd5 jobs io queue-depth timeout "
               "rate direct "
               "verbose policy delivery allow-gaps deep schemas output",
    .formats = "text jsonl csv html",
    .run = run,
};
