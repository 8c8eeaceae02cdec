/* A source that stands before another, and keeps a running CRC-32 of the bytes that pass. Whoever reads a
 * frame through it feeds the checksums of the elements around that frame, so that no byte is read twice. What
 * is skipped while a checksum is open, the tap reads itself. Nested checksums share the one running value. */
#ifndef ASSAY_PARSERS_SHARED_EBML_TAP_H
#define ASSAY_PARSERS_SHARED_EBML_TAP_H

#include "io/read/source.h"

struct ebml_tap {
    struct source source;
    struct source *inner;
    unsigned open;     /* checksums */
    uint64_t position; /* up to which `crc` has run */
    uint32_t crc;
};

struct ebml_checksum {
    uint64_t start;
    uint32_t before;
};

void ebml_tap_init(struct ebml_tap *tap, struct source *inner);

/* Call this once anything else has read from the inner source. */
void ebml_tap_forget_window(struct ebml_tap *tap);

/* Checksums nest. While one is open, no fetch may start past the `start` or `end` of the next call. */
struct ebml_checksum ebml_tap_begin(struct ebml_tap *tap, uint64_t start);
uint32_t ebml_tap_end(struct ebml_tap *tap, struct ebml_checksum checksum, uint64_t end);

#endif
