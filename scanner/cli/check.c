/* assay check */
#include "scanner/jobs/check/check.h"
#include "io/os/stdio_file.h"
#include "report/compare/sequence/film.h"
#include "report/record/json.h"
#include "report/views/sequences.h"
#include "report/views/text.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"

#define WRITE_SIZE (64 * KIB)

struct check_printer {
    const struct options *options;
    bool has_begun;
    struct text_options text_options;
    struct buffer text;
    struct json_writer json;
    bool has_whole_folders;
    struct numbering sequences;
};

/* Where frames are picked by name, those that are left out are not missing. */
static bool names_whole_folders(const struct options *options)
{
    for (size_t index = 0; index < options->operands.count; index++) {
        if (film_has_frame_name(span_of_string(options->operands.items[index]))) {
            return false;
        }
    }
    return !options->files_from;
}

static void begin(void *self, bool is_one_file)
{
    struct check_printer *printer = self;
    const struct options *options = printer->options;
    printer->has_begun = true;
    printer->has_whole_folders = names_whole_folders(options);
    printer->text_options = (struct text_options){style_wants_colour(stdout), options->has_digests,
                                                  options->verbose || is_one_file};
    if (format_is(options, "json")) {
        json_begin_array(&printer->json, NULL);
    }
}

static void print_record(void *self, const struct record *record)
{
    struct check_printer *printer = self;
    if (format_is(printer->options, "text")) {
        text_add_record(&printer->text, record, printer->text_options);
        if (printer->has_whole_folders) {
            film_add_record(&printer->sequences, record);
        }
    } else if (format_is(printer->options, "jsonl")) {
        json_add_record(&printer->text, record);
        buffer_add_byte(&printer->text, '\n');
    } else {
        json_break_line(&printer->json);
        json_begin_object(&printer->json, NULL);
        json_record_members(&printer->json, record);
        json_end(&printer->json);
    }
    if (printer->text.size >= WRITE_SIZE) {
        buffer_flush(&printer->text, stdout);
    }
}

static bool flush(void *self)
{
    struct check_printer *printer = self;
    buffer_flush(&printer->text, stdout);
    return !ferror(stdout);
}

static void add_totals(struct buffer *text, const struct check_result *result, bool has_policies)
{
    uint64_t count = tally_files(&result->tally);
    buffer_printf(text, "%s%s files", count ? "\n" : "", GROUPED(count));
    const char *separator = ":";
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        if (result->tally.files[status]) {
            buffer_printf(text, "%s %s %s", separator, GROUPED(result->tally.files[status]),
                          status_name(status));
            separator = ",";
        }
    }
    if (has_policies) {
        buffer_printf(text, "; %s failing a policy", GROUPED(result->policy_failures));
    }
    buffer_add_byte(text, '\n');
}

static void print_ending(struct check_printer *printer, const struct check_result *result)
{
    uint64_t count = tally_files(&result->tally);
    if (format_is(printer->options, "json")) {
        if (count) {
            json_break_line(&printer->json);
        }
        json_end_line(&printer->json);
    } else if (format_is(printer->options, "text") && count != 1) {
        add_totals(&printer->text, result, printer->options->policies.count > 0);
    }
    flush(printer);
}

static int run(const struct options *options)
{
    if (!options->files_from && options->operands.count == 0) {
        return complain("check needs a PATH, or --files-from; see 'assay check --help'");
    }
    struct check_request request = {
        .sources = {.operands = &options->operands,
                    .files_from = options->files_from,
                    .exclusions = &options->exclusions,
                    .endpoint = options->endpoint,
                    .timeout = options->timeout,
                    .rate = options->engine.rate},
        .engine = options->engine,
        .policies = &options->policies,
        .is_interactive = stdio_is_terminal(stdout),
    };
    struct check_printer printer = {.options = options, .json.output = &printer.text};
    struct check_listener listener = {.self = &printer, .begin = begin, .take = print_record, .tick = flush};
    struct check_result result;
    struct messages messages = terminal_messages();
    bool is_whole = check_run(&request, listener, &result, &messages);
    if (printer.has_begun) {
        print_ending(&printer, &result);
    }
    if (is_whole) {
        sequences_print_faults(&printer.sequences, stdout, UINT64_MAX);
    }
    numbering_free(&printer.sequences);
    buffer_free(&printer.text);
    if (!is_whole) {
        return complain_of(&messages);
    }
    return tally_problems(&result.tally) || result.policy_failures ? EXIT_FOUND : EXIT_CLEAN;
}

const struct command check_command = {
    .name = "check",
    .operands = "PATH...",
    .most_operands = SIZE_MAX,
    .summary = "Check files or trees, and print the results; needs no database.",
    .description = "A PATH may be an HTTP or FTP URL, s3://BUCKET/PREFIX, or - for standard input.\n"
                   "Exits 1 if a file is invalid, malformed or in error, or fails a policy.\n\n"
                   "Examples:\n"
                   "  assay check --deep master.tif\n"
                   "  assay check delivery/ --format jsonl --digest md5\n"
                   "  assay check --as jpeg recovered.bin\n"
                   "  assay check https://example.org/scans/0001.jp2\n",
    .options = "format digest deep as schemas signatures whole-file policy jobs io files-from timeout unpack "
               "module tool endpoint verbose",
    .formats = "text json jsonl",
    .run = run,
};
