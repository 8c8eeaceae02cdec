/* Scan headers (B.2.3; T.87, C.2.3), checked against their frame, their tables and the scans before them. */
#include "parsers/formats/jpeg/stream.h"

#define FIXED_SIZE 4
#define COMPONENT_SIZE 2
#define LAST_COEFFICIENT 63
#define APPROXIMATION_LIMIT 13
#define PREDICTOR_LIMIT 7
#define BASELINE_TABLE_SLOTS 2
#define DCT_CATEGORY_LIMIT 15
#define LS_SAMPLE_INTERLEAVED 2

static bool read_components(struct jpeg_stream *stream, struct reader *body, struct jpeg_scan *scan)
{
    struct jpeg_frame *frame = &stream->frame;
    unsigned next = 0;
    unsigned units = 0;
    for (unsigned place = 0; place < scan->component_count; place++) {
        unsigned id = reader_u8(body);
        while (next < frame->component_count && frame->components[next].id != id) {
            next++;
        }
        if (next == frame->component_count) {
            JPEG_FINDING(
                stream, JPEG_BAD_SCAN_HEADER, scan->offset,
                "the scan names component %u, which the frame does not have at that place in its order", id);
            return false;
        }
        units += frame->components[next].horizontal * frame->components[next].vertical;
        scan->components[place].index = next++;
        scan->components[place].selectors = reader_u8(body);
    }
    if (scan->component_count > 1 && units > UNITS_IN_MCU_LIMIT && frame->process != PROCESS_LS) {
        JPEG_FINDING(stream, JPEG_BAD_SCAN_HEADER, scan->offset,
                     "the scan interleaves %u data units, where at most 10 are allowed", units);
    }
    return true;
}

static bool are_parameters_allowed(const struct jpeg_frame *frame, const struct jpeg_scan *scan)
{
    switch (frame->process) {
    case PROCESS_PROGRESSIVE:
        return (scan->start == 0 ? scan->end == 0 : scan->end >= scan->start && scan->component_count == 1) &&
               scan->end <= LAST_COEFFICIENT && scan->low_bit <= APPROXIMATION_LIMIT &&
               (scan->high_bit == 0 || scan->high_bit == scan->low_bit + 1);
    case PROCESS_LOSSLESS:
        return (frame->is_differential ? scan->start == 0
                                       : scan->start >= 1 && scan->start <= PREDICTOR_LIMIT) &&
               scan->high_bit == 0 && scan->low_bit < frame->precision;
    case PROCESS_LS:
        /* T.870, whose frames are SOF57, gives the fields more values. */
        return frame->marker == MARKER_SOF57 ||
               (scan->start <= ((1U << frame->precision) - 1) / 2 && scan->end <= LS_SAMPLE_INTERLEAVED &&
                (scan->end != 0 || scan->component_count == 1) && scan->high_bit == 0);
    default:
        return true;
    }
}

/* The sequential processes fix these fields, so decoders ignore them, and some cameras leave them zero. */
static void settle_sequential_parameters(struct jpeg_stream *stream, struct jpeg_scan *scan)
{
    if (scan->start != 0 || scan->end != LAST_COEFFICIENT || scan->high_bit != 0 || scan->low_bit != 0) {
        JPEG_FINDING(stream, JPEG_EXCEEDS_PROCESS, scan->offset,
                     "a sequential scan has Ss %u, Se %u, Ah %u and Al %u, in place of 0, 63, 0 and 0",
                     scan->start, scan->end, scan->high_bit, scan->low_bit);
    }
    scan->start = scan->high_bit = scan->low_bit = 0;
    scan->end = LAST_COEFFICIENT;
}

