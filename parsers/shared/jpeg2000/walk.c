/* The course of a codestream (A.3 and A.4): the main header, the tile-parts, and the end. */
#include "parsers/shared/jpeg2000/zeros.h"

#define SOT_LENGTH 10
#define COMPONENTS_SEARCHED 16
#define END_OF_CODESTREAM SPAN("\xFF\xD9")

struct sot {
    uint16_t tile;
    uint32_t length;
    uint8_t index;
    uint8_t count;
};

static bool read_start(struct codestream *stream, struct reader *reader)
{
    uint64_t offset = reader->offset;
    struct span start = reader_peek(reader, CODESTREAM_START.size);
    if (!span_starts_with(CODESTREAM_START, start)) {
        REPORT(stream->context, NOT_A_CODESTREAM, offset,
               "the codestream at byte %s does not start with the SOC and SIZ markers", GROUPED(offset));
        return false;
    }
    reader_skip(reader, MARKER_SIZE);
    struct marker_segment siz;
    if (!jpeg2000_next_segment(reader, &siz) && reader->failed) {
        REPORT(stream->context, CUT_CODESTREAM, reader->end,
               "the codestream ends at byte %s, before the end of its SIZ segment", GROUPED(reader->end));
        return false;
    }
    OUTLINE(stream->context, offset, MARKER_SIZE, "SOC");
    OUTLINE(stream->context, siz.offset, siz.body.end - siz.offset, "SIZ");
    siz.name = "SIZ";
    stream->has_size = jpeg2000_read_siz(stream, &siz);
    return stream->has_size;
}

static void require_segment(struct codestream *stream, uint16_t marker, const char *name)
{
    if (!has_met(stream, marker)) {
        REPORT(stream->context, MISSING_SEGMENT, stream->main_segments.end,
               "the main header has no %s segment", name);
        stream->is_broken = true;
    }
}

/* Leaves the reader at the first SOT marker. */
static bool read_main_header(struct codestream *stream, struct reader *reader)
{
    if (!read_start(stream, reader)) {
        return false;
    }
    uint64_t start = reader->offset;
    if (!jpeg2000_read_header(stream, reader, IN_MAIN_HEADER)) {
        return false;
    }
    reader_seek(reader, reader_position(reader) - MARKER_SIZE);
    stream->main_segments = codestream_range(stream, start, reader->offset);
    require_segment(stream, MARKER_COD, "COD");
    require_segment(stream, MARKER_QCD, "QCD");
    if (stream->capabilities & CAPABILITY_CAP) {
        require_segment(stream, MARKER_CAP, "CAP");
    }
    jpeg2000_load_pointers(stream);
    stream->tiles = arena_allocate(stream->context, stream->tile_count, sizeof *stream->tiles);
    return stream->tiles != NULL;
}

/* A length of 0 means that the tile-part runs to the EOC marker. Returns where that is, or the end. */
static uint64_t end_of_last_part(struct reader rest)
{
    struct reader last = reader_slice(&rest, reader_size(&rest) - MARKER_SIZE, MARKER_SIZE);
    if (last.start >= rest.offset && reader_accept(&last, END_OF_CODESTREAM)) {
        return last.start;
    }
    struct marker_segment segment;
    while (jpeg2000_next_segment(&rest, &segment)) {
    }
    return reader_find(&rest, END_OF_CODESTREAM) ? rest.offset : rest.end;
}

static bool read_sot(struct codestream *stream, struct reader *reader, uint64_t offset, struct sot *sot)
{
    uint16_t length = reader_u16(reader);
    sot->tile = reader_u16(reader);
    sot->length = reader_u32(reader);
    sot->index = reader_u8(reader);
    sot->count = reader_u8(reader);
    if (reader->failed) {
        REPORT(stream->context, CUT_CODESTREAM, reader->end,
               "the codestream ends at byte %s, inside an SOT segment", GROUPED(reader->end));
    } else if (length != SOT_LENGTH) {
        REPORT(stream->context, BAD_SEGMENT_LENGTH, offset,
               "the SOT segment at byte %s declares a length of %u, not 10", GROUPED(offset), length);
    } else if (sot->length != 0 && sot->length < SOT_SIZE) {
        REPORT(stream->context, BAD_TILE_PART, offset,
               "the tile-part at byte %s declares %u bytes, fewer than its SOT segment", GROUPED(offset),
               sot->length);
    } else if (sot->length > reader->end - offset) {
        REPORT(stream->context, CUT_CODESTREAM, offset,
               "part %u of tile %u, at byte %s, declares %s bytes, but the codestream ends after %s",
               sot->index, sot->tile, GROUPED(offset), GROUPED(sot->length), GROUPED(reader->end - offset));
    } else {
        return true;
    }
    return false;
}

