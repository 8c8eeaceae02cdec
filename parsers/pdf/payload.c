/* --deep: the content of each page, then every other stream in the order of the file. */
#include "parsers/pdf/checks.h"
#include "parsers/pdf/coded_images.h"
#include "parsers/pdf/content.h"

static void decode_stream(struct pdf_document *document, struct pdf_node stream)
{
    struct pdf_decoder decoder;
    pdf_decoder_open(&decoder, document, stream);
    if (decoder.codec != NAME_NONE) {
        pdf_decode_coded_image(&decoder);
    } else if (pdf_decoder_close(&decoder) && pdf_get_name(document, stream, NAME_Subtype) == NAME_Image) {
        pdf_check_sample_count(document, stream, decoder.produced);
    }
}

void pdf_check_payload(struct pdf_document *document)
{
    struct pdf_content *content = pdf_content_create(document);
    if (!content) {
        return;
    }
    for (size_t index = 0; index < document->page_count && !context_stopped(document->context); index++) {
        pdf_check_page_content(content, &document->pages[index]);
    }
    for (size_t index = 0; index < document->in_order_count; index++) {
        if (document->in_order[index]->marks & MARK_DRAWING) {
            pdf_check_drawing(content, pdf_node_of(document->in_order[index]));
        }
    }
    for (size_t index = 0; index < document->in_order_count && !context_stopped(document->context); index++) {
        struct pdf_node stream = pdf_node_of(document->in_order[index]);
        if (pdf_has_data(document, stream) && !(stream.owner->marks & MARK_DECODED)) {
            decode_stream(document, stream);
        }
    }
    context_destroy(document->image_context);
}
