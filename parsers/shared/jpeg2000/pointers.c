/* The pointer segments (A.7), held against the tile-parts that they describe. */
#include "parsers/shared/jpeg2000/syntax.h"

#define LENGTH_GOES_ON 0x80
#define TLM_TILE_SHIFT 4
#define TLM_LONG_LENGTHS 0x40
#define NPPM_SIZE 4

struct listed_part {
    uint32_t length;
    uint32_t tile;
};

bool jpeg2000_join(struct context *context, struct joined *joined, struct reader bytes)
{
    size_t size = reader_remaining(&bytes);
    uint8_t *data = arena_reserve(context, joined->data, &joined->capacity, joined->size + size + 1, 1);
    if (!data) {
        return false;
    }
    joined->data = data;
    reader_copy(&bytes, data + joined->size, size);
    joined->size += size;
    return true;
}

static bool add_to_series(struct codestream *stream, struct series *series,
                          const struct marker_segment *segment, uint8_t number)
{
    if (!series->bodies) {
        series->bodies = arena_allocate(stream->context, SERIES_LIMIT, sizeof *series->bodies);
    }
    if (!series->bodies) {
        return false;
    }
    if (series->bodies[number].source) {
        REPORT(stream->context, MISPLACED_SEGMENT, segment->offset, "two %s segments have the index %u",
               segment->name, number);
        return false;
    }
    series->bodies[number] = segment->body;
    return true;
}

static unsigned tlm_tile_size(uint8_t sizes)
{
    return sizes >> TLM_TILE_SHIFT & 3;
}

static unsigned tlm_length_size(uint8_t sizes)
{
    return sizes & TLM_LONG_LENGTHS ? 4 : 2;
}

bool jpeg2000_read_tlm(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    (void)header;
    uint8_t number = reader_u8(&segment->body);
    struct marker_segment checked = *segment;
    uint8_t sizes = reader_u8(&checked.body);
    unsigned entry_size = tlm_tile_size(sizes) + tlm_length_size(sizes);
    uint64_t count = reader_remaining(&checked.body) / entry_size;
    reader_skip(&checked.body, count * entry_size);
    if (jpeg2000_in_range(stream, segment, "the size of a tile index", tlm_tile_size(sizes), 0, 2) &&
        jpeg2000_segment_fits(stream, &checked) &&
        add_to_series(stream, &stream->pointers.tlm, segment, number)) {
        stream->pointers.listed_count += count;
    } else {
        stream->pointers.tlm_agrees = false;
    }
    return true;
}

/* A tile-part's list may go on in the next segment, so only the end of the last length is certain. */
bool jpeg2000_read_plm(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    (void)header;
    reader_skip(&segment->body, 1);
    struct span lists = reader_take(&segment->body, max_u64(reader_remaining(&segment->body), 1));
    if (jpeg2000_segment_fits(stream, segment) && lists.data[lists.size - 1] & LENGTH_GOES_ON) {
        REPORT(stream->context, LENGTH_MISMATCH, segment->offset,
               "the PLM segment at byte %s ends inside a packet's length", GROUPED(segment->offset));
    }
    return true;
}

bool jpeg2000_read_plt(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    (void)header;
    struct pointers *pointers = &stream->pointers;
    reader_skip(&segment->body, 1);
    struct span lengths = reader_take(&segment->body, reader_remaining(&segment->body));
    uint64_t length = pointers->plt_unfinished ? pointers->plt_unfinished - 1 : 0;
    uint64_t total = 0;
    for (size_t index = 0; index < lengths.size; index++) {
        length = length << 7 | (lengths.data[index] & (LENGTH_GOES_ON - 1));
        if (!(lengths.data[index] & LENGTH_GOES_ON)) {
            total += length;
            length = 0;
        }
    }
    if (jpeg2000_segment_fits(stream, segment) && lengths.size) {
        pointers->has_plt = true;
        pointers->plt_total += total;
        pointers->plt_unfinished = lengths.data[lengths.size - 1] & LENGTH_GOES_ON ? length + 1 : 0;
    }
    return true;
}

bool jpeg2000_read_ppm(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    (void)header;
    uint8_t number = reader_u8(&segment->body);
    return segment->body.failed ? jpeg2000_segment_fits(stream, segment)
                                : add_to_series(stream, &stream->pointers.ppm, segment, number);
}

bool jpeg2000_read_ppt(struct codestream *stream, struct codestream_header *header,
                       struct marker_segment *segment)
{
    (void)header;
    if (has_met(stream, MARKER_PPM)) {
        REPORT(stream->context, MISPLACED_SEGMENT, segment->offset,
               "a PPT segment stands in a codestream that has PPM segments");
        return false;
    }
    reader_skip(&segment->body, max_u64(reader_remaining(&segment->body), 1));
    return jpeg2000_segment_fits(stream, segment);
}

static void load_tlm(struct codestream *stream)
{
    struct pointers *pointers = &stream->pointers;
    pointers->listed = arena_allocate(stream->context, pointers->listed_count + 1, sizeof *pointers->listed);
    size_t count = 0;
    for (size_t number = 0; pointers->listed && number < SERIES_LIMIT; number++) {
        struct reader body = pointers->tlm.bodies[number];
        uint8_t sizes = reader_u8(&body);
        for (; reader_remaining(&body) && count < pointers->listed_count; count++) {
            /* Without indexes, the tiles come in order, each in one part. */
            unsigned tile_size = tlm_tile_size(sizes);
            pointers->listed[count].tile = (uint32_t)(tile_size ? reader_unsigned(&body, tile_size) : count);
            pointers->listed[count].length = (uint32_t)reader_unsigned(&body, tlm_length_size(sizes));
        }
    }
}

