/* JPEG streams from their segments. The pictures are flat: with jpeg_flat_tables(), a block is two zero bits.
 */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_JPEG_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_JPEG_BUILDERS_H

#include "parsers/formats/jpeg/markers.h"
#include "tests/support/bytes.h"

#define SOF(number) (MARKER_SOF0 + (number))
#define SEGMENT(marker, body) jpeg_segment(marker, SPAN(body))
#define RAW(literal) bytes_of(SPAN(literal))

/* The parts in a row; between SOI and EOI; and after a JFIF header too. */
#define JPEG_PARTS(...) jpeg_join((const struct bytes *[]){__VA_ARGS__, NULL})
#define BARE_JPEG(...) JPEG_PARTS(RAW("\xFF\xD8"), __VA_ARGS__, RAW("\xFF\xD9"))
#define JFIF(...) BARE_JPEG(jpeg_jfif_header(), __VA_ARGS__)

struct bytes *jpeg_join(const struct bytes *const *parts);
struct bytes *jpeg_segment(uint8_t marker, struct span body);
struct bytes *jpeg_named_segment(uint8_t marker, struct span name, const struct bytes *content);

/* Version 1.02, at 300 by 150 dots an inch. */
struct bytes *jpeg_jfif_header(void);

struct bytes *jpeg_quantization_table(uint8_t destination, uint8_t value);

/* Gives the symbols the codes 0, 10, 110 and so on. */
struct bytes *jpeg_huffman_table(uint8_t destination, struct span symbols);

/* Slot 0 of each kind. DC has 0 for no difference; AC has 0 for the end of block, 10 for sixteen zeros, and
 * 110 for a coefficient of one bit. */
struct bytes *jpeg_flat_tables(void);

/* `components` has an identifier, sampling factors and a table for each. */
struct bytes *jpeg_frame_header(uint8_t marker, unsigned precision, unsigned width, unsigned height,
                                struct span components);
/* Of 16 by 16 samples of 8 bits, and so of 4 blocks, in component 1. */
struct bytes *jpeg_grey_frame(uint8_t marker);

/* A scan of component 1 with tables 0, and its coded data. */
struct bytes *jpeg_grey_scan(unsigned start, unsigned end, unsigned approximation, struct span data);
struct bytes *jpeg_flat_scan(void);

/* Tables, frame and scan of a flat baseline picture. */
struct bytes *jpeg_flat_picture(void);

struct photo {
    unsigned side;
    bool is_progressive;
    bool is_arithmetic;
    unsigned restart_interval;
};

/* Seeded noise in colour, written by libjpeg. */
struct bytes *jpeg_photo(struct photo photo);

#endif
