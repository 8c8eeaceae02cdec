/* The segments that define tables and parameters (B.2.4; T.87, C.2.4). A table's values are judged when a
 * scan uses it, as writers leave unused ones empty. */
#include "parsers/formats/jpeg/stream.h"

#define SYMBOL_LIMIT 256
#define LS_PRESET_SIZE 11
#define LS_LEAST_RESET 3

enum ls_parameters {
    LS_PRESET = 1,
    LS_MAPPING = 2,
    LS_MAPPING_CONTINUED = 3,
    LS_OVERSIZE = 4,
};

static void report_overrun(struct jpeg_stream *stream, const struct jpeg_segment *segment)
{
    JPEG_FINDING(stream, JPEG_BAD_SEGMENT_LENGTH, segment->offset,
                 "the %s segment at byte %s ends inside a table", jpeg_marker_name(segment->marker),
                 GROUPED(segment->offset));
}

/* Reads the byte that starts each table: a kind of 0 or 1, and a slot. */
static bool read_destination(struct jpeg_stream *stream, struct jpeg_segment *segment, unsigned *kind,
                             unsigned *slot)
{
    unsigned destination = reader_u8(&segment->body);
    *kind = destination >> 4;
    *slot = destination & 15;
    if (*kind > 1 || *slot >= TABLE_SLOTS) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, segment->body.offset - 1,
                     "a %s table is of kind %u in slot %u; kinds are 0 and 1, and slots 0 to 3",
                     jpeg_marker_name(segment->marker), *kind, *slot);
        return false;
    }
    return true;
}

static bool has_zero_value(struct span values, bool is_wide)
{
    if (!is_wide) {
        return memchr(values.data, 0, values.size) != NULL;
    }
    for (size_t index = 0; index < values.size; index += 2) {
        if (load_be16(values.data + index) == 0) {
            return true;
        }
    }
    return false;
}

void jpeg_read_quantization(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct reader *body = &segment->body;
    unsigned is_wide = 0;
    unsigned slot = 0;
    while (reader_remaining(body) && read_destination(stream, segment, &is_wide, &slot)) {
        struct span values = reader_take(body, BLOCK_COEFFICIENTS << is_wide);
        stream->tables.quantization[slot] =
            (struct jpeg_quantization_table){true, is_wide, has_zero_value(values, is_wide)};
        property_add_integer(stream->context, "jpeg.quantization_slots", slot);
        property_add_integer(stream->context, "jpeg.quantization_bits", is_wide ? 16 : 8);
    }
    if (body->failed) {
        report_overrun(stream, segment);
    }
}

static void read_huffman_table(struct jpeg_stream *stream, struct reader *body,
                               struct jpeg_huffman_table *table)
{
    uint64_t offset = body->offset;
    struct span counts = reader_take(body, CODE_LENGTHS);
    unsigned symbol_count = 0;
    uint32_t code_space = 0; /* in codes of the greatest length */
    for (size_t index = 0; index < counts.size; index++) {
        symbol_count += counts.data[index];
        code_space = code_space * 2 + counts.data[index];
    }
    if (symbol_count > SYMBOL_LIMIT || code_space > 1U << CODE_LENGTHS) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, offset,
                     "a Huffman table declares %u codes, more than its lengths or a byte can tell apart",
                     symbol_count);
    }
    struct span symbols = reader_take(body, symbol_count);
    *table = (struct jpeg_huffman_table){
        .offset = offset, .is_defined = symbols.size > 0, .uses_all_ones = code_space == 1U << CODE_LENGTHS};
    table->first_symbol = symbols.size ? symbols.data[0] : 0;
    uint8_t largest = 0;
    for (size_t index = 0; index < symbols.size; index++) {
        largest = symbols.data[index] > largest ? symbols.data[index] : largest;
    }
    table->largest_symbol = largest;
}

void jpeg_read_huffman(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    unsigned table_class = 0;
    unsigned slot = 0;
    stream->tables.has_huffman = true;
    while (reader_remaining(&segment->body) && read_destination(stream, segment, &table_class, &slot)) {
        read_huffman_table(stream, &segment->body, &stream->tables.huffman[table_class][slot]);
    }
    if (segment->body.failed) {
        report_overrun(stream, segment);
    }
}

