/* The packets of a tile (B.9): their headers must account for every byte of its tile-parts, and their bodies
 * must look like the work of a coder. A decoder notices little of this, as it makes pixels of any bytes. */
#include "parsers/shared/jpeg2000/zeros.h"

#define START_OF_PACKET SPAN("\xFF\x91\x00\x04")
#define END_OF_PACKET_HEADER SPAN("\xFF\x92")
#define FIRST_RESERVED_CODE 0x90
#define HT_SUFFIX_LIMIT 4079

struct packet_walk {
    struct tile *tile;
    struct context *context;
    uint8_t style;
    const struct tile_part *part;
    struct reader data; /* of that part */
    struct reader packed;
    struct packet_headers headers;
    uint64_t number;
    bool has_ended_early;
    bool is_misnumbered;
};

/* Moves on to the next tile-part that has data, once this one is used up. */
static bool has_data(struct packet_walk *walk)
{
    while (!reader_remaining(&walk->data) && walk->part->next) {
        walk->part = tile_next_part(walk->tile, walk->part);
        walk->data = tile_part_data(walk->tile, walk->part);
    }
    return reader_remaining(&walk->data) > 0;
}

static bool report_packet(const struct packet_walk *walk, const struct precinct *precinct, uint64_t offset,
                          const char *fault)
{
    REPORT(walk->context, BAD_PACKET, offset,
           "the header of packet %s of tile %u (layer %u, resolution %u, component %u), at byte %s, %s",
           GROUPED(walk->number), walk->tile->index, precinct->next_layer, precinct->resolution,
           precinct->component, GROUPED(offset), fault);
    return false;
}

static void read_sop(struct packet_walk *walk)
{
    uint64_t offset = walk->data.offset;
    if (!(walk->style & STYLE_SOP) || !reader_accept(&walk->data, START_OF_PACKET)) {
        return;
    }
    uint16_t number = reader_u16(&walk->data);
    if (number != (uint16_t)walk->number && !walk->is_misnumbered) {
        REPORT(walk->context, ODD_PACKETS, offset,
               "packet %s of tile %u has the number %u in its SOP segment", GROUPED(walk->number),
               walk->tile->index, number);
        walk->is_misnumbered = true;
    }
}

/* The offset of the first code from 0xFF90 up, which no coder writes; or NO_OFFSET. */
static uint64_t find_marker(struct reader bytes)
{
    for (struct span some; (some = reader_peek_some(&bytes, 2)).size >= 2;) {
        size_t last = some.size - 1;
        for (size_t index = 0; index < last; index++) {
            const uint8_t *found = memchr(&some.data[index], 0xFF, last - index);
            index = found ? (size_t)(found - some.data) : last;
            if (found && some.data[index + 1] >= FIRST_RESERVED_CODE) {
                return bytes.offset + index;
            }
        }
        reader_skip(&bytes, last);
    }
    return NO_OFFSET;
}

/* ISO/IEC 15444-15, 7.1.1: the last twelve bits of a cleanup segment are the length of its suffix. */
static bool has_ht_suffix(struct reader bytes)
{
    reader_seek(&bytes, reader_size(&bytes) - 2);
    unsigned low = reader_u8(&bytes) & 0xFU;
    unsigned suffix = (unsigned)reader_u8(&bytes) << 4 | low;
    return suffix >= 2 && suffix <= min_u64(reader_size(&bytes), HT_SUFFIX_LIMIT);
}

