/* MPEG audio, as radio archives keep it in Broadcast Wave. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"
#include "parsers/shared/mpeg_audio/frames.h"

/* Writers leave tags and padding before and after the frames, so only a gap between frames is a fault. */
void wave_check_mpeg_frames(struct context *context, struct reader sound)
{
    struct mpeg_walk walk = {.sound = sound};
    struct mpeg_frame frame;
    mpeg_next_frame(&walk, &frame);
    for (struct reader gap = walk.sound; walk.last_header && mpeg_next_frame(&walk, &frame);
         gap = walk.sound) {
        if (frame.offset != gap.offset && !riff_starts_id3_tag(gap)) {
            finding(context, &wave_rules[WAVE_LOST_SYNC], gap.offset,
                    "expected an MPEG audio frame at byte %s, but the next is at byte %s",
                    GROUPED(gap.offset), GROUPED(frame.offset));
        }
    }
}
