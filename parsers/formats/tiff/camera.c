#include "parsers/formats/tiff/camera.h"

#include "parsers/formats/tiff/rules.h"

#define CR2_MARK_POSITION 8

static const struct tiff_raw_format raw_formats[] = {
    {"cr2", "Canon", "Canon raw", "image/x-canon-cr2", "fmt/592"},
    {"nef nrw", "NIKON", "Nikon raw", "image/x-nikon-nef", "fmt/202"},
    {"arw sr2 srf", "SONY", "Sony raw", "image/x-sony-arw", NULL},
    {"pef", "PENTAX", "Pentax raw", "image/x-pentax-pef", "fmt/1781"},
    {"erf", "SEIKO EPSON", "Epson raw", "image/x-epson-erf", "fmt/641"},
    {"3fr", "Hasselblad", "Hasselblad raw", "image/x-hasselblad-3fr", "fmt/1062"},
    {TIFF_RAW_EXTENSIONS, "", "Camera raw", "image/x-dcraw", NULL},
};

static bool is_from_sensor(const struct tiff_image *image)
{
    return image->photometric == PHOTOMETRIC_CFA || image->photometric == PHOTOMETRIC_LINEAR_RAW;
}

const struct tiff_raw_format *tiff_raw_format(const struct tiff_image *image)
{
    const struct ifd *root = image->ifd;
    while (root->parent) {
        root = root->parent;
    }
    /* Canon puts its mark between the header and the first directory. */
    struct reader mark = reader_slice(&root->file->reader, CR2_MARK_POSITION, 3);
    if (root->index == 0 && !root->file->is_big && root->position > CR2_MARK_POSITION &&
        ifd_has(root, TAG_MAKE) && reader_accept(&mark, SPAN("CR\2"))) {
        return &raw_formats[0];
    }
    struct span extension = span_of_string(image->context->extension);
    bool is_named_as_raw = list_has_word(TIFF_RAW_EXTENSIONS, extension);
    if (!ifd_has(root, TAG_MAKE) || !(is_named_as_raw || is_from_sensor(image))) {
        return NULL;
    }
    const struct tiff_raw_format *format = raw_formats;
    struct span make = ifd_text(root, ifd_find(root, TAG_MAKE));
    while (is_named_as_raw ? !list_has_word(format->extensions, extension)
                           : format == raw_formats || !span_starts_with(make, span_of_string(format->make))) {
        format++;
    }
    return format;
}

static void require(const struct ifd *ifd, uint16_t tag)
{
    if (!ifd_has(ifd, tag)) {
        finding(ifd->file->context, &tiff_rules[TIFF_BAD_DNG], ifd->offset, "%s has no %s (%u)",
                IFD_NAME(ifd), ifd_field(IFD_IMAGE, tag)->name, tag);
    }
}

bool tiff_check_dng_image(const struct tiff_image *image)
{
    const struct ifd *ifd = image->ifd;
    if (image->photometric == PHOTOMETRIC_CFA) {
        require(ifd, TAG_CFA_REPEAT_PATTERN_DIM);
        require(ifd, TAG_CFA_PATTERN);
        const struct ifd_entry *extent = ifd_find(ifd, TAG_CFA_REPEAT_PATTERN_DIM);
        const struct ifd_entry *pattern = ifd_find(ifd, TAG_CFA_PATTERN);
        uint64_t cells = ifd_integer_at(ifd, extent, 0, 0) * ifd_integer_at(ifd, extent, 1, 0);
        if (extent && pattern && pattern->count != cells) {
            finding(image->context, &tiff_rules[TIFF_BAD_DNG], pattern->offset,
                    "CFAPattern in %s has %s values, where CFARepeatPatternDim calls for %s", IFD_NAME(ifd),
                    GROUPED(pattern->count), GROUPED(cells));
        }
    }
    return is_from_sensor(image);
}

const char *tiff_check_dng(const struct ifd *first)
{
    static const char *const puids[] = {"fmt/436", "fmt/152",  "fmt/437",  "fmt/438",
                                        "fmt/730", "fmt/1841", "fmt/1842", "fmt/1943"};
    const struct ifd_entry *entry = ifd_find(first, TAG_DNG_VERSION);
    uint8_t version[4];
    for (size_t index = 0; index < sizeof version; index++) {
        version[index] = (uint8_t)ifd_integer_at(first, entry, index, 0);
    }
    struct context *context = first->file->context;
    property_printf(context, "dng.version", "%u.%u.%u.%u", version[0], version[1], version[2], version[3]);
    property_text(context, "dng.camera", ifd_text(first, ifd_find(first, TAG_UNIQUE_CAMERA_MODEL)));
    return version[0] == 1 && version[1] < COUNT_OF(puids) ? puids[version[1]] : NULL;
}
