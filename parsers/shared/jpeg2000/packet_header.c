#include "parsers/shared/jpeg2000/packet_header.h"

#define FIRST_LENGTH_BITS 3
#define LENGTH_BITS_LIMIT 32
#define ZERO_PLANE_LIMIT 300 /* above the 37 planes of a subband and the 255 of a region's shift */
#define PASS_LIMIT (3 * ZERO_PLANE_LIMIT)
#define PASSES_BEFORE_BYPASS 10
#define TREE_LEVEL_LIMIT 17

/* A node of a tag tree, or the state of a code-block. */
struct header_cell {
    uint16_t value;      /* a node's lower bound; the passes that a block has had */
    bool is_known;       /* the node's bound is its value; the block has had bytes */
    uint8_t length_bits; /* what a block has added to Lblock */
};

struct packet_bits {
    struct reader *bytes;
    uint8_t byte;
    unsigned left;
};

/* The code-blocks that one subband has in one precinct. Its cells are those of the blocks, of the inclusion
 * tree and of the tree of zero bit-planes. A tree is stored from its leaves up. */
struct block_grid {
    uint32_t across;
    uint32_t down;
    unsigned levels;
    size_t level_starts[TREE_LEVEL_LIMIT];
    size_t tree_size;
};

/* B.10.1: the byte after 0xFF gives seven bits. */
static unsigned read_bit(struct packet_bits *bits)
{
    if (bits->left == 0) {
        bits->left = bits->byte == 0xFF ? 7 : 8;
        bits->byte = reader_u8(bits->bytes);
    }
    bits->left--;
    return bits->byte >> bits->left & 1;
}

static uint64_t read_bits(struct packet_bits *bits, unsigned count)
{
    uint64_t value = 0;
    while (count--) {
        value = value << 1 | read_bit(bits);
    }
    return value;
}

static unsigned floor_log2(unsigned value)
{
    return 31 - (unsigned)__builtin_clz(value);
}

/* How many code-blocks a precinct has along one axis of a subband (B-15, B.6 and B.7). */
static uint32_t blocks_along(uint32_t start, uint32_t end, unsigned level, bool is_high, uint32_t precinct,
                             unsigned precinct_exponent, unsigned block_exponent)
{
    uint64_t step = (uint64_t)1 << level;
    uint64_t rounding = step - 1 - (is_high ? step / 2 : 0);
    uint64_t first = max_u64((start + rounding) >> level, (uint64_t)precinct << precinct_exponent);
    uint64_t last = min_u64((end + rounding) >> level, (precinct + 1ULL) << precinct_exponent);
    uint64_t size = (uint64_t)1 << min_u64(block_exponent, precinct_exponent);
    return first < last ? (uint32_t)(divide_up(last, size) - first / size) : 0;
}

/* `band` is 0 for LL, 1 for HL, 2 for LH and 3 for HH. */
static void measure_grid(struct block_grid *grid, struct area area, const struct component_coding *coding,
                         const struct precinct *precinct, unsigned band)
{
    unsigned halved = band != 0;
    unsigned level = coding->levels - precinct->resolution + halved;
    unsigned sizes = coding->precincts[precinct->resolution];
    grid->across = blocks_along(area.left, area.right, level, band & 1, precinct->column,
                                (sizes & 0xF) - halved, coding->block_width);
    grid->down = blocks_along(area.top, area.bottom, level, band & 2, precinct->row, (sizes >> 4) - halved,
                              coding->block_height);
    grid->levels = 0;
    grid->tree_size = 0;
    for (uint64_t nodes = (uint64_t)grid->across * grid->down; nodes;) {
        grid->level_starts[grid->levels++] = grid->tree_size;
        grid->tree_size += nodes;
        uint64_t step = (uint64_t)1 << grid->levels;
        nodes = nodes > 1 ? divide_up(grid->across, step) * divide_up(grid->down, step) : 0;
    }
}

static size_t cells_of(const struct block_grid *grid)
{
    return (size_t)grid->across * grid->down + 2 * grid->tree_size;
}

/* B.10.2: whether the value of a leaf is under `threshold`. */
static bool is_under(struct packet_bits *bits, const struct block_grid *grid, struct header_cell *tree,
                     uint32_t column, uint32_t row, unsigned threshold)
{
    uint16_t bound = 0;
    for (unsigned level = grid->levels; level-- > 0;) {
        size_t across = ((grid->across - 1) >> level) + 1;
        struct header_cell *node =
            &tree[grid->level_starts[level] + (row >> level) * across + (column >> level)];
        node->value = node->value < bound ? bound : node->value;
        while (!node->is_known && node->value < threshold) {
            node->is_known = read_bit(bits);
            node->value = (uint16_t)(node->value + !node->is_known);
        }
        if (!node->is_known) {
            return false;
        }
        bound = node->value;
    }
    return true;
}

