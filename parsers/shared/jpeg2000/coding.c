/* The segments that say how the image is divided and coded (A.5.1 and A.6). */
#include "parsers/shared/jpeg2000/syntax.h"

#define TILE_LIMIT 65535
#define BLOCK_EXPONENT_BIAS 2
#define BLOCK_AREA_EXPONENT_LIMIT 12
#define WHOLE_PRECINCTS 0xFF
#define WIDE_COMPONENT_INDEX 257 /* with this many components, an index takes two bytes */
#define QUANTIZATION_STYLE_MASK 0x1F
#define GUARD_BITS_SHIFT 5
#define PART_1_STYLES (STYLE_PRECINCTS | STYLE_SOP | STYLE_EPH)

static bool uses_part_2(const struct codestream *stream)
{
    return stream->capabilities & CAPABILITY_PART_2;
}

static bool check_grid(struct codestream *stream, const struct marker_segment *siz)
{
    const struct area *image = &stream->image;
    if (!jpeg2000_in_range(stream, siz, "Xsiz", image->right, image->left + 1ULL, UINT32_MAX) ||
        !jpeg2000_in_range(stream, siz, "Ysiz", image->bottom, image->top + 1ULL, UINT32_MAX) ||
        !jpeg2000_in_range(stream, siz, "XTOsiz", stream->tile_left, 0, image->left) ||
        !jpeg2000_in_range(stream, siz, "YTOsiz", stream->tile_top, 0, image->top) ||
        !jpeg2000_in_range(stream, siz, "XTsiz", stream->tile_width, image->left - stream->tile_left + 1ULL,
                           UINT32_MAX) ||
        !jpeg2000_in_range(stream, siz, "YTsiz", stream->tile_height, image->top - stream->tile_top + 1ULL,
                           UINT32_MAX)) {
        return false;
    }
    uint64_t across = divide_up(image->right - stream->tile_left, stream->tile_width);
    uint64_t count = across * divide_up(image->bottom - stream->tile_top, stream->tile_height);
    stream->tiles_across = (uint32_t)across;
    stream->tile_count = (uint32_t)count;
    return jpeg2000_in_range(stream, siz, "the number of tiles", count, 1, TILE_LIMIT);
}

static bool read_components(struct codestream *stream, struct marker_segment *siz)
{
    struct reader list = reader_child(&siz->body, 3 * (uint64_t)stream->component_count);
    if (!jpeg2000_segment_fits(stream, siz) ||
        !jpeg2000_in_range(stream, siz, "Csiz", stream->component_count, 1, COMPONENT_LIMIT)) {
        return false;
    }
    stream->components = arena_allocate(stream->context, stream->component_count, sizeof *stream->components);
    for (unsigned index = 0; stream->components && index < stream->component_count; index++) {
        struct component *component = &stream->components[index];
        component->depth = reader_u8(&list);
        component->step_x = reader_u8(&list);
        component->step_y = reader_u8(&list);
        if (!jpeg2000_in_range(stream, siz, "a bit depth", depth_bits(component->depth), 1, DEPTH_LIMIT) ||
            !jpeg2000_in_range(stream, siz, "XRsiz", component->step_x, 1, UINT8_MAX) ||
            !jpeg2000_in_range(stream, siz, "YRsiz", component->step_y, 1, UINT8_MAX)) {
            return false;
        }
    }
    return stream->components != NULL;
}

bool jpeg2000_read_siz(struct codestream *stream, struct marker_segment *segment)
{
    struct reader *body = &segment->body;
    stream->capabilities = reader_u16(body);
    stream->image.right = reader_u32(body);
    stream->image.bottom = reader_u32(body);
    stream->image.left = reader_u32(body);
    stream->image.top = reader_u32(body);
    stream->tile_width = reader_u32(body);
    stream->tile_height = reader_u32(body);
    stream->tile_left = reader_u32(body);
    stream->tile_top = reader_u32(body);
    stream->component_count = reader_u16(body);
    if (!jpeg2000_profile_name(stream->capabilities)) {
        REPORT(stream->context, UNKNOWN_FEATURE, segment->offset, "Rsiz is 0x%04X, which is no known profile",
               stream->capabilities);
    }
    stream->is_extended = uses_part_2(stream) && (stream->capabilities & (CAPABILITY_CAP - 1));
    return read_components(stream, segment) && check_grid(stream, segment);
}

