/* Decodes one tile with OpenJPEG, and discards the pixels.
 *
 * Given a whole codestream, the library keeps some kilobytes for every tile, and the data of all tiles whose
 * parts are interleaved. So it gets each tile as a codestream of its own, whose image is just that tile:
 * coding is anchored at the reference grid's origin, and does not change. A large tile is decoded window by
 * window. */
#include "parsers/shared/jpeg2000/tile.h"

#include "io/base/buffer.h"

#include <openjpeg.h>
#include <stdio.h>

#define WHOLE_TILE_SAMPLES (12 * MIB)
#define WINDOW_SAMPLES (2 * MIB)
#define WINDOW_WIDTH 2048
#define WINDOW_COMPONENT_LIMIT 16 /* each keeps whole rows of code-blocks */
#define STREAM_BUFFER_SIZE (16 * KIB)
#define PPT_PAYLOAD_LIMIT (UINT16_MAX - 3)
#define SIZ_FIXED_LENGTH 38
#define DEPTH_DECODED 24 /* the library's 32-bit coefficients hold no more, with guard bits and gain */
#define VOLUMES_DECODED 31
#define FIRST_VERSION_WITH_HT "2.5.0"

/* What the library holds while it decodes any part of a tile, apart from samples. The sizes are estimates. */
#define HELD_LIMIT (96 * MIB)
#define HELD_FOR_A_BLOCK 400
#define HELD_FOR_A_PRECINCT 1024
#define HELD_FOR_A_CONTRIBUTION 32
#define HELD_FOR_A_COMPONENT 4096
#define BYTES_FOR_A_STEP 64

struct tile_decoding {
    struct tile *tile;
    struct buffer head; /* up to SOD */
    size_t head_position;
    const struct tile_part *part;
    struct reader data;
    size_t tail_position;
    char error[MESSAGE_LIMIT / 2]; /* the first of each */
    char warning[MESSAGE_LIMIT / 2];
};

static void put_number(struct buffer *head, uint64_t value, unsigned width)
{
    while (width--) {
        buffer_add_byte(head, (uint8_t)(value >> 8 * width));
    }
}

static void put_siz(struct buffer *head, const struct tile *tile)
{
    const struct codestream *stream = tile->stream;
    const struct area *area = &tile->area;
    const uint32_t grid[] = {
        area->right, area->bottom, area->left, area->top, area->right - area->left, area->bottom - area->top,
        area->left,  area->top,
    };
    put_number(head, MARKER_SIZ, 2);
    put_number(head, SIZ_FIXED_LENGTH + 3U * stream->component_count, 2);
    put_number(head, stream->capabilities & CAPABILITY_CAP, 2);
    for (size_t index = 0; index < COUNT_OF(grid); index++) {
        put_number(head, grid[index], 4);
    }
    put_number(head, stream->component_count, 2);
    for (unsigned index = 0; index < stream->component_count; index++) {
        put_number(head, stream->components[index].depth, 1);
        put_number(head, stream->components[index].step_x, 1);
        put_number(head, stream->components[index].step_y, 1);
    }
}

static void put_tile_part_header(struct buffer *head, const struct tile *tile)
{
    struct span packed = joined_span(&tile->packed_headers);
    uint64_t ppt_size = packed.size + 5 * divide_up(packed.size, PPT_PAYLOAD_LIMIT);
    put_number(head, MARKER_SOT, 2);
    put_number(head, SOT_SIZE - MARKER_SIZE, 2);
    put_number(head, 0, 2);
    put_number(head, SOT_SIZE + tile->settings.size + ppt_size + MARKER_SIZE + tile->data_size, 4);
    put_number(head, 0, 1);
    put_number(head, 1, 1);
    buffer_append(head, joined_span(&tile->settings));
    for (unsigned number = 0; packed.size; number++) {
        struct span payload = span_first(packed, PPT_PAYLOAD_LIMIT);
        put_number(head, MARKER_PPT, 2);
        put_number(head, payload.size + 3, 2);
        put_number(head, number, 1);
        buffer_append(head, payload);
        packed = span_from(packed, payload.size);
    }
    put_number(head, MARKER_SOD, 2);
}

static void put_head(struct buffer *head, const struct tile *tile)
{
    const struct codestream *stream = tile->stream;
    const struct joined *settings =
        stream->tile.volume_count ? &tile->tiling->settings : &tile->tiling->settings_with_poc;
    put_number(head, MARKER_SOC, 2);
    put_siz(head, tile);
    buffer_append(head, joined_span(settings));
    put_tile_part_header(head, tile);
}

