/* Ogg (RFC 3533): the pages, and how streams are grouped and chained. */
#include "io/digest/crc.h"
#include "parsers/formats/ogg/ogg.h"
#include "parsers/formats/ogg/rules.h"
#include "parsers/shared/tags/tags.h"

#include <math.h>
#include <stdio.h>

#define CAPTURE_PATTERN SPAN("OggS\0") /* with the only version */
#define HEADER_SIZE 27
#define CRC_POSITION 22
#define PAGE_CONTINUED 1
#define PAGE_FIRST 2
#define PAGE_LAST 4
#define GROUP_LIMIT 256

/* Each false capture pattern costs the CRC of up to 64 KiB. */
#define BAD_PAGE_ALLOWANCE (64 * MIB)
#define BAD_PAGE_FACTOR 16

struct ogg_file {
    struct context *context;
    struct ogg_stream *streams[GROUP_LIMIT]; /* of the group that is being read: one link of the chain */
    size_t count;
    bool group_has_data;
    bool has_loss;
    const struct ogg_codec *first_audio;
    const struct ogg_codec *first_video;
    uint64_t tracks;
    uint64_t links;
    uint64_t pages;
    uint64_t bad_page_bytes;
    uint64_t decoded;
    double seconds;
};

enum page_result {
    PAGE_SOUND,
    PAGE_ABSENT,
    PAGE_CUT,
    PAGE_DAMAGED
};

static enum bid probe(const struct sample *sample)
{
    if (span_starts_with(sample->head, CAPTURE_PATTERN)) {
        return BID_CERTAIN;
    }
    return tags_leading_size(sample->head) ? BID_LIKELY : BID_NONE;
}

/* Passes the page only if it is sound. */
static enum page_result take_page(struct ogg_file *ogg, struct reader *file, struct ogg_page *page)
{
    struct reader header = *file;
    if (!span_starts_with(CAPTURE_PATTERN, reader_peek(&header, CAPTURE_PATTERN.size))) {
        return PAGE_ABSENT;
    }
    header.little_endian = true;
    reader_skip(&header, CAPTURE_PATTERN.size);
    unsigned flags = reader_u8(&header);
    *page = (struct ogg_page){.offset = file->offset,
                              .is_continued = flags & PAGE_CONTINUED,
                              .is_first = flags & PAGE_FIRST,
                              .is_last = flags & PAGE_LAST};
    page->granule = reader_u64(&header);
    page->serial = reader_u32(&header);
    page->sequence = reader_u32(&header);
    uint32_t stored = reader_u32(&header);
    struct span lacing = reader_take(&header, reader_u8(&header));
    size_t size = HEADER_SIZE + lacing.size;
    for (size_t index = 0; index < lacing.size; index++) {
        size += lacing.data[index];
    }
    struct span bytes = reader_peek(file, size);
    if (header.failed || bytes.size < size) {
        return PAGE_CUT;
    }
    uint32_t crc = crc32_msb_update(crc32_msb_update(0, span_first(bytes, CRC_POSITION)), SPAN("\0\0\0\0"));
    if (crc32_msb_update(crc, span_from(bytes, CRC_POSITION + sizeof stored)) != stored) {
        ogg->bad_page_bytes += size;
        return PAGE_DAMAGED;
    }
    page->lacing = span_first(span_from(bytes, HEADER_SIZE), lacing.size);
    page->body = span_from(bytes, HEADER_SIZE + lacing.size);
    reader_skip(file, size);
    return PAGE_SOUND;
}

static bool is_first_of_its_type(struct ogg_file *ogg, const struct ogg_codec *codec)
{
    bool is_video = strcmp(codec->type, "video") == 0;
    const struct ogg_codec **first = is_video ? &ogg->first_video : &ogg->first_audio;
    if (*first || !(is_video || strcmp(codec->type, "audio") == 0)) {
        return false;
    }
    *first = codec;
    return true;
}

