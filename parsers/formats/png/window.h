/* Whether the matches of a zlib stream keep within the window that its header declares (RFC 1950, 2.2). The
 * fast decoder always allows 32 KiB, so the rare stream that outgrows a smaller window goes through zlib too.
 */
#ifndef ASSAY_PARSERS_FORMATS_PNG_WINDOW_H
#define ASSAY_PARSERS_FORMATS_PNG_WINDOW_H

#include "parsers/core/context.h"

struct png_window;

/* In bytes, by the stream's first byte. */
static inline uint32_t png_window_size(uint8_t first_byte)
{
    return UINT32_C(256) << (first_byte >> 4);
}

/* For a stream of `size` bytes of output; NULL if none of its matches can pass the window. */
struct png_window *png_window_open(struct context *context, uint8_t first_byte, uint64_t size);

/* These accept NULL. */
void png_window_take(struct png_window *window, struct span compressed);
bool png_window_is_passed(const struct png_window *window);
void png_window_close(struct png_window *window);

#endif
