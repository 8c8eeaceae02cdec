/* The trailer's entries and the document catalog (ISO 32000-1, 7.5.5 and 7.7.2). */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/load.h"
#include "parsers/formats/pdf/text.h"

#define TRAILER "the trailer"
#define CATALOG "the catalog"

/* Table 28: the optional entries that have no check of their own. */
static const struct pdf_field optional_fields[] = {
    {NAME_Version, IS_NULL | IS_NAME},
    {NAME_Extensions, IS_NULL | IS_DICTIONARY},
    {NAME_ViewerPreferences, IS_NULL | IS_DICTIONARY},
    {NAME_PageLayout, IS_NULL | IS_NAME},
    {NAME_PageMode, IS_NULL | IS_NAME},
    {NAME_Threads, IS_NULL | IS_ARRAY},
    {NAME_AcroForm, IS_NULL | IS_DICTIONARY},
    {NAME_Metadata, IS_NULL | IS_STREAM},
    {NAME_StructTreeRoot, IS_NULL | IS_DICTIONARY},
    {NAME_MarkInfo, IS_NULL | IS_DICTIONARY},
    {NAME_Lang, IS_NULL | IS_STRING},
    {NAME_OutputIntents, IS_NULL | IS_ARRAY},
    {NAME_OCProperties, IS_NULL | IS_DICTIONARY},
    {0},
};

static void check_size(struct pdf_document *document)
{
    struct pdf_node size =
        pdf_expect_key(document, pdf_trailer(document), NAME_Size, IS_INTEGER, PDF_BAD_TRAILER, TRAILER);
    for (size_t index = document->table.count; pdf_is(size, IS_INTEGER) && index--;) {
        struct pdf_entry *entry = &document->table.items[index];
        if (entry->number < size.value->integer) {
            return;
        }
        /* Nothing refers to a cross-reference stream, so nothing is lost if it leaves itself out. */
        bool is_harmless = pdf_get_name(document, pdf_node_of(entry), NAME_Type) == NAME_XRef;
        pdf_report(document, pdf_trailer(document), is_harmless ? PDF_LOOSE_XREF : PDF_BAD_TRAILER,
                   "/Size of the trailer is %lld, but object %u is in use", (long long)size.value->integer,
                   entry->number);
        if (!is_harmless) {
            return;
        }
    }
}

static void check_id(struct pdf_document *document)
{
    struct pdf_node id = pdf_get(document, pdf_trailer(document), NAME_ID);
    bool is_pair = pdf_is(id, IS_ARRAY) && pdf_count(id) == 2 &&
                   pdf_is(pdf_item(document, id, 0), IS_STRING) &&
                   pdf_is(pdf_item(document, id, 1), IS_STRING);
    if (is_pair) {
        pdf_property_hex(document, "pdf.id", pdf_string(pdf_item(document, id, 0)));
    } else if (!pdf_is(id, IS_NULL | IS_UNREADABLE)) {
        pdf_report(document, id, PDF_BAD_ID, "/ID of the trailer is not an array of two strings");
    } else if (document->version >= 20 || document->security) {
        pdf_report(document, id, PDF_BAD_ID, "the trailer has no /ID, which PDF 2.0 and encryption require");
    }
}

static struct pdf_node last_catalog(const struct pdf_document *document)
{
    for (size_t index = document->table.count; index--;) {
        struct pdf_node node = pdf_node_of(&document->table.items[index]);
        if (pdf_is(node, IS_DICTIONARY) && pdf_get_name(document, node, NAME_Type) == NAME_Catalog) {
            return node;
        }
    }
    return pdf_nothing();
}

bool pdf_check_trailer(struct pdf_document *document)
{
    struct pdf_node trailer = pdf_trailer(document);
    if (!document->is_rebuilt) {
        check_size(document);
        if (pdf_written(trailer.value, NAME_Root)->type == PDF_DICTIONARY) {
            pdf_report(document, trailer, PDF_BAD_TRAILER,
                       "/Root of the trailer is not an indirect reference");
        }
        pdf_expect_key(document, trailer, NAME_Root, IS_DICTIONARY, PDF_MISSING_CATALOG, TRAILER);
    }
    if (pdf_is(trailer, IS_DICTIONARY)) {
        check_id(document);
    }
    document->catalog = pdf_get(document, trailer, NAME_Root);
    if (!pdf_is(document->catalog, IS_DICTIONARY)) {
        document->catalog = last_catalog(document);
    }
    return pdf_is(document->catalog, IS_DICTIONARY);
}

/* The catalog's version stands if it is later than the header's. */
static void read_version(struct pdf_document *document)
{
    uint32_t name = pdf_get_name(document, document->catalog, NAME_Version);
    unsigned version = pdf_version_of(pdf_name_text(&document->names, name));
    if (name != NAME_NONE && !pdf_version_exists(version)) {
        pdf_report(document, document->catalog, PDF_OPTIONAL_ENTRY,
                   "/Version of the catalog is /%.*s; expected 1.0 to 1.7, or 2.0",
                   NAME_TEXT(document, name));
    } else if (version > document->version) {
        document->version = version;
    }
}

static void describe(struct pdf_document *document)
{
    struct context *context = document->context;
    struct pdf_node catalog = document->catalog;
    struct pdf_node form = pdf_get(document, catalog, NAME_AcroForm);
    bool is_tagged = pdf_is_true(pdf_get(document, pdf_get(document, catalog, NAME_MarkInfo), NAME_Marked)) &&
                     pdf_is(pdf_get(document, catalog, NAME_StructTreeRoot), IS_DICTIONARY);
    property_boolean(context, "pdf.tagged", is_tagged);
    if (is_tagged) {
        identity_profile(context, "Tagged PDF");
    }
    pdf_property_text(document, "pdf.language", pdf_get(document, catalog, NAME_Lang));
    property_text(context, "pdf.page_layout",
                  pdf_name_text(&document->names, pdf_get_name(document, catalog, NAME_PageLayout)));
    property_text(context, "pdf.page_mode",
                  pdf_name_text(&document->names, pdf_get_name(document, catalog, NAME_PageMode)));
    if (!pdf_is(pdf_get(document, form, NAME_XFA), IS_NULL)) {
        property_string(context, "pdf.form", "XFA");
    } else if (pdf_count(pdf_get(document, form, NAME_Fields))) {
        property_string(context, "pdf.form", "AcroForm");
    }
    if (pdf_is(pdf_get(document, catalog, NAME_OCProperties), IS_DICTIONARY)) {
        property_boolean(context, "pdf.layers", true);
    }
    if (pdf_is(pdf_get(document, catalog, NAME_Collection), IS_DICTIONARY)) {
        property_boolean(context, "pdf.portfolio", true);
    }
}

void pdf_check_catalog(struct pdf_document *document)
{
    pdf_expect_name(document, document->catalog, NAME_Type, NAME_Catalog, PDF_BAD_CATALOG, CATALOG);
    pdf_expect_fields(document, document->catalog, optional_fields, PDF_OPTIONAL_ENTRY, CATALOG);
    read_version(document);
    describe(document);
}
