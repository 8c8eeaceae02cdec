/* Photoshop's PSD and PSB: the header, the five sections and the image resources. */
#include "parsers/formats/psd/document.h"
#include "parsers/shared/boxes/boxes.h"
#include "parsers/shared/exif/exif.h"
#include "parsers/shared/icc/icc.h"
#include "parsers/shared/xmp/xmp.h"

#define HEADER_SIZE 26
#define RESERVED_SIZE 6
#define CHANNEL_LIMIT 56
#define LARGE_SIDE_LIMIT 300000
#define MODE_INDEXED 2
#define COLOR_TABLE_SIZE 768
#define RESOURCE_SIGNATURES "8BIMMeSaAgHgPHUTDCSR"
#define LONGEST_PADDING 3

enum psd_resource {
    RESOURCE_RESOLUTION = 1005,
    RESOURCE_ICC_PROFILE = 1039,
    RESOURCE_VERSION = 1057,
    RESOURCE_EXIF = 1058,
    RESOURCE_XMP = 1060
};

static const struct {
    const char *name;
    const char *color_space;
} modes[] = {
    {"Bitmap", "WhiteIsZero"}, {"Grayscale", "BlackIsZero"}, {"Indexed", "PaletteColor"}, {"RGB", "RGB"},
    {"CMYK", "CMYK"},          [7] = {"Multichannel", NULL}, {"Duotone", NULL},           {"Lab", "CIELab"},
};

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN("8BPS\0\1")) ||
                   span_starts_with(sample->head, SPAN("8BPS\0\2"))
               ? BID_CERTAIN
               : BID_NONE;
}

static bool read_header(struct psd *psd, struct reader *file, unsigned *mode)
{
    struct context *context = psd->context;
    psd->is_large = reader_accept(file, SPAN("8BPS\0\2"));
    if (!psd->is_large && !reader_accept(file, SPAN("8BPS\0\1"))) {
        PSD_FINDING(psd, PSD_BAD_HEADER, 0, "the file does not start with 8BPS and version 1 or 2");
        return false;
    }
    if (psd->is_large) {
        identity_format(context, "Photoshop Large Document", "image/vnd.adobe.photoshop");
    }
    identity_version(context, "%d", psd->is_large ? 2 : 1);
    identity_puid(context, psd->is_large ? "fmt/996" : "x-fmt/92");
    reader_skip(file, RESERVED_SIZE);
    psd->channels = reader_u16(file);
    psd->height = reader_u32(file);
    psd->width = reader_u32(file);
    psd->depth = reader_u16(file);
    *mode = reader_u16(file);
    if (file->failed) {
        PSD_FINDING(psd, PSD_TRUNCATED, file->end, "the file ends at byte %s, inside its header",
                    GROUPED(file->end));
        return false;
    }
    OUTLINE(context, 0, HEADER_SIZE, "header");
    bool has_depth = psd->depth == 1 || psd->depth == 8 || psd->depth == 16 || psd->depth == 32;
    if (!psd->channels || psd->channels > CHANNEL_LIMIT || !psd->width || !psd->height ||
        max_u64(psd->width, psd->height) > LARGE_SIDE_LIMIT || !has_depth || *mode >= COUNT_OF(modes) ||
        !modes[*mode].name) {
        PSD_FINDING(psd, PSD_BAD_HEADER, 0,
                    "an image cannot be %s by %s pixels in %u channels of %u bits and mode %u",
                    GROUPED(psd->width), GROUPED(psd->height), psd->channels, psd->depth, *mode);
        return false;
    }
    property_unsigned(context, "image.width", psd->width);
    property_unsigned(context, "image.height", psd->height);
    property_unsigned(context, "image.samples_per_pixel", psd->channels);
    property_unsigned(context, "image.bits_per_sample", psd->depth);
    property_string(context, "image.sample_format", psd->depth == 32 ? "float" : "unsigned");
    property_string(context, "image.color_space", modes[*mode].color_space);
    property_boolean(context, "image.lossless", true);
    property_string(context, "psd.color_mode", modes[*mode].name);
    return true;
}

static bool read_section(struct psd *psd, struct reader *file, size_t length_size, const char *name,
                         struct reader *section)
{
    uint64_t offset = file->offset;
    *section = reader_child(file, reader_unsigned(file, length_size));
    if (file->failed) {
        PSD_FINDING(psd, PSD_TRUNCATED, file->end, "the file ends at byte %s, inside the %s",
                    GROUPED(file->end), name);
        return false;
    }
    OUTLINE(psd->context, offset, file->offset - offset, "%s", name);
    return true;
}

