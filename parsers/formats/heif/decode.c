/* --deep: libheif decodes each image that is meant to be shown. */
#include "parsers/formats/heif/items.h"

#include <libheif/heif.h>

#define FILE_SIZE_LIMIT (256 * MIB)
#define PIXEL_LIMIT (UINT64_C(1) << 31)

/* libheif also refuses sound files, for features that it lacks. Only its codecs' word counts against a file.
 */
static void report(struct heif *heif, struct heif_error error)
{
    if (error.code == heif_error_Decoder_plugin_error) {
        HEIF_FINDING(heif, HEIF_CORRUPT_DATA, NO_OFFSET, "an image cannot be decoded: %s", error.message);
    } else if (error.code != heif_error_Ok) {
        HEIF_FINDING(heif, HEIF_NOT_DECODED, NO_OFFSET, "libheif says: %s", error.message);
    }
}

static void decode_image(struct heif *heif, struct heif_context *library, heif_item_id id)
{
    struct heif_image_handle *handle = NULL;
    struct heif_image *image = NULL;
    struct heif_error error = heif_context_get_image_handle(library, id, &handle);
    if (error.code == heif_error_Ok) {
        error = heif_decode_image(handle, &image, heif_colorspace_undefined, heif_chroma_undefined, NULL);
    }
    report(heif, error);
    heif_image_release(image);
    heif_image_handle_release(handle);
}

static void decode_images(struct heif *heif, struct span file, heif_item_id *ids)
{
    struct heif_context *library = heif_context_alloc();
#if LIBHEIF_NUMERIC_VERSION >= 0x010D0000
    heif_context_set_max_decoding_threads(library, 0);
#endif
    struct heif_error error = heif_context_read_from_memory_without_copy(library, file.data, file.size, NULL);
    report(heif, error);
    int count = error.code == heif_error_Ok
                    ? heif_context_get_list_of_top_level_image_IDs(library, ids, (int)heif->count)
                    : 0;
    for (int index = 0; index < count; index++) {
        decode_image(heif, library, ids[index]);
    }
    heif_context_free(library);
}

/* Images that are derived from each other in a circle are among these, and libheif would follow them for
 * ever. */
static bool has_deep_derivation(const struct heif *heif)
{
    for (size_t index = 0; index < heif->count; index++) {
        if (heif->items[index].has_derived_input && heif->items[index].is_derived_input) {
            return true;
        }
    }
    return false;
}

void heif_check_by_decoding(struct heif *heif)
{
    struct reader file = heif->file;
    size_t size = reader_size(&file);
    if (heif->pixels > (double)PIXEL_LIMIT) {
        limit_exceeded(heif->context, NO_OFFSET, "the images and their tiles come to over %s pixels",
                       GROUPED(PIXEL_LIMIT));
        return;
    }
    if (size > FILE_SIZE_LIMIT || has_deep_derivation(heif)) {
        HEIF_FINDING(heif, HEIF_NOT_DECODED, NO_OFFSET,
                     "the file has over %s, or images that are derived in three steps or more",
                     BYTES(FILE_SIZE_LIMIT));
        return;
    }
    uint8_t *copy = arena_allocate(heif->context, size, 1);
    heif_item_id *ids = arena_allocate(heif->context, heif->count, sizeof *ids);
    if (copy && ids && reader_copy(&file, copy, size)) {
        decode_images(heif, span_of(copy, size), ids);
    }
    arena_free(heif->context, copy);
    arena_free(heif->context, ids);
}
