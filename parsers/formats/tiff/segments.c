#include "parsers/formats/tiff/segments.h"

#include "parsers/formats/tiff/codecs.h"
#include "parsers/formats/tiff/rules.h"

#define QUANTIZATION_TABLE_SIZE 64
#define HUFFMAN_CODE_LENGTHS 16
#define JPEG_COMPONENT_LIMIT 4

/* Writers round a strip up to a word, or two. */
#define PADDING_LIMIT 8

void tiff_segments_begin(struct tiff_segments *segments, const struct tiff_image *image)
{
    segments->image = image;
    segments->next = 0;
    segments->count = image->offsets ? image->offsets->count : 0;
    if (image->sizes) {
        segments->count = min_u64(segments->count, image->sizes->count);
    }
}

static void read_batch(const struct tiff_segments *segments, const struct ifd_entry *entry, uint64_t *numbers)
{
    const struct ifd *ifd = segments->image->ifd;
    size_t count = min_u64(SEGMENT_BATCH, segments->count - segments->next);
    if (!entry || entry->is_inline) {
        for (size_t index = 0; index < count; index++) {
            numbers[index] = ifd_integer_at(ifd, entry, index, 0);
        }
        return;
    }
    size_t width = ifd_type_size(entry->type);
    struct reader values = ifd_values(ifd, entry);
    reader_skip(&values, segments->next * width);
    ifd_spend(ifd->file, count * width);
    for (size_t index = 0; index < count; index++) {
        numbers[index] = width == sizeof(uint32_t) ? reader_u32(&values) : reader_unsigned(&values, width);
    }
}

bool tiff_segments_next(struct tiff_segments *segments, struct tiff_segment *segment)
{
    const struct tiff_image *image = segments->image;
    if (segments->next == segments->count || context_stopped(image->context)) {
        return false;
    }
    size_t slot = segments->next % SEGMENT_BATCH;
    if (slot == 0) {
        read_batch(segments, image->offsets, segments->positions);
        read_batch(segments, image->sizes, segments->sizes);
    }
    *segment = (struct tiff_segment){
        .index = segments->next++, .position = segments->positions[slot], .size = segments->sizes[slot]};
    if (segment->index < image->segment_count) {
        segment->plane = segment->index / image->segments_in_a_plane;
        segment->rows = image->segment_height;
        if (!image->is_tiled) {
            segment->first_row = segment->index % image->segments_in_a_plane * image->segment_height;
            segment->rows = min_u64(segment->rows, image->height - segment->first_row);
        }
        segment->decoded_size = tiff_decoded_size(image, segment->plane, segment->rows);
    }
    return true;
}

struct reader tiff_segment_data(const struct tiff_image *image, const struct tiff_segment *segment)
{
    struct reader data = reader_slice(&image->ifd->file->reader, segment->position, segment->size);
    data.little_endian = false;
    return data;
}

static void check_count(const struct tiff_image *image)
{
    const struct ifd_entry *offsets = image->offsets;
    if (image->sizes && offsets->count != image->sizes->count) {
        finding(image->context, &tiff_rules[TIFF_SEGMENT_COUNT], offsets->offset,
                "%s has offsets for %s %ss, but sizes for %s", IFD_NAME(image->ifd), GROUPED(offsets->count),
                tiff_segment_noun(image), GROUPED(image->sizes->count));
    } else if (image->segment_count && offsets->count != image->segment_count) {
        bool is_short = offsets->count < image->segment_count;
        finding(image->context, &tiff_rules[is_short ? TIFF_SEGMENT_COUNT : TIFF_IRREGULAR_LAYOUT],
                offsets->offset, "%s has %s %ss, where its size calls for %s", IFD_NAME(image->ifd),
                GROUPED(offsets->count), tiff_segment_noun(image), GROUPED(image->segment_count));
    }
}

static bool check_inside(const struct tiff_image *image, const struct tiff_segment *segment, const char *noun)
{
    const struct reader *file = &image->ifd->file->reader;
    if (!reader_holds(file, segment->position, segment->size)) {
        finding(image->context, &tiff_rules[TIFF_SEGMENT_OUTSIDE],
                file->start + min_u64(segment->position, reader_size(file)),
                "%s %s of %s has %s bytes from byte %s, and so passes the end of the file (%s)", noun,
                GROUPED(segment->index), IFD_NAME(image->ifd), GROUPED(segment->size),
                GROUPED(segment->position), GROUPED(reader_size(file)));
        return false;
    }
    return true;
}

