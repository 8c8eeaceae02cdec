/* An image: its descriptor (20), its colour table (21) and its data (22). */
#include "parsers/formats/gif/lzw.h"
#include "parsers/formats/gif/stream.h"

#include <stdio.h>

#define INTERLACE_FLAG 0x40
#define FRAMES_LISTED 16
#define LONGEST_STRING 4096
#define NARROWEST_CODE 3

/* Encoders that write the end code at the wrong width, or a pixel too many, leave no more than this. */
#define UNTIDY_BYTES 2

struct image {
    unsigned left;
    unsigned top;
    unsigned width;
    unsigned height;
    unsigned flags;
    unsigned local_colors;
};

static void describe(struct gif_stream *stream, const struct image *image)
{
    if (stream->image_count == 1) {
        property_boolean(stream->context, "gif.interlaced", image->flags & INTERLACE_FLAG);
    }
    if (stream->image_count > FRAMES_LISTED) {
        return;
    }
    char text[sizeof "65535x65535+65535+65535"];
    snprintf(text, sizeof text, "%ux%u+%u+%u", (uint16_t)image->width, (uint16_t)image->height,
             (uint16_t)image->left, (uint16_t)image->top);
    property_add_text(stream->context, "gif.frames", span_of_string(text));
    property_add_integer(stream->context, "gif.local_colors", image->local_colors);
    if (!stream->is_87a) {
        unsigned transparent = stream->control.transparent_index;
        property_add_integer(stream->context, "gif.delays", stream->control.delay);
        property_add_integer(stream->context, "gif.disposals", stream->control.disposal);
        property_add_integer(stream->context, "gif.transparent_indices",
                             transparent == NO_INDEX ? -1 : (int)transparent);
    }
}

static void check_decoded(struct gif_stream *stream, const struct lzw_image *coded,
                          struct lzw_outcome outcome)
{
    bool is_complete = outcome.pixels == coded->pixel_count;
    bool is_nearly_read = outcome.unread_bytes <= UNTIDY_BYTES;
    if (outcome.ending == LZW_UNDEFINED_CODE && !(is_complete && is_nearly_read)) {
        GIF_FINDING(stream, GIF_CORRUPT_DATA, outcome.offset,
                    "image %s uses the undefined code %u before byte %s, after %s of %s pixels",
                    GROUPED(stream->image_count), outcome.last_code, GROUPED(outcome.offset),
                    GROUPED(outcome.pixels), GROUPED(coded->pixel_count));
    } else if (outcome.ending == LZW_SURPLUS && !(is_complete && is_nearly_read)) {
        GIF_FINDING(stream, GIF_WRONG_PIXEL_COUNT, outcome.offset,
                    "the data of image %s holds more than its %s pixels", GROUPED(stream->image_count),
                    GROUPED(coded->pixel_count));
    } else if (!is_complete) {
        GIF_FINDING(stream, GIF_WRONG_PIXEL_COUNT, outcome.offset,
                    "the data of image %s ends after %s of its %s pixels", GROUPED(stream->image_count),
                    GROUPED(outcome.pixels), GROUPED(coded->pixel_count));
    } else if (outcome.ending != LZW_END_CODE) {
        GIF_FINDING(stream, GIF_UNTIDY_DATA_END, outcome.offset, "no end code follows an image's last pixel");
    } else if (!is_nearly_read) {
        GIF_FINDING(stream, GIF_UNTIDY_DATA_END, outcome.offset, "%s bytes follow an image's end code",
                    GROUPED(outcome.unread_bytes));
    }
    if (outcome.stray_index && is_complete) {
        GIF_FINDING(stream, GIF_INDEX_BEYOND_TABLE, outcome.offset,
                    "image %s uses entry %u of a table of %u colours", GROUPED(stream->image_count),
                    outcome.stray_index, coded->color_count);
    }
}

static void read_data(struct gif_stream *stream, const struct image *image)
{
    struct reader *file = stream->file;
    struct lzw_image coded = {reader_u8(file), (uint64_t)image->width * image->height,
                              image->local_colors ? image->local_colors : stream->global_colors,
                              stream->control.transparent_index};
    bool is_decodable = coded.code_size >= LZW_LEAST_CODE_SIZE && coded.code_size <= LZW_GREATEST_CODE_SIZE;
    if (is_decodable && stream->context->options->deep) {
        struct lzw_outcome outcome = gif_follow_lzw(file, coded);
        if (!file->failed) {
            check_decoded(stream, &coded, outcome);
        }
        return;
    }
    uint64_t start = file->offset;
    gif_skip_sub_blocks(file);
    if (file->failed) {
        return;
    }
    uint64_t size = file->offset - start - 1;
    if (!is_decodable) {
        GIF_FINDING(stream, GIF_BAD_CODE_SIZE, start - 1, "image %s has code size %u, outside 2 to 11",
                    GROUPED(stream->image_count), coded.code_size);
    } else if (size * 8 / NARROWEST_CODE * LONGEST_STRING < coded.pixel_count) {
        GIF_FINDING(stream, GIF_WRONG_PIXEL_COUNT, start,
                    "the data of image %s has %s bytes, too few for %s pixels", GROUPED(stream->image_count),
                    GROUPED(size), GROUPED(coded.pixel_count));
    }
}

void gif_read_image(struct gif_stream *stream, uint64_t offset)
{
    struct reader *file = stream->file;
    struct image image;
    image.left = reader_u16(file);
    image.top = reader_u16(file);
    image.width = reader_u16(file);
    image.height = reader_u16(file);
    image.flags = reader_u8(file);
    image.local_colors = gif_skip_color_table(file, image.flags);
    if (file->failed) {
        return;
    }
    stream->image_count++;
    stream->most_colors = (unsigned)max_u64(stream->most_colors, image.local_colors);
    if (!image.width || !image.height || image.left + image.width > stream->width ||
        image.top + image.height > stream->height) {
        GIF_FINDING(stream, GIF_OUTSIDE_SCREEN, offset,
                    "an image of %ux%u stands at (%u, %u) on a screen of %ux%u", image.width, image.height,
                    image.left, image.top, stream->width, stream->height);
    }
    if (!image.local_colors && !stream->global_colors) {
        GIF_FINDING(stream, GIF_NO_COLOR_TABLE, offset, "an image has no colour table");
    }
    describe(stream, &image);
    read_data(stream, &image);
    OUTLINE(stream->context, offset, file->offset - offset, "image %s", GROUPED(stream->image_count));
    stream->control = (struct gif_control){.transparent_index = NO_INDEX};
}