static void end_group(struct ogg_file *ogg, uint64_t offset)
{
    double seconds = 0;
    for (size_t index = 0; index < ogg->count; index++) {
        struct ogg_stream *stream = ogg->streams[index];
        stream->flac.is_damaged |= !stream->has_ended;
        if (!stream->has_ended && !ogg->has_loss) {
            finding(ogg->context, &ogg_rules[OGG_MISSING_END], offset,
                    "stream %s stops at byte %s, with no page that marks its end", GROUPED(stream->track),
                    GROUPED(offset));
        }
        if (stream->flac.has_streaminfo) {
            flac_finish(&stream->flac);
        }
        bool is_first = stream->codec && is_first_of_its_type(ogg, stream->codec);
        seconds = fmax(seconds, ogg_describe_stream(stream, is_first));
        arena_free(ogg->context, stream->partial);
        arena_free(ogg->context, stream);
    }
    ogg->links += ogg->count != 0;
    ogg->seconds += seconds;
    ogg->count = 0;
    ogg->group_has_data = false;
}

static struct ogg_stream *find_stream(const struct ogg_file *ogg, uint32_t serial)
{
    for (size_t index = 0; index < ogg->count; index++) {
        if (ogg->streams[index]->serial == serial) {
            return ogg->streams[index];
        }
    }
    return NULL;
}

static struct ogg_stream *add_stream(struct ogg_file *ogg, const struct ogg_page *page)
{
    struct context *context = ogg->context;
    if (ogg->count == GROUP_LIMIT) {
        limit_exceeded(context, page->offset, "more than %d streams are multiplexed", GROUP_LIMIT);
        return NULL;
    }
    struct ogg_stream *stream = arena_allocate(context, 1, sizeof *stream);
    if (stream) {
        stream->context = context;
        stream->codec = page->is_first ? ogg_find_codec(page->body) : NULL;
        stream->track = ++ogg->tracks;
        stream->serial = page->serial;
        stream->sequence = page->sequence;
        stream->is_in_packet = page->is_continued && !page->is_first;
        stream->flac =
            (struct flac_stream){.context = context, .decoded = &ogg->decoded, .may_start_late = true};
        ogg->streams[ogg->count++] = stream;
    }
    return stream;
}

static void route_page(struct ogg_file *ogg, const struct ogg_page *page)
{
    struct context *context = ogg->context;
    if (page->is_first && ogg->group_has_data) {
        end_group(ogg, page->offset);
    }
    ogg->group_has_data |= !page->is_first;
    struct ogg_stream *stream = find_stream(ogg, page->serial);
    if (stream && (page->is_first || stream->has_ended)) {
        finding(context, &ogg_rules[OGG_STRAY_PAGE], page->offset, "stream %s has a page %s",
                GROUPED(stream->track), page->is_first ? "that starts it again" : "after its last");
        return;
    }
    if (!stream && !page->is_first && !ogg->has_loss) {
        finding(context, &ogg_rules[OGG_STRAY_PAGE], page->offset,
                "the page at byte %s belongs to a stream that has no first page", GROUPED(page->offset));
    }
    stream = stream ? stream : add_stream(ogg, page);
    if (stream) {
        ogg_read_page(stream, page, ogg->has_loss);
    }
}

/* Moves past the next sound page, if there is one. */
static bool resynchronise(struct ogg_file *ogg, struct reader *file, struct ogg_page *page)
{
    while (reader_skip(file, 1) && reader_find(file, CAPTURE_PATTERN)) {
        if (take_page(ogg, file, page) == PAGE_SOUND) {
            return true;
        }
        if (ogg->bad_page_bytes > BAD_PAGE_ALLOWANCE + BAD_PAGE_FACTOR * file->offset) {
            limit_exceeded(ogg->context, file->offset, "overlapping damaged pages make up 16 times the file");
            return false;
        }
    }
    return false;
}

static bool have_all_ended(const struct ogg_file *ogg)
{
    for (size_t index = 0; index < ogg->count; index++) {
        if (!ogg->streams[index]->has_ended) {
            return false;
        }
    }
    return ogg->count != 0;
}

