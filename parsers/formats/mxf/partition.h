/* Partitions (SMPTE ST 377-1, 6 and 7), and the random index pack that lists them (12). */
#ifndef ASSAY_PARSERS_FORMATS_MXF_PARTITION_H
#define ASSAY_PARSERS_FORMATS_MXF_PARTITION_H

#include "parsers/core/context.h"
#include "parsers/formats/mxf/klv.h"

#define MXF_PARTITION_LIMIT 4000000

enum partition_kind {
    PARTITION_HEADER = 2,
    PARTITION_BODY,
    PARTITION_FOOTER,
};

/* The parts of a partition, in their order. */
enum partition_part {
    PART_PACK,
    PART_METADATA,
    PART_INDEX,
    PART_ESSENCE,
};

struct mxf_partition {
    enum partition_kind kind;
    bool is_closed;
    bool is_complete;
    uint64_t offset;
    uint64_t metadata_size; /* as declared */
    uint64_t index_size;
    uint64_t body_offset;
    uint32_t body_id;

    enum partition_part part; /* that the walk has reached */
    uint64_t part_end;        /* the position at which the pack says that the metadata or index ends */
};

/* Starts as zeros, but for the context. */
struct mxf_partitions {
    struct context *context;
    struct mxf_partition current;
    uint64_t *positions;
    size_t count;
    size_t capacity;
    uint64_t declared_footer; /* the last that a pack gave; or 0 */
    bool is_finalized;
    bool is_damaged; /* set by the walk, once it has passed over something */
};

/* Ends the current partition and starts the next. The first one sets the file's identity. */
void mxf_begin_partition(struct mxf_partitions *partitions, const struct mxf_packet *packet);

/* Says which part of the current partition the packet lies in. Call it for each packet in turn. */
enum partition_part mxf_place_packet(struct mxf_partitions *partitions, const struct mxf_packet *packet);

void mxf_check_random_index(const struct mxf_partitions *partitions, const struct mxf_packet *pack);

/* Checks that the file has all that its packs announce, unless it was already found to be cut. */
void mxf_end_partitions(struct mxf_partitions *partitions, const struct reader *file, bool is_cut);

#endif
