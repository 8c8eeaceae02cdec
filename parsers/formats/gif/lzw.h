/* Follows an image's LZW codes (GIF89a, appendix F) and counts its pixels. Only the length of each string is
 * kept, so the time goes with the number of codes and not of pixels. */
#ifndef ASSAY_PARSERS_FORMATS_GIF_LZW_H
#define ASSAY_PARSERS_FORMATS_GIF_LZW_H

#include "parsers/core/reader.h"

#define LZW_LEAST_CODE_SIZE 2
#define LZW_GREATEST_CODE_SIZE 11

enum lzw_ending {
    LZW_OUT_OF_DATA,
    LZW_END_CODE,
    LZW_UNDEFINED_CODE,
    LZW_SURPLUS, /* a string goes past the last pixel */
};

struct lzw_image {
    unsigned code_size;
    uint64_t pixel_count;
    unsigned color_count;
    unsigned transparent_index; /* allowed though it is past the table */
};

struct lzw_outcome {
    enum lzw_ending ending;
    uint64_t pixels;       /* not counting a surplus string */
    uint64_t offset;       /* of the end of the last code read */
    uint64_t unread_bytes; /* after it */
    unsigned last_code;
    unsigned stray_index; /* one that is past the colour table, or 0 */
};

/* Consumes the data sub-blocks and their terminator. */
struct lzw_outcome gif_follow_lzw(struct reader *file, struct lzw_image image);

#endif