static void report_gap(struct ogg_file *ogg, enum page_result result, uint64_t start, uint64_t end,
                       bool is_last)
{
    struct context *context = ogg->context;
    OUTLINE(context, start, end - start, "other data");
    if (result == PAGE_ABSENT && is_last && have_all_ended(ogg)) {
        finding(context, &ogg_rules[OGG_TRAILING_DATA], start, "%s bytes follow the last page",
                GROUPED(end - start));
        return;
    }
    ogg->has_loss = true;
    if (result == PAGE_ABSENT) {
        finding(context, &ogg_rules[OGG_LOST_SYNC], start,
                "expected a page at byte %s, but found %s other bytes", GROUPED(start), GROUPED(end - start));
    } else if (result == PAGE_CUT && is_last) {
        finding(context, &ogg_rules[OGG_TRUNCATED], start, "the file ends inside the page at byte %s",
                GROUPED(start));
    } else {
        finding(context, &ogg_rules[OGG_PAGE_CRC], start, "the page at byte %s fails its CRC",
                GROUPED(start));
    }
}

static void read_pages(struct ogg_file *ogg, struct reader *file)
{
    struct context *context = ogg->context;
    while (reader_remaining(file) && !context_stopped(context)) {
        uint64_t start = file->offset;
        struct ogg_page page;
        enum page_result result = take_page(ogg, file, &page);
        if (result == PAGE_ABSENT && have_all_ended(ogg)) {
            struct trailing_tags tags = tags_split_trailing(file);
            tags_read_trailing(context, &tags);
            if (reader_remaining(file) == 0) {
                return;
            }
        }
        if (result != PAGE_SOUND) {
            bool has_page = resynchronise(ogg, file, &page);
            report_gap(ogg, result, start, has_page ? page.offset : file->end, !has_page);
            if (!has_page) {
                return;
            }
        }
        OUTLINE(context, page.offset, file->offset - page.offset, "page %s of stream 0x%08X",
                GROUPED(page.sequence), page.serial);
        ogg->pages++;
        route_page(ogg, &page);
    }
}

static void describe(const struct ogg_file *ogg)
{
    struct context *context = ogg->context;
    const struct ogg_codec *codec = ogg->first_video ? ogg->first_video : ogg->first_audio;
    if (codec) {
        char format[sizeof context->identity.format];
        snprintf(format, sizeof format, "Ogg %s", codec->name);
        identity_format(context, format, ogg->first_video ? "video/ogg" : "audio/ogg");
    }
    identity_puid(context, codec ? codec->puid : "fmt/944");
    if (ogg->seconds > 0) {
        property_real(context, "duration", ogg->seconds);
    }
    property_unsigned(context, "container.track_count", ogg->tracks);
    property_unsigned(context, "ogg.pages", ogg->pages);
    property_unsigned(context, "ogg.links", ogg->links);
}

static void validate(struct context *context, struct reader *file)
{
    bool has_page = tags_read_leading(context, file) &&
                    span_equals(reader_peek(file, CAPTURE_PATTERN.size), CAPTURE_PATTERN);
    if (!has_page && context_decline(context)) {
        return;
    }
    if (reader_remaining(file) == 0) {
        finding(context, &ogg_rules[OGG_TRUNCATED], file->offset, "the file ends before its first page");
    }
    struct ogg_file ogg = {.context = context};
    read_pages(&ogg, file);
    end_group(&ogg, file->end);
    describe(&ogg);
}

const struct module ogg_module = {
    .name = "ogg",
    .version = "1",
    .format = "Ogg",
    .summary =
        "Every page with its CRC, the start, order and end of each stream, and the headers of Vorbis, Opus "
        "and FLAC; with --deep, FLAC is decoded.",
    .mime_types = "application/ogg audio/ogg video/ogg audio/opus",
    .extensions = "ogg oga ogv ogx ogm opus spx",
    .implied_by = "ogg oga ogv",
    .signatures = "OggS and a zero, at byte 0 or behind ID3v2 tags",
    .specifications = "RFC 3533; Vorbis I; RFC 7845; RFC 9639",
    .rules = &ogg_rule_table,
    .probe = probe,
    .validate = validate,
};
