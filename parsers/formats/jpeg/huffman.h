/* Steps over the Huffman codes of a sequential or lossless scan (T.81, F.2.2 and H.2), and keeps no value.
 *
 * libjpeg lacks the lossless process, lets a run of zeros leave its block unremarked, and spends its time on
 * values that are of no use here. So this pass goes first, and libjpeg is asked about what it doubts. */
#ifndef ASSAY_PARSERS_FORMATS_JPEG_HUFFMAN_H
#define ASSAY_PARSERS_FORMATS_JPEG_HUFFMAN_H

#include "parsers/core/module.h"

#define UNITS_IN_MCU_LIMIT 10
#define CODE_LENGTHS 16

struct huffman_scan {
    struct reader data; /* from the scan header to the marker that ends the scan */
    bool is_lossless;
    uint64_t mcu_count;
    uint32_t restart_interval;
    unsigned component_count;
    struct {
        unsigned units; /* in an MCU; at most UNITS_IN_MCU_LIMIT in all */
        /* Where the counts and symbols of its DC and AC tables start, in the source. Both are sound. */
        uint64_t table_offsets[2];
    } components[4];
};

/* From best to worst. */
enum huffman_ending {
    HUFFMAN_EXACT,
    HUFFMAN_ZEROS_LEFT,
    HUFFMAN_FEW_BYTES_LEFT,
    HUFFMAN_BYTES_LEFT,
    HUFFMAN_BAD_CODE,
    HUFFMAN_OUT_OF_DATA,
};

struct huffman_outcome {
    enum huffman_ending ending;
    uint64_t mcus_read;
    uint64_t offset; /* at or a little after the place */
};

struct huffman_outcome jpeg_follow_huffman(struct context *context, const struct huffman_scan *scan);

#endif
