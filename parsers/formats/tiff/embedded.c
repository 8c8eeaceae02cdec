#include "parsers/formats/tiff/embedded.h"

#include "parsers/formats/jpeg/markers.h"
#include "parsers/formats/tiff/rules.h"
#include "parsers/shared/jpeg2000/codestream.h"

#include <stdio.h>

#define LIBRARY_SAMPLE_LIMIT (16 * MIB)
#define LIBRARY_PRECISION 8
#define LAST_HUFFMAN_DCT_FRAME (MARKER_SOF0 + 2)
#define LABEL_SIZE 128

extern const struct module jpeg_module;

/* JPEGTables without its end marker, and then a segment without its start marker: one whole stream. */
struct spliced_source {
    struct source source;
    struct reader head;
    struct reader tail;
    uint8_t *seam;
};

bool tiff_jpeg_suits_library(struct reader data)
{
    while (reader_skip_run(&data, MARKER_PREFIX)) {
        uint8_t marker = reader_u8(&data);
        if (marker == MARKER_SOI) {
            continue;
        }
        uint16_t length = reader_u16(&data);
        if (jpeg_is_frame_marker(marker)) {
            uint8_t precision = reader_u8(&data);
            uint64_t samples = reader_u16(&data);
            samples *= reader_u16(&data);
            samples *= reader_u8(&data);
            return marker <= LAST_HUFFMAN_DCT_FRAME && precision == LIBRARY_PRECISION &&
                   samples <= LIBRARY_SAMPLE_LIMIT;
        }
        reader_skip(&data, length < sizeof length ? UINT64_MAX : length - sizeof length);
    }
    return false;
}

static bool refill(struct source *source, uint64_t offset, size_t size)
{
    struct spliced_source *spliced = (struct spliced_source *)source;
    uint64_t head_size = reader_size(&spliced->head);
    uint64_t tail_start = max_u64(offset, head_size) - head_size;
    struct reader tail = reader_slice(&spliced->tail, tail_start, reader_size(&spliced->tail) - tail_start);
    struct span window = span_of(spliced->seam, size);
    if (offset >= head_size) {
        window = reader_peek_some(&tail, size);
    } else {
        struct reader head = reader_slice(&spliced->head, offset, min_u64(size, head_size - offset));
        size_t from_head = reader_size(&head);
        tail.failed = !reader_copy(&head, spliced->seam, from_head);
        reader_copy(&tail, spliced->seam + from_head, size - from_head);
    }
    source->window = window.data;
    source->window_offset = offset;
    source->window_size = tail.failed ? 0 : window.size;
    source->error = spliced->tail.source->error;
    return !tail.failed;
}

static void begin(const struct tiff_image *image, const struct tiff_segment *segment,
                  struct embedding *embedding, char label[LABEL_SIZE])
{
    snprintf(label, LABEL_SIZE, "%s %s of %s", tiff_segment_noun(image), GROUPED(segment->index),
             IFD_NAME(image->ifd));
    *embedding = (struct embedding){
        .label = label,
        .on_error = &tiff_rules[TIFF_CORRUPT_DATA],
        .on_warning = &tiff_rules[TIFF_IRREGULAR_DATA],
        .offset = image->ifd->file->reader.start + segment->position,
    };
    ifd_spend(image->ifd->file, segment->size);
    embedding_begin(image->context, embedding);
}

static void check_with_tables(const struct tiff_image *image, struct reader tables, struct reader data)
{
    struct spliced_source spliced = {
        .head = reader_slice(&tables, 0, reader_size(&tables) - MARKER_SIZE),
        .tail = reader_child(&data, reader_remaining(&data)),
        .seam = arena_resize(image->context, NULL, SOURCE_FETCH_LIMIT, 1),
    };
    spliced.source =
        (struct source){.size = reader_size(&spliced.head) + reader_size(&spliced.tail), .refill = refill};
    if (spliced.seam && ifd_spend(image->ifd->file, reader_size(&tables))) {
        struct reader whole = reader_of(&spliced.source);
        jpeg_module.validate(image->context, &whole);
    }
    arena_free(image->context, spliced.seam);
}

void tiff_check_embedded_jpeg(const struct tiff_image *image, const struct tiff_segment *segment)
{
    char label[LABEL_SIZE];
    struct embedding embedding;
    begin(image, segment, &embedding, label);
    struct reader data = tiff_segment_data(image, segment);
    struct reader tables = ifd_values(image->ifd, ifd_find(image->ifd, TAG_JPEG_TABLES));
    embedding.detached = reader_size(&tables) / 2 > MARKER_SIZE && reader_accept(&data, SPAN("\xFF\xD8"));
    if (embedding.detached) {
        embedding.on_warning = &rule_ignored; /* the order of the segments is of our making */
        check_with_tables(image, tables, data);
    } else {
        jpeg_module.validate(image->context, &data);
    }
    embedding_end(image->context);
}

void tiff_check_embedded_jpeg2000(const struct tiff_image *image, const struct tiff_segment *segment)
{
    char label[LABEL_SIZE];
    struct embedding embedding;
    begin(image, segment, &embedding, label);
    struct jpeg2000_summary summary;
    jpeg2000_check_frame(image->context, tiff_segment_data(image, segment), &summary);
    embedding_end(image->context);
}
