#include "parsers/formats/pdf/decoder.h"

#include "parsers/formats/pdf/security.h"
#include "parsers/formats/pdf/stage.h"
#include "parsers/shared/inflate/inflate.h"

/* Table 6, and the short forms of table 94, which readers accept on streams too. */
static const uint32_t filters[][2] = {
    {NAME_FlateDecode, NAME_Fl},     {NAME_DCTDecode, NAME_DCT},           {NAME_LZWDecode, NAME_LZW},
    {NAME_ASCII85Decode, NAME_A85},  {NAME_ASCIIHexDecode, NAME_AHx},      {NAME_RunLengthDecode, NAME_RL},
    {NAME_CCITTFaxDecode, NAME_CCF}, {NAME_JBIG2Decode, NAME_JBIG2Decode}, {NAME_JPXDecode, NAME_JPXDecode},
    {NAME_Crypt, NAME_Crypt},
};

uint32_t pdf_filter_name(uint32_t name)
{
    for (size_t index = 0; index < COUNT_OF(filters); index++) {
        if (filters[index][0] == name || filters[index][1] == name) {
            return filters[index][0];
        }
    }
    return NAME_NONE;
}

struct span pdf_stage_next(struct pdf_stage *stage)
{
    if (stage->has_ended || stage->fault) {
        return SPAN("");
    }
    /* Writers leave the filters on a stream that they leave empty, and may encrypt it too. */
    if (stage->before && !stage->has_begun && !pdf_stage_fill(stage)) {
        stage->has_ended = true;
        return SPAN("");
    }
    stage->has_begun = true;
    struct span output = stage->next(stage);
    if (output.size == 0 || !pdf_spend(stage->document, output.size)) {
        stage->has_ended = true;
        return SPAN("");
    }
    return output;
}

void *pdf_stage_memory(struct pdf_stage *stage, size_t size)
{
    if (size > stage->memory_size) {
        arena_free(stage->document->context, stage->memory);
        stage->memory = arena_resize(stage->document->context, NULL, size, 1);
        stage->memory_size = stage->memory ? size : 0;
    }
    stage->has_ended |= !stage->memory;
    return stage->memory;
}

static struct pdf_stage *add_stage(struct pdf_decoder *decoder, uint32_t filter)
{
    struct pdf_document *document = decoder->document;
    struct pdf_stage **slot = &decoder->stages[decoder->stage_count];
    if (!*slot) {
        *slot = arena_resize(document->context, NULL, 1, sizeof **slot);
        if (!*slot) {
            decoder->fault = "needs too much memory";
            return NULL;
        }
        memset(*slot, 0, offsetof(struct pdf_stage, output));
    }
    struct pdf_stage *stage = *slot;
    memset(stage, 0, offsetof(struct pdf_stage, inflater));
    stage->document = document;
    stage->before = decoder->stage_count ? decoder->stages[decoder->stage_count - 1] : NULL;
    stage->filter = filter;
    decoder->stage_count++;
    return stage;
}

static struct span next_from_file(struct pdf_stage *stage)
{
    return reader_next(&stage->source);
}

static void add_filter(struct pdf_decoder *decoder, uint32_t filter, struct pdf_node parameters)
{
    const struct pdf_document *document = decoder->document;
    struct pdf_stage *stage = add_stage(decoder, filter);
    if (!stage) {
        return;
    }
    switch (filter) {
    case NAME_ASCIIHexDecode:
        pdf_begin_ascii_hex(stage);
        return;
    case NAME_ASCII85Decode:
        pdf_begin_ascii_85(stage);
        return;
    case NAME_RunLengthDecode:
        pdf_begin_run_length(stage);
        return;
    case NAME_LZWDecode:
        pdf_begin_lzw(stage, pdf_integer(pdf_get(document, parameters, NAME_EarlyChange), 1) != 0);
        break;
    default:
        pdf_begin_flate(stage);
    }
    if (pdf_integer(pdf_get(document, parameters, NAME_Predictor), 1) > 1 &&
        (stage = add_stage(decoder, filter))) {
        pdf_begin_predictor(stage, parameters);
    }
}

static bool is_codec(uint32_t filter)
{
    return filter == NAME_DCTDecode || filter == NAME_JPXDecode || filter == NAME_CCITTFaxDecode ||
           filter == NAME_JBIG2Decode;
}

static void add_stages(struct pdf_decoder *decoder, enum pdf_cipher cipher)
{
    struct pdf_document *document = decoder->document;
    struct pdf_node node = decoder->node;
    struct pdf_stage *stage = add_stage(decoder, NAME_NONE);
    if (!stage) {
        return;
    }
    stage->next = next_from_file;
    stage->source = decoder->data;
    if (reader_size(&decoder->data) == 0) {
        return;
    }
    if (cipher != CIPHER_NONE && (stage = add_stage(decoder, NAME_Crypt))) {
        pdf_begin_cipher(stage, cipher, node.owner);
    }

    struct pdf_node names = pdf_get(document, node, NAME_Filter);
    struct pdf_node parameters = pdf_get(document, node, NAME_DecodeParms);
    if (pdf_list_count(names) > PDF_FILTER_LIMIT) {
        limit_exceeded(document->context, pdf_offset_of(document, node), "a stream has more than %u filters",
                       PDF_FILTER_LIMIT);
        decoder->fault = "has too many filters";
    }
    for (uint32_t index = 0; index < pdf_list_count(names) && !decoder->fault && !decoder->codec; index++) {
        uint32_t filter = pdf_filter_name(pdf_name(pdf_list_item(document, names, index)));
        if (filter == NAME_NONE) {
            decoder->fault = "has an unknown filter";
        } else if (is_codec(filter)) {
            decoder->codec = filter;
        } else if (filter != NAME_Crypt) {
            add_filter(decoder, filter, pdf_list_item(document, parameters, index));
        }
    }
}

