/* A scan's coded data: its restart markers, its size, and the DNL segment that may end it. */
#include "parsers/formats/jpeg/entropy.h"
#include "parsers/formats/jpeg/stream.h"

#define SECTOR 512

struct coded_data {
    uint64_t start;
    uint64_t end; /* where the fill bytes of the marker after it start */
    uint64_t restart_count;
    uint64_t last_restart_end;
    unsigned next_restart;
    uint8_t next_marker; /* 0 if the data is cut */
    bool is_sector_zero; /* as far as the current sector has been read */
    uint64_t zero_sectors;
    uint64_t first_zero_sector;
};

struct geometry {
    uint64_t mcus_in_row;
    uint64_t mcu_count;
    uint64_t unit_count; /* blocks, or samples in the lossless processes */
};

/* Looks at one byte in each sector, unless that is zero. */
static void count_zero_sectors(struct coded_data *data, uint64_t offset, struct span bytes)
{
    static const uint8_t zeros[SECTOR];
    for (size_t index = 0; index < bytes.size;) {
        size_t place = (offset + index) % SECTOR;
        size_t size = min_u64(SECTOR - place, bytes.size - index);
        data->is_sector_zero = (place == 0 || data->is_sector_zero) && bytes.data[index] == 0 &&
                               memcmp(bytes.data + index, zeros, size) == 0;
        index += size;
        if (data->is_sector_zero && place + size == SECTOR && data->zero_sectors++ == 0) {
            data->first_zero_sector = offset + index - SECTOR;
        }
    }
}

static void note_restart(struct jpeg_stream *stream, struct coded_data *data, unsigned number)
{
    uint64_t offset = stream->file->offset - MARKER_SIZE;
    if (number != data->next_restart) {
        JPEG_FINDING(stream, JPEG_RESTART_SEQUENCE, offset,
                     "RST%u stands at byte %s, where RST%u was expected", number, GROUPED(offset),
                     data->next_restart);
    }
    data->next_restart = (number + 1) % RESTART_MODULUS;
    data->restart_count++;
    data->last_restart_end = stream->file->offset;
}

/* Takes the marker at hand, unless it ends the scan. */
static bool take_inner_marker(struct jpeg_stream *stream, struct coded_data *data, uint8_t least_code)
{
    struct reader *file = stream->file;
    struct reader ahead = *file;
    data->end = file->offset;
    data->is_sector_zero = false;
    reader_skip_run(&ahead, MARKER_PREFIX);
    uint8_t marker = reader_u8(&ahead);
    if (ahead.failed || (marker >= MARKER_SOF0 && !jpeg_is_restart(marker))) {
        data->next_marker = marker;
        reader_skip(file, ahead.offset - file->offset - (ahead.failed ? 0 : MARKER_SIZE));
        return false;
    }
    *file = ahead;
    if (jpeg_is_restart(marker)) {
        note_restart(stream, data, marker - MARKER_RST0);
    } else if (marker < least_code) {
        JPEG_FINDING(stream, JPEG_PADDED_DATA, data->end,
                     "fill bytes at byte %s are followed by data, and not by a marker", GROUPED(data->end));
    } else {
        JPEG_FINDING(stream, JPEG_UNEXPECTED_MARKER, data->end,
                     "the reserved marker 0xFF%02X stands at byte %s, in coded data", marker,
                     GROUPED(data->end));
    }
    return true;
}

/* Leaves the file at the marker that follows. */
static struct coded_data read_coded_data(struct jpeg_stream *stream)
{
    struct reader *file = stream->file;
    struct coded_data data = {.start = file->offset};
    uint8_t least_code = stream->frame.process == PROCESS_LS ? LEAST_LS_CODE : LEAST_CODE;
    for (struct span bytes; (bytes = reader_peek_some(file, MARKER_SIZE)).size >= MARKER_SIZE;) {
        size_t index = jpeg_find_marker(bytes, least_code);
        count_zero_sectors(&data, file->offset, span_first(bytes, index));
        reader_skip(file, index);
        if (index + 1 < bytes.size && !take_inner_marker(stream, &data, least_code)) {
            return data;
        }
    }
    reader_skip(file, reader_remaining(file));
    data.end = file->offset;
    return data;
}