/* Table B.4. */
static unsigned read_pass_count(struct packet_bits *bits)
{
    static const uint8_t widths[] = {1, 1, 2, 5};
    unsigned count = 1;
    for (size_t index = 0; index < COUNT_OF(widths); index++) {
        unsigned value = (unsigned)read_bits(bits, widths[index]);
        count += value;
        if (value != (1U << widths[index]) - 1) {
            return count;
        }
    }
    return count + (unsigned)read_bits(bits, 7);
}

/* How many passes, from the one numbered `pass`, the codeword segment still takes (tables D.8 and D.9).
 * Passes come in threes, of which the first is a cleanup. */
static unsigned passes_left_in_segment(uint8_t style, unsigned pass)
{
    unsigned of_three = pass % 3 == 1 ? 2 : 1;
    if (style & BLOCK_HT) {
        return of_three;
    }
    if (style & BLOCK_TERMINATE_ALL) {
        return 1;
    }
    if (style & BLOCK_BYPASS) {
        return pass < PASSES_BEFORE_BYPASS ? PASSES_BEFORE_BYPASS - pass : of_three;
    }
    return PASS_LIMIT;
}

static bool add_contribution(struct packet_headers *headers, struct header_cell *block, uint8_t style,
                             uint64_t size)
{
    if (size == 0) {
        return true;
    }
    if (size > UINT32_MAX) {
        headers->fault = "gives a code-block more than 4 GiB";
        return false;
    }
    if (headers->contribution_count >= TILE_STATE_LIMIT / sizeof(struct contribution)) {
        headers->tile->obstacle = "a packet has too many code-blocks";
        return false;
    }
    if (headers->contribution_count == headers->contribution_capacity) {
        struct contribution *grown =
            arena_reserve(headers->tile->stream->context, headers->contributions,
                          &headers->contribution_capacity, headers->contribution_count + 1, sizeof *grown);
        if (!grown) {
            return false;
        }
        headers->contributions = grown;
    }
    enum contribution_kind first = style & BLOCK_HT ? CONTRIBUTION_FIRST_CLEANUP : CONTRIBUTION_FIRST;
    enum contribution_kind later = style & BLOCK_HT ? CONTRIBUTION_LATER_HT : CONTRIBUTION_LATER;
    headers->contributions[headers->contribution_count++] =
        (struct contribution){(uint32_t)size, block->is_known ? later : first};
    block->is_known = true;
    return true;
}

/* ISO/IEC 15444-15, B.3: empty placeholder passes may come before an HT block's first cleanup, and share its
 * length. If that length is zero, all the new passes are placeholders, and the field is wider to match. */
static uint64_t read_first_ht_length(struct packet_bits *bits, const struct header_cell *block,
                                     unsigned *passes)
{
    unsigned width = FIRST_LENGTH_BITS + block->length_bits;
    unsigned refinements = (block->value + *passes - 1) % 3;
    if (refinements >= *passes) {
        return read_bits(bits, width + floor_log2(*passes));
    }
    unsigned to_cleanup = *passes - refinements;
    uint64_t size = read_bits(bits, width + floor_log2(to_cleanup));
    if (size == 0) {
        return read_bits(bits, floor_log2(*passes) - floor_log2(to_cleanup));
    }
    *passes = to_cleanup;
    return size;
}

/* B.10.6 and B.10.7. */
static bool read_lengths(struct packet_headers *headers, struct packet_bits *bits, struct header_cell *block,
                         uint8_t style)
{
    unsigned left = read_pass_count(bits);
    while (block->length_bits <= LENGTH_BITS_LIMIT && read_bit(bits)) {
        block->length_bits++;
    }
    if (block->value + left > PASS_LIMIT || block->length_bits > LENGTH_BITS_LIMIT) {
        headers->fault = "gives a code-block more passes or bytes than any can have";
        return false;
    }
    headers->tile->has_ht |= (style & BLOCK_HT) != 0;
    headers->tile->has_layered_ht |= (style & BLOCK_HT) && (block->value || left > 3);
    while (left) {
        unsigned passes = left;
        uint64_t size = 0;
        if ((style & BLOCK_HT) && !block->is_known) {
            size = read_first_ht_length(bits, block, &passes);
        } else {
            passes = (unsigned)min_u64(left, passes_left_in_segment(style, block->value));
            size = read_bits(bits, FIRST_LENGTH_BITS + block->length_bits + floor_log2(passes));
        }
        if (!add_contribution(headers, block, style, size)) {
            return false;
        }
        block->value = (uint16_t)(block->value + passes);
        left -= passes;
    }
    return true;
}

