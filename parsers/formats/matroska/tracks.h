/* The Tracks element (RFC 9559, 5.1.4): each entry gets a track check. */
#ifndef ASSAY_PARSERS_FORMATS_MATROSKA_TRACKS_H
#define ASSAY_PARSERS_FORMATS_MATROSKA_TRACKS_H

#include "parsers/shared/ebml/element.h"
#include "parsers/shared/tracks/tracks.h"

struct matroska_document;

struct matroska_track {
    uint64_t number;
    uint64_t uid;
    bool forbids_lacing;
    uint64_t frame_nanoseconds; /* or 0 */
    struct track_check *check;
};

/* The TrackEntry that is being read. */
struct matroska_entry {
    struct matroska_track track;
    struct track description;
    struct reader codec_private;
    bool has_video;
    bool has_range;
    bool is_stereo;
    bool has_language_tag;
    bool is_encoded; /* compressed or encrypted by the container */
    uint64_t interlacing;
    uint64_t field_order;
    uint64_t display_width;
    uint64_t display_height;
    uint64_t display_unit;
    double cropped_across;
    double cropped_down;
    uint64_t chroma_shifts[2]; /* across and down */
    unsigned chroma_shift_count;
};

struct matroska_tracks {
    struct matroska_entry entry;
    struct matroska_track *items; /* those of the segment, by rising number */
    size_t count;
    size_t capacity;
    uint64_t of_type[TRACK_TIMECODE + 1]; /* in the whole file */
    bool has_stereo_mode;
};

void matroska_begin_track(struct matroska_document *document, const struct ebml_element *element);
void matroska_take_track_value(struct matroska_document *document, const struct ebml_element *element);
void matroska_end_track(struct matroska_document *document, const struct ebml_element *element);

/* NULL if the segment has none such. */
const struct matroska_track *matroska_find_track(const struct matroska_tracks *tracks, uint64_t number);
const struct matroska_track *matroska_find_track_by_uid(const struct matroska_tracks *tracks, uint64_t uid);

#endif
