/* Zstandard (RFC 8878). */
#include "parsers/shared/container/compressed.h"

#define SIGNATURE "\x28\xB5\x2F\xFD"
/* pzstd puts a skippable frame of four bytes before each frame. */
#define SKIPPABLE "\x50\x2A\x4D\x18\x04\0\0\0"
#define SKIPPABLE_SIZE 12

static enum bid probe(const struct sample *sample)
{
    size_t start = span_starts_with(sample->head, SPAN(SKIPPABLE)) ? SKIPPABLE_SIZE : 0;
    return span_starts_with(span_from(sample->head, start), SPAN(SIGNATURE)) ? BID_CERTAIN : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    unpack_compressed(context, *file, LIBRARY_ZSTD);
}

const struct module zstd_module = {
    .name = "zstd",
    .version = "1",
    .format = "zstd",
    .summary = "Every frame with its checksum, and a tar or WARC inside.",
    .mime_types = "application/zstd",
    .extensions = "zst tzst",
    .implied_by = "zst tzst",
    .signatures = "28 B5 2F FD at byte 0",
    .specifications = "RFC 8878",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = validate,
};