void jpeg_read_conditioning(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct reader *body = &segment->body;
    unsigned table_class = 0;
    unsigned slot = 0;
    while (reader_remaining(body) && read_destination(stream, segment, &table_class, &slot)) {
        unsigned value = reader_u8(body);
        bool is_allowed =
            table_class == CLASS_AC ? value >= 1 && value < BLOCK_COEFFICIENTS : (value & 15) <= value >> 4;
        if (body->failed) {
            report_overrun(stream, segment);
        } else if (!is_allowed) {
            JPEG_FINDING(stream, JPEG_BAD_TABLE, segment->offset, "conditioning table %u holds 0x%02X, %s",
                         slot, value,
                         table_class == CLASS_AC ? "outside 1 to 63" : "a lower bound above its upper bound");
        }
        property_add_integer(stream->context, "jpeg.conditioning_slots", slot);
        property_add_integer(stream->context, "jpeg.conditioning_classes", table_class);
    }
}

void jpeg_read_restart_interval(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    /* JPEG-LS allows three and four bytes (T.87, C.2.5), and the frame may be yet to come. */
    uint64_t size = reader_size(&segment->body);
    bool may_be_ls = !stream->frame.marker || stream->frame.process == PROCESS_LS;
    if ((may_be_ls && (size == 3 || size == 4)) || jpeg_expect_size(stream, segment, 2)) {
        stream->tables.restart_interval = (uint32_t)reader_unsigned(&segment->body, size);
        stream->tables.long_interval_offset = size > 2 ? segment->offset : 0;
        property_unsigned(stream->context, "jpeg.restart_interval", stream->tables.restart_interval);
    }
}

/* T.87, C.2.4.1.1. Zero stands for the default of each value. */
static void read_ls_preset(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    if (!jpeg_expect_size(stream, segment, LS_PRESET_SIZE)) {
        return;
    }
    stream->tables.largest_sample = reader_u16(&segment->body);
    unsigned ceiling = stream->tables.largest_sample ? stream->tables.largest_sample : UINT16_MAX;
    unsigned previous = 0;
    for (unsigned number = 1; number <= 3; number++) {
        unsigned threshold = reader_u16(&segment->body);
        if (threshold && (threshold < previous || threshold > ceiling)) {
            JPEG_FINDING(stream, JPEG_BAD_TABLE, segment->offset,
                         "JPEG-LS threshold %u is %u, outside %u to %u", number, threshold, previous,
                         ceiling);
        }
        previous = threshold ? threshold : previous;
    }
    unsigned reset = reader_u16(&segment->body);
    if (reset && (reset < LS_LEAST_RESET || reset > max_u64(ceiling, UINT8_MAX))) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, segment->offset, "the JPEG-LS reset value of %u is out of range",
                     reset);
    }
}

static void read_ls_mapping(struct jpeg_stream *stream, struct jpeg_segment *segment, bool is_continued)
{
    unsigned id = reader_u8(&segment->body);
    unsigned entry_size = reader_u8(&segment->body);
    if (id == 0 || entry_size == 0 || (is_continued && !stream->tables.has_mapping[id])) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, segment->offset,
                     "JPEG-LS mapping table %u, with entries of %u bytes, cannot be %s", id, entry_size,
                     is_continued ? "continued" : "defined");
    }
    stream->tables.has_mapping[id] = true;
}

static void read_ls_oversize(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    unsigned size = reader_u8(&segment->body);
    if (size < 2 || size > 4) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, segment->offset,
                     "JPEG-LS dimensions take %u bytes, outside 2 to 4", size);
    } else if (jpeg_expect_size(stream, segment, 2 + 2 * size)) {
        stream->tables.oversize_height = (uint32_t)reader_unsigned(&segment->body, size);
        stream->tables.oversize_width = (uint32_t)reader_unsigned(&segment->body, size);
    }
}

void jpeg_read_ls_parameters(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    unsigned kind = reader_u8(&segment->body);
    if (kind == LS_PRESET) {
        read_ls_preset(stream, segment);
    } else if (kind == LS_MAPPING || kind == LS_MAPPING_CONTINUED) {
        read_ls_mapping(stream, segment, kind == LS_MAPPING_CONTINUED);
    } else if (kind == LS_OVERSIZE) {
        read_ls_oversize(stream, segment);
    } else if (kind == 0) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, segment->offset, "the LSE segment is of the undefined kind 0");
    }
    jpeg_read_extension(stream, segment);
}