/* Returns the tile's tally, or NULL if there is no such tile. */
static struct tile_tally *count_part(struct codestream *stream, const struct sot *sot, uint64_t offset)
{
    if (sot->tile >= stream->tile_count) {
        REPORT(stream->context, BAD_TILE_PART, offset,
               "the tile-part at byte %s belongs to tile %u, but the last tile is %u", GROUPED(offset),
               sot->tile, stream->tile_count - 1);
        stream->is_broken = true;
        return NULL;
    }
    struct tile_tally *tally = &stream->tiles[sot->tile];
    if (sot->index != tally->seen) {
        REPORT(stream->context, BAD_TILE_PART, offset, "part %u of tile %u comes where part %u was expected",
               sot->index, sot->tile, tally->seen);
        stream->is_broken = true;
    }
    if (sot->count && tally->declared && sot->count != tally->declared) {
        REPORT(stream->context, TILE_PART_COUNT, offset, "tile %u declares %u parts here, and %u before",
               sot->tile, sot->count, tally->declared);
    }
    tally->declared = sot->count ? sot->count : tally->declared;
    tally->seen = sot->index + 1U;
    return tally;
}

static void keep_part(struct codestream *stream, struct tile_tally *tally, const struct tile_part *part)
{
    if (stream->part_count >= TILE_PART_LIMIT || stream->is_broken) {
        return;
    }
    uint32_t index = (uint32_t)stream->part_count;
    struct tile_part *parts =
        arena_reserve(stream->context, stream->parts, &stream->part_capacity, index + 1, sizeof *parts);
    if (!parts) {
        stream->is_broken = true;
        return;
    }
    stream->parts = parts;
    parts[index] = *part;
    if (tally->seen == 1) {
        tally->first_part = index;
    } else {
        parts[tally->last_part].next = index;
    }
    tally->last_part = index;
}

/* Reads what follows the SOT segment, and leaves `rest` at the packets. */
static bool read_tile_part_header(struct codestream *stream, struct reader *rest, const struct sot *sot)
{
    jpeg2000_begin_header(&stream->tile);
    stream->pointers.has_plt = false;
    stream->pointers.plt_total = 0;
    stream->pointers.plt_unfinished = 0;
    if (sot->length == SOT_SIZE) {
        return true; /* table A.5 allows an empty tile-part without SOD */
    }
    if (!jpeg2000_read_header(stream, rest, sot->index ? IN_LATER_TILE_PART : IN_FIRST_TILE_PART)) {
        return false;
    }
    OUTLINE(stream->context, rest->offset - MARKER_SIZE, reader_remaining(rest) + MARKER_SIZE, "SOD");
    return true;
}

/* The main header's settings need to agree only if a tile uses them as they are. */
static void check_settings_of_tile(struct codestream *stream, uint64_t offset, bool *is_main_checked)
{
    if (stream->is_broken || (!stream->tile.has_settings && *is_main_checked)) {
        return;
    }
    *is_main_checked |= !stream->tile.has_settings;
    stream->is_broken = !jpeg2000_check_settings(stream, offset);
}

/* Returns whether the walk can go on, past the tile-part. */
static bool read_tile_part(struct codestream *stream, struct reader *reader, bool *is_main_checked)
{
    struct tile_part part = {.offset = reader->offset - MARKER_SIZE};
    struct sot sot;
    if (!read_sot(stream, reader, part.offset, &sot)) {
        return false;
    }
    part.end = sot.length ? part.offset + sot.length : end_of_last_part(*reader);
    OUTLINE(stream->context, part.offset, part.end - part.offset, "tile %u, part %u", sot.tile, sot.index);
    OUTLINE(stream->context, part.offset, SOT_SIZE, "SOT");
    struct reader rest = reader_child(reader, part.end - reader->offset);
    struct tile_tally *tally = count_part(stream, &sot, part.offset);
    if (tally && read_tile_part_header(stream, &rest, &sot)) {
        part.header_size = (uint32_t)(rest.offset - part.offset);
        if (sot.index == 0) {
            check_settings_of_tile(stream, part.offset, is_main_checked);
        }
        jpeg2000_match_pointers(stream, &part, sot.tile);
        keep_part(stream, tally, &part);
        if (!stream->context->options->deep && !tally->has_zeros && jpeg2000_find_zero_sector(&rest)) {
            tally->has_zeros = true;
            stream->has_zeros = true;
        }
    } else {
        stream->is_broken = true;
    }
    stream->part_count++;
    return !context_stopped(stream->context);
}

