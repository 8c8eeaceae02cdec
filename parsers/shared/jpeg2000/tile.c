/* Gathers each tile from its parts, which may lie anywhere in the codestream, so that the checks of coded
 * data hold one tile at a time. */
#include "parsers/shared/jpeg2000/tile.h"

#include "parsers/shared/jpeg2000/zeros.h"

#define FREE_STEPS (1 * MIB)
#define STEPS_FOR_A_BYTE 256
#define FREE_SAMPLES (16 * MIB)
#define SAMPLES_FOR_A_BYTE 16384

/* Appends those segments of a header that a decoder needs. */
static bool join_settings(struct context *context, struct joined *joined, struct reader header, bool with_poc)
{
    struct marker_segment segment;
    while (jpeg2000_next_segment(&header, &segment)) {
        uint16_t marker = segment.marker;
        bool is_needed = marker == MARKER_CAP || marker == MARKER_COD || marker == MARKER_COC ||
                         marker == MARKER_QCD || marker == MARKER_QCC || marker == MARKER_RGN ||
                         (marker == MARKER_POC && with_poc);
        struct reader whole =
            reader_slice(&header, segment.offset - header.start, segment.body.end - segment.offset);
        if (is_needed && !jpeg2000_join(context, joined, whole)) {
            return false;
        }
    }
    return true;
}

/* The PPT segments of one header, in the order of their indexes. */
static bool gather_ppt(struct tile *tile, struct reader header)
{
    struct reader bodies[SERIES_LIMIT] = {{0}};
    struct marker_segment segment;
    while (jpeg2000_next_segment(&header, &segment)) {
        if (segment.marker == MARKER_PPT) {
            uint8_t number = reader_u8(&segment.body);
            bodies[number] = segment.body;
            tile->has_packed_headers = true;
        }
    }
    for (size_t number = 0; number < SERIES_LIMIT; number++) {
        if (bodies[number].source &&
            !jpeg2000_join(tile->stream->context, &tile->packed_headers, bodies[number])) {
            return false;
        }
    }
    return true;
}

static bool gather_ppm(struct tile *tile, const struct tile_part *part)
{
    const struct joined *packed = &tile->stream->pointers.packed;
    struct source storage;
    struct reader all = reader_in_memory(&storage, joined_span(packed));
    reader_seek(&all, part->packed_position);
    uint32_t size = reader_u32(&all);
    tile->has_packed_headers = true;
    return jpeg2000_join(tile->stream->context, &tile->packed_headers, reader_child(&all, size));
}

/* Puts in force again what the walk has already found sound. */
static bool gather_coding(struct codestream *stream, struct reader header)
{
    struct marker_segment segment;
    bool is_sound = true;
    while (is_sound && jpeg2000_next_segment(&header, &segment)) {
        if (segment.marker == MARKER_COD) {
            is_sound = jpeg2000_read_cod(stream, &stream->tile, &segment);
        } else if (segment.marker == MARKER_COC) {
            is_sound = jpeg2000_read_coc(stream, &stream->tile, &segment);
        } else if (segment.marker == MARKER_POC) {
            is_sound = jpeg2000_read_poc(stream, &stream->tile, &segment);
        }
    }
    return is_sound;
}

static bool gather(struct tile *tile)
{
    struct codestream *stream = tile->stream;
    jpeg2000_begin_header(&stream->tile);
    for (const struct tile_part *part = tile->first_part; part; part = tile_next_part(tile, part)) {
        struct reader header =
            codestream_range(stream, part->offset + SOT_SIZE, part->offset + part->header_size);
        tile->data_size += part->end - header.end;
        if (!gather_coding(stream, header) ||
            !join_settings(stream->context, &tile->settings, header, true) ||
            (has_met(stream, MARKER_PPT) && !gather_ppt(tile, header)) ||
            (has_met(stream, MARKER_PPM) && !gather_ppm(tile, part))) {
            return false;
        }
    }
    return true;
}

static void check_tile(struct codestream *stream, unsigned index, struct tiling *tiling)
{
    struct context *context = stream->context;
    struct tile tile = {
        .stream = stream,
        .tiling = tiling,
        .index = index,
        .area = jpeg2000_tile_area(stream, index),
        .first_part = &stream->parts[stream->tiles[index].first_part],
    };
    if (gather(&tile) && jpeg2000_check_packets(&tile) && context->options->deep) {
        jpeg2000_decode_tile(&tile);
    }
    if (tile.obstacle && context->options->deep) {
        REPORT(context, NOT_DECODED, tile.first_part->offset, "a tile was not decoded: %s", tile.obstacle);
    }
    arena_free(context, tile.packed_headers.data);
    arena_free(context, tile.settings.data);
}

void jpeg2000_check_tiles(struct codestream *stream)
{
    struct context *context = stream->context;
    if (stream->has_other_packets || stream->part_count > TILE_PART_LIMIT) {
        if (context->options->deep) {
            REPORT(context, NOT_DECODED, stream->all.start, "the codestream was not decoded: %s",
                   stream->has_other_packets ? "its packets follow an extension of the standard"
                                             : "it has too many tile-parts");
        }
        return;
    }
    uint64_t size = reader_size(&stream->all);
    struct tiling tiling = {
        .steps_left = FREE_STEPS + STEPS_FOR_A_BYTE * size,
        .samples_left = FREE_SAMPLES + SAMPLES_FOR_A_BYTE * size,
    };
    join_settings(context, &tiling.settings, stream->main_segments, false);
    join_settings(context, &tiling.settings_with_poc, stream->main_segments, true);
    for (unsigned index = 0; index < stream->tile_count && !context_stopped(context); index++) {
        const struct tile_tally *tally = &stream->tiles[index];
        if (tally->seen && (context->options->deep || tally->has_zeros)) {
            check_tile(stream, index, &tiling);
        }
    }
    jpeg2000_report_lost_sectors(context, &tiling.zeros);
    arena_free(context, tiling.settings.data);
    arena_free(context, tiling.settings_with_poc.data);
}