void pdf_decoder_open(struct pdf_decoder *decoder, struct pdf_document *document, struct pdf_node node)
{
    const struct pdf_stream *stream = node.value->stream;
    *decoder = (struct pdf_decoder){.document = document,
                                    .node = node,
                                    .data = reader_slice(&document->file, stream->offset, stream->length),
                                    .stages = document->stages};
    add_stages(decoder, stream->length ? pdf_cipher_of_stream(document, node) : CIPHER_NONE);
}

void pdf_decoder_open_inline(struct pdf_decoder *decoder, struct pdf_document *document, struct pdf_node node,
                             struct reader data)
{
    *decoder = (struct pdf_decoder){
        .document = document, .node = node, .data = data, .stages = document->inline_stages};
    add_stages(decoder, CIPHER_NONE);
}

size_t pdf_decoder_measure(struct pdf_document *document, struct pdf_node node, struct span bytes)
{
    struct source storage;
    struct pdf_decoder decoder;
    pdf_decoder_open_inline(&decoder, document, node, reader_in_memory(&storage, bytes));
    if (decoder.stage_count < 2) {
        return SIZE_MAX;
    }
    struct pdf_stage *stage = decoder.stages[1];
    while (pdf_stage_next(stage).size) {
    }
    if (stage->filter == NAME_FlateDecode && stage->inflater) {
        struct inflate_result result = inflate_result(stage->inflater);
        bool is_corrupt = result.status == INFLATE_BAD_HEADER || result.status == INFLATE_CORRUPT;
        return is_corrupt ? SIZE_MAX : bytes.size - result.trailing;
    }
    return stage->fault && stage->input.size ? SIZE_MAX : bytes.size - stage->input.size;
}

struct span pdf_decoder_next(struct pdf_decoder *decoder)
{
    if (decoder->fault) {
        return SPAN("");
    }
    struct span output = pdf_stage_next(decoder->stages[decoder->stage_count - 1]);
    decoder->produced += output.size;
    return output;
}

struct pdf_copy pdf_decoder_copy(struct pdf_decoder *decoder, size_t limit)
{
    struct pdf_copy copy = {.bytes = SPAN("")};
    size_t capacity = 0;
    for (struct span piece; !copy.is_partial && (piece = pdf_decoder_next(decoder)).size;) {
        copy.is_partial = piece.size > limit - copy.bytes.size;
        piece = span_first(piece, limit - copy.bytes.size);
        size_t size = copy.bytes.size + piece.size;
        uint8_t *block = arena_reserve(decoder->document->context, copy.block, &capacity, size, 1);
        if (!block) {
            break;
        }
        memcpy(block + copy.bytes.size, piece.data, piece.size);
        copy.block = block;
        copy.bytes = span_of(block, size);
    }
    return copy;
}

/* A filter may end before its input does, and a checksum at the end of that input must still be met. */
void pdf_decoder_drain(struct pdf_decoder *decoder)
{
    if (decoder->fault) {
        return;
    }
    if (pdf_decoder_is_plain(decoder)) {
        decoder->produced = reader_size(&decoder->data);
        return;
    }
    pdf_skip_prediction(decoder->stages[decoder->stage_count - 1]);
    while (pdf_decoder_next(decoder).size) {
    }
    for (unsigned index = decoder->stage_count - 1; index > 0; index--) {
        struct pdf_stage *stage = decoder->stages[index];
        while (pdf_stage_next(stage).size) {
        }
        if (stage->fault) {
            decoder->fault = stage->fault;
            decoder->faulty_filter = stage->filter;
        }
    }
}

bool pdf_decoder_close(struct pdf_decoder *decoder)
{
    struct pdf_document *document = decoder->document;
    pdf_decoder_drain(decoder);
    if (!pdf_first_visit(decoder->node, MARK_DECODED)) {
        return !decoder->fault;
    }
    const char *whose = decoder->stages == document->inline_stages ? "an inline image's" : "the";
    /* An unknown filter is reported with the stream's dictionary. */
    if (decoder->faulty_filter != NAME_NONE) {
        pdf_report(document, decoder->node, PDF_CORRUPT_STREAM, "%s /%.*s data %s", whose,
                   NAME_TEXT(document, decoder->faulty_filter), decoder->fault);
    }
    for (unsigned index = 0; index < decoder->stage_count && !decoder->fault; index++) {
        const struct pdf_stage *stage = decoder->stages[index];
        if (stage->slip) {
            pdf_report(document, decoder->node, PDF_LOOSE_STREAM, "%s /%.*s data %s", whose,
                       NAME_TEXT(document, stage->filter), stage->slip);
        }
    }
    return !decoder->fault;
}
