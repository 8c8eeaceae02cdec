#include "parsers/shared/ffv1/picture.h"

static size_t subsampled(size_t length, unsigned shift)
{
    return (length + ((size_t)1 << shift) - 1) >> shift;
}

static void add_plane(struct ffv1_layout *layout, size_t group, unsigned shift_x, unsigned shift_y)
{
    size_t stride = subsampled(layout->width, shift_x) * layout->sample_size;
    layout->planes[layout->plane_count++] =
        (struct ffv1_plane){group, shift_x, shift_y, layout->size, layout->sample_size, stride};
    layout->size += stride * subsampled(layout->height, shift_y);
}

static void interleave(struct ffv1_layout *layout, size_t pixel_size, const uint8_t starts[FFV1_PLANE_LIMIT])
{
    for (size_t index = 0; index < layout->plane_count; index++) {
        layout->planes[index].start = starts[index];
        layout->planes[index].step = pixel_size;
        layout->planes[index].stride = pixel_size * layout->width;
    }
    layout->size = pixel_size * layout->width * layout->height;
}

struct ffv1_layout ffv1_layout_of(const struct ffv1_parameters *parameters, struct ffv1_size size)
{
    struct ffv1_layout layout = {
        .width = size.width, .height = size.height, .sample_size = parameters->bits > 8 ? 2 : 1};
    add_plane(&layout, FFV1_LUMA_GROUP, 0, 0);
    if (parameters->has_chroma) {
        add_plane(&layout, FFV1_CHROMA_GROUP, parameters->chroma_shift_x, parameters->chroma_shift_y);
        add_plane(&layout, FFV1_CHROMA_GROUP, parameters->chroma_shift_x, parameters->chroma_shift_y);
    }
    if (parameters->has_alpha) {
        add_plane(&layout, FFV1_ALPHA_GROUP, 0, 0);
    }
    if (layout.sample_size == 1 && parameters->is_rgb) {
        interleave(&layout, 4, (const uint8_t[FFV1_PLANE_LIMIT]){1, 0, 2, 3}); /* bgr0 and bgra */
    } else if (layout.sample_size == 1 && layout.plane_count == 2) {
        interleave(&layout, 2, (const uint8_t[FFV1_PLANE_LIMIT]){0, 1}); /* ya8 */
    }
    return layout;
}

/* RFC 9043, 4.7.2 to 4.8.3 */
struct ffv1_area ffv1_area_of(const struct ffv1_parameters *parameters, const struct ffv1_layout *layout,
                              size_t plane, const struct ffv1_slice_shape *shape)
{
    unsigned shift_x = layout->planes[plane].shift_x;
    unsigned shift_y = layout->planes[plane].shift_y;
    size_t left = shape->x * layout->width / parameters->columns;
    size_t right = (shape->x + shape->width) * layout->width / parameters->columns;
    size_t top = shape->y * layout->height / parameters->rows;
    size_t bottom = (shape->y + shape->height) * layout->height / parameters->rows;
    struct ffv1_area area = {.x = left >> shift_x,
                             .y = top >> shift_y,
                             .width = subsampled(right - left, shift_x),
                             .height = subsampled(bottom - top, shift_y)};
    area.own_width = right == layout->width ? area.width : (right >> shift_x) - area.x;
    area.own_height = bottom == layout->height ? area.height : (bottom >> shift_y) - area.y;
    return area;
}

void ffv1_store_line(uint8_t *picture, const struct ffv1_layout *layout, size_t plane,
                     const struct ffv1_area *area, size_t y, const int32_t *samples)
{
    if (y >= area->own_height) {
        return;
    }
    const struct ffv1_plane *place = &layout->planes[plane];
    size_t step = place->step;
    size_t width = area->own_width;
    uint8_t *line = picture + place->start + (area->y + y) * place->stride + area->x * step;
    if (layout->sample_size == 1) {
        for (size_t x = 0; x < width; x++) {
            line[x * step] = (uint8_t)samples[x];
        }
        return;
    }
    for (size_t x = 0; x < width; x++) {
        uint32_t sample = (uint32_t)samples[x];
        line[x * step] = (uint8_t)sample;
        line[x * step + 1] = (uint8_t)(sample >> 8);
    }
}

void ffv1_to_rgb(const struct ffv1_parameters *parameters, const int32_t *const coded[3],
                 int32_t *const colors[3], size_t width)
{
    /* 3.7.2.1 */
    bool is_swapped = parameters->bits > 8 && parameters->bits < 16 && !parameters->has_alpha;
    int32_t *green = colors[is_swapped ? 1 : 0];
    int32_t *blue = colors[is_swapped ? 0 : 1];
    int32_t offset = 1 << parameters->bits;
    for (size_t x = 0; x < width; x++) {
        int32_t cb = coded[1][x] - offset;
        int32_t cr = coded[2][x] - offset;
        green[x] = coded[0][x] - ((cb + cr) >> 2);
        blue[x] = cb + green[x];
        colors[2][x] = cr + green[x];
    }
}