static size_t give_from(struct span bytes, size_t *position, void *destination, size_t size)
{
    struct span given = span_first(span_from(bytes, *position), size);
    memcpy(destination, given.data, given.size);
    *position += given.size;
    return given.size ? given.size : (size_t)-1;
}

/* The head, the data of the tile's parts, and EOC. */
static OPJ_SIZE_T give_bytes(void *destination, OPJ_SIZE_T size, void *self)
{
    struct tile_decoding *decoding = self;
    if (decoding->head_position < decoding->head.size) {
        return give_from(buffer_span(&decoding->head), &decoding->head_position, destination, size);
    }
    while (!reader_remaining(&decoding->data) && decoding->part->next) {
        decoding->part = tile_next_part(decoding->tile, decoding->part);
        decoding->data = tile_part_data(decoding->tile, decoding->part);
    }
    size_t given = min_u64(size, reader_remaining(&decoding->data));
    if (given) {
        reader_copy(&decoding->data, destination, given);
        return given;
    }
    return give_from(SPAN("\xFF\xD9"), &decoding->tail_position, destination, size);
}

static void keep_first(const char *message, void *kept)
{
    char *text = kept;
    if (!text[0]) {
        snprintf(text, MESSAGE_LIMIT / 2, "%.*s", (int)strcspn(message, "\n"), message);
    }
}

/* A.8.1 lets each packet have SOP or not, but the library warns of those without. */
static void keep_warning(const char *message, void *kept)
{
    if (!strstr(message, "SOP marker")) {
        keep_first(message, kept);
    }
}

static uint64_t count_samples(const struct tile *tile)
{
    uint64_t samples = 0;
    for (unsigned index = 0; index < tile->stream->component_count; index++) {
        samples += min_u64(area_samples(tile_component_area(tile, index)), UINT64_MAX / COMPONENT_LIMIT);
    }
    return samples;
}

static uint64_t estimate_held(const struct tile *tile)
{
    const struct codestream *stream = tile->stream;
    uint64_t held = tile->data_size + 3 * tile->packed_headers.size +
                    HELD_FOR_A_PRECINCT * tile->precinct_count +
                    HELD_FOR_A_CONTRIBUTION * tile->contributions +
                    2 * tile->precinct_count * jpeg2000_style(stream)->layers;
    for (unsigned index = 0; index < stream->component_count; index++) {
        const struct component_coding *coding = jpeg2000_coding(stream, index);
        uint64_t blocks =
            area_samples(tile_component_area(tile, index)) >> (coding->block_width + coding->block_height);
        held +=
            HELD_FOR_A_COMPONENT * (coding->levels + 1U) / 4 + HELD_FOR_A_BLOCK * min_u64(blocks, HELD_LIMIT);
    }
    return held;
}

/* Why the library cannot be given this tile, or NULL. */
static const char *find_obstacle(const struct tile *tile, uint64_t samples)
{
    const struct codestream *stream = tile->stream;
    bool lacks_ht = tile->has_ht && strverscmp(opj_version(), FIRST_VERSION_WITH_HT) < 0;
    if (stream->is_extended || tile->has_layered_ht || lacks_ht) {
        return "it uses an extension of the standard that OpenJPEG lacks; its packets were checked";
    }
    if (jpeg2000_largest_depth(stream) > DEPTH_DECODED || tile->area.right > INT32_MAX ||
        tile->area.bottom > INT32_MAX ||
        tile->packed_headers.size > (size_t)SERIES_LIMIT * PPT_PAYLOAD_LIMIT ||
        max_u64(stream->main.volume_count, stream->tile.volume_count) > VOLUMES_DECODED) {
        return "its depth, position or headers are beyond OpenJPEG; its packets were checked";
    }
    if (estimate_held(tile) > HELD_LIMIT ||
        (samples > WHOLE_TILE_SAMPLES && stream->component_count > WINDOW_COMPONENT_LIMIT)) {
        return "it would take OpenJPEG too much memory; its packets were checked";
    }
    if (samples > tile->tiling->samples_left) {
        return "it has far more samples than its size can account for; its packets were checked";
    }
    return NULL;
}

/* The edge before the window with this index, where `count` of equal size span the range. */
static int32_t window_edge(uint32_t start, uint32_t end, uint64_t index, uint64_t count)
{
    return (int32_t)(start + (end - start) * index / count);
}

