/* The order of a tile's packets (B.12). The standard's nested loops step over the reference grid; sorting the
 * precincts gives the same order in a time that does not depend on the grid's size. */
#include "parsers/shared/jpeg2000/tile.h"

#include <stdlib.h>

#define SORTING_STEPS 16

struct sequence {
    struct tile *tile;
    struct precinct *precincts;
    size_t count;
    size_t capacity;
    bool (*visit)(void *self, struct precinct *precinct);
    void *self;
};

/* Equation B-16. A precinct that starts before the tile is met at the tile's edge. */
static bool add_resolution(struct sequence *sequence, uint16_t index, uint8_t resolution)
{
    struct tile *tile = sequence->tile;
    const struct component *component = &tile->stream->components[index];
    const struct component_coding *coding = jpeg2000_coding(tile->stream, index);
    uint64_t scale = (uint64_t)1 << (coding->levels - resolution);
    struct area area = area_divided(tile_component_area(tile, index), scale, scale);
    if (area_samples(area) == 0) {
        return tile_spend(tile, 1);
    }
    uint64_t width = 1U << (coding->precincts[resolution] & 0xF);
    uint64_t height = 1U << (coding->precincts[resolution] >> 4);
    struct area cells = {(uint32_t)(area.left / width), (uint32_t)(area.top / height),
                         (uint32_t)divide_up(area.right, width), (uint32_t)divide_up(area.bottom, height)};
    if (area_samples(cells) > TILE_STATE_LIMIT / sizeof(struct precinct) - sequence->count) {
        tile->obstacle = "it has too many precincts";
        return false;
    }
    if (!tile_spend(tile, area_samples(cells))) {
        return false;
    }
    struct precinct *precincts =
        arena_reserve(tile->stream->context, sequence->precincts, &sequence->capacity,
                      sequence->count + area_samples(cells), sizeof *precincts);
    if (!precincts) {
        return false;
    }
    sequence->precincts = precincts;
    for (uint32_t row = cells.top; row < cells.bottom; row++) {
        for (uint32_t column = cells.left; column < cells.right; column++) {
            precincts[sequence->count++] = (struct precinct){
                .x = (uint32_t)max_u64(column * width * scale * component->step_x, tile->area.left),
                .y = (uint32_t)max_u64(row * height * scale * component->step_y, tile->area.top),
                .column = column,
                .row = row,
                .component = index,
                .resolution = resolution,
            };
        }
    }
    return true;
}

static bool list_precincts(struct sequence *sequence)
{
    const struct codestream *stream = sequence->tile->stream;
    for (uint16_t component = 0; component < stream->component_count; component++) {
        for (uint8_t resolution = 0; resolution <= jpeg2000_coding(stream, component)->levels; resolution++) {
            if (!add_resolution(sequence, component, resolution)) {
                return false;
            }
        }
    }
    sequence->tile->precinct_count = sequence->count;
    return true;
}

static uint64_t pair(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

static void set_keys(struct precinct *precinct, enum progression order)
{
    if (order == ORDER_RPCL) {
        precinct->major_key = pair(precinct->resolution, precinct->y);
        precinct->minor_key = pair(precinct->x, precinct->component);
    } else if (order == ORDER_PCRL) {
        precinct->major_key = pair(precinct->y, precinct->x);
        precinct->minor_key = pair(precinct->component, precinct->resolution);
    } else if (order == ORDER_CPRL) {
        precinct->major_key = pair(precinct->component, precinct->y);
        precinct->minor_key = pair(precinct->x, precinct->resolution);
    } else {
        precinct->major_key = pair(precinct->resolution, precinct->component);
        precinct->minor_key = pair(precinct->y, precinct->x);
    }
}

static int compare_keys(const void *left, const void *right)
{
    const struct precinct *first = left;
    const struct precinct *second = right;
    if (first->major_key != second->major_key) {
        return first->major_key < second->major_key ? -1 : 1;
    }
    return (first->minor_key > second->minor_key) - (first->minor_key < second->minor_key);
}

/* The end of the run of precincts, from `first`, that the loop over layers encloses. */
static size_t end_of_run(const struct sequence *sequence, size_t first, enum progression order)
{
    if (order == ORDER_LRCP) {
        return sequence->count;
    }
    size_t end = first + 1;
    while (order == ORDER_RLCP && end < sequence->count &&
           sequence->precincts[end].resolution == sequence->precincts[first].resolution) {
        end++;
    }
    return end;
}

static bool volume_holds(const struct volume *volume, const struct precinct *precinct)
{
    return precinct->resolution >= volume->first_resolution &&
           precinct->resolution < volume->resolution_end && precinct->component >= volume->first_component &&
           precinct->component < volume->component_end;
}

/* A packet that an earlier volume has given is passed over. */
static bool visit_run(struct sequence *sequence, const struct volume *volume, size_t first, size_t end)
{
    uint64_t layers = min_u64(volume->layer_end, jpeg2000_style(sequence->tile->stream)->layers);
    for (unsigned layer = 0; layer < layers; layer++) {
        if (!tile_spend(sequence->tile, end - first)) {
            return false;
        }
        for (size_t index = first; index < end; index++) {
            struct precinct *precinct = &sequence->precincts[index];
            if (precinct->next_layer == layer && volume_holds(volume, precinct)) {
                if (!sequence->visit(sequence->self, precinct)) {
                    return false;
                }
                precinct->next_layer++;
            }
        }
    }
    return true;
}

static bool visit_volume(struct sequence *sequence, const struct volume *volume)
{
    if (!tile_spend(sequence->tile, SORTING_STEPS * sequence->count)) {
        return false;
    }
    for (size_t index = 0; index < sequence->count; index++) {
        set_keys(&sequence->precincts[index], volume->order);
    }
    qsort(sequence->precincts, sequence->count, sizeof *sequence->precincts, compare_keys);
    for (size_t first = 0; first < sequence->count;) {
        size_t end = end_of_run(sequence, first, volume->order);
        if (!visit_run(sequence, volume, first, end)) {
            return false;
        }
        first = end;
    }
    return true;
}

bool jpeg2000_visit_packets(struct tile *tile, bool (*visit)(void *self, struct precinct *precinct),
                            void *self)
{
    const struct codestream *stream = tile->stream;
    const struct codestream_header *changes = stream->tile.volume_count ? &stream->tile : &stream->main;
    const struct volume everything = {
        .resolution_end = LEVEL_LIMIT + 1,
        .component_end = COMPONENT_LIMIT,
        .layer_end = UINT16_MAX,
        .order = jpeg2000_style(stream)->order,
    };
    const struct volume *volumes = changes->volume_count ? changes->volumes : &everything;
    struct sequence sequence = {.tile = tile, .visit = visit, .self = self};
    bool goes_on = list_precincts(&sequence);
    for (size_t index = 0; goes_on && sequence.count && index < max_u64(changes->volume_count, 1); index++) {
        goes_on = visit_volume(&sequence, &volumes[index]);
    }
    arena_free(stream->context, sequence.precincts);
    return goes_on;
}
