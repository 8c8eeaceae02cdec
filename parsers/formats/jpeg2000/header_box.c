/* The JP2 Header box (I.5.3), and the two like it in JPX. */
#include "parsers/formats/jpeg2000/file.h"

#include <math.h>

#define LAST_JPX_COMPRESSION 11
#define PALETTE_ENTRY_LIMIT 1024
#define CHANNEL_UNSPECIFIED UINT16_MAX
#define CENTIMETRES_IN_A_METRE 100.0

enum mapping {
    MAPPING_DIRECT,
    MAPPING_PALETTE
};

enum channel_type {
    CHANNEL_COLOUR,
    CHANNEL_OPACITY,
    CHANNEL_PREMULTIPLIED_OPACITY,
    CHANNEL_OF_APPLICATION
};

/* The boxes that may stand once. They refer to each other, so they are read in this order, once all are
 * found. The Resolution box is read at once, for the outline of its own boxes. */
enum single {
    IHDR,
    BPCC,
    PCLR,
    CMAP,
    CDEF,
    RES,
    SINGLE_COUNT
};

static const char single_types[SINGLE_COUNT][5] = {"ihdr", "bpcc", "pclr", "cmap", "cdef", "res "};

static bool is_depth(struct context *context, const struct box *box, uint8_t depth)
{
    return jpeg2000_field_in_range(context, box, "a bit depth", depth_bits(depth), 1, DEPTH_LIMIT);
}

static void read_ihdr(struct jp2_file *file, struct box *box, struct image_header *header)
{
    struct context *context = file->context;
    header->height = reader_u32(&box->body);
    header->width = reader_u32(&box->body);
    header->components = reader_u16(&box->body);
    header->depth = reader_u8(&box->body);
    header->compression = reader_u8(&box->body);
    uint8_t is_colour_unknown = reader_u8(&box->body);
    uint8_t has_rights = reader_u8(&box->body);
    if (!box_held_exactly(context, box)) {
        return;
    }
    header->is_sound =
        jpeg2000_field_in_range(context, box, "the height", header->height, 1, UINT32_MAX) &&
        jpeg2000_field_in_range(context, box, "the width", header->width, 1, UINT32_MAX) &&
        jpeg2000_field_in_range(context, box, "the components", header->components, 1, COMPONENT_LIMIT) &&
        (header->depth == DEPTHS_VARY || is_depth(context, box, header->depth));
    header->channels = header->components;
    jpeg2000_field_in_range(context, box, "the compression type", header->compression,
                            is_jp2_or_jph(file) ? COMPRESSION_JPEG_2000 : 0,
                            is_jp2_or_jph(file) ? COMPRESSION_JPEG_2000 : LAST_JPX_COMPRESSION);
    jpeg2000_field_in_range(context, box, "UnkC", is_colour_unknown, 0, 1);
    jpeg2000_field_in_range(context, box, "IPR", has_rights, 0, 1);
    property_boolean(context, "jpeg2000.color_space_unknown", is_colour_unknown);
}

static void read_bpcc(struct jp2_file *file, struct box *box, struct image_header *header)
{
    if (!header->is_sound) {
        return;
    }
    if (header->depth != DEPTHS_VARY) {
        REPORT(file->context, IGNORED_FIELD, box->offset,
               "a Bits Per Component box stands beside an image header that gives one depth for all");
        return;
    }
    struct box whole = *box;
    reader_skip(&box->body, header->components);
    if (box_held_exactly(file->context, box)) {
        header->depths = whole;
    }
}

static void read_pclr(struct jp2_file *file, struct box *box, struct image_header *header)
{
    struct context *context = file->context;
    uint16_t entries = reader_u16(&box->body);
    header->palette_columns = reader_u8(&box->body);
    uint64_t entry_size = 0;
    for (unsigned column = 0; column < header->palette_columns; column++) {
        uint8_t depth = reader_u8(&box->body);
        is_depth(context, box, depth);
        entry_size += divide_up(depth_bits(depth), 8);
    }
    reader_skip(&box->body, entries * entry_size);
    if (box_held_exactly(context, box)) {
        jpeg2000_field_in_range(context, box, "the entries", entries, 1, PALETTE_ENTRY_LIMIT);
        jpeg2000_field_in_range(context, box, "the columns", header->palette_columns, 1, UINT8_MAX);
        property_unsigned(context, "jpeg2000.palette_entries", entries);
        property_unsigned(context, "jpeg2000.palette_columns", header->palette_columns);
    }
}

static void read_cmap(struct jp2_file *file, struct box *box, struct image_header *header)
{
    struct context *context = file->context;
    header->channels = 0;
    do {
        uint16_t component = reader_u16(&box->body);
        uint8_t mapping = reader_u8(&box->body);
        uint8_t column = reader_u8(&box->body);
        if (!box_held_fields(context, box)) {
            return;
        }
        jpeg2000_field_in_range(context, box, "a mapping's type", mapping, MAPPING_DIRECT, MAPPING_PALETTE);
        if (header->is_sound && component >= header->components) {
            REPORT(context, BAD_CHANNEL, box->offset,
                   "channel %u is made from component %u, but there are %u", header->channels, component,
                   header->components);
        } else if (mapping == MAPPING_PALETTE && header->palette_columns &&
                   column >= header->palette_columns) {
            REPORT(context, BAD_CHANNEL, box->offset, "channel %u uses column %u, but the palette has %u",
                   header->channels, column, header->palette_columns);
        }
        header->channels++;
    } while (reader_remaining(&box->body));
}