static void check_entropy_table(struct jpeg_stream *stream, const struct jpeg_scan *scan,
                                enum jpeg_table_class table_class, unsigned slot)
{
    const struct jpeg_frame *frame = &stream->frame;
    const char *class_name = table_class == CLASS_DC ? "DC" : "AC";
    if (slot >= TABLE_SLOTS) {
        JPEG_FINDING(stream, JPEG_BAD_SCAN_HEADER, scan->offset,
                     "the scan selects %s table %u, outside 0 to 3", class_name, slot);
        return;
    }
    if (frame->is_arithmetic) {
        return; /* Conditioning tables have defaults. */
    }
    const struct jpeg_huffman_table *table = &stream->tables.huffman[table_class][slot];
    /* Writers of the rarer processes list every symbol, used or not; decoders of the common ones refuse that.
     */
    bool has_bounded_symbols =
        table_class == CLASS_DC && frame->process != PROCESS_LOSSLESS && !stream->is_hierarchical;
    if (stream->metadata.is_motion_frame && !stream->tables.has_huffman && slot < BASELINE_TABLE_SLOTS &&
        frame->process == PROCESS_BASELINE) {
        JPEG_FINDING(stream, JPEG_DEFAULT_HUFFMAN_TABLES, scan->offset,
                     "the frame has an AVI1 segment in place of Huffman tables");
    } else if (!table->is_defined) {
        JPEG_FINDING(stream, JPEG_MISSING_TABLE, scan->offset,
                     "the scan needs %s Huffman table %u, which is not defined", class_name, slot);
    } else if (table->uses_all_ones) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, scan->offset,
                     "%s Huffman table %u assigns the reserved code of all ones", class_name, slot);
    } else if (has_bounded_symbols && table->largest_symbol > DCT_CATEGORY_LIMIT) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, scan->offset,
                     "DC Huffman table %u codes differences of %u bits, where at most %d are allowed", slot,
                     table->largest_symbol, DCT_CATEGORY_LIMIT);
    } else if (frame->process == PROCESS_BASELINE && slot >= BASELINE_TABLE_SLOTS) {
        JPEG_FINDING(stream, JPEG_EXCEEDS_PROCESS, scan->offset,
                     "a baseline scan selects %s Huffman table %u, outside 0 and 1", class_name, slot);
    }
}

static void check_quantization_table(struct jpeg_stream *stream, const struct jpeg_scan *scan, unsigned slot)
{
    const struct jpeg_quantization_table *table = &stream->tables.quantization[slot];
    if (!table->is_defined) {
        JPEG_FINDING(stream, JPEG_MISSING_TABLE, scan->offset,
                     "the scan needs quantization table %u, which is not defined", slot);
    } else if (table->has_zero) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, scan->offset, "quantization table %u holds a zero", slot);
    } else if (table->is_wide && stream->frame.precision == 8) {
        JPEG_FINDING(stream, JPEG_EXCEEDS_PROCESS, scan->offset,
                     "quantization table %u has 16-bit values, but the samples have 8 bits", slot);
    }
}

static void check_tables(struct jpeg_stream *stream, const struct jpeg_scan *scan,
                         const struct jpeg_component *component, unsigned selectors)
{
    enum jpeg_process process = stream->frame.process;
    if (process == PROCESS_LS) {
        if (selectors && !stream->tables.has_mapping[selectors]) {
            JPEG_FINDING(stream, JPEG_MISSING_TABLE, scan->offset,
                         "the scan needs mapping table %u, which is not defined", selectors);
        }
        return;
    }
    if (process == PROCESS_LOSSLESS || (scan->start == 0 && scan->high_bit == 0)) {
        check_entropy_table(stream, scan, CLASS_DC, selectors >> 4);
    }
    if (process != PROCESS_LOSSLESS && scan->end > 0) {
        check_entropy_table(stream, scan, CLASS_AC, selectors & 15);
    }
    if (process != PROCESS_LOSSLESS && !component->is_coded) {
        check_quantization_table(stream, scan, component->quantization_slot);
    }
}

/* G.1.1.1: DC comes first, and each later scan of a coefficient adds the next bit down. */
static void advance_progression(struct jpeg_stream *stream, const struct jpeg_scan *scan, unsigned index)
{
    uint8_t *lowest_bit = stream->frame.lowest_bit[index];
    unsigned id = stream->frame.components[index].id;
    if (scan->start > 0 && lowest_bit[0] == NOT_SENT && !stream->frame.is_differential) {
        JPEG_FINDING(stream, JPEG_BAD_PROGRESSION, scan->offset,
                     "an AC scan of component %u comes before its first DC scan", id);
    }
    bool follows = true;
    for (unsigned coefficient = scan->start; coefficient <= scan->end; coefficient++) {
        follows &= lowest_bit[coefficient] == (scan->high_bit ? scan->high_bit : NOT_SENT);
        lowest_bit[coefficient] = (uint8_t)scan->low_bit;
    }
    if (!follows) {
        JPEG_FINDING(stream, JPEG_BAD_PROGRESSION, scan->offset,
                     "the scan of coefficients %u to %u of component %u, with Ah %u and Al %u, does not "
                     "follow from the scans before it",
                     scan->start, scan->end, id, scan->high_bit, scan->low_bit);
    }
}

