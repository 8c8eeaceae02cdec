/* The Colour Specification box (I.5.3.3; ISO/IEC 15444-2, M.11.7.2; 15444-15, D.4). */
#include "parsers/formats/jpeg2000/file.h"

#include "parsers/shared/icc/icc.h"

#define ICC_HEADER_SIZE 128
#define ICC_CLASS_OFFSET 12
#define ICC_SPACE_OFFSET 16
#define ICC_SIGNATURE_OFFSET 36
#define ICC_TAG_SIZE 12
#define LAST_APPROXIMATION 4

enum colour_method {
    ENUMERATED = 1,
    RESTRICTED_ICC,
    ANY_ICC,
    VENDOR,
    PARAMETERIZED
};

static const char *const method_names[] = {
    [ENUMERATED] = "enumerated", [RESTRICTED_ICC] = "restricted ICC", [ANY_ICC] = "any ICC",
    [VENDOR] = "vendor",         [PARAMETERIZED] = "parameterized",
};

struct colour_space {
    uint32_t code;
    const char *name;
    const char *model; /* as `image.color_space` takes it */
    unsigned channels;
    bool is_in_jp2;
};

static const struct colour_space colour_spaces[] = {
    {16, "sRGB", "RGB", 3, true},
    {17, "greyscale", "BlackIsZero", 1, true},
    {18, "sYCC", "YCbCr", 3, true},
    {0, "bi-level", "WhiteIsZero", 1, false},
    {1, "YCbCr(1)", "YCbCr", 3, false},
    {3, "YCbCr(2)", "YCbCr", 3, false},
    {4, "YCbCr(3)", "YCbCr", 3, false},
    {9, "PhotoYCC", "YCbCr", 3, false},
    {11, "CMY", "CMY", 3, false},
    {12, "CMYK", "CMYK", 4, false},
    {13, "YCCK", "YCCK", 4, false},
    {14, "CIELab", "CIELab", 3, false},
    {15, "bi-level(2)", "BlackIsZero", 1, false},
    {19, "CIEJab", "CIEJab", 3, false},
    {20, "e-sRGB", "RGB", 3, false},
    {21, "ROMM-RGB", "RGB", 3, false},
    {22, "YPbPr(1125/60)", "YCbCr", 3, false},
    {23, "YPbPr(1250/50)", "YCbCr", 3, false},
    {24, "e-sYCC", "YCbCr", 3, false},
};

/* What one box says. */
struct colour {
    bool binds; /* a JP2 reader uses the first box alone, and must understand it */
    bool suits_jp2;
    unsigned channels;
};

static void read_enumerated(struct jp2_file *file, struct box *box, struct colour *colour)
{
    struct context *context = file->context;
    uint32_t code = reader_u32(&box->body);
    if (!box_held_fields(context, box)) {
        return;
    }
    const struct colour_space *space = NULL;
    for (size_t index = 0; index < COUNT_OF(colour_spaces); index++) {
        space = colour_spaces[index].code == code ? &colour_spaces[index] : space;
    }
    colour->suits_jp2 = space && space->is_in_jp2;
    if (colour->binds && !colour->suits_jp2) {
        REPORT(context, COLOUR_NOT_ALLOWED, box->offset,
               "the colour space is %s (%s), where JP2 allows sRGB, greyscale and sYCC",
               space ? space->name : "unknown", GROUPED(code));
    } else if (!space) {
        REPORT(context, UNKNOWN_FEATURE, box->offset, "the colour space %s is not known", GROUPED(code));
    }
    if (space) {
        colour->channels = space->channels;
        property_string(context, "image.color_space", space->model);
        property_string(context, "jpeg2000.enumerated_color_space", space->name);
    }
}

static uint32_t icc_word(struct reader profile, uint64_t position)
{
    reader_seek(&profile, position);
    return reader_u32(&profile);
}

static bool has_icc_tags(struct reader profile, const char *tags)
{
    uint64_t count = icc_word(profile, ICC_HEADER_SIZE);
    uint64_t first = ICC_HEADER_SIZE + sizeof(uint32_t);
    count = min_u64(count, (reader_size(&profile) - first) / ICC_TAG_SIZE);
    for (; *tags; tags += sizeof(uint32_t)) {
        uint64_t index = 0;
        while (index < count && icc_word(profile, first + index * ICC_TAG_SIZE) != BOX_TYPE(tags)) {
            index++;
        }
        if (index == count) {
            return false;
        }
    }
    return true;
}

