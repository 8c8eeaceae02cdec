/* What every stream's dictionary must hold (ISO 32000-1, 7.3.8.2). */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/decoder.h"
#include "parsers/formats/pdf/load.h"

static void check_filters(struct pdf_document *document, struct pdf_node stream)
{
    struct pdf_node filters = pdf_expect_key(document, stream, NAME_Filter, IS_NULL | IS_NAME | IS_ARRAY,
                                             PDF_BAD_FILTER, "a stream");
    for (uint32_t index = 0; index < min_u64(pdf_list_count(filters), PDF_FILTER_LIMIT); index++) {
        struct pdf_node item = pdf_list_item(document, filters, index);
        if (!pdf_expect(document, item, IS_NAME, PDF_BAD_FILTER, "a stream's filter")) {
            return;
        }
        uint32_t filter = pdf_filter_name(pdf_name(item));
        if (filter == NAME_NONE) {
            pdf_report(document, stream, PDF_BAD_FILTER, "/%.*s is not a standard filter",
                       NAME_TEXT(document, pdf_name(item)));
        } else if (pdf_name_first_use(&document->names, filter, USE_FILTER)) {
            property_add_text(document->context, "pdf.filters", pdf_name_text(&document->names, filter));
        }
    }
}

void pdf_check_streams(struct pdf_document *document)
{
    for (size_t index = 0; index < document->in_order_count; index++) {
        struct pdf_node node = pdf_node_of(document->in_order[index]);
        if (pdf_is(node, IS_STREAM)) {
            pdf_stream_measure(document, node);
            check_filters(document, node);
        }
    }
}
