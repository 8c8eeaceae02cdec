/* Cross-reference streams (ISO 32000-1, 7.5.8). Their dictionaries hold direct values, as no reference can be
 * followed yet. */
#include "parsers/formats/pdf/decoder.h"
#include "parsers/formats/pdf/load.h"

#define FIELD_COUNT 3
#define WIDEST_FIELD 8

/* Table 18. */
enum {
    ENTRY_FREE,
    ENTRY_IN_FILE,
    ENTRY_COMPRESSED
};

struct xref_stream {
    struct pdf_document *document;
    struct pdf_decoder decoder;
    struct span input;
    unsigned widths[FIELD_COUNT];
    uint32_t rank;
    bool is_oldest; /* so that its free entries hide nothing */
};

static int64_t direct_integer(const struct pdf_value *value)
{
    return value->type == PDF_INTEGER ? value->integer : -1;
}

static bool read_widths(struct xref_stream *xref, const struct pdf_value *widths)
{
    if (widths->type != PDF_ARRAY || widths->count != FIELD_COUNT) {
        return false;
    }
    for (size_t index = 0; index < FIELD_COUNT; index++) {
        int64_t width = direct_integer(&widths->items[index]);
        if (width < 0 || width > WIDEST_FIELD) {
            return false;
        }
        xref->widths[index] = (unsigned)width;
    }
    return xref->widths[1] > 0;
}

static bool read_fields(struct xref_stream *xref, uint64_t fields[FIELD_COUNT])
{
    for (size_t field = 0; field < FIELD_COUNT; field++) {
        fields[field] = field == 0 && xref->widths[0] == 0 ? ENTRY_IN_FILE : 0;
        for (unsigned index = 0; index < xref->widths[field]; index++) {
            if (xref->input.size == 0 && (xref->input = pdf_decoder_next(&xref->decoder)).size == 0) {
                return false;
            }
            fields[field] = fields[field] << 8 | xref->input.data[0];
            xref->input = span_from(xref->input, 1);
        }
    }
    return true;
}

static const char *read_subsection(struct xref_stream *xref, int64_t first, int64_t count)
{
    struct pdf_document *document = xref->document;
    if (first < 0 || count < 0 || first + count > INT32_MAX) {
        return "/Index or /Size of the stream gives no range of object numbers";
    }
    for (int64_t number = first; number < first + count; number++) {
        uint64_t fields[FIELD_COUNT];
        if (!read_fields(xref, fields)) {
            return "the stream holds fewer entries than it declares";
        }
        struct pdf_entry entry = {.number = (uint32_t)number, .rank = xref->rank, .marks = MARK_FREE};
        if (fields[0] == ENTRY_IN_FILE && fields[1] != 0) {
            entry.offset = document->base + min_u64(fields[1], INT64_MAX);
            entry.generation = (uint32_t)min_u64(fields[2], UINT32_MAX);
            entry.marks = 0;
        } else if (fields[0] == ENTRY_COMPRESSED) {
            entry.offset = fields[1];
            entry.marks = MARK_COMPRESSED;
        } else if (xref->is_oldest) {
            continue;
        }
        if (!pdf_entries_add(document, &document->table, entry)) {
            return "a limit is passed";
        }
    }
    return NULL;
}

static const char *read_entries(struct xref_stream *xref, const struct pdf_value *dictionary)
{
    const struct pdf_value *ranges = pdf_written(dictionary, NAME_Index);
    if (ranges->type == PDF_NULL) {
        return read_subsection(xref, 0, direct_integer(pdf_written(dictionary, NAME_Size)));
    }
    if (ranges->type != PDF_ARRAY || ranges->count % 2) {
        return "/Index of the stream is not an array of pairs";
    }
    const char *fault = NULL;
    for (uint32_t index = 0; index < ranges->count && !fault; index += 2) {
        fault = read_subsection(xref, direct_integer(&ranges->items[index]),
                                direct_integer(&ranges->items[index + 1]));
    }
    return fault;
}

/* A length that is indirect or wrong is judged later, with those of all other streams. */
static uint64_t length_of(const struct pdf_document *document, const struct pdf_stream *stream)
{
    int64_t declared = direct_integer(pdf_written(&stream->dictionary, NAME_Length));
    if (declared >= 0 && pdf_stream_ends_at(document, stream, (uint64_t)declared)) {
        return (uint64_t)declared;
    }
    struct reader data = reader_slice(&document->file, stream->offset, stream->bound - stream->offset);
    bool may_search = declared < 0;
    return may_search && reader_find(&data, SPAN("endstream")) ? reader_position(&data) : UINT64_MAX;
}

const char *pdf_read_xref_stream(struct pdf_document *document, uint64_t offset, uint32_t rank,
                                 struct pdf_value *dictionary)
{
    uint64_t size = reader_size(&document->file);
    struct pdf_parsed parsed = pdf_parse_at(document, offset, size, SHAPE_XREF_STREAM);
    const struct pdf_value *type = pdf_written(&parsed.value, NAME_Type);
    if (!parsed.is_stream || type->type != PDF_NAME || type->name != NAME_XRef) {
        return "there is neither the keyword xref nor a cross-reference stream";
    }
    document->has_xref_stream = true;
    *dictionary = parsed.value;
    struct xref_stream xref = {.document = document, .rank = rank};
    xref.is_oldest = pdf_written(dictionary, NAME_Prev)->type == PDF_NULL;
    if (!read_widths(&xref, pdf_written(dictionary, NAME_W))) {
        return "/W of the stream is not three field widths";
    }
    struct pdf_stream stream = {.dictionary = parsed.value, .offset = parsed.end, .bound = size};
    stream.length = length_of(document, &stream);
    if (stream.length == UINT64_MAX || !pdf_spend(document, stream.length)) {
        return "the stream does not end where its /Length says";
    }

    /* The table is not settled, so the decoder must not look anything up in it. */
    struct pdf_entries unsettled = document->table;
    struct pdf_value value = {.type = PDF_STREAM, .stream = &stream};
    document->table.count = 0;
    pdf_decoder_open(&xref.decoder, document, (struct pdf_node){&value, NULL});
    document->table = unsettled;

    const char *fault = read_entries(&xref, dictionary);
    pdf_decoder_drain(&xref.decoder);
    return xref.decoder.fault || xref.decoder.codec != NAME_NONE ? "the stream's data cannot be decoded"
                                                                 : fault;
}
