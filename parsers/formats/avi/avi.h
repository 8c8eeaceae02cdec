/* What the parts of the AVI parser share. */
#ifndef ASSAY_PARSERS_FORMATS_AVI_AVI_H
#define ASSAY_PARSERS_FORMATS_AVI_AVI_H

#include "parsers/formats/dv/describe.h"
#include "parsers/shared/riff/walk.h"
#include "parsers/shared/tracks/tracks.h"

/* A chunk's id has two decimal digits for its stream. */
#define AVI_STREAM_LIMIT 100
#define AVI_NO_STREAM UINT32_MAX

#define AVI_TWOCC(a, b) ((a) << 8 | (b))

/* A set of chunks, in constant space and in any order. An index whose entries give the same tally as the
 * chunks that were walked needs no look at them. Empty chunks are left out, as indexes differ on them. */
struct avi_tally {
    uint64_t count;
    uint64_t sum;
};

struct avi_stream {
    struct track_check *check; /* NULL if it could not be described */
    uint64_t offset;           /* of its header */
    bool is_video;
    bool is_dv;
    bool holds_dv_audio; /* an `iavs` stream, which has no other track for its sound */
    uint32_t scale;
    uint32_t rate;
    uint32_t length;
    uint32_t sample_size;

    bool has_index;
    struct riff_chunk index; /* OpenDML's `indx` */

    uint64_t chunks;
    uint64_t bytes;
    struct avi_tally tally;
    struct dv_stream dv;
};

struct avi {
    struct context *context;
    struct reader file;
    struct track_set tracks;
    bool is_damaged; /* the walk may have missed chunks */
    bool is_cut;
    bool is_open_dml;
    uint64_t segments; /* RIFF chunks so far */

    bool has_header_list;
    uint32_t microseconds_a_frame;
    bool promises_index;
    uint32_t stream_count;
    struct avi_stream streams[AVI_STREAM_LIMIT];

    bool has_movie;
    uint64_t movie_offset;          /* of the first `movi`, from which the old index counts */
    struct avi_tally first_segment; /* all that the old index can cover */
    bool has_old_index;
    struct riff_chunk old_index;
};

/* The number in a chunk id such as `01wb`, or AVI_NO_STREAM. An index named `01ix` is no part of its stream.
 */
static inline uint32_t avi_stream_number(uint32_t id)
{
    uint32_t tens = (id >> 24) - '0';
    uint32_t units = (id >> 16 & 0xFF) - '0';
    return tens <= 9 && units <= 9 && (uint16_t)id != AVI_TWOCC('i', 'x') ? tens * 10 + units : AVI_NO_STREAM;
}

/* headers.c */
void avi_read_header_list(struct avi *avi, const struct riff_chunk *list);
void avi_read_info(struct avi *avi, const struct riff_chunk *list);

/* movie.c */
void avi_read_movie(struct avi *avi, const struct riff_chunk *list);

/* index.c */
void avi_tally_add(struct avi_tally *tally, uint32_t stream, uint64_t offset, uint64_t size);
void avi_check_old_index(struct avi *avi, const struct riff_chunk *chunk);
void avi_check_stream_index(struct avi *avi, uint32_t number); /* once every segment is walked */

#endif
