/* Index tables (SMPTE ST 377-1, 11), held against the essence. A table may come before or after what it
 * indexes, so the walk notes both, and they are compared at the end. */
#ifndef ASSAY_PARSERS_FORMATS_MXF_INDEX_H
#define ASSAY_PARSERS_FORMATS_MXF_INDEX_H

#include "parsers/core/context.h"
#include "parsers/formats/mxf/klv.h"

#define MXF_SEGMENT_LIMIT 4000000
#define MXF_CONTAINER_LIMIT 1024

struct mxf_container;

/* Starts as zeros, but for the first two members. */
struct mxf_index {
    struct context *context;
    struct reader file;

    uint64_t *segments; /* their positions */
    size_t segment_count;
    size_t segment_capacity;
    struct mxf_container *containers;
    size_t container_count;
    size_t container_capacity;

    /* Where packets start, hashed to one bit each, so that memory does not grow with their number. A
     * collision can hide a wrong entry, but never accuses a right one. */
    uint8_t *starts;
    unsigned start_bits;
};

/* Checks the segment's own structure, and remembers it. */
void mxf_note_segment(struct mxf_index *index, const struct mxf_packet *packet);

/* For each packet of an essence container, with its offset in that container. */
void mxf_note_essence(struct mxf_index *index, uint32_t body_id, uint64_t stream_offset,
                      const struct mxf_packet *packet);

/* Compares the two, if the walk was whole, and frees the index. */
void mxf_end_index(struct mxf_index *index, bool is_whole);

#endif
