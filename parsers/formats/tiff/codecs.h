/* The compression schemes that are in public use. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_CODECS_H
#define ASSAY_PARSERS_FORMATS_TIFF_CODECS_H

#include "io/base/span.h"

enum tiff_codec_trait {
    CODEC_LOSSLESS = 1,
    CODEC_LOSSY = 2,    /* neither of these two, if it can be either */
    CODEC_BILEVEL = 4,  /* for one sample of one bit */
    CODEC_PREDICTS = 8, /* heeds Predictor */
    CODEC_BY_ROW = 16,  /* libtiff can decode a strip row by row */
    CODEC_DEFLATE = 32,
    CODEC_JPEG = 64,
    CODEC_JPEG2000 = 128,
};

struct tiff_codec {
    uint16_t code;
    const char *name;
    unsigned traits;
    unsigned best_ratio; /* no byte of it decodes to more bytes than this; 0 if unknown */
};

/* For an unknown scheme, one with no name and no traits. */
const struct tiff_codec *tiff_codec(uint64_t compression);

#endif
