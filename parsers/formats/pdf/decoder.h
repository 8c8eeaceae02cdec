/* Decodes a stream piece by piece, through its cipher and its filters (ISO 32000-1, 7.4), in bounded memory.
 * A document has one decoder open at a time, and one for an inline image in its output; nothing else reads
 * the file meanwhile. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_DECODER_H
#define ASSAY_PARSERS_FORMATS_PDF_DECODER_H

#include "parsers/formats/pdf/document.h"

struct pdf_decoder {
    struct pdf_document *document;
    struct pdf_node node;
    struct reader data;
    struct pdf_stage **stages; /* the document's */
    unsigned stage_count;
    uint32_t codec; /* the image filter that the output is still coded in; or NAME_NONE */
    uint64_t produced;
    const char *fault; /* once drained: that of the earliest stage */
    uint32_t faulty_filter;
};

/* Decoded bytes in a block of the arena, which the caller frees. */
struct pdf_copy {
    uint8_t *block;
    struct span bytes;
    bool is_partial;
};

/* The filter's full name, or NAME_NONE if there is no such filter. */
uint32_t pdf_filter_name(uint32_t name);

/* The stream must be measured and sound. */
void pdf_decoder_open(struct pdf_decoder *decoder, struct pdf_document *document, struct pdf_node node);

/* For an inline image, whose data is in memory. */
void pdf_decoder_open_inline(struct pdf_decoder *decoder, struct pdf_document *document, struct pdf_node node,
                             struct reader data);

/* How many of the bytes an inline image's first filter takes: all, if it wants more; SIZE_MAX at a fault. */
size_t pdf_decoder_measure(struct pdf_document *document, struct pdf_node node, struct span bytes);

/* Lends the next piece; empty at the end, or at a fault. */
struct span pdf_decoder_next(struct pdf_decoder *decoder);

/* What remains, up to `limit` bytes. */
struct pdf_copy pdf_decoder_copy(struct pdf_decoder *decoder, size_t limit);

/* Decodes what remains, so that `fault` is final. */
void pdf_decoder_drain(struct pdf_decoder *decoder);

/* Drains, reports a fault if this stream has not been decoded before, and returns whether there is none. */
bool pdf_decoder_close(struct pdf_decoder *decoder);

/* Whether the output is the very bytes of the file. */
static inline bool pdf_decoder_is_plain(const struct pdf_decoder *decoder)
{
    return decoder->stage_count == 1 && !decoder->fault;
}

#endif