/* Equations B-7 to B-10. */
struct area jpeg2000_tile_area(const struct codestream *stream, unsigned index)
{
    uint64_t left = stream->tile_left + (uint64_t)(index % stream->tiles_across) * stream->tile_width;
    uint64_t top = stream->tile_top + (uint64_t)(index / stream->tiles_across) * stream->tile_height;
    return (struct area){
        (uint32_t)max_u64(left, stream->image.left),
        (uint32_t)max_u64(top, stream->image.top),
        (uint32_t)min_u64(left + stream->tile_width, stream->image.right),
        (uint32_t)min_u64(top + stream->tile_height, stream->image.bottom),
    };
}

void jpeg2000_begin_header(struct codestream_header *header)
{
    header->stamp++;
    header->has_settings = false;
    header->volume_count = 0;
}

static uint16_t read_component_index(const struct codestream *stream, struct reader *body)
{
    return stream->component_count < WIDE_COMPONENT_INDEX ? reader_u8(body) : reader_u16(body);
}

static bool is_component(struct codestream *stream, const struct marker_segment *segment, unsigned index)
{
    return jpeg2000_in_range(stream, segment, "the component", index, 0, stream->component_count - 1U);
}

/* The header's setting for the component that a COC or QCC names, or NULL after a fault. */
static struct component_setting *named_setting(struct codestream *stream, struct codestream_header *header,
                                               struct marker_segment *segment)
{
    unsigned index = read_component_index(stream, &segment->body);
    if (!header->components) {
        header->components =
            arena_allocate(stream->context, stream->component_count, sizeof(struct component_setting));
    }
    if (!header->components || !is_component(stream, segment, index)) {
        return NULL;
    }
    struct component_setting *setting = &header->components[index];
    if ((segment->marker == MARKER_COC ? setting->coding_stamp : setting->quantization_stamp) ==
        header->stamp) {
        REPORT(stream->context, MISPLACED_SEGMENT, segment->offset,
               "a header has a second %s segment for component %u", segment->name, index);
        return NULL;
    }
    return setting;
}

static bool check_coding(struct codestream *stream, const struct marker_segment *segment,
                         const struct component_coding *coding)
{
    unsigned widest = BLOCK_AREA_EXPONENT_LIMIT - BLOCK_EXPONENT_BIAS;
    bool may_be_ht = stream->capabilities & (CAPABILITY_CAP | CAPABILITY_PART_2);
    bool is_sound =
        jpeg2000_in_range(stream, segment, "the exponent of the code-block width", coding->block_width,
                          BLOCK_EXPONENT_BIAS, widest) &&
        jpeg2000_in_range(stream, segment, "the exponent of the code-block height", coding->block_height,
                          BLOCK_EXPONENT_BIAS, BLOCK_AREA_EXPONENT_LIMIT - coding->block_width) &&
        jpeg2000_in_range(stream, segment, "the code-block style", coding->block_style, 0,
                          may_be_ht ? UINT8_MAX : BLOCK_HT - 1) &&
        jpeg2000_in_range(stream, segment, "the wavelet", coding->wavelet, 0,
                          uses_part_2(stream) ? UINT8_MAX : WAVELET_REVERSIBLE);
    /* Table A.21: only the lowest resolution may have precincts that are one sample wide or high. */
    for (unsigned level = 1; is_sound && !stream->has_other_packets && level <= coding->levels; level++) {
        uint8_t sizes = coding->precincts[level];
        is_sound = jpeg2000_in_range(stream, segment, "the exponent of a precinct's size",
                                     min_u64(sizes & 0xF, sizes >> 4), 1, 0xF);
    }
    return is_sound;
}