static bool check_code_blocks(struct packet_walk *walk, struct reader body)
{
    for (size_t index = 0; index < walk->headers.contribution_count; index++) {
        const struct contribution *contribution = &walk->headers.contributions[index];
        struct reader bytes = reader_child(&body, contribution->size);
        uint64_t marker = find_marker(bytes);
        if (marker != NO_OFFSET) {
            REPORT(walk->context, BAD_CODE_BLOCK, marker,
                   "a marker code stands at byte %s, inside a code-block of tile %u", GROUPED(marker),
                   walk->tile->index);
            return false;
        }
        if (contribution->kind == CONTRIBUTION_FIRST_CLEANUP && !has_ht_suffix(bytes)) {
            REPORT(walk->context, BAD_CODE_BLOCK, bytes.start,
                   "the HT code-block at byte %s, in tile %u, does not end with the length of its suffix",
                   GROUPED(bytes.start), walk->tile->index);
            return false;
        }
    }
    return true;
}

static bool read_packet(void *self, struct precinct *precinct)
{
    struct packet_walk *walk = self;
    struct reader *header = walk->tile->has_packed_headers ? &walk->packed : &walk->data;
    has_data(walk);
    if (!reader_remaining(header)) {
        walk->has_ended_early = true;
        return false;
    }
    uint64_t offset = walk->data.offset;
    read_sop(walk);
    if (!jpeg2000_read_packet_header(&walk->headers, precinct, header)) {
        return walk->headers.fault && report_packet(walk, precinct, offset, walk->headers.fault);
    }
    if ((walk->style & STYLE_EPH) && !reader_accept(header, END_OF_PACKET_HEADER)) {
        return report_packet(walk, precinct, offset, "does not end with the EPH marker that COD promises");
    }
    uint64_t size = 0;
    for (size_t index = 0; index < walk->headers.contribution_count; index++) {
        size += walk->headers.contributions[index].size;
    }
    struct reader body = reader_child(&walk->data, size);
    if (body.failed) {
        return report_packet(walk, precinct, offset, "declares more data than its tile-part holds");
    }
    walk->number++;
    walk->tile->coded_size += size;
    walk->tile->contributions += walk->headers.contribution_count;
    return jpeg2000_check_zeros(&walk->headers, walk->data, body) && check_code_blocks(walk, body);
}

/* Zeros where a header should be read as empty packets, so damage often shows only as data left over. */
static bool check_leftovers(struct packet_walk *walk)
{
    uint64_t offset = has_data(walk) ? walk->data.offset : walk->part->end;
    uint64_t padding = 0;
    while (has_data(walk)) {
        uint64_t run = reader_skip_run(&walk->data, 0);
        padding += run;
        if (run == 0) {
            REPORT(walk->context, BAD_PACKET, offset,
                   "the packets of tile %u end at byte %s, but its data goes on", walk->tile->index,
                   GROUPED(offset));
            return false;
        }
    }
    if (reader_remaining(&walk->packed)) {
        REPORT(walk->context, BAD_PACKED_HEADERS, walk->tile->first_part->offset,
               "tile %u has %s bytes of packed headers that belong to no packet", walk->tile->index,
               GROUPED(reader_remaining(&walk->packed)));
        return false;
    }
    if (padding) {
        REPORT(walk->context, ODD_PACKETS, offset, "%s zero bytes follow the last packet of tile %u",
               GROUPED(padding), walk->tile->index);
    } else if (walk->has_ended_early) {
        REPORT(walk->context, ODD_PACKETS, offset, "tile %u ends after %s packets, before its last",
               walk->tile->index, GROUPED(walk->number));
    }
    return true;
}

bool jpeg2000_check_packets(struct tile *tile)
{
    struct source storage;
    struct packet_walk walk = {
        .tile = tile,
        .context = tile->stream->context,
        .style = jpeg2000_style(tile->stream)->style,
        .part = tile->first_part,
        .data = tile_part_data(tile, tile->first_part),
        .packed = reader_in_memory(&storage, joined_span(&tile->packed_headers)),
        .headers.tile = tile,
    };
    bool is_sound =
        (jpeg2000_visit_packets(tile, read_packet, &walk) || walk.has_ended_early) && check_leftovers(&walk);
    jpeg2000_release_packet_headers(&walk.headers);
    return is_sound;
}
