/* Where a stream's data ends (ISO 32000-1, 7.3.8). The data itself is not read. */
#include "parsers/formats/pdf/load.h"

/* Room for endstream, endobj and the white space around them. */
#define END_REACH 256
#define ENDING_REACH 48

#define END_KEYWORD SPAN("endstream")

enum stream_ending {
    ENDING_NONE,
    ENDING_WITHOUT_ENDOBJ,
    ENDING_SOUND
};

static struct reader data_of(const struct pdf_document *document, const struct pdf_stream *stream)
{
    return reader_slice(&document->file, stream->offset, stream->bound - stream->offset);
}

static enum stream_ending ending_of(struct span text)
{
    struct pdf_lexer lexer = {.text = text};
    while (lexer.position < text.size && pdf_is_space(text.data[lexer.position])) {
        lexer.position++;
    }
    if (!span_starts_with(span_from(text, lexer.position), END_KEYWORD)) {
        return ENDING_NONE;
    }
    lexer.position += END_KEYWORD.size;
    return pdf_lex_keyword(&lexer, SPAN("endobj")) ? ENDING_SOUND : ENDING_WITHOUT_ENDOBJ;
}

static enum stream_ending ending_at(const struct pdf_document *document, const struct pdf_stream *stream,
                                    uint64_t length)
{
    struct reader data = data_of(document, stream);
    reader_skip(&data, length);
    return ending_of(reader_peek(&data, END_REACH));
}

bool pdf_stream_ends_at(const struct pdf_document *document, const struct pdf_stream *stream, uint64_t length)
{
    return ending_at(document, stream, length) != ENDING_NONE;
}

/* An indirect length may stand anywhere, even in an object stream. To spare a second visit, look now for the
 * endstream just before the next object, where it nearly always is. */
static void note_last_ending(const struct pdf_document *document, struct pdf_stream *stream)
{
    struct reader data = data_of(document, stream);
    uint64_t skipped = reader_size(&data) - min_u64(reader_size(&data), ENDING_REACH);
    reader_skip(&data, skipped);
    struct span text = reader_peek(&data, ENDING_REACH);
    size_t index = span_find(text, END_KEYWORD);
    if (ending_of(span_from(text, index)) == ENDING_SOUND) {
        stream->length = skipped + index;
        while (index && pdf_is_space(text.data[--index])) {
            stream->line_end_size++;
        }
    }
}

void pdf_stream_find_extent(const struct pdf_document *document, struct pdf_stream *stream)
{
    const struct pdf_value *length = pdf_written(&stream->dictionary, NAME_Length);
    stream->length = UINT64_MAX;
    if (length->type == PDF_REFERENCE) {
        note_last_ending(document, stream);
    } else if (length->type == PDF_INTEGER &&
               ending_at(document, stream, (uint64_t)length->integer) == ENDING_SOUND) {
        stream->length = (uint64_t)length->integer;
        stream->state = STREAM_SOUND;
    }
}

static void report_wrong_length(struct pdf_document *document, struct pdf_node node, int64_t length)
{
    struct reader data = data_of(document, node.value->stream);
    if (reader_find(&data, END_KEYWORD)) {
        pdf_report(document, node, PDF_STREAM_LENGTH, "/Length is %lld, but endstream stands after %s bytes",
                   (long long)length, GROUPED(reader_position(&data)));
    } else {
        pdf_report(document, node, PDF_STREAM_LENGTH,
                   "/Length is %lld, but there is no endstream before byte %s", (long long)length,
                   GROUPED(data.end));
    }
}

bool pdf_stream_measure(struct pdf_document *document, struct pdf_node node)
{
    struct pdf_stream *stream = node.value->stream;
    if (stream->state != STREAM_UNMEASURED) {
        return stream->state == STREAM_SOUND;
    }
    stream->state = STREAM_BROKEN;
    struct pdf_node declared =
        pdf_expect_key(document, node, NAME_Length, IS_INTEGER, PDF_STREAM_LENGTH, "a stream");
    if (!pdf_is(declared, IS_INTEGER)) {
        return false;
    }
    uint64_t length = (uint64_t)declared.value->integer;
    bool is_as_seen = stream->length != UINT64_MAX && length <= stream->length &&
                      stream->length - length <= stream->line_end_size;
    enum stream_ending ending = is_as_seen ? ENDING_SOUND : ending_at(document, stream, length);
    if (ending == ENDING_NONE) {
        report_wrong_length(document, node, declared.value->integer);
        return false;
    }
    if (ending == ENDING_WITHOUT_ENDOBJ) {
        pdf_report(document, node, PDF_OBJECT_SYNTAX, "endstream is not followed by endobj");
    }
    stream->length = length;
    stream->state = STREAM_SOUND;
    return true;
}