/* SPcod or SPcoc, which end their segments. */
static bool read_coding(struct codestream *stream, struct codestream_header *header,
                        struct marker_segment *segment, uint8_t style, struct component_setting *setting)
{
    struct reader *body = &segment->body;
    struct component_coding coding;
    coding.levels = reader_u8(body);
    coding.block_width = (uint8_t)(reader_u8(body) + BLOCK_EXPONENT_BIAS);
    coding.block_height = (uint8_t)(reader_u8(body) + BLOCK_EXPONENT_BIAS);
    coding.block_style = reader_u8(body);
    coding.wavelet = reader_u8(body);
    if (uses_part_2(stream) && (coding.levels > LEVEL_LIMIT || style > PART_1_STYLES)) {
        /* The levels are the index of a DFS segment, or the partitions have other origins. */
        stream->is_extended = true;
        stream->has_other_packets = true;
        coding.levels = coding.levels > LEVEL_LIMIT ? stream->main.defaults.coding.levels : coding.levels;
        reader_skip(body, reader_remaining(body));
        style = 0;
    }
    if (!jpeg2000_in_range(stream, segment, "the coding style", style, 0, PART_1_STYLES) ||
        !jpeg2000_in_range(stream, segment, "the decomposition levels", coding.levels, 0, LEVEL_LIMIT)) {
        return false;
    }
    memset(coding.precincts, WHOLE_PRECINCTS, sizeof coding.precincts);
    if (style & STYLE_PRECINCTS) {
        reader_copy(body, coding.precincts, coding.levels + 1U);
    }
    if (!jpeg2000_segment_fits(stream, segment) || !check_coding(stream, segment, &coding)) {
        return false;
    }
    setting->coding = coding;
    setting->coding_stamp = header->stamp;
    header->has_settings = true;
    return true;
}

bool jpeg2000_read_cod(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    header->style = reader_u8(&segment->body);
    header->order = reader_u8(&segment->body);
    header->layers = reader_u16(&segment->body);
    header->component_transform = reader_u8(&segment->body);
    return read_coding(stream, header, segment, header->style, &header->defaults) &&
           jpeg2000_in_range(stream, segment, "the progression order", header->order, 0, ORDER_COUNT - 1) &&
           jpeg2000_in_range(stream, segment, "the layers", header->layers, 1, UINT16_MAX) &&
           jpeg2000_in_range(stream, segment, "the component transform", header->component_transform, 0,
                             uses_part_2(stream) ? UINT8_MAX : 1);
}

bool jpeg2000_read_coc(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    struct component_setting *setting = named_setting(stream, header, segment);
    uint8_t style = reader_u8(&segment->body);
    return setting && read_coding(stream, header, segment, style, setting);
}

static bool read_quantization(struct codestream *stream, struct codestream_header *header,
                              struct marker_segment *segment, struct component_setting *setting)
{
    uint8_t both = reader_u8(&segment->body);
    uint8_t style = both & QUANTIZATION_STYLE_MASK;
    if (!jpeg2000_in_range(stream, segment, "the quantization style", style, 0,
                           uses_part_2(stream) ? QUANTIZATION_STYLE_MASK : QUANTIZATION_EXPOUNDED)) {
        return false;
    }
    unsigned step_size = style == QUANTIZATION_NONE ? 1 : 2;
    uint64_t bands = style == QUANTIZATION_DERIVED ? 1 : reader_remaining(&segment->body) / step_size;
    reader_skip(&segment->body, max_u64(bands, 1) * step_size);
    setting->quantization = (struct quantization){style, both >> GUARD_BITS_SHIFT, (uint16_t)bands};
    setting->quantization_stamp = header->stamp;
    header->has_settings = true;
    return jpeg2000_segment_fits(stream, segment);
}

bool jpeg2000_read_qcd(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    return read_quantization(stream, header, segment, &header->defaults);
}

bool jpeg2000_read_qcc(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    struct component_setting *setting = named_setting(stream, header, segment);
    return setting && read_quantization(stream, header, segment, setting);
}

bool jpeg2000_read_rgn(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    (void)header;
    unsigned component = read_component_index(stream, &segment->body);
    uint8_t style = reader_u8(&segment->body);
    reader_skip(&segment->body, 1); /* the shift, of which every value is allowed */
    if (style != 0 && uses_part_2(stream)) {
        stream->is_extended = true;
        return true;
    }
    return jpeg2000_segment_fits(stream, segment) && is_component(stream, segment, component) &&
           jpeg2000_in_range(stream, segment, "the style", style, 0, 0);
}

