/* One logical bitstream: the order of its pages, and the packets that they carry (RFC 3533, 5 and 6). */
#include "parsers/formats/ogg/ogg.h"
#include "parsers/formats/ogg/rules.h"

#define FULL_SEGMENT 255

/* Room for the largest metadata block of FLAC. Only a comment with a large picture is ever longer. */
#define PACKET_LIMIT (17 * MIB)

static bool wants_packets(const struct ogg_stream *stream)
{
    return stream->codec && stream->codec->read_packet;
}

static void keep(struct ogg_stream *stream, struct span piece, uint64_t offset)
{
    size_t size = stream->partial_size + piece.size;
    if (size > PACKET_LIMIT) {
        stream->is_dropping = true;
        finding(stream->context, &ogg_rules[OGG_LONG_PACKET], offset,
                "a packet of over 17 MiB is not examined");
        return;
    }
    uint8_t *partial =
        arena_reserve(stream->context, stream->partial, &stream->partial_capacity, size + 1, 1);
    if (!partial) {
        stream->is_dropping = true;
        return;
    }
    memcpy(partial + stream->partial_size, piece.data, piece.size);
    stream->partial = partial;
    stream->partial_size = size;
}

static void deliver(struct ogg_stream *stream, struct span bytes, uint64_t offset)
{
    struct source storage;
    struct ogg_packet packet = {offset, stream->packets, reader_in_memory(&storage, bytes)};
    packet.bytes.little_endian = true;
    if (packet.number == 0) {
        reader_skip(&packet.bytes, stream->codec->signature.size);
    } else if (packet.number >= stream->header_count) {
        stream->packet_samples += stream->largest_packet_samples;
    }
    stream->codec->read_packet(stream, &packet);
}

static void add_piece(struct ogg_stream *stream, struct span piece, bool ends_packet, uint64_t offset)
{
    if (stream->packets && stream->packets >= stream->header_count) {
        stream->data_bytes += piece.size;
    }
    if (wants_packets(stream) && !stream->is_dropping && (stream->is_in_packet || !ends_packet)) {
        keep(stream, piece, offset);
        piece = span_of(stream->partial, stream->partial_size);
    }
    stream->is_in_packet = !ends_packet;
    if (ends_packet) {
        if (wants_packets(stream) && !stream->is_dropping) {
            deliver(stream, piece, offset);
        }
        stream->packets++;
        stream->is_dropping = false;
        stream->partial_size = 0;
    }
}

/* After a gap, nothing tells which packet comes next, so no more headers are expected. */
static void lose_track(struct ogg_stream *stream, const struct ogg_page *page)
{
    stream->packets = max_u64(stream->packets, stream->header_count);
    stream->is_in_packet = page->is_continued;
    stream->is_dropping = page->is_continued;
    stream->partial_size = 0;
    stream->flac.is_damaged = true;
}

static void check_order(struct ogg_stream *stream, const struct ogg_page *page, bool follows_loss)
{
    struct context *context = stream->context;
    if (page->sequence != stream->sequence) {
        bool starts_late = wants_packets(stream) && stream->packets == stream->header_count &&
                           !stream->is_in_packet && page->sequence > stream->sequence;
        if (!follows_loss) {
            finding(context, &ogg_rules[starts_late ? OGG_LATE_START : OGG_MISSING_PAGE], page->offset,
                    "the page at byte %s has the number %s; expected %s", GROUPED(page->offset),
                    GROUPED(page->sequence), GROUPED(stream->sequence));
        }
        lose_track(stream, page);
    } else if (page->lacing.size && page->is_continued != stream->is_in_packet) {
        finding(context, &ogg_rules[OGG_BROKEN_PACKET], page->offset, "the page at byte %s %s",
                GROUPED(page->offset),
                page->is_continued ? "continues a packet, but none is open"
                                   : "does not continue the open packet");
        lose_track(stream, page);
    }
    stream->sequence = page->sequence + 1;
}

static void read_granule(struct ogg_stream *stream, const struct ogg_page *page)
{
    if (page->granule == OGG_NO_GRANULE || !wants_packets(stream) ||
        stream->packets <= stream->header_count) {
        return;
    }
    if (!stream->has_data_granule && stream->packet_samples && page->granule > stream->packet_samples) {
        stream->skipped += page->granule - stream->packet_samples;
    }
    if (page->granule < stream->granule) {
        finding(stream->context, &ogg_rules[OGG_GRANULE_ORDER], page->offset,
                "the page at byte %s has the position %s, after one with %s", GROUPED(page->offset),
                GROUPED(page->granule), GROUPED(stream->granule));
    }
    stream->has_data_granule = true;
    stream->granule = page->granule;
}

static void check_end(const struct ogg_stream *stream, const struct ogg_page *page)
{
    if (stream->is_in_packet) {
        finding(stream->context, &ogg_rules[OGG_BROKEN_PACKET], page->offset,
                "the stream's last page, at byte %s, ends inside a packet", GROUPED(page->offset));
    } else if (stream->packets < stream->header_count) {
        finding(stream->context, &ogg_rules[OGG_BAD_CODEC_HEADER], page->offset,
                "the %s stream ends before its headers do", stream->codec->name);
    }
}

void ogg_read_page(struct ogg_stream *stream, const struct ogg_page *page, bool follows_loss)
{
    check_order(stream, page, follows_loss);
    struct span body = page->body;
    size_t size = 0;
    for (size_t index = 0; index < page->lacing.size; index++) {
        size += page->lacing.data[index];
        bool ends_packet = page->lacing.data[index] < FULL_SEGMENT;
        if (ends_packet || index + 1 == page->lacing.size) {
            add_piece(stream, span_first(body, size), ends_packet, page->offset);
            body = span_from(body, size);
            size = 0;
        }
    }
    read_granule(stream, page);
    if (page->is_last) {
        stream->has_ended = true;
        check_end(stream, page);
    }
}
