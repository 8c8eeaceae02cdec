/* --deep: the content of each page, then every other stream in the order of the file. */
#include "parsers/formats/pdf/checks.h"
#include "parsers/formats/pdf/content.h"
#include "parsers/formats/pdf/lexer.h"
#include "parsers/shared/icc/icc.h"

#include <stdio.h>

#define ICC_SIGNATURE_POSITION 36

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

/* Of the streams of the standard, only profiles and object streams have /N. */
static bool is_color_profile(const struct pdf_document *document, struct pdf_node stream)
{
    return pdf_is(pdf_get(document, stream, NAME_N), IS_INTEGER) &&
           pdf_is(pdf_get(document, stream, NAME_First), IS_NULL) &&
           pdf_is(pdf_get(document, stream, NAME_FunctionType), IS_NULL);
}

/* 8.6.5.5. The faults within a profile are warnings, as they are in other formats. */
static void check_color_profile(struct pdf_decoder *decoder)
{
    struct pdf_document *document = decoder->document;
    struct pdf_node stream = decoder->node;
    struct pdf_copy copy = pdf_decoder_copy(decoder, PDF_IMAGE_LIMIT);
    if (pdf_decoder_close(decoder) && !copy.is_partial) {
        char label[sizeof "object 4294967295"];
        snprintf(label, sizeof label, "object %u", stream.owner->number);
        struct embedding embedding = {.label = label};
        embedding_begin(document->context, &embedding);
        unsigned channels = icc_check_copy(document->context, copy.bytes, pdf_offset_of(document, stream));
        embedding_end(document->context);
        int64_t declared = pdf_integer(pdf_get(document, stream, NAME_N), 0);
        if (!span_starts_with(span_from(copy.bytes, min_u64(ICC_SIGNATURE_POSITION, copy.bytes.size)),
                              SPAN("acsp"))) {
            pdf_report(document, stream, PDF_BAD_COLOR_PROFILE,
                       "the %s bytes of a colour profile are no ICC profile", GROUPED(copy.bytes.size));
        } else if (channels && channels != declared) {
            pdf_report(document, stream, PDF_BAD_COLOR_PROFILE,
                       "/N is %lld, but the colour profile has %u components", (long long)declared, channels);
        }
    }
    arena_free(document->context, copy.block);
}

static void decode_stream(struct pdf_document *document, struct pdf_node stream)
{
    struct pdf_decoder decoder;
    pdf_decoder_open(&decoder, document, stream);
    if (decoder.codec == NAME_JBIG2Decode ||
        (!decoder.codec && pdf_get_name(document, stream, NAME_Type) == NAME_Metadata)) {
        check_for_zero_run(&decoder);
    }
    if (decoder.codec != NAME_NONE || pdf_get_name(document, stream, NAME_Subtype) == NAME_Image) {
        pdf_check_image_data(&decoder);
    } else if (is_color_profile(document, stream)) {
        check_color_profile(&decoder);
    } else {
        pdf_decoder_close(&decoder);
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
