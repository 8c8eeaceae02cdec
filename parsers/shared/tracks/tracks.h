/* How any container describes its tracks and hands over their frames:
 *
 *     struct track_set track_set = {.context = context};
 *     struct track_check *check = track_set_add(&track_set, &track, &setup);    for each track, in order
 *     track_check_frame(check, frame, seconds);                                 for each frame, as coded
 *     track_set_finish(&track_set);                                             once, also after damage
 *
 * This checks FFV1, LPCM and JPEG 2000, and under --deep the framing of other codecs. It compares what the
 * container and the coded data say, rolls damaged frames up into time ranges, and sets
 * `container.track_count` and the `track.`, `video.` and `audio.` properties. The file's `duration` and
 * identity are the container's to set. */
#ifndef ASSAY_PARSERS_SHARED_TRACKS_TRACKS_H
#define ASSAY_PARSERS_SHARED_TRACKS_TRACKS_H

#include "parsers/core/module.h"
#include "parsers/shared/tracks/track.h"

#define TRACK_LIMIT 4096

struct track_check;

/* The tracks of one file. It must not move once it has a track. */
struct track_set {
    struct context *context;
    /* Set by a container whose own specification is checked in full. A codec that we do not judge is then
     * only noted; otherwise it makes the file `well-formed` at best. */
    bool container_is_judged;

    /* The rest starts as zeros, and belongs to the functions below. */
    struct track_check *first;
    struct track_check *last;
    struct track_check *marked; /* the video tracks that have had frames since the last mark */
    uint64_t marks;
    uint64_t interruptions;
    uint32_t count;
};

/* Adds the next track; they are numbered from 1. `track` is copied. `setup` holds the codec's own header
 * (what follows the BITMAPINFOHEADER, the `glbl` box's content, CodecPrivate), and is read at once; or is
 * NULL. Returns NULL once the context has stopped. The functions below accept that NULL. */
struct track_check *track_set_add(struct track_set *track_set, const struct track *track,
                                  const struct reader *setup);

/* The check's copy of the track's description, for what a container learns late, such as a duration. */
struct track *track_check_description(struct track_check *check);

/* Whether track_check_frame() reads the bytes. If not, a container that knows `frame_count` need not call it.
 */
bool track_check_reads_frames(const struct track_check *check);

/* One whole video frame (empty if it repeats the last), or a run of audio that holds whole blocks. The bytes
 * are read forwards. `seconds` is the presentation time; NAN takes it from the frame's number and the frame
 * rate. A frame that the file's end cuts short is the container's to report, and does not come here. */
void track_check_frame(struct track_check *check, struct reader frame, double seconds);

/* Says that the container passed over damage, so that any track may have lost frames. */
void track_set_interrupt(struct track_set *track_set);

/* For a container's own checksum over a run of frames: mark where the run starts, and say at its end if the
 * checksum fails. The run's frames then count as damaged, but for those that passed CRCs of their own. */
void track_set_mark(struct track_set *track_set);
void track_set_damaged_since_mark(struct track_set *track_set);

/* Ends all tracks, sets their properties and frees them. */
void track_set_finish(struct track_set *track_set);

#endif
