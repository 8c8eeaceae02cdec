/* What the items hold: coded images, grids, Exif and XMP. */
#include "parsers/formats/heif/items.h"

#include "parsers/shared/exif/exif.h"
#include "parsers/shared/framing/framing.h"
#include "parsers/shared/xmp/xmp.h"

#define HEVC_CHROMA_POSITION 16
#define AV1_FLAGS_POSITION 2

/* Items may share their bytes, but not so often that the time grows with the square of the size. */
#define READING_LIMIT 64

static const char *codec_of(const struct heif_item *item)
{
    static const char *const codecs[][2] = {{"hvc1", "HEVC"}, {"av01", "AV1"}, {"avc1", "AVC"}};
    for (size_t index = 0; index < COUNT_OF(codecs); index++) {
        if (item->type == BOX_TYPE(codecs[index][0])) {
            return codecs[index][1];
        }
    }
    return NULL;
}

static void check_grid(struct heif *heif, const struct heif_item *grid, struct reader data)
{
    reader_skip(&data, 1);
    size_t field_size = reader_u8(&data) & 1 ? 4 : 2;
    uint64_t rows = reader_u8(&data) + 1U;
    uint64_t columns = reader_u8(&data) + 1U;
    uint64_t width = reader_unsigned(&data, field_size);
    uint64_t height = reader_unsigned(&data, field_size);
    const struct heif_item *tile = grid->first_input;
    if (!tile || !width || !height || rows * columns != grid->input_count || grid->has_uneven_inputs ||
        columns * tile->width < width || rows * tile->height < height) {
        HEIF_FINDING(heif, HEIF_BAD_GRID, NO_OFFSET,
                     "the %u tiles of item %u do not make %s by %s equal ones that cover %s by %s pixels",
                     grid->input_count, grid->id, GROUPED(columns), GROUPED(rows), GROUPED(width),
                     GROUPED(height));
    } else if (grid == heif->primary) {
        property_unsigned(heif->context, "image.tile_width", tile->width);
        property_unsigned(heif->context, "image.tile_height", tile->height);
    }
}

static void check_content(struct heif *heif, const struct heif_item *item, struct reader data)
{
    const char *codec = codec_of(item);
    if (codec) {
        struct framing framing = framing_of(heif->context, codec, &item->setup);
        framing_check_frame(&framing, data);
    } else if (item->type == BOX_TYPE("grid")) {
        check_grid(heif, item, data);
    } else if (item->is_xmp) {
        xmp_check(heif->context, data);
    } else {
        reader_skip(&data, reader_u32(&data));
        exif_check(heif->context, reader_child(&data, reader_remaining(&data)), NULL);
    }
}

/* Data in several extents is joined in memory. */
static void check_data(struct heif *heif, const struct heif_item *item)
{
    struct reader extents = item->extents;
    struct reader extent = heif_next_extent(heif, item, &extents);
    if (reader_size(&extent) == item->size) {
        OUTLINE(heif->context, extent.start, item->size, "item %u (%s)", item->id, FOURCC_TEXT(item->type));
        check_content(heif, item, extent);
        return;
    }
    uint8_t *copy = arena_allocate(heif->context, item->size, 1);
    if (!copy) {
        return;
    }
    struct embedding joined = {
        .label = "joined extents", .keep_properties = true, .detached = true, .offset = extent.start};
    for (size_t size = 0; size < item->size && !context_stopped(heif->context);
         extent = heif_next_extent(heif, item, &extents)) {
        size_t part = min_u64(reader_size(&extent), item->size - size);
        reader_copy(&extent, copy + size, part);
        size += part;
    }
    struct source storage;
    embedding_begin(heif->context, &joined);
    check_content(heif, item, reader_in_memory(&storage, span_of(copy, item->size)));
    embedding_end(heif->context);
    arena_free(heif->context, copy);
}