static bool read_volume(struct codestream *stream, struct marker_segment *segment, struct volume *volume)
{
    struct reader *body = &segment->body;
    volume->first_resolution = reader_u8(body);
    volume->first_component = read_component_index(stream, body);
    volume->layer_end = reader_u16(body);
    volume->resolution_end = reader_u8(body);
    volume->component_end = read_component_index(stream, body);
    volume->order = reader_u8(body);
    if (volume->component_end == 0) {
        volume->component_end = stream->component_count < WIDE_COMPONENT_INDEX ? 256 : COMPONENT_LIMIT;
    }
    if (body->failed) {
        return jpeg2000_segment_fits(stream, segment);
    }
    return jpeg2000_in_range(stream, segment, "RSpoc", volume->first_resolution, 0, LEVEL_LIMIT) &&
           jpeg2000_in_range(stream, segment, "REpoc", volume->resolution_end, volume->first_resolution + 1U,
                             LEVEL_LIMIT + 1) &&
           jpeg2000_in_range(stream, segment, "CEpoc", volume->component_end, volume->first_component + 1U,
                             COMPONENT_LIMIT) &&
           jpeg2000_in_range(stream, segment, "LYEpoc", volume->layer_end, 1, UINT16_MAX) &&
           jpeg2000_in_range(stream, segment, "the progression order", volume->order, 0, ORDER_COUNT - 1);
}

bool jpeg2000_read_poc(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    do {
        struct volume *volumes = arena_reserve(stream->context, header->volumes, &header->volume_capacity,
                                               header->volume_count + 1, sizeof *volumes);
        if (!volumes) {
            return false;
        }
        header->volumes = volumes;
        if (!read_volume(stream, segment, &volumes[header->volume_count])) {
            return false;
        }
        header->volume_count++;
    } while (reader_remaining(&segment->body));
    return true;
}

const struct codestream_header *jpeg2000_style(const struct codestream *stream)
{
    return stream->tile.defaults.coding_stamp == stream->tile.stamp ? &stream->tile : &stream->main;
}

static const struct component_setting *setting_in_force(const struct codestream *stream, unsigned component,
                                                        bool of_coding)
{
    const struct codestream_header *const headers[] = {&stream->tile, &stream->main};
    for (size_t rank = 0; rank < 2 * COUNT_OF(headers); rank++) {
        const struct codestream_header *header = headers[rank / 2];
        const struct component_setting *setting = NULL;
        if (rank % 2) {
            setting = &header->defaults;
        } else if (header->components) {
            setting = &header->components[component];
        }
        if (setting && (of_coding ? setting->coding_stamp : setting->quantization_stamp) == header->stamp) {
            return setting;
        }
    }
    return &stream->main.defaults;
}

const struct component_coding *jpeg2000_coding(const struct codestream *stream, unsigned component)
{
    return &setting_in_force(stream, component, true)->coding;
}

/* G.2 and G.3: the transform joins the first three components, sample by sample. */
static bool check_component_transform(struct codestream *stream, uint64_t offset)
{
    const struct component *components = stream->components;
    if (jpeg2000_style(stream)->component_transform != 1) {
        return true;
    }
    bool are_alike = stream->component_count >= 3;
    for (unsigned index = 1; are_alike && index < 3; index++) {
        are_alike = components[index].step_x == components[0].step_x &&
                    components[index].step_y == components[0].step_y;
    }
    if (!are_alike) {
        REPORT(stream->context, BAD_PARAMETER, offset,
               "COD asks for a component transform, but the image has no three components of one size");
    }
    return are_alike;
}

bool jpeg2000_check_settings(struct codestream *stream, uint64_t offset)
{
    for (unsigned index = 0; index < stream->component_count && !stream->has_other_packets; index++) {
        const struct quantization *quantization = &setting_in_force(stream, index, false)->quantization;
        unsigned bands = 3U * jpeg2000_coding(stream, index)->levels + 1;
        bool lists_bands =
            quantization->style == QUANTIZATION_NONE || quantization->style == QUANTIZATION_EXPOUNDED;
        if (lists_bands && quantization->band_count < bands) {
            REPORT(stream->context, BAD_PARAMETER, offset,
                   "component %u has %u subbands, but quantization is given for %u", index, bands,
                   quantization->band_count);
            return false;
        }
    }
    return check_component_transform(stream, offset);
}
