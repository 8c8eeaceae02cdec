#include "parsers/shared/ffv1/slices.h"

#include "io/digest/crc.h"
#include "parsers/shared/ffv1/rules.h"

#include <inttypes.h>

#define SIZE_FIELD 3
#define PROTECTION_FIELDS 5
#define CORRECTABLE_ERROR 1
#define UNCORRECTABLE_ERROR 2
#define CIF_PIXELS 101376

struct slice_walk {
    struct context *context;
    const struct ffv1_parameters *parameters;
    struct ffv1_size size;
    struct ffv1_frame *frame;
    size_t footer_size;
    size_t covered; /* cells */
};

static uint64_t offset_of(const struct slice_walk *walk, size_t index)
{
    return walk->frame->offset + walk->frame->slices[index].start;
}

static bool fails_crc(const struct slice_walk *walk, const struct ffv1_slice *slice)
{
    struct span whole = span_of(walk->frame->bytes.data + slice->start, slice->size + walk->footer_size);
    return walk->parameters->has_crcs && crc32_msb_update(0, whole) != 0;
}

/* `found` slices, the last first, lead back to `end`. A wrong size may have sent the walk astray before it
 * stopped, so the fault lies in the first of them that fails its CRC. */
static void report_broken_chain(const struct slice_walk *walk, size_t found, size_t end)
{
    const struct ffv1_frame *frame = walk->frame;
    size_t sound = 0;
    while (sound < found && !fails_crc(walk, &frame->slices[sound])) {
        sound++;
    }
    if (sound < found) {
        end = frame->slices[sound].start + frame->slices[sound].size + walk->footer_size;
    }
    size_t cells = ffv1_raster_size(walk->parameters);
    uint64_t footer = frame->offset + end - min_u64(end, walk->footer_size);
    finding(
        walk->context, &ffv1_rules[FFV1_SLICE_CHAIN], footer,
        "the chain of slices breaks at the footer of slice %zu, at byte %s; the %zu after it are in place",
        cells - min_u64(cells, sound + 1), GROUPED(footer), sound);
}

static bool read_footers(const struct slice_walk *walk)
{
    struct ffv1_frame *frame = walk->frame;
    size_t found = 0;
    for (size_t end = frame->bytes.size; end > 0; end = frame->slices[found++].start) {
        size_t room = end - min_u64(end, walk->footer_size);
        const uint8_t *footer = frame->bytes.data + room;
        size_t size = room ? (size_t)footer[0] << 16 | load_be16(footer + 1) : 0;
        /* A footer of zeros would pass its CRC, but no slice is empty. */
        if (size == 0 || size > room || found == ffv1_raster_size(walk->parameters)) {
            report_broken_chain(walk, found, end);
            return false;
        }
        frame->slices[found] = (struct ffv1_slice){.start = room - size, .size = size};
    }
    for (size_t index = 0; index < found / 2; index++) {
        struct ffv1_slice swapped = frame->slices[index];
        frame->slices[index] = frame->slices[found - 1 - index];
        frame->slices[found - 1 - index] = swapped;
    }
    frame->slice_count = found;
    return true;
}

static const char *error_status_name(uint8_t status)
{
    if (status == CORRECTABLE_ERROR) {
        return "a correctable error";
    }
    return status == UNCORRECTABLE_ERROR ? "an uncorrectable error" : "reserved";
}

static bool check_protection(const struct slice_walk *walk, size_t index)
{
    const struct ffv1_slice *slice = &walk->frame->slices[index];
    uint64_t offset = offset_of(walk, index);
    if (fails_crc(walk, slice)) {
        finding(walk->context, &ffv1_rules[FFV1_SLICE_CRC], offset,
                "slice %zu, of %s bytes at byte %s, fails its CRC", index,
                GROUPED(slice->size + walk->footer_size), GROUPED(offset));
        return false;
    }
    uint8_t status =
        walk->parameters->has_crcs ? walk->frame->bytes.data[slice->start + slice->size + SIZE_FIELD] : 0;
    if (status) {
        finding(walk->context,
                &ffv1_rules[status == CORRECTABLE_ERROR ? FFV1_SLICE_CORRECTABLE_ERROR : FFV1_SLICE_ERROR],
                offset, "slice %zu, at byte %s, has error status %u (%s)", index, GROUPED(offset), status,
                error_status_name(status));
    }
    return status <= CORRECTABLE_ERROR;
}

