/* bzip2. */
#include "parsers/shared/container/compressed.h"

#define BLOCK_MARK "1AY&SY"
#define END_MARK "\x17\x72\x45\x38\x50\x90"
#define BLOCK_SIZE_UNIT 100000

static enum bid probe(const struct sample *sample)
{
    struct span mark = span_from(sample->head, strlen("BZh9"));
    bool has_mark = span_starts_with(mark, SPAN(BLOCK_MARK)) || span_starts_with(mark, SPAN(END_MARK));
    return has_mark && method_starts(METHOD_BZIP2, sample->head) ? BID_CERTAIN : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    identity_puid(context, "x-fmt/268");
    struct reader header = *file;
    unsigned level = reader_accept(&header, SPAN("BZh")) ? reader_u8(&header) : 0;
    if (level >= '1' && level <= '9') {
        property_unsigned(context, "bzip2.block_size", (uint64_t)(level - '0') * BLOCK_SIZE_UNIT);
        property_string(context, "container.check", "CRC-32");
    }
    unpack_compressed(context, *file, METHOD_BZIP2);
}

const struct module bzip2_module = {
    .name = "bzip2",
    .version = "1",
    .format = "bzip2",
    .summary = "Every block with its CRC, and a tar, WARC or ARC inside.",
    .mime_types = "application/x-bzip2",
    .extensions = "bz2 tbz tbz2",
    .implied_by = "bz2 tbz tbz2",
    .signatures = "BZh, a digit and the mark of a block or of the end",
    .specifications = "The bzip2 format, as of bzip2 1.0.8",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = validate,
};
