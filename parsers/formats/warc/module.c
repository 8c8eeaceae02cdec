/* A WARC file, whose members are the payloads that were captured. */
#include "parsers/formats/warc/warc.h"
#include "parsers/shared/container/unpacking.h"

/* Each record is mostly a gzip part of its own, whose trailer comes only with a look past the record. */
static void take_trailer_flaw(struct flow *input, struct flaw *flaw)
{
    if (flow_peek(input, 1).size == 0 && input->verified < input->offset) {
        flaw_take(flaw, &input->flaw);
    }
}

static void unpack_payload(struct unpacking *unpacking, struct warc *warc)
{
    struct member member = {
        .name = buffer_span(&warc->name),
        .type = FILE_TYPE_REGULAR,
        .is_address = true,
        .has_time = warc->has_time,
        .modified = warc->time,
        .offset = warc->offset,
    };
    member_hold(unpacking, &member, warc->payload);
    warc_end_record(warc);
    member.end = warc->input->offset;
    take_trailer_flaw(warc->input, &warc->flaw);
    if (warc->flaw.rule) {
        member.flaw = warc->flaw;
        member.is_whole = member.is_whole && warc->block.remaining == 0;
    } else if (warc->chunks.flow.flaw.rule) {
        /* The record is a true copy of a response that broke off. */
        member.flaw = warc->chunks.flow.flaw;
        member.is_whole = false;
        member.is_own_flaw = true;
    }
    member_finish(unpacking, &member);
}

static void unpack_warc(struct unpacking *unpacking, struct flow *input)
{
    struct warc warc = {.input = input};
    bool has_record = false;
    for (; unpacking_goes_on(unpacking) && warc_begin_record(&warc); has_record = true) {
        if (warc.payload) {
            unpack_payload(unpacking, &warc);
        } else {
            warc_end_record(&warc);
            unpacking_report(unpacking, &warc.flaw, warc.offset);
        }
    }
    if (!has_record && !input->flaw.rule) {
        finding(unpacking->context, &container_rules[CONTAINER_CUT], 0, "the file holds no WARC record");
    }
    warc_free(&warc);
}

static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    bool has_version = span_starts_with(head, SPAN("WARC/1.")) || span_starts_with(head, SPAN("WARC/0."));
    return has_version && span_find(head, SPAN("\nWARC-")) < head.size ? BID_CERTAIN : BID_NONE;
}

const struct module warc_module = {
    .name = "warc",
    .version = "1",
    .format = "WARC",
    .summary = "Each record's header, length and end, and its block or payload digest.",
    .mime_types = "application/warc",
    .extensions = "warc",
    .implied_by = "warc",
    .signatures = "WARC/ and a version at byte 0",
    .specifications = "ISO 28500:2009 (WARC 1.0); ISO 28500:2017 (WARC 1.1)",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = unpack_file,
    .unpack_flow = unpack_warc,
};
