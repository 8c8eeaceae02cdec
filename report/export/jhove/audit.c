/* The Audit handler, and the same document from a stored scan. */
#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "io/os/clock.h"
#include "io/os/path.h"
#include "report/export/export.h"
#include "report/export/jhove/handler.h"
#include "report/store/scans.h"
#include "report/store/scratch.h"
#include "report/store/stored.h"
#include "report/write/style.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define MINUTE 60
#define HOUR 3600

enum summary {
    BY_MIME,
    BY_DIRECTORY,
};

enum audit_column {
    COLUMN_VALID,
    COLUMN_WELL_FORMED,
    COLUMN_NOT_WELL_FORMED,
    COLUMN_UNKNOWN,
    COLUMN_COUNT,
};

/* Directories have no final slash, so the root is empty. */
struct audit {
    struct buffer home;
    struct buffer named;     /* the last file's directory, as it was given... */
    struct buffer directory; /* ...and in full */
    struct database counts;  /* a temporary one, which sorts the summaries and keeps them out of memory */
    double started;
};

static struct span without_final_slashes(struct span path)
{
    while (path.size && path.data[path.size - 1] == '/') {
        path.size--;
    }
    return path;
}

static struct span shown_directory(struct span path)
{
    return path.size ? path : SPAN("/");
}

static void begin_at(struct jhove_document *document, struct span home)
{
    struct audit *audit = document->audit = must_allocate(sizeof *audit);
    buffer_append(&audit->home, without_final_slashes(home));
    buffer_append(&audit->directory, buffer_span(&audit->home));
    audit->started = clock_seconds();
    scratch_open(&audit->counts, "the audit's summaries");
    xml_handler.begin(document);
}

static void begin(struct jhove_document *document)
{
    char *home = path_real(".");
    begin_at(document, span_of_string(home ? home : "."));
    free(home);
}

static void about(struct jhove_document *document, const struct jhove_tree *description)
{
    xml_handler.about(document, description);
    document->has_content = true;
}

static void open_audit(struct jhove_document *document)
{
    if (!document->has_content) {
        document->has_content = true;
        xml_open(&document->xml, "audit");
        xml_attribute(&document->xml, "home", shown_directory(buffer_span(&document->audit->home)));
    }
}

static void count(struct audit *audit, enum summary summary, struct span name, enum audit_column column,
                  int files)
{
    _Static_assert(COLUMN_COUNT == SCRATCH_COUNTERS, "each column has a counter");
    scratch_count(&audit->counts, (int)summary, name, (int)column, files);
}

static void enter_directory(struct jhove_document *document, struct span path)
{
    count(document->audit, BY_DIRECTORY, shown_directory(without_final_slashes(path)), COLUMN_VALID, 0);
}

static void write_path(struct xml_writer *xml, const struct audit *audit, struct span name)
{
    struct buffer path = {0};
    buffer_append(&path, buffer_span(&audit->directory));
    buffer_add_byte(&path, '/');
    buffer_append(&path, name);
    struct span home = buffer_span(&audit->home);
    bool is_at_home = span_starts_with(buffer_span(&path), home) && path.data[home.size] == '/';
    xml_text(xml, span_from(buffer_span(&path), is_at_home ? home.size + 1 : 0));
    buffer_free(&path);
}

/* For a file in audit->directory. */
static void write_file(struct jhove_document *document, const struct rep_info *info, struct span name)
{
    static const enum audit_column columns[] = {
        [VERDICT_VALID] = COLUMN_VALID,           [VERDICT_WELL_FORMED] = COLUMN_WELL_FORMED,
        [VERDICT_NOT_VALID] = COLUMN_WELL_FORMED, [VERDICT_NOT_WELL_FORMED] = COLUMN_NOT_WELL_FORMED,
        [VERDICT_UNKNOWN] = COLUMN_UNKNOWN,
    };
    static const char *const statuses[COLUMN_COUNT] = {"valid", "well-formed", "not well-formed", "unknown"};
    struct xml_writer *xml = &document->xml;
    struct audit *audit = document->audit;
    enum audit_column column = columns[info->verdict];
    open_audit(document);
    xml_open(xml, "file");
    if (*info->mime) {
        xml_attribute_string(xml, "mime", info->mime);
    }
    xml_attribute_string(xml, "status", statuses[column]);
    struct buffer digits = {0};
    escape_as_hex(&digits, digest_value(&info->record->digests, DIGEST_MD5));
    if (digits.size) {
        xml_attribute(xml, "md5", buffer_span(&digits));
    }
    buffer_free(&digits);
    write_path(xml, audit, name);
    xml_close(xml);
    count(audit, BY_MIME, span_of_string(*info->mime ? info->mime : "None"), column, 1);
    count(audit, BY_DIRECTORY, shown_directory(buffer_span(&audit->directory)), column, 1);
}

static void find_directory(struct audit *audit, struct span named)
{
    audit->named.size = 0;
    audit->directory.size = 0;
    buffer_append(&audit->named, named);
    char *real = named.size ? path_real(buffer_string(&audit->named)) : NULL;
    if (!real && !span_starts_with(named, SPAN("/"))) {
        buffer_append(&audit->directory, buffer_span(&audit->home));
        buffer_append(&audit->directory, named.size ? SPAN("/") : SPAN(""));
    }
    buffer_append(&audit->directory, without_final_slashes(real ? span_of_string(real) : named));
    free(real);
}