/* I.3.2: a monochrome or three-component matrix profile, of the input or display class. */
static bool check_restricted(struct context *context, const struct box *box, struct reader profile)
{
    uint32_t class = icc_word(profile, ICC_CLASS_OFFSET);
    if (!box_type_among(class, "scnrmntr")) {
        REPORT(context, BAD_ICC_PROFILE, box->offset,
               "a restricted ICC profile is of the class '%s', where input or display is required",
               FOURCC_TEXT(class));
        return false;
    }
    if (!has_icc_tags(profile, "kTRC") && !has_icc_tags(profile, "rXYZgXYZbXYZrTRCgTRCbTRC")) {
        REPORT(context, BAD_ICC_PROFILE, box->offset,
               "a restricted ICC profile has neither a grey curve nor a matrix with three curves");
        return false;
    }
    if (has_icc_tags(profile, "A2B0")) {
        REPORT(context, IGNORED_FIELD, box->offset, "a restricted ICC profile has a look-up table too");
    }
    return true;
}

static void read_icc(struct jp2_file *file, struct box *box, enum colour_method method, struct colour *colour)
{
    static const char *const models[] = {[1] = "BlackIsZero", [3] = "RGB", [4] = "CMYK"};
    struct context *context = file->context;
    struct reader profile = reader_child(&box->body, reader_remaining(&box->body));
    uint64_t size = reader_size(&profile);
    if (size < ICC_HEADER_SIZE + sizeof(uint32_t) ||
        icc_word(profile, ICC_SIGNATURE_OFFSET) != BOX_TYPE("acsp")) {
        REPORT(context, BAD_ICC_PROFILE, box->offset,
               "the %s bytes that should be an ICC profile are not one", GROUPED(size));
        return;
    }
    if (icc_word(profile, 0) > size) {
        REPORT(context, BAD_ICC_PROFILE, box->offset,
               "the ICC profile declares %s bytes, but its box holds %s", GROUPED(icc_word(profile, 0)),
               GROUPED(size));
        return;
    }
    colour->channels = icc_check(context, profile);
    colour->suits_jp2 = method == RESTRICTED_ICC && check_restricted(context, box, profile);
    if (box_type_among(icc_word(profile, ICC_SPACE_OFFSET), "GRAYRGB CMYK") &&
        colour->channels < COUNT_OF(models)) {
        property_string(context, "image.color_space", models[colour->channels]);
    }
}

void jpeg2000_read_colr(struct jp2_file *file, struct box *box, struct image_header *header)
{
    struct context *context = file->context;
    bool is_first = header->colour_count++ == 0;
    struct colour colour = {.binds = is_first && file->family == FAMILY_JP2};
    uint8_t method = reader_u8(&box->body);
    uint8_t precedence = reader_u8(&box->body);
    uint8_t approximation = reader_u8(&box->body);
    if (!box_held_fields(context, box)) {
        return;
    }
    const char *method_name = method < COUNT_OF(method_names) ? method_names[method] : NULL;
    property_string(context, "jpeg2000.color_method", method_name);
    if (method == ENUMERATED) {
        read_enumerated(file, box, &colour);
    } else if (method == RESTRICTED_ICC || method == ANY_ICC) {
        read_icc(file, box, method, &colour);
    }
    if (is_first && (!method_name || (colour.binds && method > RESTRICTED_ICC))) {
        REPORT(context, COLOUR_NOT_ALLOWED, box->offset,
               "the colour method is %u (%s), where 1 to %u is allowed", method,
               method_name ? method_name : "reserved", colour.binds ? RESTRICTED_ICC : PARAMETERIZED);
    }
    if (colour.binds && (precedence || approximation > LAST_APPROXIMATION)) {
        REPORT(context, IGNORED_FIELD, box->offset, "PREC is %u and APPROX is %u, where JP2 has 0",
               precedence, approximation);
    }
    header->has_jp2_colour |= colour.suits_jp2;
    header->colour_channels = is_first ? colour.channels : header->colour_channels;
}
