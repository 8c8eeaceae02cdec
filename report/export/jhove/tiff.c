/* TIFFMetadata and a JPEG's Exif, from a second walk over the directories. */
#include "parsers/formats/tiff/describe.h"
#include "parsers/shared/exif/describe.h"
#include "parsers/shared/icc/icc.h"
#include "parsers/shared/ifd/date.h"
#include "parsers/shared/ifd/values.h"
#include "report/export/jhove/subject.h"
#include "report/export/jhove/tiff_labels.h"
#include "report/record/json.h"

#include <inttypes.h>

#define MIX_BYTES_FOR_A_SAMPLE 16

/* What MIX holds is not listed again in a TIFF file's image directory. */
static const uint16_t tags_of_mix[] = {
    TAG_IMAGE_WIDTH,
    TAG_IMAGE_LENGTH,
    TAG_BITS_PER_SAMPLE,
    TAG_COMPRESSION,
    TAG_PHOTOMETRIC_INTERPRETATION,
    TAG_MAKE,
    TAG_MODEL,
    TAG_ORIENTATION,
    TAG_SAMPLES_PER_PIXEL,
    TAG_X_RESOLUTION,
    TAG_Y_RESOLUTION,
    TAG_RESOLUTION_UNIT,
    TAG_SOFTWARE,
    TAG_ARTIST,
    TAG_WHITE_POINT,
    TAG_PRIMARY_CHROMATICITIES,
    TAG_EXTRA_SAMPLES,
    TAG_YCBCR_COEFFICIENTS,
    TAG_YCBCR_SUB_SAMPLING,
    TAG_YCBCR_POSITIONING,
    TAG_REFERENCE_BLACK_WHITE,
    0,
};

/* Pointers, and other formats' data. */
static const uint16_t unlisted_tags[] = {
    TAG_SUB_IFDS,
    TAG_EXIF_IFD,
    TAG_GPS_IFD,
    TAG_INTEROPERABILITY_IFD,
    TAG_GLOBAL_PARAMETERS_IFD,
    TAG_ICC_PROFILE,
    TAG_IPTC,
    TAG_PHOTOSHOP,
    TAG_IMAGE_SOURCE_DATA,
    TAG_MAKER_NOTE,
    0,
};

/* Characters that are stored as bytes of no type. */
static const uint16_t version_tags[] = {TAG_EXIF_VERSION, TAG_FLASHPIX_VERSION, 0};

struct tag_list {
    struct jhove_subject *subject;
    bool has_images; /* a TIFF file, and not Exif in another */
    uint64_t count;
};

static bool is_among(const uint16_t *tags, uint16_t tag)
{
    while (*tags && *tags != tag) {
        tags++;
    }
    return *tags != 0;
}

static void add_text(struct jhove_tree *tree, const struct ifd *ifd, const struct ifd_entry *entry)
{
    struct reader values = ifd_values(ifd, entry);
    struct span text = reader_peek(&values, SOURCE_FETCH_LIMIT);
    add_file_text(tree, entry->field->name, span_first(text, span_find(text, SPAN("\0"))));
}

static void add_fraction(struct jhove_tree *tree, struct reader *values, bool is_signed, bool is_raw)
{
    uint32_t parts[2];
    parts[0] = reader_u32(values);
    parts[1] = reader_u32(values);
    int64_t numerator = is_signed ? (int32_t)parts[0] : (int64_t)parts[0];
    int64_t denominator = is_signed ? (int32_t)parts[1] : (int64_t)parts[1];
    if (is_raw || denominator == 0) {
        tree_value_printf(tree, "%" PRId64 "/%" PRId64, numerator, denominator);
    } else {
        tree_value_printf(tree, "%.10g", (double)numerator / (double)denominator);
    }
}

static enum node_type type_of(const struct ifd_entry *entry, bool is_raw)
{
    if (entry->type == IFD_RATIONAL || entry->type == IFD_SRATIONAL) {
        return is_raw ? NODE_RATIONAL : NODE_STRING;
    }
    if (entry->type == IFD_FLOAT || entry->type == IFD_DOUBLE) {
        return NODE_DOUBLE;
    }
    return ifd_type_size(entry->type) > 2 || ifd_type_in(IFD_LONG, entry->field->types) ? NODE_LONG
                                                                                        : NODE_INTEGER;
}

static void add_numbers(struct jhove_subject *subject, const struct ifd *ifd, const struct ifd_entry *entry)
{
    struct jhove_tree *tree = subject->tree;
    struct reader values = ifd_values(ifd, entry);
    enum node_type type = type_of(entry, subject->is_raw);
    bool is_scalar = entry->count == 1 && entry->field->count == 1;
    tree_open(tree, entry->field->name, type, is_scalar ? ARITY_SCALAR : ARITY_ARRAY);
    for (uint64_t index = 0; index < entry->count && !tree->is_cut; index++) {
        if (type == NODE_RATIONAL || type == NODE_STRING) {
            add_fraction(tree, &values, entry->type == IFD_SRATIONAL, subject->is_raw);
        } else if (type == NODE_DOUBLE || ifd_type_in(entry->type, IFD_SIGNED_TYPES)) {
            tree_value_printf(tree, "%.15g", ifd_real_at(ifd, entry, index));
        } else {
            tree_value_printf(tree, "%" PRIu64, reader_unsigned(&values, ifd_type_size(entry->type)));
        }
    }
    tree_close(tree);
}

