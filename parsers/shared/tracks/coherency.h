/* Whether a container and the video stream in it say the same of the picture. */
#ifndef ASSAY_PARSERS_SHARED_TRACKS_COHERENCY_H
#define ASSAY_PARSERS_SHARED_TRACKS_COHERENCY_H

#include "parsers/shared/tracks/track.h"

/* Reports where the two differ, and fills the track's description from the stream's. The stream's size, depth
 * and colours stand, as a decoder goes by them; the container's aspect ratio and scan type stand, as a player
 * goes by those. */
void coherency_check(struct context *context, uint32_t number, struct track *track,
                     const struct track_video *coded);

#endif
