/* The zlib stream of the image or of a frame. By default, its header and whether it is long enough; with
 * --deep, its checksum, its size and the start of each row. */
#include "parsers/formats/png/stream.h"
#include "parsers/formats/png/window.h"

#include <stdio.h>

#define LAST_FILTER 4
#define ZLIB_FRAMING_SIZE 6
#define BEST_DEFLATE_RATIO 1032 /* 258 bytes in two bits */
#define INDEXED_ROW_LIMIT (16 * MIB)
#define INFLATED_LIMIT (64 * GIB)

struct interlace_pass {
    unsigned left;
    unsigned top;
    unsigned step_across;
    unsigned step_down;
};

/* 8.2, with the one pass of a picture that is not interlaced at the end. */
#define ADAM7_PASSES 7
static const struct interlace_pass passes[] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                               {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}, {0, 0, 1, 1}};

struct png_name_text {
    char text[sizeof "the data of frame " + sizeof(struct number_text)];
};

static struct png_name_text name_of(const struct png_pixels *pixels)
{
    struct png_name_text name = {"the image data"};
    if (pixels->frame_number) {
        snprintf(name.text, sizeof name.text, "the data of frame %s", GROUPED(pixels->frame_number));
    }
    return name;
}

static uint64_t row_size_of(const struct png_header *header, uint64_t width)
{
    return (width * header->channels * header->bit_depth + 7) / 8;
}

/* Moves to the next pass that has pixels, if there is one. */
static bool start_pass(const struct png_header *header, struct png_pixels *pixels)
{
    while (pixels->next_pass < (header->is_interlaced ? ADAM7_PASSES : COUNT_OF(passes))) {
        const struct interlace_pass *pass = &passes[pixels->next_pass++];
        pixels->pass_width = (pixels->width + pass->step_across - 1 - pass->left) / pass->step_across;
        pixels->rows_left = (pixels->height + pass->step_down - 1 - pass->top) / pass->step_down;
        pixels->row_size = row_size_of(header, pixels->pass_width);
        if (pixels->pass_width && pixels->rows_left) {
            return true;
        }
    }
    return false;
}

/* UINT64_MAX if it is more than that. */
static uint64_t inflated_size(const struct png_header *header, struct png_pixels pixels)
{
    uint64_t total = 0;
    while (start_pass(header, &pixels)) {
        uint64_t size = 0;
        if (__builtin_mul_overflow(pixels.row_size + 1, pixels.rows_left, &size) ||
            __builtin_add_overflow(total, size, &total)) {
            return UINT64_MAX;
        }
    }
    return total;
}

static void stop_checking_indices(struct png_stream *stream)
{
    arena_free(stream->context, stream->pixels.row);
    arena_free(stream->context, stream->pixels.row_above);
    stream->pixels.row = stream->pixels.row_above = NULL;
}

static void start_decoding(struct png_stream *stream)
{
    struct png_pixels *pixels = &stream->pixels;
    const struct png_header *header = &stream->header;
    if (pixels->expected_size > INFLATED_LIMIT - stream->inflated_size) {
        limit_exceeded(stream->context, pixels->offset,
                       "the pixels take more than the %s bytes that --deep inflates",
                       GROUPED(INFLATED_LIMIT));
        return;
    }
    stream->inflated_size += pixels->expected_size;
    if (stream->inflater) {
        inflate_reset(stream->inflater, pixels->expected_size);
    } else {
        stream->inflater = inflate_create(stream->context, pixels->expected_size);
    }
    pixels->is_decoding = stream->inflater != NULL;
    uint64_t row_size = row_size_of(header, pixels->width);
    if (header->color_type == COLOR_INDEXED && stream->palette_size &&
        stream->palette_size < 1U << header->bit_depth && row_size <= INDEXED_ROW_LIMIT) {
        pixels->row = arena_resize(stream->context, NULL, row_size, 1);
        pixels->row_above = arena_resize(stream->context, NULL, row_size, 1);
        pixels->is_decoding &= pixels->row && pixels->row_above;
    }
}

void png_open_pixels(struct png_stream *stream, uint64_t offset, uint32_t width, uint32_t height,
                     uint64_t frame_number)
{
    struct png_pixels *pixels = &stream->pixels;
    png_close_pixels(stream);
    *pixels = (struct png_pixels){.offset = offset,
                                  .frame_number = frame_number,
                                  .width = width,
                                  .height = height,
                                  .next_pass = stream->header.is_interlaced ? 0 : ADAM7_PASSES};
    pixels->is_open = stream->header.is_sound && !stream->is_foreign && width > 0;
    if (pixels->is_open) {
        pixels->expected_size = inflated_size(&stream->header, *pixels);
        /* A size that the file cannot hold is a finding, which png_close_pixels() makes, and not a limit. */
        if (stream->context->options->deep &&
            pixels->expected_size / BEST_DEFLATE_RATIO < stream->file_size) {
            start_decoding(stream);
        }
    }
}

void png_abandon_pixels(struct png_stream *stream)
{
    png_window_close(stream->pixels.window);
    stream->pixels.window = NULL;
    stop_checking_indices(stream);
    stream->pixels.is_open = false;
    stream->pixels.is_decoding = false;
}