static void read_cdef(struct jp2_file *file, struct box *box, struct image_header *header)
{
    struct context *context = file->context;
    uint16_t count = reader_u16(&box->body);
    struct reader list = reader_child(&box->body, 6 * (uint64_t)count);
    if (!box_held_exactly(context, box) ||
        !jpeg2000_field_in_range(context, box, "the number of channels", count, 1, UINT16_MAX)) {
        return;
    }
    while (reader_remaining(&list)) {
        uint16_t channel = reader_u16(&list);
        uint16_t type = reader_u16(&list);
        reader_skip(&list, 2); /* the colour that it is associated with: every value has a meaning */
        header->has_alpha |= type == CHANNEL_OPACITY || type == CHANNEL_PREMULTIPLIED_OPACITY;
        if (type != CHANNEL_UNSPECIFIED) {
            jpeg2000_field_in_range(context, box, "a channel's type", type, CHANNEL_COLOUR,
                                    file->family == FAMILY_JP2 ? CHANNEL_PREMULTIPLIED_OPACITY
                                                               : CHANNEL_OF_APPLICATION);
        }
        if (header->is_sound && channel >= header->channels) {
            REPORT(context, BAD_CHANNEL, box->offset, "channel %u is defined, but the image has %u", channel,
                   header->channels);
        }
    }
}

/* Grid points a centimetre, down and across; false after a fault. */
static bool read_resolution(struct context *context, struct box *box, double values[2])
{
    uint16_t fractions[2][2];
    for (size_t axis = 0; axis < 2; axis++) {
        fractions[axis][0] = reader_u16(&box->body);
        fractions[axis][1] = reader_u16(&box->body);
    }
    uint8_t exponents[2];
    reader_copy(&box->body, exponents, sizeof exponents);
    bool is_sound = box_held_exactly(context, box);
    for (size_t axis = 0; is_sound && axis < 2; axis++) {
        is_sound = jpeg2000_field_in_range(context, box, "a numerator", fractions[axis][0], 1, UINT16_MAX) &&
                   jpeg2000_field_in_range(context, box, "a denominator", fractions[axis][1], 1, UINT16_MAX);
        values[axis] = is_sound ? fractions[axis][0] * pow(10, (int8_t)exponents[axis]) / fractions[axis][1] /
                                      CENTIMETRES_IN_A_METRE
                                : 0;
    }
    return is_sound;
}

static void read_res(struct context *context, struct box *box)
{
    double values[2][2] = {{0}}; /* of capture, and of display */
    bool is_met[2] = {false, false};
    struct box child;
    while (box_next(context, &box->body, box->type, &child)) {
        if (!box_type_among(child.type, "rescresd")) {
            continue;
        }
        bool is_display = box_is(&child, "resd");
        if (is_met[is_display]) {
            REPORT(context, REPEATED_BOX, child.offset, "the Resolution box has a second '%s' box",
                   FOURCC_TEXT(child.type));
        } else if (read_resolution(context, &child, values[is_display])) {
            property_real(context,
                          is_display ? "jpeg2000.display_x_resolution" : "jpeg2000.capture_x_resolution",
                          values[is_display][1]);
            property_real(context,
                          is_display ? "jpeg2000.display_y_resolution" : "jpeg2000.capture_y_resolution",
                          values[is_display][0]);
        }
        is_met[is_display] = true;
    }
    const double *shown = values[0][1] > 0 ? values[0] : values[1];
    if (shown[1] > 0) {
        property_real(context, "image.x_resolution", shown[1]);
        property_real(context, "image.y_resolution", shown[0]);
        property_string(context, "image.resolution_unit", "cm");
    }
    if (!is_met[0] && !is_met[1]) {
        REPORT(context, MISSING_BOX, box->offset,
               "the Resolution box holds neither a 'resc' nor a 'resd' box");
    }
}

static void read_colour_group(struct jp2_file *file, struct box *group, struct image_header *header)
{
    struct box box;
    while (box_next(file->context, &group->body, group->type, &box)) {
        if (box_is(&box, "colr")) {
            jpeg2000_read_colr(file, &box, header);
        }
    }
}

