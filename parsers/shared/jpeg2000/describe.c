/* The properties of a codestream. */
#include "parsers/shared/jpeg2000/syntax.h"

#include <math.h>
#include <stdio.h>

static const struct {
    uint16_t mask;
    uint16_t value;
    const char *name;
} profiles[] = {
    /* Table A.10. The low byte of the broadcast and IMF profiles is their level. */
    {CAPABILITY_PART_2, CAPABILITY_PART_2, "Part 2"},
    {0x3FFF, 0x0000, ""},
    {0x3FFF, 0x0001, "Profile 0"},
    {0x3FFF, 0x0002, "Profile 1"},
    {0x3FFF, 0x0003, "Cinema 2K"},
    {0x3FFF, 0x0004, "Cinema 4K"},
    {0x3FFF, 0x0005, "Scalable cinema 2K"},
    {0x3FFF, 0x0006, "Scalable cinema 4K"},
    {0x3FFF, 0x0007, "Long-term storage"},
    {0x3FF0, 0x0100, "Broadcast single tile"},
    {0x3FF0, 0x0200, "Broadcast multi-tile"},
    {0x3FF0, 0x0300, "Broadcast multi-tile reversible"},
    {0x3F00, 0x0400, "IMF 2K"},
    {0x3F00, 0x0500, "IMF 4K"},
    {0x3F00, 0x0600, "IMF 8K"},
    {0x3F00, 0x0700, "IMF 2K reversible"},
    {0x3F00, 0x0800, "IMF 4K reversible"},
    {0x3F00, 0x0900, "IMF 8K reversible"},
    {0x3FFF, 0x0FFF, ""}, /* a PRF segment names it */
};

const char *jpeg2000_profile_name(uint16_t capabilities)
{
    for (size_t index = 0; index < COUNT_OF(profiles); index++) {
        if ((capabilities & profiles[index].mask) == profiles[index].value) {
            return profiles[index].name;
        }
    }
    return NULL;
}

const char *jpeg2000_chroma_subsampling(const struct codestream *stream)
{
    static const struct {
        uint8_t across;
        uint8_t down;
        const char *name;
    } schemes[] = {{1, 1, "4:4:4"}, {2, 1, "4:2:2"}, {2, 2, "4:2:0"},
                   {1, 2, "4:4:0"}, {4, 1, "4:1:1"}, {4, 4, "4:1:0"}};
    const struct component *all = stream->components;
    if (stream->component_count < 3 || all[1].step_x != all[2].step_x || all[1].step_y != all[2].step_y) {
        return NULL;
    }
    for (size_t index = 0; index < COUNT_OF(schemes); index++) {
        if (all[1].step_x == all[0].step_x * schemes[index].across &&
            all[1].step_y == all[0].step_y * schemes[index].down) {
            return schemes[index].name;
        }
    }
    return NULL;
}

unsigned jpeg2000_largest_depth(const struct codestream *stream)
{
    unsigned largest = 0;
    for (unsigned index = 0; index < stream->component_count; index++) {
        largest = (unsigned)max_u64(largest, depth_bits(stream->components[index].depth));
    }
    return largest;
}

bool jpeg2000_is_high_throughput(const struct codestream *stream)
{
    return stream->parts_needed & PART_BIT(15);
}

static double uncompressed_size(const struct codestream *stream)
{
    double bits = 0;
    for (unsigned index = 0; index < stream->component_count; index++) {
        const struct component *component = &stream->components[index];
        bits += (double)area_samples(area_divided(stream->image, component->step_x, component->step_y)) *
                depth_bits(component->depth);
    }
    return bits / 8;
}

static void describe_size(struct context *context, const struct codestream *stream)
{
    property_unsigned(context, "image.width", stream->image.right - stream->image.left);
    property_unsigned(context, "image.height", stream->image.bottom - stream->image.top);
    property_unsigned(context, "image.samples_per_pixel", stream->component_count);
    property_unsigned(context, "image.bits_per_sample", jpeg2000_largest_depth(stream));
    property_string(context, "image.sample_format",
                    stream->components[0].depth & DEPTH_IS_SIGNED ? "signed" : "unsigned");
    property_string(context, "image.compression", "JPEG 2000");
    property_string(context, "image.chroma_subsampling", jpeg2000_chroma_subsampling(stream));
    property_unsigned(context, "image.tile_width", stream->tile_width);
    property_unsigned(context, "image.tile_height", stream->tile_height);
    property_unsigned(context, "jpeg2000.capabilities", stream->capabilities);
    if (stream->image.left || stream->image.top) {
        property_unsigned(context, "jpeg2000.x_offset", stream->image.left);
        property_unsigned(context, "jpeg2000.y_offset", stream->image.top);
        property_unsigned(context, "jpeg2000.tile_x_offset", stream->tile_left);
        property_unsigned(context, "jpeg2000.tile_y_offset", stream->tile_top);
    }
    property_unsigned(context, "jpeg2000.tiles", stream->tile_count);
    property_unsigned(context, "jpeg2000.tile_parts", stream->part_count);
}

