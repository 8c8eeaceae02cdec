/* What a file's brands make of it. */
#ifndef ASSAY_PARSERS_FORMATS_MP4_BRANDS_H
#define ASSAY_PARSERS_FORMATS_MP4_BRANDS_H

#include "parsers/shared/boxes/boxes.h"

enum layout {
    LAYOUT_MOVIE,   /* it needs a Movie box */
    LAYOUT_ITEMS,   /* it needs a Meta box, or a Movie box for a sequence */
    LAYOUT_PRIVATE, /* it needs a Movie box, whose tracks follow rules of their own */
    LAYOUT_SEGMENT, /* its Movie box is in another file */
    LAYOUT_UNKNOWN,
};

struct file_kind {
    const char *brands;
    const char *format;
    const char *mime;
    const char *audio_mime; /* for a file with sound and no picture; or NULL */
    const char *puid;
    enum layout layout;
};

extern const struct file_kind mp4_quicktime;
extern const struct file_kind mp4_segment;
extern const struct file_kind mp4_plain;

const struct file_kind *mp4_kind_of(const struct brands *brands);

#endif