static void start_row(struct png_stream *stream, unsigned filter)
{
    struct png_pixels *pixels = &stream->pixels;
    if (pixels->rows_left == 0) {
        start_pass(&stream->header, pixels);
        pixels->has_row_above = false;
    }
    pixels->rows_left--;
    pixels->row_number++;
    pixels->row_left = pixels->row_size;
    pixels->filter = filter;
    if (filter > LAST_FILTER) {
        PNG_FINDING(stream, PNG_BAD_FILTER, pixels->offset, "row %s of %s has filter type %u, outside 0 to 4",
                    GROUPED(pixels->row_number), name_of(pixels).text, filter);
        png_abandon_pixels(stream);
    }
}

static void check_indices(struct png_stream *stream)
{
    unsigned largest = png_largest_index(&stream->pixels, stream->header.bit_depth);
    if (largest >= stream->palette_size) {
        PNG_FINDING(stream, PNG_INDEX_BEYOND_PALETTE, stream->pixels.offset,
                    "row %s of %s uses entry %u of a palette of %u", GROUPED(stream->pixels.row_number),
                    name_of(&stream->pixels).text, largest, stream->palette_size);
        stop_checking_indices(stream);
    }
}

/* The inflater gives no more than the rows hold. */
static void take_rows(struct png_stream *stream, struct span bytes)
{
    struct png_pixels *pixels = &stream->pixels;
    while (bytes.size && pixels->is_decoding) {
        if (pixels->row_left == 0) {
            start_row(stream, bytes.data[0]);
            bytes = span_from(bytes, 1);
        }
        size_t size = min_u64(bytes.size, pixels->row_left);
        if (pixels->row) {
            memcpy(pixels->row + (pixels->row_size - pixels->row_left), bytes.data, size);
        }
        pixels->row_left -= size;
        bytes = span_from(bytes, size);
        if (pixels->row && pixels->row_left == 0) {
            check_indices(stream);
        }
    }
}

void png_add_pixels(struct png_stream *stream, struct span compressed)
{
    struct png_pixels *pixels = &stream->pixels;
    for (size_t index = 0; index < compressed.size && pixels->compressed_size + index < ZLIB_HEADER_SIZE;
         index++) {
        pixels->zlib_header[pixels->compressed_size + index] = compressed.data[index];
    }
    if (pixels->is_decoding && pixels->compressed_size == 0 && compressed.size) {
        pixels->window = png_window_open(stream->context, compressed.data[0], pixels->expected_size);
    }
    png_window_take(pixels->window, compressed);
    pixels->compressed_size += compressed.size;
    for (struct span rows;
         pixels->is_decoding && (rows = inflate_next(stream->inflater, &compressed)).size;) {
        take_rows(stream, rows);
    }
}

static void finish_decoding(struct png_stream *stream)
{
    struct png_pixels *pixels = &stream->pixels;
    for (struct span rows; pixels->is_decoding && (rows = inflate_flush(stream->inflater)).size;) {
        take_rows(stream, rows);
    }
    if (!pixels->is_decoding) {
        return;
    }
    struct inflate_result result = inflate_result(stream->inflater);
    if (result.status == INFLATE_TOO_LARGE) {
        PNG_FINDING(stream, PNG_WRONG_DATA_SIZE, pixels->offset,
                    "%s inflates to more than the %s bytes of %ux%u pixels", name_of(pixels).text,
                    GROUPED(pixels->expected_size), pixels->width, pixels->height);
    } else if (result.status != INFLATE_DONE) {
        PNG_FINDING(stream, PNG_CORRUPT_DATA, pixels->offset, "%s %s, after %s of %s bytes",
                    name_of(pixels).text, inflate_status_text(result.status), GROUPED(result.produced),
                    GROUPED(pixels->expected_size));
    } else if (result.produced < pixels->expected_size) {
        PNG_FINDING(stream, PNG_WRONG_DATA_SIZE, pixels->offset,
                    "%s inflates to %s bytes, but %ux%u pixels take %s", name_of(pixels).text,
                    GROUPED(result.produced), pixels->width, pixels->height, GROUPED(pixels->expected_size));
    } else if (png_window_is_passed(pixels->window)) {
        PNG_FINDING(stream, PNG_CORRUPT_DATA, pixels->offset,
                    "%s refers further back than the window of %s bytes that it declares",
                    name_of(pixels).text, GROUPED(png_window_size(pixels->zlib_header[0])));
    } else if (result.trailing) {
        PNG_FINDING(stream, PNG_PADDED_DATA, pixels->offset, "%s has %s bytes after its checksum",
                    name_of(pixels).text, GROUPED(result.trailing));
    }
}

/* 10.1: deflate with a window of at most 32 KiB and no dictionary, and check bits that make a multiple of 31.
 */
static bool is_zlib_header(unsigned header)
{
    return (header & 0x8F20) == 0x0800 && header % 31 == 0;
}

void png_close_pixels(struct png_stream *stream)
{
    struct png_pixels *pixels = &stream->pixels;
    if (!pixels->is_open) {
        return;
    }
    if (pixels->compressed_size <= ZLIB_FRAMING_SIZE + pixels->expected_size / BEST_DEFLATE_RATIO) {
        PNG_FINDING(stream, PNG_WRONG_DATA_SIZE, pixels->offset,
                    "%s has %s bytes, too few to inflate to %ux%u pixels", name_of(pixels).text,
                    GROUPED(pixels->compressed_size), pixels->width, pixels->height);
    } else if (!is_zlib_header(load_be16(pixels->zlib_header))) {
        PNG_FINDING(stream, PNG_CORRUPT_DATA, pixels->offset, "%s %s", name_of(pixels).text,
                    inflate_status_text(INFLATE_BAD_HEADER));
    } else {
        finish_decoding(stream);
    }
    png_abandon_pixels(stream);
}