static void check_components(struct jpeg_stream *stream, const struct jpeg_scan *scan)
{
    for (unsigned place = 0; place < scan->component_count; place++) {
        unsigned index = scan->components[place].index;
        struct jpeg_component *component = &stream->frame.components[index];
        check_tables(stream, scan, component, scan->components[place].selectors);
        if (stream->is_refined) {
            continue;
        }
        if (stream->frame.process == PROCESS_PROGRESSIVE) {
            advance_progression(stream, scan, index);
        } else if (component->is_coded) {
            JPEG_FINDING(stream, JPEG_BAD_PROGRESSION, scan->offset,
                         "component %u has a second scan in a frame that is not progressive", component->id);
        }
        component->is_coded = true;
    }
}

/* An LSE segment may come after the frame header, so what it says of the frame waits for the scan. */
static bool settle_ls_frame(struct jpeg_stream *stream)
{
    struct jpeg_frame *frame = &stream->frame;
    frame->width = frame->width ? frame->width : stream->tables.oversize_width;
    frame->height = frame->height ? frame->height : stream->tables.oversize_height;
    if (stream->tables.largest_sample >> frame->precision) {
        JPEG_FINDING(stream, JPEG_BAD_TABLE, frame->offset,
                     "the largest sample is given as %u, which does not fit in %u bits",
                     stream->tables.largest_sample, frame->precision);
    }
    if (frame->width == 0) {
        JPEG_FINDING(stream, JPEG_BAD_FRAME_HEADER, frame->offset,
                     "the width is 0, and no LSE segment gives it");
    }
    return frame->width > 0;
}

bool jpeg_read_scan_header(struct jpeg_stream *stream, struct jpeg_segment *segment, struct jpeg_scan *scan)
{
    const struct jpeg_frame *frame = &stream->frame;
    struct reader *body = &segment->body;
    *scan = (struct jpeg_scan){.offset = segment->offset, .component_count = reader_u8(body)};
    if (!frame->marker) {
        JPEG_FINDING(stream, JPEG_UNEXPECTED_MARKER, scan->offset,
                     "a scan starts at byte %s, before any frame", GROUPED(scan->offset));
    }
    if (!jpeg_expect_size(stream, segment, FIXED_SIZE + COMPONENT_SIZE * scan->component_count) ||
        !frame->is_sound) {
        return false;
    }
    if (scan->component_count == 0 || scan->component_count > SCAN_COMPONENT_LIMIT) {
        JPEG_FINDING(stream, JPEG_BAD_SCAN_HEADER, scan->offset, "the scan has %u components, outside 1 to 4",
                     scan->component_count);
        return false;
    }
    if (!read_components(stream, body, scan) || (frame->process == PROCESS_LS && !settle_ls_frame(stream))) {
        return false;
    }
    scan->start = reader_u8(body);
    scan->end = reader_u8(body);
    unsigned approximation = reader_u8(body);
    scan->high_bit = approximation >> 4;
    scan->low_bit = approximation & 15;
    if (!are_parameters_allowed(frame, scan)) {
        JPEG_FINDING(stream, JPEG_BAD_SCAN_HEADER, scan->offset,
                     "%s does not allow a scan of %u components with Ss %u, Se %u, Ah %u and Al %u",
                     jpeg_marker_name(frame->marker), scan->component_count, scan->start, scan->end,
                     scan->high_bit, scan->low_bit);
        return false;
    }
    if (frame->process < PROCESS_PROGRESSIVE) {
        settle_sequential_parameters(stream, scan);
    }
    stream->is_lossy |= scan->low_bit > 0 || (frame->process == PROCESS_LS && scan->start > 0);
    check_components(stream, scan);
    return true;
}
