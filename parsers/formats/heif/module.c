/* HEIF and AVIF: the boxes at the top. The tracks of an image sequence are those of any ISO file, and go to
 * the MP4 module. */
#include "parsers/formats/heif/items.h"
#include "parsers/formats/mp4/brands.h"

#define AVIF_MIME "image/avif"

static enum bid probe(const struct sample *sample)
{
    if (!span_starts_with(span_from(sample->head, sizeof(uint32_t)), SPAN("ftyp"))) {
        return BID_NONE;
    }
    struct source storage;
    struct reader head = reader_in_memory(&storage, sample->head);
    struct box box;
    if (box_read(&head, &box) != BOX_WHOLE) {
        return BID_NONE;
    }
    struct brands brands = {.major = reader_fourcc(&box.body)};
    reader_skip(&box.body, sizeof brands.minor_version);
    while (reader_remaining(&box.body) && brands.count < COUNT_OF(brands.compatible)) {
        brands.compatible[brands.count++] = reader_fourcc(&box.body);
    }
    return mp4_kind_of(&brands)->layout == LAYOUT_ITEMS ? BID_CERTAIN : BID_NONE;
}

static void identify(struct heif *heif)
{
    struct reader file = heif->file;
    struct box box;
    if (box_read(&file, &box) != BOX_WHOLE || !box_is(&box, "ftyp")) {
        HEIF_FINDING(heif, HEIF_MISSING_BOX, 0, "the file does not start with a File Type box");
        return;
    }
    struct brands brands;
    box_read_brands(heif->context, &box, "heif", &brands);
    const struct file_kind *kind = mp4_kind_of(&brands);
    if (brands_include(&brands, "avifavis") || strcmp(kind->mime, AVIF_MIME) == 0) {
        identity_format(heif->context, "AVIF", AVIF_MIME);
        identity_puid(heif->context, brands.major == BOX_TYPE("avif") ? "fmt/2062" : "");
    } else if (kind->layout == LAYOUT_ITEMS) {
        identity_format(heif->context, kind->format, kind->mime);
        identity_puid(heif->context, kind->puid);
    }
}

/* Once all the items have gone by, what cannot be the start of a box is no loss. */
static bool is_trailer(const struct heif *heif, struct reader rest)
{
    if (!heif->count || rest.offset < heif->data_end) {
        return false;
    }
    struct box box;
    enum box_state state = box_read(&rest, &box);
    return state != BOX_WHOLE && (state != BOX_CUT || strlen(FOURCC_TEXT(box.type)) != sizeof box.type);
}

static void walk_boxes(struct heif *heif, struct reader file)
{
    for (struct box box; reader_remaining(&file);) {
        if (is_trailer(heif, file)) {
            HEIF_FINDING(heif, HEIF_TRAILING_DATA, file.offset,
                         "%s bytes that are no box follow the last one", GROUPED(reader_remaining(&file)));
            return;
        }
        if (!box_next(heif->context, &file, 0, &box)) {
            return;
        }
    }
}

static void check_tracks(struct context *context, struct reader file)
{
    struct embedding tracks = {.label = "sequence", .keep_properties = true};
    identity_profile(context, "Sequence");
    embedding_begin(context, &tracks);
    context->identifier->find_module("mp4")->validate(context, &file);
    embedding_end(context);
}

static void validate(struct context *context, struct reader *file)
{
    struct heif heif = {.context = context, .file = *file, .idat = reader_slice(file, 0, 0)};
    uint64_t errors = error_count(context);
    identify(&heif);
    struct box box;
    bool has_movie = box_find(*file, "moov", &box);
    bool has_meta = box_find(*file, "meta", &box);
    if (has_meta && !box.is_cut) {
        heif_read_meta(&heif, &box);
    }
    if (has_movie) {
        check_tracks(context, *file);
    } else {
        walk_boxes(&heif, *file);
    }
    if (!has_meta && !has_movie) {
        HEIF_FINDING(&heif, HEIF_MISSING_BOX, NO_OFFSET, "the file has neither a Meta box nor a Movie box");
    }
    heif_check_items(&heif);
    if (context->options->deep && heif.primary && error_count(context) == errors &&
        !context_stopped(context)) {
        heif_check_by_decoding(&heif);
    }
}

const struct module heif_module = {
    .name = "heif",
    .version = "1",
    .format = "HEIF",
    .summary = "The items with their extents, properties and grids, the NAL units or OBUs of each image, and "
               "the tracks of a "
               "sequence, with ICC, Exif and XMP. With --deep, libheif decodes the images.",
    .mime_types = "image/heif image/heic image/avif image/heic-sequence image/heif-sequence",
    .extensions = "heic heics heif heifs hif avci avif avifs",
    .implied_by = "heic avif",
    .signatures = "'ftyp' at byte 4, with a brand of HEIF or AVIF",
    .specifications = "ISO/IEC 23008-12; ISO/IEC 14496-12; AV1 Image File Format",
    .profiles = "Sequence",
    .rules = &heif_rule_table,
    .probe = probe,
    .validate = validate,
};
