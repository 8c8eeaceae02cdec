/* Steps through a track's chunks and samples. Each table is read through a buffer of its own, so that reading
 * the tables and the samples in turn does not move the file's window back and forth. */
#ifndef ASSAY_PARSERS_FORMATS_MP4_CURSOR_H
#define ASSAY_PARSERS_FORMATS_MP4_CURSOR_H

#include "parsers/formats/mp4/movie.h"

struct column {
    struct reader rest;
    uint8_t *buffer;
    struct span ready;
};

struct sample_cursor {
    struct movie_track *track;
    struct column times;
    struct column chunk_map;
    struct column sizes;
    struct column chunks;
    uint64_t samples_left; /* in the chunks to come */
    uint32_t chunk;        /* from 1 */
    uint32_t next_run;     /* the first chunk of the next entry of the map; 0 after the last */
    uint32_t run_samples;
    uint32_t timed_left; /* in the entry of the time table */
    uint32_t duration;
    int spare_size; /* the second half of a byte of 4-bit sizes, or -1 */

    /* Of the chunk or, for mp4_cursor_next_sample(), of the sample at hand. */
    uint32_t description;
    uint32_t left_in_chunk;
    uint64_t position;
    uint64_t size;
    uint64_t ticks;
};

/* For a track whose tables are sound. */
bool mp4_cursor_open(struct context *context, struct sample_cursor *cursor, struct movie_track *track);
void mp4_cursor_close(struct context *context, struct sample_cursor *cursor);

/* Use one or the other. */
bool mp4_cursor_next_chunk(struct sample_cursor *cursor);
bool mp4_cursor_next_sample(struct sample_cursor *cursor);

/* The same for any list of big-endian fields whose widths are powers of two, and that stand aligned. */
bool mp4_column_open(struct context *context, struct column *column, struct reader entries);
uint64_t mp4_column_next(struct column *column, unsigned width);

#endif
