/* Who scanned what, when, and with which options. */
#include "report/export/html/page.h"

#include "io/base/numbers.h"
#include "report/record/json_members.h"

static const char template[] = {
#include "report/export/html/provenance.html.inc"
};

static void put_option(struct page *page, struct span options, const char *name)
{
    struct buffer text = {0};
    struct span json = json_member(options, name);
    json_add_plain(&text, span_equals(json, SPAN("null")) ? SPAN("") : json);
    if (text.size) {
        PUT(page, "fact", MARKUP("label", page_words(page, "option", name)),
            TEXT("text", buffer_span(&text)));
    }
    buffer_free(&text);
}

static void put_modules(struct page *page, struct span modules)
{
    struct buffer text = {0};
    struct span name;
    for (struct span version; json_next_member(&modules, &name, &version);) {
        buffer_add_string(&text, text.size ? ", " : "");
        buffer_append(&text, name);
        buffer_add_byte(&text, ' ');
        json_add_plain(&text, version);
    }
    PUT(page, "provenance-end", TEXT("modules", buffer_span(&text)), STRING("version", ASSAY_VERSION));
    buffer_free(&text);
}

static void write_provenance(struct page *page)
{
    static const char *const shown_options[] = {"digests", "paths",   "files_from", "exclude",
                                                "policy",  "schemas", "module",     "tool"};
    enum {
        ROOT,
        HOST,
        VERSION,
        STARTED,
        FINISHED,
        SECONDS,
        JOBS,
        IO,
        OPTIONS,
        MODULES
    };
    sqlite3_stmt *row =
        DATABASE_QUERY(page->database,
                       "SELECT root, host, program_version, started, finished, seconds, jobs, io, "
                       "options, modules FROM scan WHERE id = ?1",
                       page->scan);
    database_step(page->database, row);
    struct span options = column_bytes(row, OPTIONS);
    PUT(page, "provenance", TEXT("root", column_bytes(row, ROOT)), TEXT("host", column_bytes(row, HOST)),
        TEXT("version", column_bytes(row, VERSION)), DATE("started", sqlite3_column_int64(row, STARTED)),
        NUMBER("complete", sqlite3_column_type(row, FINISHED) != SQLITE_NULL),
        DATE("finished", sqlite3_column_int64(row, FINISHED)),
        STRING("time", DURATION(sqlite3_column_double(row, SECONDS))),
        NUMBER("jobs", column_unsigned(row, JOBS)), TEXT("io", column_bytes(row, IO)),
        NUMBER("deep", span_equals(json_member(options, "deep"), SPAN("true"))),
        NUMBER("unpack", span_equals(json_member(options, "unpack"), SPAN("true"))));
    for (size_t index = 0; index < COUNT_OF(shown_options); index++) {
        put_option(page, options, shown_options[index]);
    }
    put_modules(page, column_bytes(row, MODULES));
}

const struct section provenance_section = {template, 0, write_provenance};
