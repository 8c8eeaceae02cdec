/* What is known of one GIF data stream, and the readers of its blocks. Private to this folder. Clauses are
 * those of GIF89a. */
#ifndef ASSAY_PARSERS_FORMATS_GIF_STREAM_H
#define ASSAY_PARSERS_FORMATS_GIF_STREAM_H

#include "parsers/core/module.h"
#include "parsers/formats/gif/rules.h"

#define NO_INDEX 0xFFFF

/* A finding of one of our rules. */
#define GIF_FINDING(stream, rule, ...) finding((stream)->context, &gif_rules[rule], __VA_ARGS__)

enum gif_introducer {
    INTRODUCER_EXTENSION = 0x21,
    INTRODUCER_IMAGE = 0x2C,
    INTRODUCER_TRAILER = 0x3B,
};

/* A graphic control extension, which holds until the next image or text. */
struct gif_control {
    bool is_present;
    unsigned disposal;
    unsigned delay;             /* in hundredths of a second */
    unsigned transparent_index; /* or NO_INDEX */
};

struct gif_stream {
    struct context *context;
    struct reader *file;
    bool is_87a;
    bool has_transparency;
    bool has_profile;
    bool has_xmp;
    unsigned width;
    unsigned height;
    unsigned global_colors; /* 0 if there is no such table */
    unsigned most_colors;
    uint64_t image_count;
    uint64_t text_count;
    uint64_t total_delay;
    struct gif_control control;
};

/* 15: lends the next data sub-block. Empty at the terminator, or if the reader fails. */
static inline struct span gif_next_sub_block(struct reader *reader)
{
    return reader_take(reader, reader_u8(reader));
}

static inline void gif_skip_sub_blocks(struct reader *reader)
{
    for (unsigned size; (size = reader_u8(reader));) {
        reader_skip(reader, size);
    }
}

/* 19 and 21: passes over the table that a descriptor's flags announce, and returns its number of colours. */
static inline unsigned gif_skip_color_table(struct reader *reader, unsigned flags)
{
    unsigned colors = flags & 0x80 ? 2U << (flags & 7) : 0;
    reader_skip(reader, 3 * colors);
    return colors;
}

/* Both start after the introducer at `offset`, and leave a cut for the caller to report. */
void gif_read_image(struct gif_stream *stream, uint64_t offset);
void gif_read_extension(struct gif_stream *stream, uint64_t offset);

#endif