void jpeg2000_load_pointers(struct codestream *stream)
{
    struct pointers *pointers = &stream->pointers;
    if (pointers->tlm.bodies && pointers->tlm_agrees) {
        load_tlm(stream);
    }
    for (size_t number = 0; pointers->ppm.bodies && number < SERIES_LIMIT; number++) {
        jpeg2000_join(stream->context, &pointers->packed, pointers->ppm.bodies[number]);
    }
}

static void match_tlm(struct codestream *stream, const struct tile_part *part, unsigned tile)
{
    struct pointers *pointers = &stream->pointers;
    if (!pointers->listed || !pointers->tlm_agrees || stream->part_count >= pointers->listed_count) {
        return;
    }
    const struct listed_part *listed = &pointers->listed[stream->part_count];
    if (listed->tile != tile || listed->length != part->end - part->offset) {
        REPORT(stream->context, LENGTH_MISMATCH, part->offset,
               "TLM lists %s bytes of tile %u, where the tile-part at byte %s has %s bytes of tile %u",
               GROUPED(listed->length), listed->tile, GROUPED(part->offset),
               GROUPED(part->end - part->offset), tile);
        pointers->tlm_agrees = false;
    }
}

static void tally_plt(struct codestream *stream, const struct tile_part *part, unsigned tile)
{
    const struct pointers *pointers = &stream->pointers;
    struct tile_tally *tally = &stream->tiles[tile];
    uint64_t size = part->end - part->offset - part->header_size;
    tally->data_size += size;
    if (pointers->plt_unfinished) {
        REPORT(stream->context, LENGTH_MISMATCH, part->offset,
               "PLT ends inside a packet's length, in a part of tile %u", tile);
    } else if (pointers->has_plt) {
        tally->has_plt = true;
        tally->plt_total += pointers->plt_total;
        tally->data_size_with_plt += size;
    }
}

/* A.7.3: PLT may list the packets of its own tile-part, or those of the tile's later parts too. */
static void match_plt(struct codestream *stream, unsigned tile, uint64_t offset)
{
    const struct tile_tally *tally = &stream->tiles[tile];
    if (tally->has_plt && tally->plt_total != tally->data_size &&
        tally->plt_total != tally->data_size_with_plt) {
        REPORT(stream->context, LENGTH_MISMATCH, offset,
               "PLT lists packets of %s bytes, but tile %u holds %s", GROUPED(tally->plt_total), tile,
               GROUPED(tally->data_size));
    }
}

static void match_ppm(struct codestream *stream, struct tile_part *part, unsigned tile)
{
    struct pointers *pointers = &stream->pointers;
    if (!pointers->packed.data || stream->is_broken) {
        return;
    }
    struct span rest = span_from(joined_span(&pointers->packed), pointers->packed_position);
    if (rest.size < NPPM_SIZE || load_be32(rest.data) > rest.size - NPPM_SIZE) {
        REPORT(stream->context, BAD_PACKED_HEADERS, part->offset,
               "the PPM segments end before the packet headers of the part of tile %u at byte %s", tile,
               GROUPED(part->offset));
        stream->is_broken = true;
        return;
    }
    part->packed_position = (uint32_t)pointers->packed_position;
    pointers->packed_position += NPPM_SIZE + load_be32(rest.data);
}

void jpeg2000_match_pointers(struct codestream *stream, struct tile_part *part, unsigned tile)
{
    match_tlm(stream, part, tile);
    tally_plt(stream, part, tile);
    match_ppm(stream, part, tile);
}

void jpeg2000_finish_pointers(struct codestream *stream, uint64_t offset)
{
    const struct pointers *pointers = &stream->pointers;
    if (pointers->listed && pointers->tlm_agrees && pointers->listed_count != stream->part_count) {
        REPORT(stream->context, LENGTH_MISMATCH, offset, "TLM lists %s tile-parts, but the codestream has %s",
               GROUPED(pointers->listed_count), GROUPED(stream->part_count));
    }
    for (unsigned tile = 0; !stream->is_broken && has_met(stream, MARKER_PLT) && tile < stream->tile_count;
         tile++) {
        uint32_t first = stream->tiles[tile].first_part;
        match_plt(stream, tile, stream->parts ? stream->parts[first].offset : offset);
    }
    if (!stream->is_broken && pointers->packed_position < pointers->packed.size) {
        REPORT(stream->context, BAD_PACKED_HEADERS, offset,
               "the PPM segments hold %s bytes that belong to no tile-part",
               GROUPED(pointers->packed.size - pointers->packed_position));
    }
}

void jpeg2000_release_pointers(struct codestream *stream)
{
    arena_free(stream->context, stream->pointers.tlm.bodies);
    arena_free(stream->context, stream->pointers.ppm.bodies);
    arena_free(stream->context, stream->pointers.listed);
    arena_free(stream->context, stream->pointers.packed.data);
}
