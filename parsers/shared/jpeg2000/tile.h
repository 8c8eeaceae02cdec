/* One tile, gathered from its tile-parts, and the checks of its coded data. */
#ifndef ASSAY_PARSERS_SHARED_JPEG2000_TILE_H
#define ASSAY_PARSERS_SHARED_JPEG2000_TILE_H

#include "parsers/shared/jpeg2000/syntax.h"

/* Neither the precincts nor the code-blocks of a tile may take more than this to follow. */
#define TILE_STATE_LIMIT (48 * MIB)

struct zero_run {
    uint64_t start;
    uint64_t end;
    unsigned tile;
};

/* The runs of zeros in the code-blocks of a codestream. */
struct zero_runs {
    struct zero_run last;
    struct zero_run first_aligned; /* empty if no run is made of whole sectors */
    bool has_unaligned;
};

/* What the tiles of a codestream share. The allowances make time follow its size, not what it declares. */
struct tiling {
    uint64_t steps_left;    /* precincts and code-blocks to visit */
    uint64_t samples_left;  /* to decode */
    struct joined settings; /* those of the main header, for tiles with a POC segment of their own */
    struct joined settings_with_poc;
    struct zero_runs zeros;
};

struct tile {
    struct codestream *stream;
    struct tiling *tiling;
    unsigned index;
    struct area area;
    const struct tile_part *first_part;
    uint64_t data_size;
    bool has_packed_headers;
    struct joined packed_headers;
    struct joined settings; /* its own COD, COC, QCD, QCC, RGN and POC segments */
    const char *obstacle;   /* why a check was given up, or NULL */

    /* Learnt from the packets. */
    uint64_t coded_size; /* of all code-blocks */
    uint64_t contributions;
    uint64_t precinct_count;
    bool has_ht;         /* a code-block is coded as in Part 15 */
    bool has_layered_ht; /* an HT code-block has placeholder passes, or comes in several packets */
};

struct precinct {
    uint64_t major_key; /* its place in the progression at hand */
    uint64_t minor_key;
    uint32_t x; /* where the position-based progressions meet it, on the reference grid */
    uint32_t y;
    uint32_t column; /* among the precincts of its resolution, from the grid's origin */
    uint32_t row;
    uint32_t state; /* the packet reader's; 0 at first */
    uint16_t component;
    uint16_t next_layer;
    uint8_t resolution;
};

static inline bool tile_spend(struct tile *tile, uint64_t steps)
{
    if (steps > tile->tiling->steps_left) {
        tile->tiling->steps_left = 0;
        tile->obstacle = "it declares far more code-blocks than its size can account for";
        return false;
    }
    tile->tiling->steps_left -= steps;
    return true;
}

static inline const struct tile_part *tile_next_part(const struct tile *tile, const struct tile_part *part)
{
    return part->next ? &tile->stream->parts[part->next] : NULL;
}

static inline struct reader tile_part_data(const struct tile *tile, const struct tile_part *part)
{
    return codestream_range(tile->stream, part->offset + part->header_size, part->end);
}

static inline struct area tile_component_area(const struct tile *tile, unsigned index)
{
    const struct component *component = &tile->stream->components[index];
    return area_divided(tile->area, component->step_x, component->step_y);
}

/* tile.c */

/* With --deep, reads the packets of every tile and decodes it. Otherwise reads the packets of the tiles that
 * hold a sector of zeros, to learn whether they belong there. */
void jpeg2000_check_tiles(struct codestream *stream);

/* progression.c */

/* Calls `visit` for each packet in the order of B.12, while it returns true; the packet's layer is the
 * precinct's `next_layer`. Returns whether all were visited. */
bool jpeg2000_visit_packets(struct tile *tile, bool (*visit)(void *self, struct precinct *precinct),
                            void *self);

/* packets.c */

/* Returns whether all the packets were read, and are sound. */
bool jpeg2000_check_packets(struct tile *tile);

/* decode.c */

/* For a tile whose packets are sound. */
void jpeg2000_decode_tile(struct tile *tile);

#endif
