/* What is known of one PNG datastream, and the readers of its chunks. Private to this folder. Clauses are
 * those of the W3C's third edition. */
#ifndef ASSAY_PARSERS_FORMATS_PNG_STREAM_H
#define ASSAY_PARSERS_FORMATS_PNG_STREAM_H

#include "parsers/core/module.h"
#include "parsers/formats/png/rules.h"
#include "parsers/shared/exif/exif.h"
#include "parsers/shared/inflate/inflate.h"

#define PNG_INTEGER_LIMIT 0x7FFFFFFFU
#define KEYWORD_LIMIT 79
#define ZLIB_HEADER_SIZE 2

/* A finding of one of our rules. */
#define PNG_FINDING(stream, rule, ...) finding((stream)->context, &png_rules[rule], __VA_ARGS__)

enum png_color_type {
    COLOR_GREY = 0,
    COLOR_TRUE = 2,
    COLOR_INDEXED = 3,
    COLOR_GREY_ALPHA = 4,
    COLOR_TRUE_ALPHA = 6,
};

/* The bits of a colour type. */
#define HAS_COLOR 2
#define HAS_ALPHA 4

enum png_chunk_kind {
    CHUNK_IDAT,
    CHUNK_IHDR,
    CHUNK_IEND,
    CHUNK_PLTE,
    CHUNK_TRNS,
    CHUNK_CHRM,
    CHUNK_GAMA,
    CHUNK_ICCP,
    CHUNK_SBIT,
    CHUNK_SRGB,
    CHUNK_CICP,
    CHUNK_MDCV,
    CHUNK_CLLI,
    CHUNK_TEXT,
    CHUNK_ZTXT,
    CHUNK_ITXT,
    CHUNK_BKGD,
    CHUNK_HIST,
    CHUNK_PHYS,
    CHUNK_SPLT,
    CHUNK_EXIF,
    CHUNK_TIME,
    CHUNK_ACTL,
    CHUNK_FCTL,
    CHUNK_FDAT,
    CHUNK_UNKNOWN,
};

struct png_chunk {
    uint32_t type;
    uint64_t offset; /* of its length field */
    struct reader body;
};

struct png_header {
    bool is_sound;
    uint32_t width;
    uint32_t height;
    unsigned bit_depth;
    unsigned color_type;
    unsigned channels;
    bool is_interlaced;
};

/* The zlib stream of the image, or of one frame. */
struct png_pixels {
    bool is_open;
    bool is_decoding;
    uint64_t offset;
    uint64_t frame_number; /* 0 for IDAT */
    uint32_t width;
    uint32_t height;
    uint64_t compressed_size;
    uint64_t expected_size;
    uint8_t zlib_header[ZLIB_HEADER_SIZE];
    struct png_window *window;
    /* Where the decoded bytes have got to. */
    unsigned next_pass;
    uint32_t pass_width;
    uint32_t rows_left; /* in the pass, not counting the current one */
    uint64_t row_number;
    uint64_t row_size; /* without the filter type */
    uint64_t row_left;
    unsigned filter;
    /* Only while palette indices are checked: this row, and the one above it. In the arena. */
    uint8_t *row;
    uint8_t *row_above;
    bool has_row_above;
};

struct png_animation {
    uint32_t declared_frames;
    uint64_t frames;
    uint32_t next_sequence;
    uint32_t width; /* of the current frame; 0 if its data is not to be read */
    uint32_t height;
    bool awaits_data;
    bool takes_frame_data;
    double duration;
};

struct png_stream {
    struct context *context;
    uint64_t file_size;
    uint64_t inflated_size; /* of all frames so far */
    uint32_t seen;          /* a bit for each kind of chunk */
    enum png_chunk_kind previous;
    bool is_foreign; /* it has a critical chunk that we do not know */
    bool has_xmp;
    unsigned palette_size;
    struct png_header header;
    struct png_pixels pixels;
    struct png_animation animation;
    struct exif_summary exif;
    struct inflater *inflater; /* in the arena, once needed */
};

static inline bool png_has_seen(const struct png_stream *stream, enum png_chunk_kind kind)
{
    return stream->seen >> kind & 1;
}

/* chunks.c */
void png_read_chunks(struct png_stream *stream, struct reader *file);
/* Whether the body has that size; reports it if not. */
bool png_expect_size(struct png_stream *stream, const struct png_chunk *chunk, uint64_t size);

/* header.c */
void png_read_header(struct png_stream *stream, struct png_chunk *chunk);
void png_read_palette(struct png_stream *stream, struct png_chunk *chunk);

/* ancillary.c. A chunk of a fixed size has it by the time that its reader is called. */
void png_read_transparency(struct png_stream *stream, struct png_chunk *chunk);
void png_read_chromaticities(struct png_stream *stream, struct png_chunk *chunk);
void png_read_gamma(struct png_stream *stream, struct png_chunk *chunk);
void png_read_significant_bits(struct png_stream *stream, struct png_chunk *chunk);
void png_read_rendering_intent(struct png_stream *stream, struct png_chunk *chunk);
void png_read_code_points(struct png_stream *stream, struct png_chunk *chunk);
void png_read_background(struct png_stream *stream, struct png_chunk *chunk);
void png_read_histogram(struct png_stream *stream, struct png_chunk *chunk);
void png_read_pixel_size(struct png_stream *stream, struct png_chunk *chunk);
void png_read_exif(struct png_stream *stream, struct png_chunk *chunk);
void png_read_time(struct png_stream *stream, struct png_chunk *chunk);

/* keyed.c */
void png_read_text(struct png_stream *stream, struct png_chunk *chunk);
void png_read_compressed_text(struct png_stream *stream, struct png_chunk *chunk);
void png_read_international_text(struct png_stream *stream, struct png_chunk *chunk);
void png_read_profile(struct png_stream *stream, struct png_chunk *chunk);
void png_read_suggested_palette(struct png_stream *stream, struct png_chunk *chunk);

/* animation.c */
void png_read_animation_control(struct png_stream *stream, struct png_chunk *chunk);
void png_read_frame_control(struct png_stream *stream, struct png_chunk *chunk);
void png_read_frame_data(struct png_stream *stream, struct png_chunk *chunk);
void png_end_animation(struct png_stream *stream, uint64_t offset);

/* pixels.c. Opening a stream closes the one before it. */
void png_open_pixels(struct png_stream *stream, uint64_t offset, uint32_t width, uint32_t height,
                     uint64_t frame_number);
void png_add_pixels(struct png_stream *stream, struct span compressed);
void png_close_pixels(struct png_stream *stream);
/* Ends the stream with no verdict on it, as a fault has been reported that explains any other. */
void png_abandon_pixels(struct png_stream *stream);

/* indices.c. Undoes the filter of `pixels.row`, makes it the row above, and returns its largest palette
 * index. */
unsigned png_largest_index(struct png_pixels *pixels, unsigned bit_depth);

#endif
