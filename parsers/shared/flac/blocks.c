/* The metadata blocks (RFC 9639, 8). */
#include "parsers/shared/flac/flac.h"
#include "parsers/shared/flac/rules.h"
#include "parsers/shared/tags/tags.h"

#define LAST_BLOCK 0x80
#define FORBIDDEN_TYPE 127
#define SMALLEST_BLOCK_SIZE 16
#define FEWEST_BITS 4
#define SEEK_POINT_SIZE 18
#define PLACEHOLDER UINT64_MAX
#define CUESHEET_HEAD_SIZE 395
#define CUESHEET_TRACK_HEAD_SIZE 35
#define CUESHEET_INDEX_SIZE 12
#define PICTURE_MEASURES_SIZE 16

/* Each reader returns whether the content fills the block exactly. */
static bool read_streaminfo(struct flac_stream *stream, struct reader *block)
{
    if (reader_size(block) != FLAC_STREAMINFO_SIZE) {
        return false;
    }
    struct reader copy = *block;
    stream->has_streaminfo = reader_copy(&copy, stream->streaminfo, FLAC_STREAMINFO_SIZE);
    stream->streaminfo_offset = block->offset;
    stream->smallest_block = reader_u16(block);
    stream->largest_block = reader_u16(block);
    reader_skip(block, 3); /* the size of the smallest frame */
    stream->largest_frame = (uint32_t)reader_unsigned(block, 3);
    uint64_t packed = reader_u64(block);
    stream->format.sample_rate = (uint32_t)(packed >> 44);
    stream->format.channels = (unsigned)(packed >> 41 & 7) + 1;
    stream->format.bits = (unsigned)(packed >> 36 & 31) + 1;
    stream->declared_samples = packed & ((1ULL << 36) - 1);
    if (stream->smallest_block < SMALLEST_BLOCK_SIZE || stream->smallest_block > stream->largest_block) {
        finding(stream->context, &flac_rules[FLAC_BAD_STREAMINFO], block->start,
                "block sizes are given as %s to %s; expected a range within 16 to 65,535",
                GROUPED(stream->smallest_block), GROUPED(stream->largest_block));
    }
    if (stream->format.bits < FEWEST_BITS) {
        finding(stream->context, &flac_rules[FLAC_BAD_STREAMINFO], block->start,
                "samples have %u bits; expected 4 to 32", stream->format.bits);
    }
    return true;
}

static bool read_application(struct flac_stream *stream, struct reader *block)
{
    uint32_t id = reader_fourcc(block);
    if (!block->failed) {
        property_add_distinct(stream->context, "flac.applications", span_of_string(FOURCC_TEXT(id)));
    }
    return !block->failed;
}

static bool read_seek_table(struct flac_stream *stream, struct reader *block)
{
    for (uint64_t least = 0; reader_remaining(block) >= SEEK_POINT_SIZE;) {
        struct reader point = reader_child(block, SEEK_POINT_SIZE);
        uint64_t sample = reader_u64(&point);
        if (sample < least) {
            finding(stream->context, &flac_rules[FLAC_SEEK_TABLE_ORDER], point.start,
                    "the seek point for sample %s is out of order, or repeated", GROUPED(sample));
        }
        least = sample == PLACEHOLDER ? sample : sample + 1;
    }
    return reader_remaining(block) == 0;
}

/* Some taggers leave a framing bit or padding after the comments, which every reader passes over. */
static bool read_comments(struct flac_stream *stream, struct reader *block)
{
    return tags_read_vorbis_comments(stream->context, block);
}

static bool read_cuesheet(struct flac_stream *stream, struct reader *block)
{
    reader_skip(block, CUESHEET_HEAD_SIZE);
    unsigned tracks = reader_u8(block);
    for (unsigned track = 0; track < tracks; track++) {
        reader_skip(block, CUESHEET_TRACK_HEAD_SIZE);
        reader_skip(block, (uint64_t)reader_u8(block) * CUESHEET_INDEX_SIZE);
    }
    if (tracks == 0 || block->failed) {
        return false;
    }
    property_unsigned(stream->context, "flac.cuesheet_tracks", tracks - 1);
    return reader_remaining(block) == 0;
}

static bool read_picture(struct flac_stream *stream, struct reader *block)
{
    property_boolean(stream->context, "tags.picture", true);
    reader_u32(block);                     /* what it shows */
    reader_skip(block, reader_u32(block)); /* the media type */
    reader_skip(block, reader_u32(block)); /* the description */
    reader_skip(block, PICTURE_MEASURES_SIZE);
    return reader_skip(block, reader_u32(block)) && reader_remaining(block) == 0;
}

static const struct block_kind {
    const char *name;
    bool is_single;
    bool (*read)(struct flac_stream *stream, struct reader *block);
} kinds[] = {
    {"streaminfo", true, read_streaminfo},    {"padding", false, NULL},
    {"application", false, read_application}, {"seek table", true, read_seek_table},
    {"Vorbis comment", true, read_comments},  {"cuesheet", false, read_cuesheet},
    {"picture", false, read_picture},
};

static void read_known_block(struct flac_stream *stream, unsigned type, struct reader block, uint64_t offset)
{
    const struct block_kind *kind = &kinds[type];
    property_add_distinct(stream->context, "flac.blocks", span_of_string(kind->name));
    if (kind->is_single && stream->seen_types & 1U << type) {
        finding(stream->context, &flac_rules[FLAC_REPEATED_BLOCK], offset, "there is a second %s block",
                kind->name);
    } else if (kind->read && !kind->read(stream, &block)) {
        finding(stream->context, &flac_rules[FLAC_BAD_BLOCK], offset,
                "the content of the %s block does not agree with its size of %s bytes", kind->name,
                GROUPED(reader_size(&block)));
    }
    stream->seen_types |= 1U << type;
}

enum flac_block_result flac_read_block(struct flac_stream *stream, struct reader *bytes)
{
    struct context *context = stream->context;
    uint64_t offset = bytes->offset;
    bytes->little_endian = false;
    unsigned flags = reader_u8(bytes);
    unsigned type = flags & ~(unsigned)LAST_BLOCK;
    uint64_t size = reader_unsigned(bytes, 3);
    if (type == FORBIDDEN_TYPE || (type == 0 && size == 0 && !bytes->failed)) {
        finding(context, &flac_rules[FLAC_BAD_BLOCK], offset, "expected a metadata block at byte %s",
                GROUPED(offset));
        return FLAC_BLOCK_BROKEN;
    }
    struct reader block = reader_child(bytes, size);
    if (bytes->failed) {
        finding(context, &flac_rules[FLAC_TRUNCATED], offset,
                "the metadata block at byte %s reaches past the end of the data", GROUPED(offset));
        return FLAC_BLOCK_BROKEN;
    }
    const char *name = type < COUNT_OF(kinds) ? kinds[type].name : "reserved";
    OUTLINE(context, offset, FLAC_BLOCK_HEADER_SIZE + size, "%s block", name);
    if (stream->blocks++ == 0 && type != 0) {
        finding(context, &flac_rules[FLAC_MISSING_STREAMINFO], offset,
                "the first metadata block is a %s block; expected streaminfo", name);
    }
    if (type < COUNT_OF(kinds)) {
        read_known_block(stream, type, block, offset);
    }
    return flags & LAST_BLOCK ? FLAC_BLOCK_LAST : FLAC_BLOCK_MORE;
}
