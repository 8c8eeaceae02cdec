/* A WARC file, whose members are the payloads that were captured. */
#include "io/base/unicode.h"
#include "parsers/formats/warc/record.h"
#include "parsers/formats/warc/rules.h"
#include "parsers/shared/container/compressed.h"
#include "parsers/shared/http/fields.h"

#define RECORD_TYPES "warcinfo response resource request metadata revisit conversion continuation"

/* 6.2: the block is a list of fields. */
static void describe_writer(struct context *context, struct flow *block)
{
    for (struct span line, name, value; (line = flow_line(block, LONGEST_HEADER_LINE)).size;) {
        if (header_split(line, &name, &value) && span_equals_any_case(name, SPAN("software"))) {
            property_text(context, "warc.software", value);
            return;
        }
    }
}

/* `seen` has a bit for each of RECORD_TYPES. */
static void describe_type(const struct warc *warc, unsigned *seen)
{
    const char *types = RECORD_TYPES;
    struct span type;
    for (unsigned bit = 1; (type = next_word(&types)).size; bit <<= 1) {
        if (!(*seen & bit) && span_equals_any_case(type, warc_field(warc, WARC_TYPE))) {
            property_add_text(warc->unpacking->context, "warc.record_types", type);
            *seen |= bit;
        }
    }
}

static void read_record(struct warc *warc)
{
    if (warc->block && warc_type_is(warc, "response resource conversion")) {
        warc_unpack_payload(warc);
        return;
    }
    if (warc->block && warc->record_count == 1 && warc_type_is(warc, "warcinfo")) {
        describe_writer(warc->unpacking->context, warc->block);
    }
    warc_end_record(warc);
    unpacking_report(warc->unpacking, &warc->flaw, warc->offset);
    warc->unpacking->has_other_content |= !warc_type_is(warc, "warcinfo");
}

static const char *puid_of(const char *version)
{
    if (strcmp(version, "1.0") == 0) {
        return "fmt/1355";
    }
    return strcmp(version, "1.1") == 0 ? "fmt/1281" : "fmt/289";
}

static void unpack_warc(struct unpacking *unpacking, struct flow *input)
{
    struct context *context = unpacking->context;
    struct warc warc = {.unpacking = unpacking, .input = input};
    bool has_record = false;
    unsigned seen_types = 0;
    for (; unpacking_goes_on(unpacking) && (warc.is_open || warc_begin_record(&warc)); has_record = true) {
        describe_type(&warc, &seen_types);
        read_record(&warc);
        if (!warc.is_open) {
            describe_type(&warc, &seen_types); /* It may now be a continuation. */
        }
    }
    if (!has_record && !input->flaw.rule) {
        finding(context, &container_rules[CONTAINER_CUT], 0, "the file holds no WARC record");
    }
    unpacking_identify(unpacking, warc.version, puid_of(warc.version));
    property_unsigned(context, "warc.records", warc.record_count);
    property_unsigned(context, "warc.truncated_records", warc.truncated_count);
    captures_end(&warc.captures, context);
    warc_free(&warc);
}

static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    if (!span_starts_with(head, SPAN("WARC/1.")) && !span_starts_with(head, SPAN("WARC/0."))) {
        return BID_NONE;
    }
    struct span first_line = header_trim(span_take_until(&head, SPAN("\n")));
    return first_line.size <= strlen("WARC/0.17") ? BID_CERTAIN : BID_NONE;
}

const struct module warc_module = {
    .name = "warc",
    .version = "1",
    .format = "WARC",
    .summary = "Each record's fields, length and end. With --deep, its block and payload digests.",
    .mime_types = "application/warc",
    .extensions = "warc",
    .implied_by = "warc",
    .signatures = "WARC/ and a version at byte 0",
    .specifications = "ISO 28500:2009 (WARC 1.0); ISO 28500:2017 (WARC 1.1)",
    .rules = &warc_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = unpack_file,
    .unpack_flow = unpack_warc,
};