/* B.2.5; JPEG-LS allows three and four bytes (T.87, C.2.6). */
static void read_number_of_lines(struct jpeg_stream *stream)
{
    struct jpeg_segment segment = {.marker = MARKER_DNL, .offset = stream->file->offset};
    reader_skip(stream->file, MARKER_SIZE);
    if (!jpeg_open_segment(stream, &segment)) {
        return;
    }
    uint64_t size = reader_size(&segment.body);
    if ((stream->frame.process == PROCESS_LS && (size == 3 || size == 4)) ||
        jpeg_expect_size(stream, &segment, 2)) {
        stream->frame.height = (uint32_t)reader_unsigned(&segment.body, size);
    }
}

/* How many data units a component of the scan has in each minimum coded unit. */
static unsigned units_of(const struct jpeg_frame *frame, const struct jpeg_scan *scan, unsigned place)
{
    const struct jpeg_component *component = &frame->components[scan->components[place].index];
    return scan->component_count == 1 ? 1U : component->horizontal * component->vertical;
}

/* A.2. In JPEG-LS a minimum coded unit is a line, or a group of lines (T.87, annex B). */
static struct geometry geometry_of(const struct jpeg_frame *frame, const struct jpeg_scan *scan)
{
    unsigned side = frame->process < PROCESS_LOSSLESS ? BLOCK_SIDE : 1;
    const struct jpeg_component *first = &frame->components[scan->components[0].index];
    bool is_alone = scan->component_count == 1;
    uint64_t columns = jpeg_divide_up((uint64_t)frame->width * (is_alone ? first->horizontal : 1),
                                      frame->most_horizontal * side);
    uint64_t rows = jpeg_divide_up((uint64_t)frame->height * (is_alone ? first->vertical : 1),
                                   frame->most_vertical * side);
    if (frame->process == PROCESS_LS) {
        return (struct geometry){1, rows, 0};
    }
    unsigned units_in_mcu = 0;
    for (unsigned place = 0; place < scan->component_count; place++) {
        units_in_mcu += units_of(frame, scan, place);
    }
    return (struct geometry){columns, columns * rows, columns * rows * units_in_mcu};
}

static void check_restart_count(struct jpeg_stream *stream, const struct jpeg_scan *scan,
                                const struct coded_data *data, struct geometry geometry)
{
    uint32_t interval = stream->tables.restart_interval;
    uint64_t expected = interval ? (geometry.mcu_count - 1) / interval : 0;
    if (stream->frame.process == PROCESS_LOSSLESS && interval % geometry.mcus_in_row) {
        JPEG_FINDING(stream, JPEG_BAD_SCAN_HEADER, scan->offset,
                     "the restart interval of %u is not a whole number of rows of %s units", interval,
                     GROUPED(geometry.mcus_in_row));
    }
    if (interval && data->restart_count == expected + 1 && data->last_restart_end == data->end &&
        geometry.mcu_count % interval == 0) {
        JPEG_FINDING(stream, JPEG_PADDED_DATA, data->end - MARKER_SIZE,
                     "a restart marker follows the last interval of the scan");
    } else if (data->restart_count != expected) {
        JPEG_FINDING(stream, JPEG_RESTART_COUNT, scan->offset,
                     "scan %s has %s restart markers, but %s coded units at an interval of %s call for %s",
                     GROUPED(stream->scan_count), GROUPED(data->restart_count), GROUPED(geometry.mcu_count),
                     GROUPED(interval), GROUPED(expected));
    }
}

/* No Huffman code is shorter than a bit. A sequential block takes two codes, and a sample or a DC value one.
 */
static uint64_t least_size(const struct jpeg_frame *frame, const struct jpeg_scan *scan,
                           struct geometry geometry)
{
    if (frame->is_arithmetic) {
        return 0; /* Final zero bytes may be dropped (D.1.8), and they may be all there is. */
    }
    if (frame->process == PROCESS_LS || (frame->process == PROCESS_PROGRESSIVE && scan->start > 0)) {
        return 1;
    }
    return jpeg_divide_up(geometry.unit_count * (frame->process < PROCESS_PROGRESSIVE ? 2 : 1), 8);
}

/* Zero bits are a flat area where they code an end of block. Where they code a coefficient, they would be
 * block after block with one value in all 63 places. */