static bool read_band(struct packet_headers *headers, struct packet_bits *bits, const struct block_grid *grid,
                      struct header_cell *blocks, unsigned layer, uint8_t style)
{
    struct header_cell *inclusion = &blocks[(size_t)grid->across * grid->down];
    struct header_cell *zero_planes = &inclusion[grid->tree_size];
    for (uint32_t row = 0; row < grid->down && !bits->bytes->failed; row++) {
        for (uint32_t column = 0; column < grid->across; column++) {
            struct header_cell *block = &blocks[(size_t)row * grid->across + column];
            bool is_new = block->value == 0;
            if (is_new ? !is_under(bits, grid, inclusion, column, row, layer + 1) : !read_bit(bits)) {
                continue;
            }
            if (is_new && !is_under(bits, grid, zero_planes, column, row, ZERO_PLANE_LIMIT)) {
                headers->fault = "gives a code-block more empty bit-planes than any can have";
                return false;
            }
            if (!read_lengths(headers, bits, block, style)) {
                return false;
            }
        }
    }
    return true;
}

/* A precinct gets its cells with its first packet that is not empty. Its `state` is their index plus one. */
static bool provide_cells(struct packet_headers *headers, struct precinct *precinct, size_t count)
{
    if (precinct->state) {
        return true;
    }
    if (headers->cell_count + count > TILE_STATE_LIMIT / sizeof(struct header_cell)) {
        headers->tile->obstacle = "it has too many code-blocks";
        return false;
    }
    struct header_cell *cells =
        arena_reserve(headers->tile->stream->context, headers->cells, &headers->cell_capacity,
                      headers->cell_count + count + 1, sizeof *cells);
    if (!cells) {
        return false;
    }
    memset(&cells[headers->cell_count], 0, count * sizeof *cells);
    headers->cells = cells;
    precinct->state = (uint32_t)headers->cell_count + 1;
    headers->cell_count += count;
    return true;
}

static bool read_bands(struct packet_headers *headers, struct precinct *precinct, struct packet_bits *bits)
{
    const struct component_coding *coding = jpeg2000_coding(headers->tile->stream, precinct->component);
    if (coding->block_style & BLOCK_HT_MIXED) {
        headers->tile->obstacle = "it mixes HT and other code-blocks";
        return false;
    }
    struct area area = tile_component_area(headers->tile, precinct->component);
    struct block_grid grids[3];
    unsigned band_count = precinct->resolution ? 3 : 1;
    size_t cell_count = 0;
    for (unsigned index = 0; index < band_count; index++) {
        measure_grid(&grids[index], area, coding, precinct, precinct->resolution ? index + 1 : 0);
        cell_count += cells_of(&grids[index]);
    }
    if (!tile_spend(headers->tile, cell_count / 3) || !provide_cells(headers, precinct, cell_count)) {
        return false;
    }
    size_t first = precinct->state - 1;
    for (unsigned index = 0; index < band_count; index++) {
        if (!read_band(headers, bits, &grids[index], &headers->cells[first], precinct->next_layer,
                       coding->block_style)) {
            return false;
        }
        first += cells_of(&grids[index]);
    }
    return true;
}

bool jpeg2000_read_packet_header(struct packet_headers *headers, struct precinct *precinct,
                                 struct reader *bytes)
{
    struct packet_bits bits = {.bytes = bytes};
    headers->contribution_count = 0;
    bool is_read = !read_bit(&bits) || read_bands(headers, precinct, &bits);
    if (bits.byte == 0xFF) {
        reader_skip(bytes, 1);
    }
    if (bytes->failed) {
        headers->fault = "runs past the end of its tile-part";
    }
    return is_read && !bytes->failed;
}

void jpeg2000_release_packet_headers(struct packet_headers *headers)
{
    arena_free(headers->tile->stream->context, headers->cells);
    arena_free(headers->tile->stream->context, headers->contributions);
}
