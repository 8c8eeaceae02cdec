/* The identity and the properties of a picture, once all its segments are known. */
#include "io/base/unicode.h"
#include "parsers/formats/jpeg/stream.h"

static const char *exif_puid(const char *version)
{
    static const char *const puids[][2] = {
        {"2.0", "x-fmt/398"}, {"2.1", "x-fmt/390"}, {"2.2", "x-fmt/391"}, {"2.21", "fmt/645"}};
    for (size_t index = 0; index < COUNT_OF(puids); index++) {
        if (strcmp(version, puids[index][0]) == 0) {
            return puids[index][1];
        }
    }
    return strncmp(version, "2.3", 3) == 0 ? "fmt/1507" : NULL;
}

/* NULL for a bare stream, and for versions that PRONOM does not list. */
static const char *puid_of(const struct jpeg_stream *stream)
{
    static const char *const spiff_puids[] = {[1] = "fmt/112", [2] = "fmt/113"};
    static const char *const jfif_puids[] = {"fmt/42", "fmt/43", "fmt/44"};
    const struct jpeg_metadata *metadata = &stream->metadata;
    unsigned major = metadata->version >> 8;
    unsigned minor = metadata->version & 0xFF;
    if (metadata->first == HEADER_SPIFF) {
        return major < COUNT_OF(spiff_puids) ? spiff_puids[major] : NULL;
    }
    if (stream->frame.process == PROCESS_LS) {
        return "fmt/150";
    }
    if (metadata->first == HEADER_JFIF) {
        if (stream->is_tiled) {
            return "fmt/149";
        }
        return major == 1 && minor < COUNT_OF(jfif_puids) ? jfif_puids[minor] : NULL;
    }
    return metadata->first == HEADER_EXIF ? exif_puid(metadata->exif.version) : NULL;
}

static void describe_identity(const struct jpeg_stream *stream)
{
    const struct jpeg_metadata *metadata = &stream->metadata;
    const struct {
        bool holds;
        const char *name;
    } profiles[] = {
        {metadata->first == HEADER_JFIF, "JFIF"},
        {metadata->exif.has_mandatory_tags, "Exif"},
        {metadata->first == HEADER_SPIFF, "SPIFF"},
        {metadata->first == HEADER_JFIF && stream->is_tiled, "JTIP"},
        {stream->frame.process == PROCESS_LS, "JPEG-LS"},
        {metadata->has_adobe, "Adobe JPEG"},
    };
    for (size_t index = 0; index < COUNT_OF(profiles); index++) {
        if (profiles[index].holds) {
            identity_profile(stream->context, profiles[index].name);
        }
    }
    if (metadata->first == HEADER_EXIF && metadata->exif.version[0]) {
        identity_version(stream->context, "%s", metadata->exif.version);
    } else if (metadata->version) {
        identity_version(stream->context, "%u.%02u", metadata->version >> 8, metadata->version & 0xFF);
    }
    const char *puid = puid_of(stream);
    identity_puid(stream->context, puid ? puid : "fmt/41");
}

static bool has_rgb_identifiers(const struct jpeg_frame *image)
{
    const uint8_t identifiers[] = {image->components[0].id, image->components[1].id, image->components[2].id};
    return span_equals_any_case(span_of(identifiers, sizeof identifiers), SPAN("RGB"));
}

/* T.81 leaves colour to the application: these are the conventions of T.871 and T.872. */
static const char *color_space_of(const struct jpeg_stream *stream)
{
    const struct jpeg_metadata *metadata = &stream->metadata;
    if (metadata->spiff.color_space) {
        return metadata->spiff.color_space;
    }
    switch (stream->image.component_count) {
    case 1:
        return "BlackIsZero";
    case 3:
        if (metadata->has_jfif || metadata->has_adobe) {
            return metadata->has_jfif || metadata->adobe_transform ? "YCbCr" : "RGB";
        }
        return has_rgb_identifiers(&stream->image) || stream->frame.process == PROCESS_LS ? "RGB" : "YCbCr";
    case 4:
        return metadata->adobe_transform ? "YCCK" : "CMYK";
    default:
        return NULL;
    }
}