static bool are_zeros_implausible(const struct jpeg_stream *stream, const struct jpeg_scan *scan)
{
    if (stream->frame.process >= PROCESS_LOSSLESS || stream->frame.is_arithmetic || scan->end == 0 ||
        scan->high_bit) {
        return false;
    }
    for (unsigned place = 0; place < scan->component_count; place++) {
        unsigned slot = scan->components[place].selectors & 15;
        if (slot < TABLE_SLOTS && (stream->tables.huffman[CLASS_AC][slot].first_symbol & 15)) {
            return true;
        }
    }
    return false;
}

/* Has to be done now, as the next scan may redefine the tables. What it finds waits for jpeg_decode(). */
static void follow_codes(struct jpeg_stream *stream, const struct jpeg_scan *scan,
                         const struct coded_data *data, struct geometry geometry)
{
    const struct jpeg_frame *frame = &stream->frame;
    if (frame->is_arithmetic || frame->process == PROCESS_PROGRESSIVE || frame->process == PROCESS_LS ||
        !stream->tables.has_huffman || stream->has_extensions) {
        return;
    }
    struct huffman_scan codes = {
        .data = reader_slice(stream->file, data->start - stream->file->start, data->end - data->start),
        .is_lossless = frame->process == PROCESS_LOSSLESS,
        .mcu_count = geometry.mcu_count,
        .restart_interval = stream->tables.restart_interval,
        .component_count = scan->component_count,
    };
    for (unsigned place = 0; place < scan->component_count; place++) {
        unsigned selectors = scan->components[place].selectors;
        codes.components[place].units = units_of(frame, scan, place);
        codes.components[place].table_offsets[CLASS_DC] =
            stream->tables.huffman[CLASS_DC][selectors >> 4].offset;
        codes.components[place].table_offsets[CLASS_AC] =
            codes.is_lossless ? 0 : stream->tables.huffman[CLASS_AC][selectors & 15].offset;
    }
    struct huffman_outcome outcome = jpeg_follow_huffman(stream->context, &codes);
    stream->scans_followed++;
    if (outcome.ending > stream->worst_outcome.ending) {
        stream->worst_outcome = outcome;
        stream->worst_scan = stream->scan_count;
    }
}

static void check_coded_data(struct jpeg_stream *stream, const struct jpeg_scan *scan,
                             const struct coded_data *data)
{
    struct geometry geometry = geometry_of(&stream->frame, scan);
    stream->block_visits += geometry.unit_count;
    check_restart_count(stream, scan, data, geometry);
    uint64_t least = least_size(&stream->frame, scan, geometry);
    if (data->end - data->start < least) {
        JPEG_FINDING(stream, JPEG_SCAN_TOO_SHORT, scan->offset,
                     "scan %s has %s bytes, but a picture of %ux%u takes at least %s",
                     GROUPED(stream->scan_count), GROUPED(data->end - data->start), stream->frame.width,
                     stream->frame.height, GROUPED(least));
    }
    if (data->zero_sectors && are_zeros_implausible(stream, scan)) {
        JPEG_FINDING(stream, JPEG_ZEROED_DATA, data->first_zero_sector,
                     "%s bytes of scan %s are whole sectors of zeros, the first at byte %s",
                     GROUPED(data->zero_sectors * SECTOR), GROUPED(stream->scan_count),
                     GROUPED(data->first_zero_sector));
    }
    if (stream->is_deep && jpeg_is_sound(stream)) {
        follow_codes(stream, scan, data, geometry);
    }
}

void jpeg_read_scan(struct jpeg_stream *stream, struct jpeg_segment *segment)
{
    struct jpeg_frame *frame = &stream->frame;
    struct jpeg_scan scan;
    stream->scan_count++;
    frame->scan_count++;
    frame->is_sound = jpeg_read_scan_header(stream, segment, &scan);
    struct coded_data data = read_coded_data(stream);
    OUTLINE(stream->context, data.start, data.end - data.start, "coded data");
    if (data.next_marker == MARKER_DNL && frame->scan_count == 1) {
        read_number_of_lines(stream);
    }
    if (!frame->is_sound || !data.next_marker || stream->file->failed) {
        return;
    }
    if (frame->height == 0) {
        JPEG_FINDING(stream, JPEG_MISSING_HEIGHT, data.end,
                     "the height is still 0 at byte %s, after the first scan", GROUPED(data.end));
        frame->is_sound = false;
    } else if (!stream->is_refined) {
        check_coded_data(stream, &scan, &data);
    }
}