static bool cover(struct slice_walk *walk, const struct ffv1_slice_shape *shape)
{
    const struct ffv1_parameters *parameters = walk->parameters;
    if ((uint64_t)shape->x + shape->width > parameters->columns ||
        (uint64_t)shape->y + shape->height > parameters->rows) {
        return false;
    }
    for (size_t row = 0; row < shape->height; row++) {
        struct ffv1_cell *cells =
            &walk->frame->cells[ffv1_cell_of(parameters, shape) + row * parameters->columns];
        for (size_t column = 0; column < shape->width; column++) {
            if (cells[column].is_covered) {
                return false;
            }
            cells[column].is_covered = true;
            walk->covered++;
        }
    }
    return true;
}

static bool read_position(struct slice_walk *walk, size_t index, struct ffv1_states *states)
{
    const struct ffv1_parameters *parameters = walk->parameters;
    struct ffv1_slice *slice = &walk->frame->slices[index];
    struct ffv1_slice_shape *shape = &slice->shape;
    shape->x = ffv1_read_unsigned(&slice->coder, states);
    shape->y = ffv1_read_unsigned(&slice->coder, states);
    shape->width = ffv1_read_unsigned(&slice->coder, states) + 1;
    shape->height = ffv1_read_unsigned(&slice->coder, states) + 1;
    if (ffv1_coder_is_spent(&slice->coder) || !cover(walk, shape)) {
        finding(walk->context, &ffv1_rules[FFV1_SLICE_POSITION], offset_of(walk, index),
                "slice %zu claims %" PRIu32 " by %" PRIu32 " cells at column %" PRIu32 ", row %" PRIu32
                ", which is no free place in a raster of %" PRIu32 " by %" PRIu32,
                index, shape->width, shape->height, shape->x, shape->y, parameters->columns,
                parameters->rows);
        return false;
    }
    size_t cells = (size_t)shape->width * shape->height;
    if (cells * 4 > ffv1_raster_size(parameters) &&
        (double)walk->size.width * (double)walk->size.height > CIF_PIXELS) {
        finding(walk->context, &ffv1_rules[FFV1_SLICE_TOO_LARGE], offset_of(walk, index),
                "slice %zu covers %zu of the raster's %zu cells", index, cells, ffv1_raster_size(parameters));
    }
    return true;
}

static bool read_table_indexes(const struct slice_walk *walk, size_t index, struct ffv1_states *states)
{
    struct ffv1_slice *slice = &walk->frame->slices[index];
    size_t groups = walk->parameters->has_alpha ? FFV1_PLANE_GROUPS : FFV1_PLANE_GROUPS - 1;
    for (size_t group = 0; group < groups; group++) {
        slice->shape.sets[group] = ffv1_read_unsigned(&slice->coder, states);
        if (slice->shape.sets[group] >= walk->parameters->set_count) {
            finding(walk->context, &ffv1_rules[FFV1_TABLE_INDEX], offset_of(walk, index),
                    "slice %zu names quantization table set %" PRIu32 ", but the last is %" PRIu32, index,
                    slice->shape.sets[group], walk->parameters->set_count - 1);
            return false;
        }
    }
    return true;
}

