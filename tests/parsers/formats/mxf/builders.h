/* Builds a small MXF file: a header with the metadata of a picture and a sound track, a body with their
 * elements, and a footer with an index. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_MXF_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_MXF_BUILDERS_H

#include "tests/support/bytes.h"

#define MXF_FRAMES 3
#define MXF_SAMPLES_IN_A_FRAME 320 /* 8,000 Hz at 25 frames a second */

/* Every packet has a key of 16 bytes and a length of 4. */
#define MXF_KEY_AND_LENGTH 20

#define MXF_BODY_KEY SPAN("\x06\x0E\x2B\x34\x02\x05\x01\x01\x0D\x01\x02\x01\x01\x03")
#define MXF_FOOTER_KEY SPAN("\x06\x0E\x2B\x34\x02\x05\x01\x01\x0D\x01\x02\x01\x01\x04")
#define MXF_PICTURE_KEY SPAN("\x06\x0E\x2B\x34\x01\x02\x01\x01\x0D\x01\x03\x01\x15")
#define MXF_SOUND_KEY SPAN("\x06\x0E\x2B\x34\x01\x02\x01\x01\x0D\x01\x03\x01\x16")

/* All zeros gives a sound file. */
struct mxf_plan {
    bool is_d10; /* the sound is in AES3 elements of eight channels */
    bool has_random_index;
    bool is_open;          /* the header's durations are unknown... */
    bool repeats_metadata; /* ...unless the footer gives them */
    uint32_t missing_frames;
    uint32_t constant_unit_size; /* for the index, in place of entries */
    struct span jpeg2000;        /* a frame of the picture track; else it is uncompressed */
    bool is_clip;                /* the pictures are in one element */
};

struct bytes *mxf_build(struct mxf_plan plan);

#endif
