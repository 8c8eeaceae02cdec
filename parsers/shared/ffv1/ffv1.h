/* Checks one FFV1 track (RFC 9043), whatever its container. Containers reach it through parsers/stream. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_FFV1_H
#define ASSAY_PARSERS_SHARED_FFV1_FFV1_H

#include "parsers/shared/tracks/damage.h"
#include "parsers/shared/tracks/track.h"

#define FFV1_FRAME_LIMIT (448 * MIB)

struct ffv1_track;

/* `record` is the configuration record; NULL or empty if the container has none. Damaged frames are added to
 * `damage`, which must outlive the track. Returns NULL once the context has stopped. */
struct ffv1_track *ffv1_open(struct context *context, const struct track *track, const struct reader *record,
                             struct damage *damage);

/* Reads the frame once, forwards. Under --deep its findings may come later, by ffv1_flush() at the latest. */
void ffv1_check_frame(struct ffv1_track *track, struct reader frame, const struct frame_place *place);

/* Says that frames may be missing before the next. */
void ffv1_interrupt(struct ffv1_track *track);

void ffv1_flush(struct ffv1_track *track);

bool ffv1_has_crcs(const struct ffv1_track *track);

/* What the stream says of its pictures. */
struct track_video ffv1_video(const struct ffv1_track *track);

/* Sets the `ffv1.` properties. */
void ffv1_describe(const struct ffv1_track *track);

/* Accepts NULL. */
void ffv1_free(struct ffv1_track *track);

#endif
