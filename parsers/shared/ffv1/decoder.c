#include "parsers/shared/ffv1/decoder.h"

#include "parsers/shared/ffv1/line.h"

#define COLOR_COUNT 3
#define LINE_COUNT (2 * FFV1_PLANE_LIMIT + COLOR_COUNT)
#define FIRST_MICRO_VERSION_WITH_SENTINEL 2

/* A sample costs the range coder at least log2(256 / 255) bits, so more of them cannot come from a byte. */
#define MOST_SAMPLES_OF_A_BYTE 1500

/* Old encoders put 40 bits after a frame of version 0 or 1 (RFC 9043, appendix B), and its code has no
 * sentinel. */
#define TOLERATED_TAIL 7

#define LOST_SECTOR_SIZE 256

struct plane_decoder {
    struct ffv1_area area;
    struct ffv1_line line;
    int32_t *other; /* the buffer that `line.samples` is not */
};

struct slice_decoder {
    const struct ffv1_parameters *parameters;
    const struct ffv1_layout *layout;
    struct ffv1_workspace workspace;
    struct ffv1_coder range;
    struct ffv1_golomb_coder golomb;
    struct plane_decoder planes[FFV1_PLANE_LIMIT];
};

static bool is_golomb(const struct ffv1_parameters *parameters)
{
    return parameters->coder_type == FFV1_GOLOMB_RICE;
}

static size_t group_size(const struct ffv1_parameters *parameters, const struct ffv1_slice_shape *shape,
                         size_t group)
{
    bool is_used = group == FFV1_CHROMA_GROUP ? parameters->has_chroma
                                              : group == FFV1_LUMA_GROUP || parameters->has_alpha;
    size_t each = is_golomb(parameters) ? sizeof(struct ffv1_golomb_state) : sizeof(struct ffv1_states);
    return is_used ? parameters->sets[shape->sets[group]].context_count * each : 0;
}

static size_t group_start(const struct ffv1_parameters *parameters, const struct ffv1_slice_shape *shape,
                          size_t group)
{
    size_t start = 0;
    for (size_t earlier = 0; earlier < group; earlier++) {
        start += group_size(parameters, shape, earlier);
    }
    return start;
}

size_t ffv1_states_size(const struct ffv1_parameters *parameters, const struct ffv1_slice_shape *shape)
{
    return group_start(parameters, shape, FFV1_PLANE_GROUPS);
}

void ffv1_reset_states(const struct ffv1_parameters *parameters, const struct ffv1_slice_shape *shape,
                       uint8_t *states)
{
    static const struct ffv1_golomb_state fresh = {.error_sum = 4, .count = 1}; /* 3.8.2.5 */
    for (size_t group = 0; group < FFV1_PLANE_GROUPS; group++) {
        const struct ffv1_states *initial = parameters->sets[shape->sets[group]].initial_states;
        size_t size = group_size(parameters, shape, group);
        if (is_golomb(parameters)) {
            for (size_t offset = 0; offset < size; offset += sizeof fresh) {
                memcpy(states + offset, &fresh, sizeof fresh);
            }
        } else if (initial) {
            memcpy(states, initial, size);
        } else {
            memset(states, FFV1_INITIAL_STATE, size);
        }
        states += size;
    }
}

static size_t line_length(size_t width)
{
    return width + 2 * FFV1_LINE_MARGIN;
}

size_t ffv1_lines_size(const struct ffv1_layout *layout)
{
    return LINE_COUNT * line_length(layout->width) * sizeof(int32_t);
}

static int32_t *line_buffer(const struct slice_decoder *decoder, size_t index)
{
    return decoder->workspace.lines + index * line_length(decoder->planes[0].area.width) + FFV1_LINE_MARGIN;
}

/* Returns the number of the slice's samples. */
static uint64_t prepare_planes(struct slice_decoder *decoder, const struct ffv1_slice_shape *shape)
{
    const struct ffv1_parameters *parameters = decoder->parameters;
    bool is_signed = !parameters->is_rgb && parameters->bits == 16 && !is_golomb(parameters);
    uint64_t samples = 0;
    for (size_t index = 0; index < decoder->layout->plane_count; index++) {
        struct plane_decoder *plane = &decoder->planes[index];
        size_t group = decoder->layout->planes[index].group;
        plane->area = ffv1_area_of(parameters, decoder->layout, index, shape);
        plane->other = line_buffer(decoder, 2 * index);
        plane->line =
            (struct ffv1_line){.samples = line_buffer(decoder, 2 * index + 1),
                               .width = plane->area.width,
                               .set = &parameters->sets[shape->sets[group]],
                               .states = decoder->workspace.states + group_start(parameters, shape, group),
                               .bits = parameters->bits + parameters->is_rgb,
                               .sign_bit = is_signed ? 1 << 15 : 0};
        samples += plane->area.width * plane->area.height;
    }
    memset(decoder->workspace.lines, 0,
           2 * decoder->layout->plane_count * line_length(decoder->planes[0].area.width) * sizeof(int32_t));
    return samples;
}

