/* A stored scan as DROID's CSV. */
#include "report/export/export.h"
#include "io/base/numbers.h"
#include "report/export/droid/sheet.h"
#include "report/store/filter.h"
#include "report/store/scans.h"

struct droid_export {
    struct droid_sheet sheet;
    struct format_matches matches;
    struct buffer path;
    size_t root_size; /* with its slash */
};

/* Those that DROID computes, in the order in which we prefer them. */
static enum digest_kind choose_digest(const struct export_request *request)
{
    static const enum digest_kind kinds[] = {DIGEST_MD5, DIGEST_SHA256, DIGEST_SHA1, DIGEST_SHA512};
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (scan_has_digest(request->database, request->scan, digest_name(kinds[index]))) {
            return kinds[index];
        }
    }
    return DIGEST_COUNT;
}

static bool write_record(void *self, const struct record *record)
{
    struct droid_export *export = self;
    export->path.size = export->root_size;
    record_add_path(&export->path, record);
    struct span path = buffer_span(&export->path);
    /* An object outside the root has its whole address for a path. */
    if (span_find(record->directory, SPAN("://")) < record->directory.size) {
        path = span_from(path, export->root_size);
    }
    char modified[sizeof "2005-06-20T14:03:00"] = ""; /* DROID gives no zone. */
    if (record->has_times) {
        snprintf(modified, sizeof modified, "%.19s", UTC_TIME(record->modified));
    }
    format_matches_take(&export->matches, record);
    droid_add_file(&export->sheet, path, record, &export->matches, modified);
    return !ferror(export->sheet.stream);
}

void droid_export(const struct export_request *request)
{
    struct droid_export export = {.sheet = {.stream = request->stream, .digest = choose_digest(request)}};
    struct scan_facts scan = scan_facts(request->database, request->scan);
    if (!scan.id) {
        return;
    }
    buffer_append(&export.path, scan.root);
    buffer_add_string(&export.path, path_directory(scan.root).size == scan.root.size ? "" : "/");
    export.root_size = export.path.size;
    droid_begin(&export.sheet);
    droid_add_top(&export.sheet, buffer_span(&export.path));
    filter_each(request->filter, request->database, request->scan, write_record, &export);
    droid_free(&export.sheet);
    format_matches_free(&export.matches);
    buffer_free(&export.path);
}
