/* What a container, or a coded stream, says of a track. Zero, NULL and "" mean that it does not say.
 * The `const char *` fields point to string literals. */
#ifndef ASSAY_PARSERS_SHARED_TRACKS_TRACK_H
#define ASSAY_PARSERS_SHARED_TRACKS_TRACK_H

#include "parsers/core/module.h"
#include "parsers/shared/lpcm/lpcm.h"

enum track_type {
    TRACK_OTHER,
    TRACK_VIDEO,
    TRACK_AUDIO,
    TRACK_SUBTITLE,
    TRACK_TIMECODE,
};

enum track_codec {
    TRACK_CODEC_OTHER, /* described, but not judged */
    TRACK_CODEC_FFV1,
    TRACK_CODEC_JPEG2000, /* a frame is one or two codestreams, bare or in `jp2c` boxes */
    TRACK_CODEC_LPCM,
};

/* The field that is shown first. */
enum scan_type {
    SCAN_UNKNOWN,
    SCAN_PROGRESSIVE,
    SCAN_INTERLACED,
    SCAN_TOP_FIRST,
    SCAN_BOTTOM_FIRST,
};

struct track_video {
    uint64_t width; /* of the coded frame, both fields together, before any cropping */
    uint64_t height;
    uint64_t bits_per_sample; /* of one component; not the bits a pixel of a BITMAPINFOHEADER */
    uint64_t frame_count;     /* if 0, the frames handed over are counted */
    double frame_rate;
    const char *frame_rate_mode; /* "constant" or "variable" */
    double display_aspect_ratio; /* give either ratio, and the other follows */
    double pixel_aspect_ratio;
    enum scan_type scan_type;
    const char *color_space;        /* "YCbCr", "RGB" or "Y" */
    const char *chroma_subsampling; /* "4:2:2" */
    const char *color_range;        /* "limited" or "full" */
    uint64_t color_primaries;       /* these three are code points of ITU-T H.273 */
    uint64_t transfer_characteristics;
    uint64_t matrix_coefficients;
};

struct track {
    enum track_type type;
    enum track_codec codec;
    const char *codec_name; /* for TRACK_CODEC_OTHER: "AVC", "DV", "FLAC"; if NULL, `codec_id` stands in */
    bool has_whole_frames;  /* they are handed over one by one, as the codec made them */
    uint64_t offset;        /* of the description in the file, for findings */
    double duration;        /* seconds */
    char codec_id[64];      /* these three as the file gives them */
    char language[40];
    char name[256];
    struct track_video video;
    struct lpcm_format audio; /* for other codecs too: the rate, channels, depth and byte rate */
    uint64_t sample_count;    /* for each channel; if 0, LPCM's follows from the bytes handed over */
};

/* Sets `codec`, `codec_name` and `codec_id` from the four-character code of a video codec, as AVI, QuickTime
 * and Matroska's V_MS/VFW/FOURCC give it. */
void track_set_video_fourcc(struct track *track, uint32_t code);

/* Copies text into one of the arrays above, cut at a character's edge if it is too long. */
void track_copy_text(char *field, size_t capacity, struct span text);

/* The name for `video.codec` or `audio.codec`. */
const char *track_codec_name(const struct track *track);

/* "4:2:2" for (2, 1), the number of pixels across and down that share a chroma sample; or NULL. */
const char *track_subsampling_name(uint64_t across, uint64_t down);

/* Sets the `video.` or `audio.` properties. */
void track_properties(struct context *context, const struct track *track);

#endif