/* Returns whether EOC was reached. */
static bool read_tile_parts(struct codestream *stream, struct reader *reader)
{
    bool is_main_checked = false;
    for (;;) {
        uint64_t offset = reader->offset;
        uint16_t marker = reader_u16(reader);
        if (marker == MARKER_EOC) {
            OUTLINE(stream->context, offset, MARKER_SIZE, "EOC");
            return true;
        }
        if (reader->failed) {
            REPORT(stream->context, CUT_CODESTREAM, reader->end,
                   "the codestream ends at byte %s without an EOC marker", GROUPED(reader->end));
            return false;
        }
        if (marker != MARKER_SOT) {
            REPORT(stream->context, BAD_MARKER, offset,
                   "0x%04X stands at byte %s, where a tile-part ends and SOT or EOC was expected", marker,
                   GROUPED(offset));
            return false;
        }
        if (!read_tile_part(stream, reader, &is_main_checked)) {
            return false;
        }
    }
}

/* A narrow tile can fall between the samples of subsampled components, and then needs no tile-part. */
static bool has_samples(const struct codestream *stream, unsigned tile)
{
    struct area area = jpeg2000_tile_area(stream, tile);
    for (unsigned index = 0; index < stream->component_count; index++) {
        const struct component *component = &stream->components[index];
        if (index == COMPONENTS_SEARCHED ||
            area_samples(area_divided(area, component->step_x, component->step_y))) {
            return true;
        }
    }
    return false;
}

static void check_tallies(struct codestream *stream, uint64_t offset)
{
    uint32_t missing = 0;
    uint32_t first_missing = 0;
    for (uint32_t index = 0; index < stream->tile_count; index++) {
        const struct tile_tally *tally = &stream->tiles[index];
        if (!tally->seen && has_samples(stream, index)) {
            first_missing = missing++ ? first_missing : index;
        } else if (tally->declared && tally->declared != tally->seen) {
            REPORT(stream->context, TILE_PART_COUNT, offset, "tile %u declares %u parts, but has %u", index,
                   tally->declared, tally->seen);
        }
    }
    if (missing) {
        REPORT(stream->context, MISSING_TILES, offset, "%s of %s tiles have no data; the first is tile %u",
               GROUPED(missing), GROUPED(stream->tile_count), first_missing);
    }
}

void jpeg2000_walk(struct context *context, struct reader *reader, bool keeps_comments,
                   struct codestream *stream)
{
    *stream = (struct codestream){
        .context = context,
        .all = reader_slice(reader, reader_position(reader), reader_remaining(reader)),
        .keeps_comments = keeps_comments,
        .main.stamp = 1,
        .tile.stamp = 1,
        .pointers.tlm_agrees = true,
    };
    struct reader rest = stream->all;
    if (!read_main_header(stream, &rest) || !read_tile_parts(stream, &rest)) {
        reader_skip(reader, reader_remaining(reader));
        return;
    }
    reader_skip(reader, reader_position(&rest));
    check_tallies(stream, rest.offset - MARKER_SIZE);
    jpeg2000_finish_pointers(stream, rest.offset - MARKER_SIZE);
    if (!stream->is_broken && (context->options->deep || stream->has_zeros)) {
        jpeg2000_check_tiles(stream);
    }
}

void jpeg2000_check_end(struct context *context, const struct reader *rest)
{
    if (reader_remaining(rest)) {
        REPORT(context, TRAILING_DATA, rest->offset, "%s bytes follow the EOC marker",
               GROUPED(reader_remaining(rest)));
    }
}

void jpeg2000_release(struct codestream *stream)
{
    void *const blocks[] = {
        stream->components,   stream->main.components, stream->main.volumes, stream->tile.components,
        stream->tile.volumes, stream->tiles,           stream->parts,
    };
    for (size_t index = 0; index < COUNT_OF(blocks); index++) {
        arena_free(stream->context, blocks[index]);
    }
    jpeg2000_release_pointers(stream);
}