static void sort_children(struct jp2_file *file, struct box *parent, struct image_header *header,
                          struct box singles[SINGLE_COUNT])
{
    struct context *context = file->context;
    uint32_t previous = 0;
    struct box box;
    for (; box_next(context, &parent->body, parent->type, &box) && !box.is_cut; previous = box.type) {
        size_t kind = 0;
        while (kind < SINGLE_COUNT && !box_is(&box, single_types[kind])) {
            kind++;
        }
        if (kind < SINGLE_COUNT && singles[kind].type) {
            REPORT(context, REPEATED_BOX, box.offset, "the '%s' box has a second '%s' box",
                   FOURCC_TEXT(parent->type), FOURCC_TEXT(box.type));
        } else if (kind < SINGLE_COUNT) {
            singles[kind] = box;
            if (kind == RES) {
                read_res(context, &box);
            }
            if (kind == IHDR && previous && box_is(parent, "jp2h")) {
                REPORT(context, MISPLACED_BOX, box.offset,
                       "the Image Header box is not the first in its box");
            }
        } else if (box_is(&box, "colr")) {
            if (header->colour_count && previous != box.type) {
                REPORT(context, MISPLACED_BOX, box.offset,
                       "the Colour Specification boxes do not stand together");
            }
            jpeg2000_read_colr(file, &box, header);
        } else if (box_is(&box, "cgrp") && file->family == FAMILY_JPX) {
            read_colour_group(file, &box, header);
        } else {
            jpeg2000_read_metadata(file, &box, 1);
        }
    }
}

static void require(struct context *context, const struct box *parent, bool is_there, const char *what)
{
    if (!is_there) {
        REPORT(context, MISSING_BOX, parent->offset, "the JP2 Header box has %s", what);
    }
}

static void check_jp2h(struct jp2_file *file, const struct box *box, const struct image_header *header,
                       const struct box singles[SINGLE_COUNT])
{
    struct context *context = file->context;
    require(context, box, singles[IHDR].type, "no Image Header box");
    require(context, box, header->colour_count || file->family != FAMILY_JP2, "no Colour Specification box");
    require(context, box, !header->is_sound || header->depth != DEPTHS_VARY || singles[BPCC].type,
            "no Bits Per Component box, though the depths vary");
    require(context, box, !singles[PCLR].type || singles[CMAP].type,
            "a palette, but no Component Mapping box");
    require(context, box, !singles[CMAP].type || singles[PCLR].type || file->family == FAMILY_JPX,
            "a Component Mapping box, but no palette");
    if (file->family == FAMILY_JPX && file->claims_jp2 && !header->has_jp2_colour) {
        REPORT(context, FALSE_COMPATIBILITY, box->offset,
               "'jp2 ' is among the compatible brands, but no colour specification is one that JP2 allows");
    }
    if (header->is_sound && header->channels < header->colour_channels && is_jp2_or_jph(file)) {
        REPORT(context, BAD_CHANNEL, box->offset, "the colour space has %u channels, but the image has %u",
               header->colour_channels, header->channels);
    }
    property_boolean(context, "image.alpha", header->has_alpha);
}

void jpeg2000_read_header_box(struct jp2_file *file, struct box *box, struct image_header *header)
{
    static void (*const readers[])(struct jp2_file *, struct box *, struct image_header *) = {
        read_ihdr, read_bpcc, read_pclr, read_cmap, read_cdef,
    };
    struct box singles[SINGLE_COUNT] = {{0}};
    header->offset = box->offset;
    sort_children(file, box, header, singles);
    for (size_t kind = 0; kind < COUNT_OF(readers); kind++) {
        if (singles[kind].type) {
            readers[kind](file, &singles[kind], header);
        }
    }
    if (box_is(box, "jp2h")) {
        check_jp2h(file, box, header, singles);
    }
}

static void match_depths(const struct image_header *header, const struct codestream *stream)
{
    struct reader depths = header->depths.body;
    if (header->depth == DEPTHS_VARY && !header->depths.type) {
        return;
    }
    for (unsigned index = 0; index < stream->component_count; index++) {
        uint8_t declared = header->depth == DEPTHS_VARY ? reader_u8(&depths) : header->depth;
        uint8_t coded = stream->components[index].depth;
        if (declared != coded) {
            bool is_known_slip = stream->is_from_ffmpeg && declared == coded + 1;
            finding(stream->context,
                    &jpeg2000_rules[is_known_slip ? JPEG2000_DEPTH_OFF_BY_ONE : JPEG2000_HEADER_MISMATCH],
                    header->offset,
                    "the header gives component %u as %u bits %s, but the codestream as %u bits %s", index,
                    depth_bits(declared), declared & DEPTH_IS_SIGNED ? "signed" : "unsigned",
                    depth_bits(coded), coded & DEPTH_IS_SIGNED ? "signed" : "unsigned");
            return;
        }
    }
}

void jpeg2000_match_header(const struct image_header *header, const struct codestream *stream)
{
    if (!header->is_sound) {
        return;
    }
    uint32_t width = stream->image.right - stream->image.left;
    uint32_t height = stream->image.bottom - stream->image.top;
    if (header->width != width || header->height != height) {
        REPORT(stream->context, HEADER_MISMATCH, header->offset,
               "the header gives %s x %s pixels, but the codestream %s x %s", GROUPED(header->width),
               GROUPED(header->height), GROUPED(width), GROUPED(height));
    }
    if (header->components != stream->component_count) {
        REPORT(stream->context, HEADER_MISMATCH, header->offset,
               "the header gives %u components, but the codestream %u", header->components,
               stream->component_count);
    } else {
        match_depths(header, stream);
    }
}
