/* Who scanned what, when, and with which options. */
#include "report/export/html/page.h"

#include "io/base/numbers.h"
#include "report/record/stored_value.h"
#include "report/store/scans.h"

static const char template[] = {
#include "report/export/html/provenance.html.inc"
};

static void put_option(struct page *page, struct span options, const char *name)
{
    struct buffer text = {0};
    value_add_text(&text, value_member(value_from_json(options), name));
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
    struct value_cursor versions = value_members(value_from_json(modules));
    for (struct stored_value version; value_next_member(&versions, &name, &version);) {
        buffer_add_string(&text, text.size ? ", " : "");
        buffer_append(&text, name);
        buffer_add_byte(&text, ' ');
        value_add_text(&text, version);
    }
    PUT(page, "provenance-end", TEXT("modules", buffer_span(&text)), STRING("version", ASSAY_VERSION));
    buffer_free(&text);
}

static void write_provenance(struct page *page)
{
    static const char *const shown_options[] = {"digests", "paths",   "files_from", "exclude",
                                                "policy",  "schemas", "module",     "tool"};
    struct scan_facts scan = scan_facts(page->database, page->scan);
    PUT(page, "provenance", TEXT("root", scan.root), STRING("host", scan.host),
        STRING("version", scan.program_version), DATE("started", scan.started),
        NUMBER("complete", scan.is_complete), DATE("finished", scan.finished),
        STRING("time", DURATION(scan.seconds)), NUMBER("jobs", scan.jobs), STRING("io", scan.io),
        NUMBER("deep", scan.is_deep), NUMBER("unpack", scan.is_unpacked));
    for (size_t index = 0; index < COUNT_OF(shown_options); index++) {
        put_option(page, scan.options, shown_options[index]);
    }
    put_modules(page, scan.modules);
}

const struct section provenance_section = {template, 0, write_provenance};