static const char *subsampling_of(const struct jpeg_frame *image)
{
    static const struct {
        unsigned horizontal;
        unsigned vertical;
        const char *name;
    } ratios[] = {{2, 2, "4:2:0"}, {1, 1, "4:4:4"}, {2, 1, "4:2:2"},
                  {1, 2, "4:4:0"}, {4, 1, "4:1:1"}, {4, 2, "4:1:0"}};
    const struct jpeg_component *luma = &image->components[0];
    const struct jpeg_component *blue = &image->components[1];
    const struct jpeg_component *red = &image->components[2];
    for (size_t index = 0; index < COUNT_OF(ratios); index++) {
        if (blue->horizontal == red->horizontal && blue->vertical == red->vertical &&
            luma->horizontal == blue->horizontal * ratios[index].horizontal &&
            luma->vertical == blue->vertical * ratios[index].vertical) {
            return ratios[index].name;
        }
    }
    return NULL;
}

/* JFIF's density is often a writer's default, so Exif's counts for more in an Exif file. */
static void describe_resolution(const struct jpeg_stream *stream)
{
    const struct jpeg_metadata *metadata = &stream->metadata;
    struct jpeg_density density = metadata->density;
    if (metadata->exif.resolution_unit && (!density.unit || metadata->first == HEADER_EXIF)) {
        density = (struct jpeg_density){metadata->exif.resolution_unit, metadata->exif.x_resolution,
                                        metadata->exif.y_resolution};
    }
    if (density.x > 0) {
        property_real(stream->context, "image.x_resolution", density.x);
        property_real(stream->context, "image.y_resolution", density.y);
        property_string(stream->context, "image.resolution_unit", density.unit ? density.unit : "none");
    }
    if (metadata->exif.orientation) {
        property_unsigned(stream->context, "image.orientation", metadata->exif.orientation);
    }
}

static void describe_image(const struct jpeg_stream *stream)
{
    static const char *const processes[] = {"baseline", "extended", "progressive", "lossless", "JPEG-LS"};
    struct context *context = stream->context;
    const struct jpeg_frame *image = &stream->image;
    const struct jpeg_frame *frame = &stream->frame;
    const char *color_space = color_space_of(stream);
    property_unsigned(context, "image.width", image->width);
    property_unsigned(context, "image.height", image->height ? image->height : frame->height);
    property_unsigned(context, "image.samples_per_pixel", image->component_count);
    property_unsigned(context, "image.bits_per_sample", image->precision);
    property_string(context, "image.color_space", color_space);
    if (!color_space) {
        JPEG_FINDING(stream, JPEG_UNKNOWN_COLOR_SPACE, image->offset, "the picture has %u components",
                     image->component_count);
    } else if (color_space[0] == 'Y' && image->component_count >= 3) {
        property_string(context, "image.chroma_subsampling", subsampling_of(image));
    }
    property_string(context, "image.compression", frame->process == PROCESS_LS ? "JPEG-LS" : "JPEG");
    property_boolean(context, "image.lossless", !stream->is_lossy);
    describe_resolution(stream);
    property_string(context, "jpeg.process",
                    stream->is_hierarchical ? "hierarchical" : processes[frame->process]);
    property_string(context, "jpeg.frame_type", jpeg_marker_name(stream->first_frame_marker));
    property_unsigned(context, "jpeg.scans", stream->scan_count);
}

void jpeg_describe(struct jpeg_stream *stream)
{
    if (stream->metadata.first != HEADER_NOT_YET) {
        describe_identity(stream);
    }
    if (stream->frame.marker && stream->image.component_count) {
        describe_image(stream);
    }
}
