/* Where a frame lies, and the roll-up of a track's damaged frames into a bounded number of time ranges. */
#ifndef ASSAY_PARSERS_SHARED_TRACKS_DAMAGE_H
#define ASSAY_PARSERS_SHARED_TRACKS_DAMAGE_H

#include "parsers/core/context.h"

/* With more, the nearest ranges are joined, so that the list still covers all the damage. */
#define DAMAGE_RANGE_LIMIT 64

struct frame_place {
    uint32_t track;  /* from 1 */
    uint64_t number; /* from 0, as FFmpeg counts */
    double seconds;  /* NAN if unknown */
    uint64_t offset;
};

struct place_text {
    char text[96];
};

struct place_text time_text(double seconds);

/* For "%s": 00:01:02.480 */
#define TIME_TEXT(seconds) (time_text(seconds).text)

struct stream_label {
    struct embedding embedding;
    struct place_text text;
};

/* Until embedding_end(), findings start with "track 1", or with "track 1, frame 12 at 00:00:00.480". */
void label_track(struct context *context, struct stream_label *label, uint32_t track);
void label_frame(struct context *context, struct stream_label *label, const struct frame_place *place);

struct damage_range {
    struct frame_place first;
    struct frame_place last;
    uint64_t frames; /* the damaged ones among them */
};

/* Starts as zeros. */
struct damage {
    struct damage_range *ranges;
    size_t count;
};

/* Damage comes in the order of its last frames. A frame that comes twice counts once. */
void damage_add_run(struct context *context, struct damage *damage, const struct frame_place *first,
                    const struct frame_place *last);
void damage_add(struct context *context, struct damage *damage, const struct frame_place *place);

/* One finding a range. */
void damage_report(struct context *context, const struct damage *damage, double frame_rate);

/* Sets `video.damaged_frames` and `video.damaged_ranges`, if there is damage. */
void damage_properties(struct context *context, const struct damage *damage, double frame_rate);

#endif
