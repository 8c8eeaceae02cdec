/* assay export */
#include "report/export/export.h"
#include "io/os/stdio_file.h"
#include "report/export/checksums/checksum_list.h"
#include "report/export/preservation/mets.h"
#include "report/record/json.h"
#include "report/store/scans.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"
#include "scanner/cli/output.h"
#include "scanner/cli/selection.h"

#include <inttypes.h>

struct exported_lines {
    FILE *stream;
    struct buffer line;
    enum digest_kind digest; /* of a checksum list */
    bool is_terminal;
    uint64_t unlisted; /* files that have no such digest */
};

static bool write_line(struct exported_lines *lines)
{
    buffer_flush(&lines->line, lines->stream);
    return !ferror(lines->stream);
}

static bool write_json(void *self, const struct record *record)
{
    struct exported_lines *lines = self;
    json_add_record(&lines->line, record);
    buffer_add_byte(&lines->line, '\n');
    return write_line(lines);
}

static bool write_checksum(void *self, const struct record *record)
{
    struct exported_lines *lines = self;
    lines->unlisted += !checksum_list_add(&lines->line, record, lines->digest, lines->is_terminal) &&
                       (record->type == ENTRY_FILE || record->status == STATUS_ERROR);
    return write_line(lines);
}

static void export_mets(const struct export_request *request)
{
    unsigned digests = 0;
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        digests |=
            scan_has_digest(request->database, request->scan, digest_name(kind)) ? DIGEST_BIT(kind) : 0;
    }
    if (mets_checksum_kind(digests) == DIGEST_COUNT && !request->database->failed) {
        complain("scan %" PRId64 " has no digest that METS can name, so the fileSec has no checksums",
                 request->scan);
    }
    mets_export(request);
}

static const struct export_format {
    const char *name;
    void (*write_document)(const struct export_request *request);
    bool (*write_record)(void *lines, const struct record *record); /* where there is no document */
    enum digest_kind digest;                                        /* of write_checksum() */
    bool is_whole; /* it sums the scan up, so takes no filter */
    bool takes_ratings;
} formats[] = {
    {"jsonl", .write_record = write_json},
    {"csv", .write_document = csv_export},
    {"html", .write_document = html_export, .is_whole = true, .takes_ratings = true},
    {"mets", .write_document = export_mets},
    {"premis", .write_document = premis_export},
    {"jhove-audit", .write_document = jhove_audit_export, .is_whole = true},
    {"droid", .write_document = droid_export},
    {"md5sum", .write_record = write_checksum, .digest = DIGEST_MD5},
    {"sha1sum", .write_record = write_checksum, .digest = DIGEST_SHA1},
    {"sha256sum", .write_record = write_checksum, .digest = DIGEST_SHA256},
    {"sha512sum", .write_record = write_checksum, .digest = DIGEST_SHA512},
};

/* The parser of options allows no other names. */
static const struct export_format *find_format(const struct options *options)
{
    const struct export_format *format = formats + COUNT_OF(formats) - 1;
    while (format > formats && !format_is(options, format->name)) {
        format--;
    }
    return format;
}

static bool has_what_it_needs(const struct export_format *format, struct selection *selection)
{
    const char *digest = digest_name(format->digest);
    if (format->write_record == write_checksum &&
        !scan_has_digest(&selection->database, selection->scan, digest)) {
        database_fail(&selection->database, "scan %" PRId64 " has no %s digests; scan again with --digest %s",
                      selection->scan, digest, digest);
    }
    return !selection->database.failed;
}

static int write_format(const struct export_format *format, const struct export_request *request)
{
    if (format->write_document) {
        format->write_document(request);
        return EXIT_CLEAN;
    }
    struct exported_lines lines = {.stream = request->stream,
                                   .digest = format->digest,
                                   .is_terminal = stdio_is_terminal(request->stream)};
    filter_each(request->filter, request->database, request->scan, format->write_record, &lines);
    buffer_free(&lines.line);
    if (lines.unlisted) {
        complain("the list lacks what could not be read (%s); 'assay report problems' says why",
                 GROUPED(lines.unlisted));
    }
    return lines.unlisted ? EXIT_FOUND : EXIT_CLEAN;
}

static int run(const struct options *options)
{
    const struct export_format *format = find_format(options);
    if (format->is_whole && selection_filter_given(options)) {
        return complain("the format %s covers a whole scan, and takes no --%s", format->name,
                        selection_filter_given(options));
    }
    if (options->has_ratings && !format->takes_ratings) {
        return complain("the format %s takes no --ratings; html does", format->name);
    }
    struct selection selection;
    struct command_output output;
    if (!selection_open(&selection, options) || !has_what_it_needs(format, &selection) ||
        (format->takes_ratings && !selection_take_ratings(&selection, options)) ||
        !output_open(&output, options->output, options->database)) {
        return selection_close(&selection, EXIT_FATAL);
    }
    selection_warn_if_partial(&selection);
    struct export_request request = {
        .database = &selection.database,
        .scan = selection.scan,
        .stream = output.stream,
        .filter = selection_filter(&selection),
        .ratings = options->ratings ? &selection.ratings : NULL,
        .ends_with_scan = options->scan != 0,
        .has_old_namespace = options->has_old_namespace,
    };
    int result = write_format(format, &request);
    return output_close(&output, selection_close(&selection, result));
}

const struct command export_command = {
    .name = "export",
    .operands = "",
    .summary = "Write a stored scan out for other programs.",
    .description = "Paths are relative to the scan's root, and come in the order of their directories, then "
                   "of their names.\n"
                   "The filters apply to every format but html and jhove-audit.\n\n"
                   "Examples:\n"
                   "  assay export --format html -o report.html\n"
                   "  assay export --format mets -o mets.xml\n"
                   "  assay export --format csv --status invalid,malformed --folder masters -o damaged.csv\n"
                   "  assay export --format sha256sum -o SHA256SUMS\n"
                   "  assay export --scan 3 | jq -r 'select(.size == 0) | .path'\n",
    .options = "format db scan collection output status type rule folder ratings encoding old-namespace",
    .formats = "jsonl csv html mets premis jhove-audit droid md5sum sha1sum sha256sum sha512sum",
    .run = run,
};
