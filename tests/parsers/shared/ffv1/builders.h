/* A small FFV1 encoder for tests, in which any field can be given a wrong value. It codes grey pictures: a
 * ramp with noise under the range coder, and black under the Golomb-Rice coder. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_FFV1_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_FFV1_BUILDERS_H

#include "tests/support/bytes.h"

#define FFV1_TEST_WIDTH 16
#define FFV1_TEST_HEIGHT 8

/* The fields of RFC 9043, 4.2. */
struct ffv1_recipe {
    uint32_t version;
    uint32_t micro_version;
    uint32_t coder_type;
    int32_t transition_delta; /* for state 1 */
    uint32_t colorspace;
    uint32_t bits;
    uint32_t columns;
    uint32_t rows;
    uint32_t set_count;
    uint32_t first_step;  /* the length of each table's first step */
    bool has_fine_tables; /* a step for each value, which makes too many contexts */
    uint32_t ec;
    uint32_t intra;

    /* The last slice alone has these. */
    uint32_t shift; /* of its column */
    uint32_t set_index;
    uint32_t picture_structure;
    uint32_t sar_denominator;
    uint8_t error_status;
    bool is_left_out;
    size_t bytes_dropped;
    struct span bytes_added;
};

/* Sound recipes, in which the arguments change some fields: version 3.4 with 2 by 2 slices and CRCs, and
 * version 1. */
#pragma GCC diagnostic ignored "-Woverride-init"
#define FFV1_PLAIN(...)                     \
    (&(struct ffv1_recipe){.version = 1,    \
                           .coder_type = 1, \
                           .bits = 8,       \
                           .columns = 1,    \
                           .rows = 1,       \
                           .set_count = 1,  \
                           .first_step = 1, \
                           __VA_ARGS__})
#define FFV1_SLICED(...)                                                                           \
    FFV1_PLAIN(.version = 3, .micro_version = 4, .columns = 2, .rows = 2, .set_count = 2, .ec = 1, \
               .picture_structure = 3, .sar_denominator = 1, __VA_ARGS__)

/* Empty below version 3, unless `is_forced`. */
struct bytes *ffv1_record(const struct ffv1_recipe *recipe, bool is_forced);

/* The frame that comes `since_key` frames after a keyframe. */
struct bytes *ffv1_coded_frame(const struct ffv1_recipe *recipe, unsigned since_key);

/* The picture that each range-coded frame holds, at 8 bits. */
struct bytes *ffv1_picture(void);

#endif
