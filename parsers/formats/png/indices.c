/* The rows of an indexed picture, whose filters (9.2) work on single bytes. */
#include "parsers/formats/png/stream.h"

#include "parsers/shared/png_filter/png_filter.h"

#define LANES 16

static void undo_filter(uint8_t *row, const uint8_t *above, size_t size, unsigned filter)
{
    int left = 0;
    int corner = 0;
    for (size_t index = 0; index < size; index++) {
        int prediction = png_prediction(filter, left, above[index], corner);
        row[index] = (uint8_t)(row[index] + prediction);
        left = row[index];
        corner = above[index];
    }
}

/* In lanes of a fixed number, which compilers turn into vector code. */
static uint8_t largest_masked(const uint8_t *bytes, size_t size, uint8_t mask)
{
    uint8_t lanes[LANES] = {0};
    size_t index = 0;
    for (; index + LANES <= size; index += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            uint8_t value = bytes[index + lane] & mask;
            lanes[lane] = value > lanes[lane] ? value : lanes[lane];
        }
    }
    uint64_t largest = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        largest = max_u64(largest, lanes[lane]);
    }
    for (; index < size; index++) {
        largest = max_u64(largest, bytes[index] & mask);
    }
    return (uint8_t)largest;
}

unsigned png_largest_index(struct png_pixels *pixels, unsigned bit_depth)
{
    uint8_t *row = pixels->row;
    if (pixels->filter != PNG_FILTER_NONE) {
        if (!pixels->has_row_above) {
            memset(pixels->row_above, 0, pixels->row_size);
        }
        undo_filter(row, pixels->row_above, pixels->row_size, pixels->filter);
    }
    pixels->row = pixels->row_above;
    pixels->row_above = row;
    pixels->has_row_above = true;

    /* The bits that fill up the last byte may hold anything (7.2). */
    unsigned pixels_in_byte = 8 / bit_depth;
    uint64_t largest = 0;
    for (unsigned place = 0; place < pixels_in_byte; place++) {
        unsigned shift = 8 - bit_depth * (place + 1);
        size_t count = (pixels->pass_width + pixels_in_byte - 1 - place) / pixels_in_byte;
        largest = max_u64(largest,
                          largest_masked(row, count, (uint8_t)(((1U << bit_depth) - 1) << shift)) >> shift);
    }
    return (unsigned)largest;
}
