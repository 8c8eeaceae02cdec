/* PNG files from their chunks. Unless a header says otherwise, a picture is 2 by 2 pixels of 8 bits. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_PNG_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_PNG_BUILDERS_H

#include "tests/support/bytes.h"

#define CHUNK(type, body) png_chunk(type, SPAN(body))

/* The signature, the chunks and IEND. */
#define PNG(...) png_file((const struct bytes *[]){__VA_ARGS__, NULL})

struct bytes *png_file(const struct bytes *const *chunks);
struct bytes *png_chunk(const char *type, struct span body);
struct bytes *png_deflated(struct span data);

/* A chunk of `start`, and then `data` in a zlib stream. */
struct bytes *png_packed_chunk(const char *type, struct span start, struct span data);

struct bytes *png_header(uint32_t width, uint32_t height, unsigned depth, unsigned color_type,
                         unsigned interlace);
struct bytes *png_grey_header(void);
struct bytes *png_indexed_header(void);

/* An IDAT chunk of these rows; and of two rows of two zero bytes. */
struct bytes *png_rows(struct span rows);
struct bytes *png_blank_rows(void);

/* An fcTL chunk for a square that shows for a quarter of a second, and an fdAT chunk. */
struct bytes *png_frame_control(uint32_t sequence, uint32_t side, uint32_t left);
struct bytes *png_frame_data(uint32_t sequence, struct span rows);

/* Two frames, and most kinds of ancillary chunk. */
struct bytes *png_with_everything(void);

#endif
