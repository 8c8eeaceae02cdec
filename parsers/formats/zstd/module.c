/* Zstandard (RFC 8878). PRONOM has no id for it. */
#include "parsers/shared/container/compressed.h"

#define SIGNATURE "\x28\xB5\x2F\xFD"
#define HAS_CHECKSUM 0x04

/* Passes over the skippable frames (3.1.2), which other formats have too, and the first signature. */
static bool find_first_frame(struct reader *file)
{
    file->little_endian = true;
    while (method_starts(METHOD_ZSTD, reader_peek(file, strlen(SIGNATURE)))) {
        if (reader_accept(file, SPAN(SIGNATURE))) {
            return true;
        }
        reader_skip(file, strlen(SIGNATURE));
        reader_skip(file, reader_u32(file));
    }
    return false;
}

static enum bid probe(const struct sample *sample)
{
    if (!method_starts(METHOD_ZSTD, sample->head)) {
        return BID_NONE;
    }
    struct source storage;
    struct reader head = reader_in_memory(&storage, sample->head);
    bool is_named = list_has_word(sample->bidder->extensions, span_of_string(sample->extension));
    return is_named || find_first_frame(&head) ? BID_CERTAIN : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    struct reader frame = *file;
    if (find_first_frame(&frame) && reader_remaining(&frame)) {
        property_string(context, "container.check", reader_u8(&frame) & HAS_CHECKSUM ? "XXH64" : "none");
    }
    unpack_compressed(context, *file, METHOD_ZSTD);
}

const struct module zstd_module = {
    .name = "zstd",
    .version = "1",
    .format = "zstd",
    .summary = "Every frame with its checksum, and a tar, WARC or ARC inside.",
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
