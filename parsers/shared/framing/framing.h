/* The framing of codecs that we do not decode: whether a frame is made of the units, lengths, signatures and
 * checksums that its codec prescribes. That shows frames which were shifted, zeroed or overwritten. */
#ifndef ASSAY_PARSERS_SHARED_FRAMING_FRAMING_H
#define ASSAY_PARSERS_SHARED_FRAMING_FRAMING_H

#include "parsers/core/module.h"

struct framing;

/* Returns what is wrong, to follow "the AVC frame"; or NULL. The frame is big-endian and not empty. */
typedef const char *framing_check(struct framing *framing, struct reader frame);

struct framing {
    struct context *context;
    framing_check *check; /* NULL if the codec's framing is not known */
    const char *codec;
    unsigned length_size; /* before each NAL unit; 0 if start codes divide them */
    bool is_hevc;
    bool has_zero_run; /* the frame at hand holds a run of zeros that its codec does not forbid */
};

/* `codec` is the value of `video.codec` or `audio.codec`, and must outlive the result. `setup` is the
 * codec's own header, or NULL. */
struct framing framing_of(struct context *context, const char *codec, const struct reader *setup);

/* Reports what is wrong with one frame. */
void framing_check_frame(struct framing *framing, struct reader frame);

#endif
