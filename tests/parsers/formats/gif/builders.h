/* GIF files from their blocks. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_GIF_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_GIF_BUILDERS_H

#include "tests/support/bytes.h"

/* With a code size of 2. */
#define GIF_CLEAR "\4"
#define GIF_END "\5"

/* GIF89a with a screen of 100 by 100 and two global colours, the blocks and the trailer. */
#define GIF(...) gif_file((const struct bytes *[]){__VA_ARGS__, NULL})

struct bytes *gif_file(const struct bytes *const *blocks);

/* `first` is a sub-block of its own, unless it is empty. */
struct bytes *gif_extension(uint8_t label, struct span first, struct span data);

/* Shows the next image for half a second, with index 1 transparent. */
struct bytes *gif_control(void);

/* An image at the corner with a code size of 2. Each byte of `codes` is one code, packed at the width that a
 * decoder has reached. */
struct bytes *gif_image(unsigned width, unsigned height, struct span codes);

/* Of 2 by 2 pixels. */
struct bytes *gif_small_image(void);

/* Two frames, and each kind of extension. */
struct bytes *gif_with_everything(void);

#endif