/* Down one column after another: the library keeps the code-blocks that a window shares with the last. */
static bool decode_windows(opj_codec_t *codec, opj_stream_t *input, opj_image_t *image,
                           const struct tile *tile)
{
    const struct area *area = &tile->area;
    uint64_t columns = divide_up(area->right - area->left, WINDOW_WIDTH);
    uint64_t row_samples = divide_up(area->right - area->left, columns) * tile->stream->component_count;
    uint64_t rows = divide_up(area->bottom - area->top, WINDOW_SAMPLES / row_samples);
    for (uint64_t column = 0; column < columns; column++) {
        int32_t left = window_edge(area->left, area->right, column, columns);
        int32_t right = window_edge(area->left, area->right, column + 1, columns);
        for (uint64_t row = 0; row < rows; row++) {
            int32_t top = window_edge(area->top, area->bottom, row, rows);
            int32_t bottom = window_edge(area->top, area->bottom, row + 1, rows);
            if (context_stopped(tile->stream->context) ||
                !opj_set_decode_area(codec, image, left, top, right, bottom) ||
                !opj_decode(codec, input, image)) {
                return false;
            }
        }
    }
    return true;
}

static bool run_library(struct tile_decoding *decoding, uint64_t samples)
{
    opj_codec_t *codec = opj_create_decompress(OPJ_CODEC_J2K);
    opj_stream_t *input = opj_stream_create(STREAM_BUFFER_SIZE, OPJ_TRUE);
    opj_image_t *image = NULL;
    bool is_decoded = false;
    if (codec && input) {
        opj_dparameters_t parameters;
        opj_set_default_decoder_parameters(&parameters);
        opj_set_error_handler(codec, keep_first, decoding->error);
        opj_set_warning_handler(codec, keep_warning, decoding->warning);
        opj_stream_set_read_function(input, give_bytes);
        opj_stream_set_user_data(input, decoding, NULL);
        opj_stream_set_user_data_length(input, decoding->head.size + decoding->tile->data_size + MARKER_SIZE);
        opj_setup_decoder(codec, &parameters);
        opj_codec_set_threads(codec, 0); /* whatever OPJ_NUM_THREADS says */
        is_decoded = opj_read_header(input, codec, &image) &&
                     (samples <= WHOLE_TILE_SAMPLES ? opj_decode(codec, input, image)
                                                    : decode_windows(codec, input, image, decoding->tile));
    } else {
        keep_first("not enough memory", decoding->error);
    }
    opj_image_destroy(image);
    opj_stream_destroy(input);
    opj_destroy_codec(codec);
    return is_decoded;
}

/* The library has no error codes: only its words tell its own limits from faults of the file. It cannot
 * give a window in which a subsampled component has no sample. */
static bool is_shortcoming(const char *message)
{
    static const char *const phrases[] = {"support", "memory", "overflow", "system limits",
                                          "all used components"};
    for (size_t index = 0; index < COUNT_OF(phrases); index++) {
        if (strcasestr(message, phrases[index])) {
            return true;
        }
    }
    return false;
}

static void report_outcome(const struct tile_decoding *decoding, bool is_decoded)
{
    const struct tile *tile = decoding->tile;
    struct context *context = tile->stream->context;
    uint64_t offset = tile->first_part->offset;
    /* The HT decoder gives its reason as a warning, and then fails. */
    const char *reason = decoding->error[0] ? decoding->error : decoding->warning;
    if (!is_decoded && (is_shortcoming(decoding->error) || is_shortcoming(decoding->warning))) {
        REPORT(context, NOT_DECODED, offset, "a tile was not decoded: OpenJPEG says: %s",
               is_shortcoming(decoding->error) ? decoding->error : decoding->warning);
    } else if (!is_decoded) {
        REPORT(context, DECODE_FAILED, offset, "tile %u: %s", tile->index, reason);
    } else if (reason[0]) {
        REPORT(context, DECODER_WARNING, offset, "tile %u: %s", tile->index, reason);
    }
}

void jpeg2000_decode_tile(struct tile *tile)
{
    if (tile->coded_size == 0) {
        return; /* no code-block has data */
    }
    uint64_t samples = count_samples(tile);
    tile->obstacle = find_obstacle(tile, samples);
    if (tile->obstacle ||
        !tile_spend(tile, (estimate_held(tile) + tile->tiling->settings_with_poc.size) / BYTES_FOR_A_STEP)) {
        return;
    }
    tile->tiling->samples_left -= samples;
    struct tile_decoding decoding = {
        .tile = tile,
        .part = tile->first_part,
        .data = tile_part_data(tile, tile->first_part),
    };
    put_head(&decoding.head, tile);
    report_outcome(&decoding, run_library(&decoding, samples));
    buffer_free(&decoding.head);
}