/* A size may be too generous, so only the bytes that a decoder is sure to read count as overlap. */
static void check_place(const struct tiff_image *image, const struct tiff_segment *segment)
{
    const struct ifd *ifd = image->ifd;
    uint64_t used =
        image->compression == COMPRESSION_NONE ? min_u64(segment->size, segment->decoded_size) : 1;
    uint64_t entries_end =
        ifd->position + ifd->size - (ifd->file->is_big ? sizeof(uint64_t) : sizeof(uint32_t));
    bool is_on_header = segment->position < ifd->file->header_size;
    if (is_on_header || (segment->position < entries_end && segment->position + used > ifd->position)) {
        finding(image->context, &tiff_rules[TIFF_SEGMENT_MISPLACED], image->offsets->offset,
                "%s %s of %s, at byte %s, overlaps the %s", tiff_segment_noun(image), GROUPED(segment->index),
                IFD_NAME(ifd), GROUPED(segment->position), is_on_header ? "header" : "directory");
    }
}

static void check_size(const struct tiff_image *image, const struct tiff_codec *codec,
                       const struct tiff_segment *segment)
{
    uint64_t least = max_u64(1, codec->best_ratio ? segment->decoded_size / codec->best_ratio : 0);
    if (segment->size < least) {
        finding(image->context, &tiff_rules[TIFF_SEGMENT_TOO_SMALL], image->sizes->offset,
                "%s %s of %s has %s bytes, where its pixels need at least %s", tiff_segment_noun(image),
                GROUPED(segment->index), IFD_NAME(image->ifd), GROUPED(segment->size), GROUPED(least));
    } else if (image->compression == COMPRESSION_NONE && segment->size - least >= PADDING_LIMIT) {
        /* Many writers fill the last strip up. */
        uint64_t rows = ifd_integer(image->ifd, TAG_ROWS_PER_STRIP, 0);
        if (segment->size > tiff_decoded_size(image, 0, max_u64(rows, image->segment_height))) {
            finding(image->context, &tiff_rules[TIFF_IRREGULAR_LAYOUT], image->sizes->offset,
                    "%s %s of %s has %s bytes, where its pixels take %s", tiff_segment_noun(image),
                    GROUPED(segment->index), IFD_NAME(image->ifd), GROUPED(segment->size), GROUPED(least));
        }
    }
}

static void check_old_jpeg_tables(const struct tiff_image *image, uint16_t tag, bool is_huffman)
{
    const struct ifd *ifd = image->ifd;
    const struct ifd_entry *entry = ifd_find_integers(ifd, tag);
    for (uint64_t index = 0; entry && index < min_u64(entry->count, JPEG_COMPONENT_LIMIT); index++) {
        struct tiff_segment table = {.index = index,
                                     .position = ifd_integer_at(ifd, entry, index, 0),
                                     .size = is_huffman ? HUFFMAN_CODE_LENGTHS : QUANTIZATION_TABLE_SIZE};
        struct reader counts = tiff_segment_data(image, &table);
        while (is_huffman && table.position && reader_remaining(&counts)) {
            table.size += reader_u8(&counts);
        }
        check_inside(image, &table, "JPEG table");
    }
}

static void check_old_jpeg(const struct tiff_image *image)
{
    struct tiff_segment stream = {.position = ifd_integer(image->ifd, TAG_JPEG_INTERCHANGE_FORMAT, 0),
                                  .size = ifd_integer(image->ifd, TAG_JPEG_INTERCHANGE_FORMAT_LENGTH, 0)};
    /* Where strips hold the data, writers give any length, and Technical Note 2 has readers ignore it. */
    stream.size = image->offsets ? 0 : stream.size;
    if (stream.position) {
        check_inside(image, &stream, "JPEG stream");
    } else if (image->compression == COMPRESSION_OLD_JPEG) {
        check_old_jpeg_tables(image, TAG_JPEG_Q_TABLES, false);
        check_old_jpeg_tables(image, TAG_JPEG_DC_TABLES, true);
        check_old_jpeg_tables(image, TAG_JPEG_AC_TABLES, true);
    }
}

void tiff_check_segments(const struct tiff_image *image, bool may_be_sparse)
{
    check_old_jpeg(image);
    if (!image->offsets) {
        return;
    }
    check_count(image);
    const struct tiff_codec *codec = tiff_codec(image->compression);
    uint64_t absent = 0;
    struct tiff_segments segments;
    tiff_segments_begin(&segments, image);
    for (struct tiff_segment segment; tiff_segments_next(&segments, &segment);) {
        if (may_be_sparse && segment.position == 0 && segment.size == 0) {
            absent++;
        } else if (check_inside(image, &segment, tiff_segment_noun(image)) && segment.rows && image->sizes) {
            OUTLINE(image->context, image->ifd->file->reader.start + segment.position, segment.size,
                    "%s %s of %s", tiff_segment_noun(image), GROUPED(segment.index), IFD_NAME(image->ifd));
            check_place(image, &segment);
            check_size(image, codec, &segment);
        }
    }
    if (absent) {
        finding(image->context, &tiff_rules[TIFF_SPARSE], image->offsets->offset,
                "%s of the %s %ss of %s have no data", GROUPED(absent), GROUPED(segments.count),
                tiff_segment_noun(image), IFD_NAME(image->ifd));
    }
}