static bool decode_line(struct slice_decoder *decoder, struct plane_decoder *plane)
{
    struct ffv1_line *line = &plane->line;
    int32_t *above = line->samples;
    line->samples = plane->other;
    line->above = above;
    plane->other = above;
    /* The border (3.1) */
    line->samples[-1] = above[0];
    above[line->width] = above[line->width - 1];
    return is_golomb(decoder->parameters) ? ffv1_decode_golomb_line(&decoder->golomb, line)
                                          : ffv1_decode_range_line(&decoder->range, line);
}

static bool decode_ycbcr(struct slice_decoder *decoder)
{
    for (size_t index = 0; index < decoder->layout->plane_count; index++) {
        struct plane_decoder *plane = &decoder->planes[index];
        decoder->golomb.run_index = 0;
        for (size_t y = 0; y < plane->area.height; y++) {
            if (!decode_line(decoder, plane)) {
                return false;
            }
            if (decoder->workspace.picture) {
                ffv1_store_line(decoder->workspace.picture, decoder->layout, index, &plane->area, y,
                                plane->line.samples);
            }
        }
    }
    return true;
}

static void store_rgb(const struct slice_decoder *decoder, size_t y)
{
    const struct plane_decoder *planes = decoder->planes;
    const int32_t *coded[COLOR_COUNT];
    int32_t *colors[COLOR_COUNT];
    for (size_t index = 0; index < COLOR_COUNT; index++) {
        coded[index] = planes[index].line.samples;
        colors[index] = line_buffer(decoder, LINE_COUNT - COLOR_COUNT + index);
    }
    ffv1_to_rgb(decoder->parameters, coded, colors, planes[0].area.width);
    for (size_t index = 0; index < decoder->layout->plane_count; index++) {
        ffv1_store_line(decoder->workspace.picture, decoder->layout, index, &planes[index].area, y,
                        index < COLOR_COUNT ? colors[index] : planes[index].line.samples);
    }
}

static bool decode_rgb(struct slice_decoder *decoder)
{
    for (size_t y = 0; y < decoder->planes[0].area.height; y++) {
        for (size_t index = 0; index < decoder->layout->plane_count; index++) {
            if (!decode_line(decoder, &decoder->planes[index])) {
                return false;
            }
        }
        if (decoder->workspace.picture) {
            store_rgb(decoder, y);
        }
    }
    return true;
}

static bool has_sentinels(const struct ffv1_parameters *parameters)
{
    return parameters->version == FFV1_STABLE_VERSION;
}

static void switch_to_golomb(struct slice_decoder *decoder)
{
    if (has_sentinels(decoder->parameters) &&
        decoder->parameters->micro_version >= FIRST_MICRO_VERSION_WITH_SENTINEL) {
        ffv1_read_sentinel(&decoder->range);
    }
    decoder->golomb =
        (struct ffv1_golomb_coder){decoder->range.bytes, (uint64_t)ffv1_coder_length(&decoder->range) * 8, 0};
}

static bool lies_in_lost_sector(struct span bytes, size_t position)
{
    size_t start = position;
    size_t end = position;
    while (start > 0 && bytes.data[start - 1] == 0) {
        start--;
    }
    while (end < bytes.size && bytes.data[end] == 0) {
        end++;
    }
    return position - start > TOLERATED_TAIL && end - start >= LOST_SECTOR_SIZE;
}

static struct ffv1_result judge_ending(struct slice_decoder *decoder)
{
    const struct ffv1_parameters *parameters = decoder->parameters;
    struct span bytes = decoder->range.bytes;
    size_t length = (decoder->golomb.position + 7) / 8;
    if (!is_golomb(parameters)) {
        if (has_sentinels(parameters)) {
            ffv1_read_sentinel(&decoder->range);
        }
        length = ffv1_coder_length(&decoder->range);
    }
    if (length > bytes.size) {
        return (struct ffv1_result){FFV1_UNDECODABLE, 0};
    }
    size_t unread = bytes.size - length;
    if (unread > (has_sentinels(parameters) ? 0 : TOLERATED_TAIL)) {
        return (struct ffv1_result){lies_in_lost_sector(bytes, length) ? FFV1_ENDS_IN_ZEROS : FFV1_ENDS_EARLY,
                                    unread};
    }
    unsigned used_bits = decoder->golomb.position % 8;
    bool has_bad_padding = used_bits && (uint8_t)(bytes.data[length - 1] << used_bits);
    return (struct ffv1_result){has_bad_padding ? FFV1_BAD_PADDING : FFV1_ENDS_WELL, unread};
}

struct ffv1_result ffv1_decode_slice(const struct ffv1_parameters *parameters,
                                     const struct ffv1_layout *layout, const struct ffv1_slice *slice,
                                     struct ffv1_workspace workspace)
{
    struct slice_decoder decoder = {
        .parameters = parameters, .layout = layout, .workspace = workspace, .range = slice->coder};
    decoder.range.transitions = &parameters->transitions;
    uint64_t samples = prepare_planes(&decoder, &slice->shape);
    if (is_golomb(parameters)) {
        switch_to_golomb(&decoder);
    }
    bool is_decoded = !ffv1_coder_is_spent(&decoder.range) &&
                      (is_golomb(parameters) || samples / MOST_SAMPLES_OF_A_BYTE <= slice->size) &&
                      (parameters->is_rgb ? decode_rgb(&decoder) : decode_ycbcr(&decoder));
    return is_decoded ? judge_ending(&decoder) : (struct ffv1_result){FFV1_UNDECODABLE, 0};
}