/* Both are pixels for each inch, in fixed point, whatever unit is chosen for display. */
static void read_resolution(struct context *context, struct reader data)
{
    uint32_t across = reader_u32(&data);
    reader_skip(&data, sizeof(uint32_t));
    uint32_t down = reader_u32(&data);
    if (across && down) {
        property_real(context, "image.x_resolution", across / 65536.0);
        property_real(context, "image.y_resolution", down / 65536.0);
        property_string(context, "image.resolution_unit", "inch");
    }
}

static void read_resource(struct context *context, unsigned id, struct reader data)
{
    if (id == RESOURCE_RESOLUTION) {
        read_resolution(context, data);
    } else if (id == RESOURCE_ICC_PROFILE) {
        icc_check(context, data);
    } else if (id == RESOURCE_EXIF) {
        exif_check(context, data, NULL);
    } else if (id == RESOURCE_XMP) {
        xmp_check(context, data);
    } else if (id == RESOURCE_VERSION && reader_size(&data) > sizeof(uint32_t)) {
        reader_skip(&data, sizeof(uint32_t));
        property_boolean(context, "psd.has_merged_image", reader_u8(&data) != 0);
    }
}

static void read_resources(struct psd *psd, struct reader section)
{
    while (reader_remaining(&section) > LONGEST_PADDING) {
        uint64_t offset = section.offset;
        uint32_t signature = reader_fourcc(&section);
        unsigned id = reader_u16(&section);
        reader_skip(&section, reader_u8(&section) | 1U); /* a name, padded with its length to an even size */
        struct reader data = reader_child(&section, reader_u32(&section));
        if (section.failed || !box_type_among(signature, RESOURCE_SIGNATURES)) {
            PSD_FINDING(psd, PSD_BAD_RESOURCE, offset, "the resource at byte %s %s", GROUPED(offset),
                        section.failed ? "runs past the end of its section" : "does not start with 8BIM");
            return;
        }
        OUTLINE(psd->context, offset, section.offset - offset, "resource %u", id);
        if (signature == PSD_SIGNATURE && reader_size(&data)) {
            read_resource(psd->context, id, data);
        }
        reader_skip(&section, reader_size(&data) % 2);
    }
}

static void read_merged_image(struct psd *psd, struct reader *file)
{
    uint64_t errors = error_count(psd->context);
    OUTLINE(psd->context, file->offset, reader_remaining(file), "merged image");
    psd_check_plane(
        psd, (struct psd_plane){"the merged image", psd->width, (uint64_t)psd->height * psd->channels, true},
        file);
    if (error_count(psd->context) == errors && reader_remaining(file) > LONGEST_PADDING) {
        PSD_FINDING(psd, PSD_TRAILING_DATA, file->offset, "%s bytes follow the merged image",
                    GROUPED(reader_remaining(file)));
    }
}

static void validate(struct context *context, struct reader *file)
{
    struct psd psd = {.context = context};
    unsigned mode = 0;
    struct reader section;
    if (!read_header(&psd, file, &mode) ||
        !read_section(&psd, file, sizeof(uint32_t), "colour mode data", &section)) {
        return;
    }
    if (mode == MODE_INDEXED && reader_size(&section) < COLOR_TABLE_SIZE) {
        PSD_FINDING(&psd, PSD_BAD_COLOR_DATA, section.start,
                    "the colour table has %s bytes, where 768 were expected", GROUPED(reader_size(&section)));
    }
    if (!read_section(&psd, file, sizeof(uint32_t), "image resources", &section)) {
        return;
    }
    read_resources(&psd, section);
    if (!read_section(&psd, file, psd.is_large ? sizeof(uint64_t) : sizeof(uint32_t),
                      "layer and mask information", &section)) {
        return;
    }
    psd_read_layer_section(&psd, section);
    property_unsigned(context, "psd.layers", psd.layer_count);
    property_boolean(context, "image.alpha", psd.has_transparency);
    read_merged_image(&psd, file);
}

const struct module psd_module = {
    .name = "psd",
    .version = "1",
    .format = "Photoshop",
    .summary = "The sections, resources and layers, and the size of each channel, with ICC, Exif and XMP. "
               "With --deep, "
               "all RLE and ZIP data is unpacked.",
    .mime_types = "image/vnd.adobe.photoshop",
    .extensions = "psd psb pdd psdt",
    .implied_by = "psd",
    .signatures = "8BPS and version 1 or 2 at byte 0",
    .specifications = "Adobe Photoshop File Formats Specification",
    .rules = &psd_rule_table,
    .probe = probe,
    .validate = validate,
};
