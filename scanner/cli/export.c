/* assay export */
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
};

static bool write_json_line(void *self, const struct record *record)
{
    struct export *export = self;
    json_add_record(&export->line, record);
    buffer_add_byte(&export->line, '\n');
    buffer_flush(&export->line, export->stream);
    return !ferror(export->stream);
}

static int run(const struct options *options)
{
    struct database database;
    database_open(&database, options->database, DATABASE_READ);
    int64_t scan = scan_choose(&database, options->scan);
    struct output output;
    if (database.failed || !output_open(&output, options)) {
        return finish_with_database(&database, EXIT_FATAL);
    }
    if (!scan_is_complete(&database, scan)) {
        complain("scan %" PRId64 " is unfinished, so files are missing from this export", scan);
    }
    struct export export = {.stream = output.stream};
    stored_each(&database, scan, write_json_line, &export);
    buffer_free(&export.line);
    return output_close(&output, finish_with_database(&database, EXIT_CLEAN));
}

const struct command export_command = {
    .name = "export",
    .operands = "",
    .summary = "Write a stored scan out for other programs.",
    .description = "Paths are relative to the scan's root, and come in the order of their directories, then "
                   "of their names.\n\n"
                   "Examples:\n"
                   "  assay export --format jsonl -o scan.jsonl\n"
                   "  assay export --scan 3 | jq -r 'select(.status == \"malformed\") | .path'\n",
    .options = "format db scan output",
    .formats = "jsonl",
    .run = run,
};