static void file(struct jhove_document *document, const struct rep_info *info)
{
    struct span named = path_directory(info->uri);
    if (!span_equals(named, buffer_span(&document->audit->named))) {
        find_directory(document->audit, named);
    }
    write_file(document, info, span_from(info->uri, named.size));
}

/* A comment holds no "--" and no character reference, and each name keeps to its line. */
static void add_commented(struct buffer *line, struct span name)
{
    for (uint32_t last = 0; name.size;) {
        uint32_t character = 0;
        size_t length = utf8_decode(name, &character);
        bool is_barred = !length || unicode_is_control(character) || character == 0xFFFE ||
                         character == 0xFFFF || (character == '-' && last == '-');
        if (is_barred) {
            buffer_printf(line, "\\x%02X", name.data[0]);
        } else {
            buffer_append(line, span_first(name, length));
        }
        last = is_barred ? 0 : character;
        name = span_from(name, is_barred ? 1 : length);
    }
}

static void write_counts(FILE *stream, struct span name, const uint64_t counts[COLUMN_COUNT])
{
    struct buffer line = {0};
    add_commented(&line, name);
    buffer_printf(&line, ": %" PRIu64 " (%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ")\n",
                  counts[0] + counts[1] + counts[2] + counts[3], counts[0], counts[1], counts[2], counts[3]);
    buffer_flush(&line, stream);
    buffer_free(&line);
}

static void write_summary(struct jhove_document *document, enum summary summary)
{
    struct database *database = &document->audit->counts;
    fprintf(document->stream,
            "<!-- Summary by %s:\n[%s]: [file count] ([valid],[well-formed],[not well-formed],[unknown])\n",
            summary == BY_MIME ? "MIME type" : "directory", summary == BY_MIME ? "mime type" : "directory");
    struct query rows = scratch_counts(database, (int)summary);
    uint64_t totals[COLUMN_COUNT] = {0};
    uint64_t counts[COLUMN_COUNT];
    for (struct span name; scratch_next_counts(&rows, &name, counts);) {
        for (int column = 0; column < COLUMN_COUNT; column++) {
            totals[column] += counts[column];
        }
        write_counts(document->stream, name, counts);
    }
    write_counts(document->stream, SPAN("Total"), totals);
    fputs("-->\n", document->stream);
}

static void end(struct jhove_document *document)
{
    struct audit *audit = document->audit;
    open_audit(document);
    xml_handler.end(document);
    write_summary(document, BY_MIME);
    write_summary(document, BY_DIRECTORY);
    long seconds = lround(ceil(clock_seconds() - audit->started));
    fprintf(document->stream, "<!-- Elapsed time: %ld:%02ld:%02ld -->\n", seconds / HOUR,
            seconds % HOUR / MINUTE, seconds % MINUTE);
    if (audit->counts.failed) {
        document->failure = "cannot keep the audit's summaries in a temporary file";
    }
    database_close(&audit->counts);
    buffer_free(&audit->home);
    buffer_free(&audit->named);
    buffer_free(&audit->directory);
    free(audit);
}

const struct handler audit_handler = {
    .name = "Audit",
    .note = "XML with a line for each file, and summaries by MIME type and by directory.",
    .naming = NAMING_XML,
    .is_summary = true,
    .begin = begin,
    .about = about,
    .directory = enter_directory,
    .file = file,
    .end = end,
};

/* Each directory on the way down has its line, as it would after a walk. */
static void descend(struct jhove_document *document, struct span relative)
{
    struct audit *audit = document->audit;
    audit->named.size = 0;
    buffer_append(&audit->named, relative);
    audit->directory.size = audit->home.size;
    while (relative.size) {
        size_t size = span_find(relative, SPAN("/"));
        buffer_add_byte(&audit->directory, '/');
        buffer_append(&audit->directory, span_first(relative, size));
        enter_directory(document, buffer_span(&audit->directory));
        relative = span_from(relative, size + 1);
    }
}

static bool write_stored(void *self, const struct record *record)
{
    struct jhove_document *document = self;
    if (!span_equals(record->directory, buffer_span(&document->audit->named))) {
        descend(document, record->directory);
    }
    struct rep_info info = {0};
    rep_info_summarize(&info, record->name, record, &(struct rep_request){0});
    write_file(document, &info, record->name);
    return !ferror(document->stream);
}

void jhove_audit_export(const struct export_request *request)
{
    struct database *database = request->database;
    struct jhove_document document = {
        .stream = request->stream, .encoding = "UTF-8", .has_old_namespace = request->has_old_namespace};
    struct scan_facts scan = scan_facts(database, request->scan);
    if (!scan.id) {
        return;
    }
    begin_at(&document, scan.root);
    enter_directory(&document, buffer_span(&document.audit->home));
    stored_each(database, request->scan, write_stored, &document);
    end(&document);
    if (document.failure) {
        database_fail(database, "%s", document.failure);
    }
}
