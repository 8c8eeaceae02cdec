/* gzip (RFC 1952). */
#include "io/base/calendar.h"
#include "parsers/shared/container/compressed.h"
#include "parsers/shared/decoders/gzip.h"

static enum bid probe(const struct sample *sample)
{
    return method_starts(METHOD_GZIP, sample->head) ? BID_CERTAIN : BID_NONE;
}

static void describe_string(struct context *context, struct reader *header, const char *property)
{
    property_text(context, property, reader_peek(header, PROPERTY_TEXT_LIMIT));
    reader_find(header, SPAN("\0"));
    reader_skip(header, 1);
}

/* 2.3.1. The decoder judges it. */
static void describe_first_header(struct context *context, struct reader header)
{
    header.little_endian = true;
    if (reader_size(&header) < GZIP_HEADER_SIZE || !reader_accept(&header, SPAN(GZIP_SIGNATURE))) {
        return;
    }
    unsigned flags = reader_u8(&header);
    uint32_t seconds = reader_u32(&header);
    reader_seek(&header, GZIP_HEADER_SIZE);
    if (flags & GZIP_FLAG_EXTRA) {
        reader_skip(&header, reader_u16(&header));
    }
    if (flags & GZIP_FLAG_NAME) {
        describe_string(context, &header, "gzip.name");
    }
    if (flags & GZIP_FLAG_COMMENT) {
        describe_string(context, &header, "container.comment");
    }
    if (seconds) {
        property_string(context, "gzip.modified", UTC_TIME((int64_t)seconds * NANOSECONDS));
    }
    property_string(context, "container.check", "CRC-32");
}

static void validate(struct context *context, struct reader *file)
{
    identity_puid(context, "x-fmt/266");
    describe_first_header(context, *file);
    unpack_compressed(context, *file, METHOD_GZIP);
}

const struct module gzip_module = {
    .name = "gzip",
    .version = "1",
    .format = "gzip",
    .summary = "Each stream's header, data, CRC and length, and a tar, WARC or ARC inside.",
    .mime_types = "application/gzip",
    .extensions = "gz tgz svgz",
    .implied_by = "gz tgz",
    .signatures = "1F 8B 08 at byte 0",
    .specifications = "RFC 1952; RFC 1951",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = validate,
};
