/* gzip (RFC 1952). */
#include "parsers/shared/container/compressed.h"
#include "parsers/shared/container/deflate_flow.h"

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN(GZIP_SIGNATURE)) ? BID_CERTAIN : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    identity_puid(context, "x-fmt/266");
    unpack_compressed(context, *file, LIBRARY_NONE);
}

const struct module gzip_module = {
    .name = "gzip",
    .version = "1",
    .format = "gzip",
    .summary = "Each part's header, data, CRC and length, and a tar or WARC inside.",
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