static void add_entry(struct jhove_subject *subject, const struct ifd *ifd, const struct ifd_entry *entry)
{
    bool has_image_tags = ifd->kind != IFD_GPS && ifd->kind != IFD_INTEROPERABILITY;
    const struct label *labels = has_image_tags ? tiff_labels(entry->tag) : NULL;
    bool is_whole_number = entry->type == IFD_UNDEFINED || ifd_type_in(entry->type, IFD_INTEGER_TYPES);
    struct reader values = ifd_values(ifd, entry);
    if (has_image_tags && entry->tag == TAG_XMP) {
        add_xmp(subject->tree, values);
    } else if (entry->type == IFD_ASCII || is_among(version_tags, entry->tag)) {
        add_text(subject->tree, ifd, entry);
    } else if (labels && is_whole_number && entry->count == 1) {
        add_labelled(subject, entry->field->name, reader_unsigned(&values, ifd_type_size(entry->type)),
                     labels);
    } else {
        add_numbers(subject, ifd, entry);
    }
}

static void add_tiff_image(struct jhove_subject *subject, const struct ifd *ifd)
{
    struct context *context = ifd->file->context;
    properties_clear(&context->properties);
    struct tiff_image image = tiff_read_image(ifd);
    tiff_describe(&image);
    subject->tree->implied_size += min_u64(image.samples, UINT16_MAX) * MIX_BYTES_FOR_A_SAMPLE;
    exif_describe_origin(ifd);
    ifd_date_property(ifd, TAG_DATE_TIME, "metadata.modified");
    if (ifd_find_integers(ifd, TAG_ORIENTATION)) {
        property_unsigned(context, "image.orientation", ifd_integer(ifd, TAG_ORIENTATION, 0));
    }
    struct reader profile = ifd_values(ifd, ifd_find(ifd, TAG_ICC_PROFILE));
    if (reader_size(&profile) && ifd_spend(ifd->file, reader_size(&profile))) {
        icc_check(context, profile);
    }
    if (!ifd->parent && ifd->index == 0) {
        /* These come from the Exif directory, which is yet to be visited. */
        static const char *const captured[] = {"metadata.created", "exif.exposure_time", "exif.f_number",
                                               "exif.serial_number"};
        for (size_t index = 0; index < COUNT_OF(captured); index++) {
            property_string(context, captured[index], subject_text(subject, captured[index]));
        }
    }
    struct buffer properties = {0};
    json_add_properties(&properties, context);
    add_image(subject, ifd->file->reader.little_endian ? "little-endian" : "big-endian",
              value_from_json(buffer_span(&properties)));
    buffer_free(&properties);
}

static void visit(const struct ifd *ifd)
{
    static const char *const types[] = {[IFD_IMAGE] = "TIFF",
                                        [IFD_EXIF] = "Exif",
                                        [IFD_GPS] = "GPSInfo",
                                        [IFD_INTEROPERABILITY] = "Exif Interoperability",
                                        [IFD_GLOBAL_PARAMETERS] = "GlobalParameterIFD"};
    struct tag_list *list = ifd->file->visitor;
    struct jhove_tree *tree = list->subject->tree;
    bool has_mix = list->has_images && ifd->kind == IFD_IMAGE && ifd_has(ifd, TAG_IMAGE_WIDTH);
    list->count++;
    if (tree->is_cut) {
        return;
    }
    tree_open_array(tree, "IFD");
    tree_number(tree, "Offset", NODE_LONG, ifd->position);
    tree_string(tree, "Type", types[ifd->kind]);
    tree_open_list(tree, "Entries");
    if (has_mix) {
        add_tiff_image(list->subject, ifd);
    }
    for (const struct ifd_entry *entry = ifd->entries; entry < ifd->entries + ifd->count; entry++) {
        if (entry->field && entry->is_readable && !is_among(unlisted_tags, entry->tag) &&
            !(has_mix && is_among(tags_of_mix, entry->tag)) &&
            ifd_spend(ifd->file, entry->count * ifd_type_size(entry->type))) {
            add_entry(list->subject, ifd, entry);
        }
    }
    tree_close(tree);
    tree_close(tree);
}

static void walk(struct tag_list *list, struct reader structure)
{
    const struct examine_options options = {0};
    struct context *context = context_create(&options);
    context->source = structure.source;
    struct ifd_file file = {.context = context, .reader = structure, .visit = visit, .visitor = list};
    if (ifd_read_header(&file)) {
        ifd_walk(&file);
    }
    list->subject->tree->is_cut |= context->stopped;
    context_destroy(context);
}

void add_exif_directories(struct jhove_subject *subject, struct reader structure)
{
    walk(&(struct tag_list){.subject = subject}, structure);
}

void describe_tiff(struct jhove_subject *subject)
{
    struct jhove_tree *tree = subject->tree;
    struct jhove_tree directories = {0};
    struct tag_list list = {.subject = subject, .has_images = true};
    subject->tree = &directories; /* Their number comes before them. */
    walk(&list, subject->file);
    subject->tree = tree;
    tree_string(tree, "ByteOrder", subject_text(subject, "byte_order"));
    tree_open_list(tree, "IFDs");
    if (list.count) {
        tree_number(tree, "Number", NODE_INTEGER, list.count);
    }
    tree_graft(tree, &directories);
    tree_close(tree);
}
