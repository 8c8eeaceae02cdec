/* xz. */
#include "parsers/shared/container/compressed.h"

#define SIGNATURE "\3757zXZ\0"

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN(SIGNATURE)) ? BID_CERTAIN : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    identity_puid(context, "fmt/1098");
    unpack_compressed(context, *file, LIBRARY_XZ);
}

const struct module xz_module = {
    .name = "xz",
    .version = "1",
    .format = "xz",
    .summary = "Every block with its check, the index, and a tar or WARC inside.",
    .mime_types = "application/x-xz",
    .extensions = "xz txz",
    .implied_by = "xz txz",
    .signatures = "FD 37 7A 58 5A 00 at byte 0",
    .specifications = "The .xz File Format 1.1.0",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = validate,
};
