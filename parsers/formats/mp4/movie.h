/* A QuickTime or ISO base media file as its boxes describe it, for the files of this folder. Clauses are
 * those of ISO/IEC 14496-12. */
#ifndef ASSAY_PARSERS_FORMATS_MP4_MOVIE_H
#define ASSAY_PARSERS_FORMATS_MP4_MOVIE_H

#include "parsers/formats/mp4/rules.h"
#include "parsers/shared/boxes/boxes.h"
#include "parsers/shared/tracks/tracks.h"

#define DURATION_TOLERANCE 1.0 /* seconds */

#define REPORT(context, rule, ...) finding(context, &mp4_rules[MP4_##rule], __VA_ARGS__)

/* The entries of a table, which are known to lie in its box. */
struct sample_table {
    struct reader entries;
    uint32_t count;
    uint64_t offset; /* of the box */
};

struct sample_tables {
    struct sample_table times;     /* stts */
    struct sample_table chunk_map; /* stsc */
    struct sample_table sizes;     /* stsz or stz2; it has no entries if `common_size` is set */
    struct sample_table chunks;    /* stco or co64 */
    uint32_t common_size;
    unsigned size_bits;
    unsigned offset_size;
    bool are_sound;
};

struct movie_track {
    uint32_t number; /* from 1, as in the properties */
    uint32_t id;
    uint32_t time_scale;
    uint64_t declared_ticks;
    uint32_t description_count;
    bool is_external;
    bool has_placed_run;
    bool is_misplaced;            /* reported already */
    bool never_starts_with_zeros; /* true of its codec's frames */

    /* QuickTime counts old kinds of audio in single samples, whatever the packets: this many take so much. */
    bool is_sound_in_ticks;
    uint32_t packet_samples;
    uint32_t packet_size;

    struct sample_tables tables;
    struct track_check *check;

    bool has_fragments; /* the movie has a Track Extends box for it */
    uint32_t default_description;
    uint32_t default_duration;
    uint32_t default_size;

    uint64_t sample_count; /* these three include the fragments so far */
    uint64_t ticks;
    uint64_t empty_run; /* of the last samples whose sizes were listed */
    uint64_t longest_empty_run;
    uint32_t steady_duration; /* of all samples but the last; or 0 */
};

struct movie {
    struct context *context;
    struct reader file;
    bool is_quicktime;
    struct box box; /* the Movie box; its type is 0 until it is met */
    uint32_t time_scale;
    uint64_t ticks;
    uint64_t fragmented_ticks; /* as the Movie Extends Header box declares */
    bool expects_fragments;

    struct track_set track_set;
    struct movie_track *tracks;
    size_t track_count;
    size_t track_capacity;

    uint64_t fragment_count;
    uint32_t sequence_number;
    uint64_t data_end;     /* the furthest that any index reaches */
    uint64_t bytes_handed; /* to the checks of frames */
};

static inline void note_listed_size(struct movie_track *track, uint64_t size)
{
    track->empty_run = size ? 0 : track->empty_run + 1;
    track->longest_empty_run = max_u64(track->longest_empty_run, track->empty_run);
}

/* The start of a FullBox. */
struct versioned {
    uint8_t version;
    uint32_t flags;
};

static inline struct versioned read_versioned(struct box *box)
{
    uint32_t word = reader_u32(&box->body);
    return (struct versioned){(uint8_t)(word >> 24), word & 0xFFFFFF};
}

/* A field that has 64 bits in version 1 of its box. */
static inline uint64_t read_wide(struct box *box, struct versioned versioned)
{
    return versioned.version == 1 ? reader_u64(&box->body) : reader_u32(&box->body);
}

/* All ones mean that it is not known, which is given as 0. */
static inline uint64_t read_duration(struct box *box, struct versioned versioned)
{
    uint64_t ticks = read_wide(box, versioned);
    return ticks == UINT32_MAX || ticks == UINT64_MAX ? 0 : ticks;
}

/* children.c */

/* The next whole box inside a container. */
bool mp4_next_child(struct context *context, struct box *parent, struct box *child);

/* Sorts a container's boxes into `found`, by their place in `types`. An absent one has the type 0. Returns
 * whether the container is intact. */
bool mp4_sort_children(struct context *context, struct box *parent, const char *types, struct box *found);

/* Whether the child was found; reports it if not. */
bool mp4_require(struct context *context, const struct box *parent, const struct box *child,
                 const char *type);

/* movie.c */

/* Checks the Movie box, and then the samples that it lists. */
void mp4_read_moov(struct movie *movie, struct box *box);

/* Ends the tracks, and sets the properties. */
void mp4_finish(struct movie *movie);

/* track.c */

void mp4_read_trak(struct movie *movie, struct box *box);
struct movie_track *mp4_track_with_id(const struct movie *movie, uint32_t id);

/* Whether the version and the time scale of a movie or media header are allowed; reports them if not. */
bool mp4_check_timing(struct context *context, const struct box *box, struct versioned versioned,
                      uint32_t time_scale);

/* description.c */

struct sample_description {
    struct track track;
    struct reader setup; /* without a source if there is none */
    uint16_t data_reference;
};

/* Reads the Sample Description box. `description` has the track's type, and gets what the first entry says.
 */
void mp4_read_stsd(struct movie *movie, struct box *box, struct movie_track *track,
                   struct sample_description *description);

/* sound_setup.c */

/* Corrects `audio` from a codec's own box, if `type` names one. For 'esds', `setup` is AAC's configuration.
 */
void mp4_read_sound_setup(uint32_t type, struct reader setup, struct lpcm_format *audio);

/* tables.c */

/* Reads the Sample Table box, with its descriptions, and checks the tables' counts. */
void mp4_read_stbl(struct movie *movie, struct box *box, struct movie_track *track,
                   struct sample_description *description);

/* samples.c */

/* Checks where the chunks of all tracks lie, and hands over their frames in the order of the file. */
void mp4_check_samples(struct movie *movie);

/* Whether a run of a track's samples lies where samples can; reports it if not. Hands over LPCM. */
bool mp4_place_run(struct movie *movie, struct movie_track *track, uint64_t position, uint64_t size,
                   uint32_t description);

/* Whether mp4_check_frame() has anything to do for the track. */
bool mp4_reads_frames(const struct movie *movie, const struct movie_track *track);

/* Returns whether to go on with the track: not after a frame that lies outside the file. */
bool mp4_check_frame(struct movie *movie, struct movie_track *track, uint64_t position, uint64_t size,
                     uint64_t ticks, uint32_t description);

/* fragments.c */

void mp4_read_mvex(struct movie *movie, struct box *box);
void mp4_read_moof(struct movie *movie, struct box *box);
void mp4_read_sidx(struct movie *movie, struct box *box);
void mp4_read_mfra(struct movie *movie, struct box *box);

/* metadata.c */

void mp4_read_udta(struct context *context, struct box *box);
void mp4_describe_time(struct context *context, const char *name, uint64_t seconds_since_1904);

/* outline.c */

/* Outlines all that lies in a top-level box. */
void mp4_outline(struct context *context, const struct box *box);

/* items.c */

#endif
