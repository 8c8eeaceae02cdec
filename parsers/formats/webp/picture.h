/* One picture of a WebP file: a still image, or a frame of an animation. */
#ifndef ASSAY_PARSERS_FORMATS_WEBP_PICTURE_H
#define ASSAY_PARSERS_FORMATS_WEBP_PICTURE_H

#include "parsers/formats/webp/rules.h"
#include "parsers/shared/riff/walk.h"

#define WEBP_ID_VP8 FOURCC('V', 'P', '8', ' ')
#define WEBP_ID_VP8L FOURCC('V', 'P', '8', 'L')
#define WEBP_ID_ALPH FOURCC('A', 'L', 'P', 'H')

#define WEBP_FINDING(webp, rule, ...) finding((webp)->context, &webp_rules[rule], __VA_ARGS__)

struct webp_picture {
    uint32_t width; /* as its canvas or frame declares; 0 in a simple file, until the bitstream is read */
    uint32_t height;
    struct riff_chunk alpha; /* its id is 0 if there is none */
    bool has_bitstream;
};

struct webp {
    struct context *context;
    struct reader file;
    unsigned flags;       /* as the VP8X chunk gives them */
    unsigned found_flags; /* those that the chunks call for */
    struct webp_picture canvas;
    bool has_lossy;
    bool has_lossless;
    bool has_alpha;
    uint64_t frame_count;
    uint64_t milliseconds;
    uint64_t decoded_pixels;
};

/* Takes an ALPH, VP8 or VP8L chunk. */
void webp_read_picture_chunk(struct webp *webp, struct webp_picture *picture, struct riff_chunk *chunk);

#endif
