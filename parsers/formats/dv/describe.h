/* The tracks and properties of a DV stream. */
#ifndef ASSAY_PARSERS_FORMATS_DV_DESCRIBE_H
#define ASSAY_PARSERS_FORMATS_DV_DESCRIBE_H

#include "parsers/shared/dv/frame.h"
#include "parsers/shared/tracks/tracks.h"

/* Fills in what `video` does not say, and sets the `dv.` properties. */
void dv_describe_video(const struct dv_stream *stream, struct track_video *video);

/* Adds a track for the sound inside the frames, if there is any. */
void dv_add_audio_track(const struct dv_stream *stream, struct track_set *track_set);

#endif