/* Returns whether it has data to check. */
static bool check_description(struct heif *heif, const struct heif_item *item)
{
    bool is_coded = codec_of(item) != NULL;
    bool is_derived = box_type_among(item->type, HEIF_DERIVED_TYPES);
    bool needs_data = is_coded || item->type == BOX_TYPE("grid");
    if (item->is_protected) {
        property_boolean(heif->context, "heif.encrypted", true);
        HEIF_FINDING(heif, HEIF_NOT_JUDGED, NO_OFFSET, "item %u is protected", item->id);
    } else if (item->is_elsewhere) {
        HEIF_FINDING(heif, HEIF_NOT_JUDGED, NO_OFFSET, "item %u lies in another file or item", item->id);
    } else if (item->is_cut) {
        return false;
    } else if (needs_data && (!item->size || (is_coded && !item->setup.source))) {
        HEIF_FINDING(heif, HEIF_INCOMPLETE_ITEM, NO_OFFSET, "item %u has no %s", item->id,
                     item->size ? "decoder configuration" : "data");
    } else if (item == heif->primary && !item->width) {
        HEIF_FINDING(heif, HEIF_INCOMPLETE_ITEM, NO_OFFSET,
                     "the primary item has no size in an 'ispe' property");
    } else if (is_derived && !item->input_count) {
        HEIF_FINDING(heif, HEIF_INCOMPLETE_ITEM, NO_OFFSET, "item %u is derived from no image", item->id);
    } else if (item->width && !is_coded && !is_derived) {
        HEIF_FINDING(heif, HEIF_NOT_JUDGED, NO_OFFSET, "item %u is an image of type '%s'", item->id,
                     FOURCC_TEXT(item->type));
    } else {
        return needs_data || (item->size && (item->is_xmp || item->type == BOX_TYPE("Exif")));
    }
    return false;
}

/* From the decoder's configuration: ISO/IEC 14496-15, 8.3.3.1, and AV1 in ISOBMFF, 2.3. */
static void describe_coding(struct context *context, const struct heif_item *item, bool has_alpha)
{
    static const char *const subsamplings[] = {NULL, "4:2:0", "4:2:2", "4:4:4"};
    struct reader setup = item->setup;
    unsigned chroma = 0;
    unsigned depth = 0;
    property_string(context, "image.compression", codec_of(item));
    if (item->type == BOX_TYPE("hvc1") && reader_skip(&setup, HEVC_CHROMA_POSITION)) {
        chroma = reader_u8(&setup) & 3U;
        depth = (reader_u8(&setup) & 7U) + 8;
    } else if (item->type == BOX_TYPE("av01") && reader_skip(&setup, AV1_FLAGS_POSITION)) {
        unsigned flags = reader_u8(&setup);
        chroma = flags >> 4 & 1 ? 0 : 3 - (flags >> 3 & 1) - (flags >> 2 & 1);
        depth = 8 + 2 * (flags >> 6 & 1) + 2 * (flags >> 5 & 1);
    }
    if (depth && !setup.failed) {
        property_unsigned(context, "image.bits_per_sample", depth);
        property_unsigned(context, "image.samples_per_pixel", (chroma ? 3U : 1U) + has_alpha);
        property_string(context, "image.color_space", chroma ? "YCbCr" : "BlackIsZero");
        property_string(context, "image.chroma_subsampling", subsamplings[chroma]);
    }
}

static void describe_primary(struct context *context, const struct heif_item *item)
{
    property_string(context, "heif.primary_type", FOURCC_TEXT(item->type));
    if (item->width) {
        property_unsigned(context, "image.width", item->width);
        property_unsigned(context, "image.height", item->height);
    }
    property_boolean(context, "image.alpha", item->has_alpha);
    const struct heif_item *coded = item;
    for (unsigned depth = 0; coded->first_input && depth < BOX_DEPTH_LIMIT; depth++) {
        coded = coded->first_input;
    }
    describe_coding(context, coded, item->has_alpha);
}

void heif_check_items(struct heif *heif)
{
    if (heif->primary) {
        describe_primary(heif->context, heif->primary);
    }
    uint64_t bytes = 0;
    for (size_t index = 0; index < heif->count && !context_stopped(heif->context); index++) {
        const struct heif_item *item = &heif->items[index];
        heif->pixels += (double)item->width * item->height;
        if (!check_description(heif, item)) {
            continue;
        }
        bytes += item->size;
        if (bytes / READING_LIMIT > reader_size(&heif->file)) {
            limit_exceeded(heif->context, NO_OFFSET, "the items come to over %d times the size of the file",
                           READING_LIMIT);
            return;
        }
        check_data(heif, item);
    }
}
