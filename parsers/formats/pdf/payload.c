/* --deep: the content of each page, then every other stream in the order of the file. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/coded_images.h"
#include "parsers/formats/pdf/content.h"
#include "parsers/formats/pdf/lexer.h"

/* For data that has no checksum and that we do not interpret. Zeros at the very end are padding. */
static void check_for_zero_run(struct pdf_decoder *decoder)
{
    uint64_t run = 0;
    uint64_t longest = 0;
    for (struct span piece; (piece = pdf_decoder_next(decoder)).size;) {
        for (size_t index = 0; index < piece.size; index++) {
            longest = piece.data[index] ? max_u64(longest, run) : longest;
            run = piece.data[index] ? 0 : run + 1;
        }
    }
    if (longest >= PDF_SECTOR_SIZE) {
        pdf_report(decoder->document, decoder->node, PDF_ZERO_RUN,
                   "%s zero bytes in a row stand within its data", GROUPED(longest));
    }
}

static void decode_stream(struct pdf_document *document, struct pdf_node stream)
{
    struct pdf_decoder decoder;
    pdf_decoder_open(&decoder, document, stream);
    if (decoder.codec == NAME_JBIG2Decode ||
        (!decoder.codec && pdf_get_name(document, stream, NAME_Type) == NAME_Metadata)) {
        check_for_zero_run(&decoder);
    }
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
        if (pdf_has_data(document, stream) && (!(stream.owner->marks & MARK_DECODED) ||
                                               pdf_get_name(document, stream, NAME_Type) == NAME_Metadata)) {
            decode_stream(document, stream);
        }
    }
    context_destroy(document->image_context);
}
