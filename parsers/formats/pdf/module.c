/* PDF 1.0 to 2.0 (ISO 32000): load all objects, then check what they mean. */
#include "parsers/core/module.h"

#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/inventory.h"
#include "parsers/formats/pdf/load.h"
#include "parsers/formats/pdf/security.h"

/* Room for startxref, its offset and the end marker. */
#define LAST_LINES_SIZE 40

static const struct {
    unsigned version;
    const char *puid;
} puids[] = {{10, "fmt/14"}, {11, "fmt/15"}, {12, "fmt/16"},  {13, "fmt/17"},  {14, "fmt/18"},
             {15, "fmt/19"}, {16, "fmt/20"}, {17, "fmt/276"}, {20, "fmt/1129"}};

static enum bid probe(const struct sample *sample)
{
    if (span_starts_with(sample->head, SPAN("%PDF-"))) {
        return BID_CERTAIN;
    }
    struct span head = span_first(sample->head, PDF_HEADER_REACH + SPAN("%PDF-").size);
    /* Looking for one byte is many times quicker, and settles most text. */
    bool is_displaced = memchr(head.data, '%', head.size) && span_find(head, SPAN("%PDF-")) < head.size;
    return is_displaced ? BID_WEAK : BID_NONE;
}

/* A header further in may be a quotation, or belong to a member of an archive, so the end must agree. */
static bool is_something_else(struct context *context, struct reader file)
{
    if (reader_accept(&file, SPAN("%PDF-")) || strcmp(context->extension, "pdf") == 0) {
        return false;
    }
    reader_seek(&file, reader_size(&file) - min_u64(reader_size(&file), LAST_LINES_SIZE));
    return !reader_find(&file, SPAN("startxref"));
}

static void load(struct pdf_document *document)
{
    pdf_read_header(document);
    bool has_table = pdf_read_end(document) && pdf_read_xref(document);
    if (!has_table || !pdf_load_objects(document)) {
        pdf_rebuild_table(document, has_table);
        pdf_load_objects(document);
        pdf_recover_trailer(document);
    }
    pdf_security_begin(document);
    pdf_load_object_streams(document);
}

static void check_structure(struct pdf_document *document)
{
    pdf_check_catalog(document);
    pdf_check_pages(document);
    pdf_check_name_trees(document);
    pdf_check_page_labels(document);
    pdf_check_open_action(document);
    pdf_check_outlines(document);
    pdf_check_annotations(document);
    pdf_check_resources(document);
}

static const char *cross_reference_kind(const struct pdf_document *document)
{
    if (document->is_rebuilt) {
        return "rebuilt";
    }
    if (!document->has_xref_table) {
        return "stream";
    }
    return document->has_xref_stream ? "hybrid" : "table";
}

static void describe(struct pdf_document *document)
{
    struct context *context = document->context;
    if (document->version) {
        identity_version(context, "%u.%u", document->version / 10, document->version % 10);
    }
    for (size_t index = 0; index < COUNT_OF(puids); index++) {
        if (puids[index].version == document->version) {
            identity_puid(context, puids[index].puid);
        }
    }
    property_unsigned(context, "pdf.objects", document->table.count);
    property_string(context, "pdf.cross_reference", cross_reference_kind(document));
}

static void check(struct pdf_document *document)
{
    pdf_check_streams(document);
    bool has_catalog = pdf_check_trailer(document);
    /* What a locked file keeps in object streams is unknown, and must not be reported as absent. */
    bool is_visible = !document->is_locked || !document->has_lost_objects;
    pdf_read_metadata(document);
    if (has_catalog && is_visible) {
        check_structure(document);
    }
    pdf_check_linearization(document);
    if (is_visible) {
        pdf_describe_features(document);
    }
    describe(document);
    if (document->context->options->deep) {
        pdf_check_payload(document);
    }
}

void pdf_take_inventory(struct context *context, struct reader *file, const struct pdf_inventory *inventory)
{
    struct pdf_document document = {.context = context,
                                    .file = *file,
                                    .inventory = inventory,
                                    .work_left = PDF_WORK_BASE +
                                                 PDF_WORK_RATIO * min_u64(reader_size(file), GIB * MIB),
                                    .pool.context = context,
                                    .catalog = pdf_nothing()};
    if (!pdf_names_begin(&document.names, context)) {
        return;
    }
    load(&document);
    if (!context_stopped(context)) {
        check(&document);
    }
    pdf_security_end(&document);
}

static void validate(struct context *context, struct reader *file)
{
    if (!is_something_else(context, *file) || !context_decline(context)) {
        pdf_take_inventory(context, file, NULL);
    }
}

const struct module pdf_module = {
    .name = "pdf",
    .version = "2",
    .format = "PDF",
    .summary =
        "The cross-reference, every object and stream length, pages, navigation, annotations and fonts, "
        "through encryption; with --deep, every stream's data and all page content.",
    .mime_types = "application/pdf",
    .extensions = "pdf ai pdfa",
    .implied_by = "pdf",
    .signatures = "%PDF- in the first 1,024 bytes",
    .specifications = "ISO 32000-1:2008; ISO 32000-2:2020",
    .profiles = "Linearized PDF; Tagged PDF; PDF/A (claimed); PDF/X (claimed); PDF/UA (claimed)",
    .rules = &pdf_rule_table,
    .probe = probe,
    .validate = validate,
};