static void describe_partitions(struct context *context, const struct codestream_header *header)
{
    static const char *const block_styles[] = {
        "bypass",
        "reset",
        "terminate-all",
        "vertically-causal",
        "predictable-termination",
        "segmentation-symbols",
        "high-throughput",
        "mixed",
    };
    const struct component_coding *coding = &header->defaults.coding;
    property_unsigned(context, "jpeg2000.code_block_width", 1U << coding->block_width);
    property_unsigned(context, "jpeg2000.code_block_height", 1U << coding->block_height);
    for (unsigned bit = 0; bit < COUNT_OF(block_styles); bit++) {
        if (coding->block_style >> bit & 1) {
            property_add_text(context, "jpeg2000.code_block_style", span_of_string(block_styles[bit]));
        }
    }
    for (unsigned level = 0; (header->style & STYLE_PRECINCTS) && level <= coding->levels; level++) {
        char size[sizeof "32768x32768"];
        snprintf(size, sizeof size, "%ux%u", 1U << (coding->precincts[level] & 0xF),
                 1U << (coding->precincts[level] >> 4));
        property_add_text(context, "jpeg2000.precincts", span_of_string(size));
    }
}

static void describe_coding(struct context *context, const struct codestream_header *header)
{
    static const char *const orders[ORDER_COUNT] = {"LRCP", "RLCP", "RPCL", "PCRL", "CPRL"};
    static const char *const wavelets[] = {"9-7 irreversible", "5-3 reversible"};
    const struct component_coding *coding = &header->defaults.coding;
    if (coding->wavelet < COUNT_OF(wavelets)) {
        property_boolean(context, "image.lossless", coding->wavelet == WAVELET_REVERSIBLE);
    }
    property_string(context, "jpeg2000.wavelet",
                    coding->wavelet < COUNT_OF(wavelets) ? wavelets[coding->wavelet] : "custom");
    property_unsigned(context, "jpeg2000.levels", coding->levels);
    property_unsigned(context, "jpeg2000.layers", header->layers);
    property_string(context, "jpeg2000.progression",
                    header->order < ORDER_COUNT ? orders[header->order] : NULL);
    property_boolean(context, "jpeg2000.component_transform", header->component_transform != 0);
    property_boolean(context, "jpeg2000.sop", header->style & STYLE_SOP);
    property_boolean(context, "jpeg2000.eph", header->style & STYLE_EPH);
    describe_partitions(context, header);
}

static void describe_quantization(struct context *context, const struct quantization *quantization)
{
    static const char *const styles[] = {"none", "scalar derived", "scalar expounded"};
    property_string(context, "jpeg2000.quantization",
                    quantization->style < COUNT_OF(styles) ? styles[quantization->style] : "custom");
    property_unsigned(context, "jpeg2000.guard_bits", quantization->guard_bits);
}

static void describe_optional_segments(struct context *context, const struct codestream *stream)
{
    static const struct {
        uint16_t marker;
        const char *name;
    } optional[] = {
        {MARKER_COC, "COC"}, {MARKER_QCC, "QCC"}, {MARKER_RGN, "RGN"}, {MARKER_POC, "POC"},
        {MARKER_TLM, "TLM"}, {MARKER_PLM, "PLM"}, {MARKER_PLT, "PLT"}, {MARKER_PPM, "PPM"},
        {MARKER_PPT, "PPT"}, {MARKER_CRG, "CRG"},
    };
    for (size_t index = 0; index < COUNT_OF(optional); index++) {
        if (has_met(stream, optional[index].marker)) {
            property_add_text(context, "jpeg2000.segments", span_of_string(optional[index].name));
        }
    }
}

void jpeg2000_describe(const struct codestream *stream, uint64_t file_size)
{
    struct context *context = stream->context;
    if (!stream->has_size) {
        return;
    }
    describe_size(context, stream);
    if (stream->main.defaults.coding_stamp) {
        describe_coding(context, &stream->main);
    }
    if (stream->main.defaults.quantization_stamp) {
        describe_quantization(context, &stream->main.defaults.quantization);
    }
    describe_optional_segments(context, stream);
    property_real(context, "jpeg2000.compression_ratio",
                  round(100 * uncompressed_size(stream) / (double)file_size) / 100);
    const char *profile = jpeg2000_profile_name(stream->capabilities);
    if (profile && *profile) {
        identity_profile(context, profile);
    }
    if (jpeg2000_is_high_throughput(stream)) {
        identity_profile(context, "HTJ2K");
    }
}
