/* The linearization dictionary (ISO 32000-1, F.3.3). Readers that find it wrong read the file as an ordinary
 * one, so nothing here is an error. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/load.h"

static const struct pdf_field fields[] = {{NAME_L, IS_INTEGER},
                                          {NAME_H, IS_ARRAY},
                                          {NAME_O, IS_INTEGER},
                                          {NAME_E, IS_INTEGER},
                                          {NAME_N, IS_INTEGER},
                                          {NAME_T, IS_INTEGER},
                                          {0}};

/* Offsets may point at the white space before an object. */
#define OFFSET_SLACK 2

static bool has_hint_stream(const struct pdf_document *document, struct pdf_node dictionary)
{
    uint64_t offset = document->base +
                      (uint64_t)pdf_integer(pdf_item(document, pdf_get(document, dictionary, NAME_H), 0), 0);
    for (size_t index = 0; index < document->in_order_count; index++) {
        struct pdf_entry *entry = document->in_order[index];
        if (entry->offset + OFFSET_SLACK - offset <= 2 * (uint64_t)OFFSET_SLACK) {
            return pdf_written(pdf_node_of(entry).value, NAME_S)->type != PDF_NULL;
        }
    }
    return false;
}

static void check_parameters(struct pdf_document *document, struct pdf_node dictionary)
{
    pdf_expect_fields(document, dictionary, fields, PDF_BAD_LINEARIZATION, "the linearization dictionary");
    int64_t pages = pdf_integer(pdf_get(document, dictionary, NAME_N), -1);
    if (pages >= 0 && (uint64_t)pages != document->page_count) {
        pdf_report(document, dictionary, PDF_BAD_LINEARIZATION, "/N is %lld, but the pages number %s",
                   (long long)pages, GROUPED(document->page_count));
    }
    int64_t first = pdf_integer(pdf_get(document, dictionary, NAME_O), -1);
    const struct pdf_entry *page = pdf_find_entry(document, (uint64_t)first);
    if (first >= 0 && !(page && page->marks & MARK_PAGE)) {
        pdf_report(document, dictionary, PDF_BAD_LINEARIZATION,
                   "/O is %lld, which is not a page's object number", (long long)first);
    }
    if (!has_hint_stream(document, dictionary)) {
        pdf_report(document, dictionary, PDF_BAD_LINEARIZATION,
                   "/H does not give the offset of a hint stream");
    }
}

void pdf_check_linearization(struct pdf_document *document)
{
    bool starts_early = document->in_order_count &&
                        document->in_order[0]->offset < document->header_offset + PDF_HEADER_REACH;
    struct pdf_node dictionary = starts_early ? pdf_node_of(document->in_order[0]) : pdf_nothing();
    bool has_dictionary = pdf_is(pdf_get(document, dictionary, NAME_Linearized), IS_NUMBER);
    uint64_t size = reader_size(&document->file) - document->base;
    uint64_t declared = has_dictionary ? (uint64_t)pdf_integer(pdf_get(document, dictionary, NAME_L), 0) : 0;
    bool is_linearized = has_dictionary && declared == size && !document->is_rebuilt;
    property_boolean(document->context, "pdf.linearized", is_linearized);
    if (document->is_rebuilt) {
        return;
    }
    /* The first page's section and the main one are halves of the same revision. */
    unsigned original_sections = has_dictionary && document->section_count > 1 ? 2 : 1;
    property_unsigned(document->context, "pdf.updates", document->section_count - original_sections);
    if (is_linearized) {
        identity_profile(document->context, "Linearized PDF");
        if (document->page_count) {
            check_parameters(document, dictionary);
        }
    } else if (has_dictionary && declared > size) {
        pdf_report(document, dictionary, PDF_BAD_LINEARIZATION,
                   "the file was %s bytes long when it was linearized, but is now %s", GROUPED(declared),
                   GROUPED(size));
    }
}