static void read_presentation(const struct slice_walk *walk, size_t index, struct ffv1_states *states)
{
    static const enum scan_type structures[] = {SCAN_UNKNOWN, SCAN_TOP_FIRST, SCAN_BOTTOM_FIRST,
                                                SCAN_PROGRESSIVE};
    struct ffv1_frame *frame = walk->frame;
    struct ffv1_coder *coder = &frame->slices[index].coder;
    uint32_t structure = ffv1_read_unsigned(coder, states);
    uint32_t numerator = ffv1_read_unsigned(coder, states);
    uint32_t denominator = ffv1_read_unsigned(coder, states);
    if (structure >= COUNT_OF(structures)) {
        finding(walk->context, &ffv1_rules[FFV1_PICTURE_STRUCTURE], offset_of(walk, index),
                "slice %zu has picture_structure %" PRIu32 "; expected 0 to 3", index, structure);
    }
    if (numerator && !denominator) {
        finding(walk->context, &ffv1_rules[FFV1_ASPECT_RATIO], offset_of(walk, index),
                "slice %zu has a sample aspect ratio of %" PRIu32 ":0", index, numerator);
    }
    frame->scan_type = structure < COUNT_OF(structures) ? structures[structure] : SCAN_UNKNOWN;
    frame->pixel_aspect_ratio = denominator ? (double)numerator / denominator : 0;
}

static bool read_header(struct slice_walk *walk, size_t index)
{
    struct ffv1_frame *frame = walk->frame;
    struct ffv1_slice *slice = &frame->slices[index];
    slice->coder =
        ffv1_coder_of(span_of(frame->bytes.data + slice->start, slice->size), &walk->parameters->transitions);
    if (index == 0) {
        uint8_t state = FFV1_INITIAL_STATE;
        frame->is_key = ffv1_read_bit(&slice->coder, &state);
    }
    struct ffv1_states states = ffv1_fresh_states();
    if (!read_position(walk, index, &states) || !read_table_indexes(walk, index, &states)) {
        return false;
    }
    read_presentation(walk, index, &states);
    return true;
}

bool ffv1_read_slices(struct context *context, const struct ffv1_parameters *parameters,
                      struct ffv1_size size, struct ffv1_frame *frame)
{
    size_t footer_size = parameters->has_crcs ? SIZE_FIELD + PROTECTION_FIELDS : SIZE_FIELD;
    struct slice_walk walk = {context, parameters, size, frame, footer_size, 0};
    if (!read_footers(&walk)) {
        return false;
    }
    size_t cells = ffv1_raster_size(parameters);
    for (size_t cell = 0; cell < cells; cell++) {
        frame->cells[cell].is_covered = false;
    }
    bool is_sound = true;
    for (size_t index = 0; index < frame->slice_count; index++) {
        OUTLINE(context, offset_of(&walk, index), frame->slices[index].size + footer_size, "Slice %zu",
                index);
        is_sound &= check_protection(&walk, index) && read_header(&walk, index);
    }
    if (is_sound && walk.covered < cells) {
        finding(context, &ffv1_rules[FFV1_SLICE_MISSING], frame->offset,
                "the frame's %zu slices cover %zu of the raster's %zu cells", frame->slice_count,
                walk.covered, cells);
        return false;
    }
    return is_sound;
}

bool ffv1_follow_slices(struct context *context, const struct ffv1_parameters *parameters,
                        struct ffv1_frame *frame)
{
    if (frame->is_key) {
        memset(frame->cells, 0, ffv1_raster_size(parameters) * sizeof *frame->cells);
    }
    for (size_t index = 0; index < frame->slice_count; index++) {
        const struct ffv1_slice *slice = &frame->slices[index];
        struct ffv1_slice_shape *known = &frame->cells[ffv1_cell_of(parameters, &slice->shape)].at_keyframe;
        if (frame->is_key) {
            *known = slice->shape;
        } else if (memcmp(known, &slice->shape, sizeof *known) != 0) {
            finding(context, &ffv1_rules[FFV1_SLICE_CHANGED], frame->offset + slice->start,
                    "slice %zu has no like in the frame before, whose states it needs", index);
            return false;
        }
    }
    return true;
}
