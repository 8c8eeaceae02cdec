/* xz. */
#include "parsers/shared/container/compressed.h"

#define SIGNATURE "\3757zXZ\0"

static enum bid probe(const struct sample *sample)
{
    return span_starts_with(sample->head, SPAN(SIGNATURE)) ? BID_CERTAIN : BID_NONE;
}

/* 2.1.1.2 */
static void describe_check(struct context *context, struct reader header)
{
    static const char *const checks[] = {[0] = "none", [1] = "CRC-32", [4] = "CRC-64", [10] = "SHA-256"};
    size_t flags = reader_accept(&header, SPAN(SIGNATURE)) ? reader_u16(&header) : COUNT_OF(checks);
    if (flags < COUNT_OF(checks) && !header.failed) {
        property_string(context, "container.check", checks[flags]);
    }
}

static void validate(struct context *context, struct reader *file)
{
    identity_puid(context, "fmt/1098");
    describe_check(context, *file);
    unpack_compressed(context, *file, METHOD_XZ);
}

const struct module xz_module = {
    .name = "xz",
    .version = "1",
    .format = "xz",
    .summary = "Every block with its check, the index, and a tar, WARC or ARC inside.",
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
