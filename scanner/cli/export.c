/* assay export */
#include "report/export.h"
#include "report/checksum_list.h"
#include "report/json.h"
#include "report/scans.h"
#include "report/stored.h"
#include "report/style.h"
#include "scanner/cli/command.h"
#include "scanner/cli/output.h"

#include <inttypes.h>

struct export
{
    FILE *stream;
    struct buffer line;
    enum digest_kind digest; /* of a checksum list */
    uint64_t unlisted;       /* files that have no such digest */
};

static bool write_line(struct export *export)
{
    buffer_flush(&export->line, export->stream);
    return !ferror(export->stream);
}

static bool write_json(void *self, const struct record *record)
{
    struct export *export = self;
    json_add_record(&export->line, record);
    buffer_add_byte(&export->line, '\n');
    return write_line(export);
}

static bool write_checksum(void *self, const struct record *record)
{
    struct export *export = self;
    export->unlisted += !checksum_list_add(&export->line, record, export->digest) &&
                        (record->type == ENTRY_FILE || record->status == STATUS_ERROR);
    return write_line(export);
}

static const struct {
    const char *name;
    void (*write)(const struct export_request *request);
} documents[] = {
    {"html", html_export},
    {"mets", mets_export},
    {"premis", premis_export},
    {"jhove-audit", jhove_audit_export},
};

static int run(const struct options *options)
{
    struct database database;
    database_open(&database, options->database, DATABASE_READ);
    int64_t scan = scan_choose(&database, options->scan);
    struct export export = {0};
    bool is_list = digest_from_name(
        span_of(options->format, span_find(span_of_string(options->format), SPAN("sum"))), &export.digest);
    if (is_list && !scan_has_digest(&database, scan, digest_name(export.digest))) {
        database_fail(&database, "scan %" PRId64 " has no %s digests; scan again with --digest %s", scan,
                      digest_name(export.digest), digest_name(export.digest));
    }
    struct output output;
    if (database.failed || !output_open(&output, options)) {
        return finish_with_database(&database, EXIT_FATAL);
    }
    if (!scan_is_complete(&database, scan)) {
        complain("scan %" PRId64 " is unfinished, so files are missing from this export", scan);
    }
    for (size_t index = 0; index < COUNT_OF(documents); index++) {
        if (format_is(options, documents[index].name)) {
            documents[index].write(
                &(struct export_request){&database, scan, output.stream, NULL, options->has_old_namespace});
            return output_close(&output, finish_with_database(&database, EXIT_CLEAN));
        }
    }
    export.stream = output.stream;
    stored_each(&database, scan, is_list ? write_checksum : write_json, &export);
    buffer_free(&export.line);
    if (export.unlisted) {
        complain("the list lacks what could not be read (%s); 'assay report problems' says why",
                 GROUPED(export.unlisted));
    }
    return output_close(&output, finish_with_database(&database, export.unlisted ? EXIT_FOUND : EXIT_CLEAN));
}

const struct command export_command = {
    .name = "export",
    .operands = "",
    .summary = "Write a stored scan out for other programs.",
    .description = "Paths are relative to the scan's root, and come in the order of their directories, then "
                   "of their names.\n\n"
                   "Examples:\n"
                   "  assay export --format jsonl -o scan.jsonl\n"
                   "  assay export --format sha256sum -o SHA256SUMS\n"
                   "  assay export --scan 3 | jq -r 'select(.status == \"malformed\") | .path'\n",
    .options = "format db scan output old-namespace",
    .formats = "jsonl html mets premis jhove-audit md5sum sha1sum sha256sum sha512sum",
    .run = run,
};
