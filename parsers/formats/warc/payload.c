/* The payload of a response, a resource or a conversion: its segments, its protocol's head and its digest. */
#include "io/base/unicode.h"
#include "parsers/formats/warc/record.h"
#include "parsers/formats/warc/rules.h"
#include "parsers/shared/http/response.h"

#define QUOTED_REASON 30
#define GEMINI_HEAD_LIMIT 1029
#define GEMINI_SUCCESS 20

struct warc_payload {
    struct flow blocks; /* of all the segments (7) */
    struct warc *warc;
    uint64_t offset;
    struct buffer address;
    struct buffer date;
    struct buffer declared; /* the digest, if it is to be checked */
    struct buffer origin;   /* the first segment's id, while more are to come */
    uint64_t segment;
    bool is_incomplete;
    struct flaw truncation;
    bool is_defined; /* we know which part of the block is the payload */

    /* Writers differ on what the payload's digest is of. */
    struct digest_flow whole; /* the block of a protocol other than HTTP */
    struct digest_flow sent;
    struct digest_flow joined; /* the standard's choice: without the sizes of chunks */
    struct http_body body;
};

static void note_truncation(struct warc_payload *payload)
{
    struct span reason = span_first(warc_field(payload->warc, WARC_TRUNCATED), QUOTED_REASON);
    if (reason.size) {
        flaw_set(&payload->truncation, CONTAINER_CUT,
                 "the crawler has marked the capture as truncated (%.*s)", (int)reason.size,
                 (const char *)reason.data);
    }
}

static bool begin_next_segment(struct warc_payload *payload)
{
    struct warc *warc = payload->warc;
    warc_end_record(warc);
    uint64_t number = 0;
    payload->is_incomplete =
        warc->flaw.rule || !warc_begin_record(warc) || !warc->block || !warc_type_is(warc, "continuation") ||
        !span_equals(warc_field(warc, WARC_SEGMENT_ORIGIN), buffer_span(&payload->origin)) ||
        !header_number(warc_field(warc, WARC_SEGMENT), &number) || number != ++payload->segment;
    if (payload->is_incomplete) {
        return false;
    }
    note_truncation(payload);
    if (warc_field(warc, WARC_SEGMENTS_LENGTH).size) {
        payload->origin.size = 0;
    }
    return true;
}

static struct span produce_blocks(struct flow *flow)
{
    struct warc_payload *payload = (struct warc_payload *)flow;
    for (;;) {
        struct span bytes = flow_next(payload->warc->block, UINT64_MAX);
        if (bytes.size || payload->origin.size == 0 || !begin_next_segment(payload)) {
            return bytes;
        }
    }
}

/* The grammar of version 1.0 has angle brackets, which wget writes. */
static struct span address_of(const struct warc *warc)
{
    struct span address = warc_field(warc, WARC_ADDRESS);
    if (span_starts_with(address, SPAN("<")) && address.data[address.size - 1] == '>') {
        return span_from(span_first(address, address.size - 1), 1);
    }
    return address;
}

/* Gemini's head is one line: two digits of status, and a media type. */
static struct http_head read_gemini_head(struct flow *block)
{
    uint64_t status = 0;
    if (!header_number(span_first(flow_peek(block, 2), 2), &status)) {
        return (struct http_head){0};
    }
    flow_line(block, GEMINI_HEAD_LIMIT);
    return (struct http_head){.status = status == GEMINI_SUCCESS ? HTTP_OK : (unsigned)status};
}

/* Returns the flow that the head was taken from. 6.3.3 leaves the blocks of other schemes than HTTP open. */
static struct flow *read_head(struct warc_payload *payload, struct span declared, struct http_head *head)
{
    struct span address = buffer_span(&payload->address);
    struct span scheme = span_first(address, span_find(address, SPAN(":")));
    struct flow *block = &payload->blocks;
    payload->is_defined = true;
    if (!warc_type_is(payload->warc, "response")) {
        return block;
    }
    if (span_equals_any_case(scheme, SPAN("gemini"))) {
        block = digest_flow_begin(&payload->whole, block, declared);
        *head = read_gemini_head(block);
        return block;
    }
    payload->is_defined = scheme.size == 0 || list_has_word("http https dns", scheme);
    *head = http_read_head(block);
    payload->is_defined |= head->status != 0;
    return block;
}

/* A truncated record may have the digest of all that was sent. With a block digest, this one can show no
 * damage. */
static struct span digest_to_check(const struct warc *warc)
{
    const struct unpacking *unpacking = warc->unpacking;
    bool is_wanted =
        warc->digest.digest ? unpacking->context->options->deep : unpacking_reads_content(unpacking);
    return is_wanted && !warc_field(warc, WARC_TRUNCATED).size ? warc_field(warc, WARC_PAYLOAD_DIGEST)
                                                               : SPAN("");
}

static bool has_wrong_digest(struct warc_payload *payload)
{
    bool agrees = digest_flow_agrees(&payload->joined) || digest_flow_agrees(&payload->sent) ||
                  digest_flow_agrees(&payload->whole);
    return payload->sent.digest && !agrees && !payload->is_incomplete && !payload->truncation.rule;
}

static void report_digest(const struct warc_payload *payload, struct member *member, struct flaw *flaw)
{
    const struct warc *warc = payload->warc;
    struct context *context = warc->unpacking->context;
    uint64_t offset = unpacking_offset(warc->unpacking, member->offset);
    if (warc->digest.digest) {
        if (payload->is_defined) {
            finding(context, &warc_rules[WARC_DOUBTFUL_DIGEST], offset,
                    "the payload of record %s does not have its WARC-Payload-Digest",
                    GROUPED(warc->record_count));
        }
    } else if (payload->is_defined) {
        flaw_set(flaw, CONTAINER_CHECKSUM, "the payload does not have its WARC-Payload-Digest");
    } else {
        finding(context, &warc_rules[WARC_UNVERIFIED_PAYLOAD], offset,
                "the WARC-Payload-Digest of record %s is not that of its whole block",
                GROUPED(warc->record_count));
    }
}

/* The record is a true copy of such a capture, so the flaw is the member's alone. */
static void take_own_flaw(const struct warc_payload *payload, struct member *member)
{
    if (payload->is_incomplete) {
        member->flaw.rule = NULL;
        flaw_set(&member->flaw, CONTAINER_UNREAD_MEMBER,
                 "its next segment is not the next record of this file");
    } else if (payload->truncation.rule) {
        member->flaw = payload->truncation;
    } else {
        return;
    }
    member->is_whole = false;
    member->is_own_flaw = true;
}

static void end_payload(struct warc_payload *payload, struct member *member)
{
    struct warc *warc = payload->warc;
    bool is_wrong = has_wrong_digest(payload);
    if (payload->origin.size) {
        /* What follows the last chunk may lie in a further segment. */
        flow_drain(&payload->blocks);
    }
    take_own_flaw(payload, member);
    if (payload->is_incomplete && warc->is_open) {
        return; /* That record is another. */
    }
    warc_end_record(warc);
    member->end = warc->input->offset;
    if (is_wrong && !warc->flaw.rule) {
        report_digest(payload, member, &warc->flaw);
    }
    capture_take_trailer_flaw(warc->input, &warc->flaw);
    if (warc->flaw.rule) {
        member->flaw = warc->flaw;
        member->is_own_flaw = false;
        member->is_whole = member->is_whole && warc->part.remaining == 0;
    }
}

/* Takes what is needed of the header, since reading on may replace it with that of the next segment. */
static void begin_payload(struct warc_payload *payload, struct warc *warc)
{
    *payload = (struct warc_payload){
        .blocks.produce = produce_blocks, .warc = warc, .segment = 1, .offset = warc->offset};
    note_truncation(payload);
    buffer_append(&payload->address, address_of(warc));
    buffer_append(&payload->date, warc_field(warc, WARC_DATE));
    buffer_append(&payload->declared, digest_to_check(warc));
    bool goes_on = warc_field(warc, WARC_SEGMENT).size && !warc_field(warc, WARC_SEGMENTS_LENGTH).size;
    if (goes_on && unpacking_reads_content(warc->unpacking)) {
        buffer_append(&payload->origin, warc_field(warc, WARC_ID));
    }
}

static void free_payload(struct warc_payload *payload)
{
    digest_flow_free(&payload->whole);
    digest_flow_free(&payload->sent);
    digest_flow_free(&payload->joined);
    flow_free(&payload->body.flow);
    flow_free(&payload->blocks);
    buffer_free(&payload->address);
    buffer_free(&payload->date);
    buffer_free(&payload->declared);
    buffer_free(&payload->origin);
}

void warc_unpack_payload(struct warc *warc)
{
    struct unpacking *unpacking = warc->unpacking;
    struct warc_payload payload;
    begin_payload(&payload, warc);
    struct span declared = buffer_span(&payload.declared);
    struct http_head head = {0};
    struct flow *block = read_head(&payload, declared, &head);
    struct member member = captures_next(&warc->captures, buffer_span(&payload.address),
                                         buffer_span(&payload.date), head.status);
    member.offset = payload.offset;
    member.size = warc->length - min_u64(warc->length, block->offset);
    if (unpacking->client || declared.size) {
        struct flow *sent = digest_flow_begin(&payload.sent, block, declared);
        struct flow *joined = http_body_begin(&payload.body, head, sent);
        if (joined != sent) {
            joined = digest_flow_begin(&payload.joined, joined, declared);
        }
        if (unpacking->client) {
            http_body_hold(&payload.body, joined, unpacking, &member);
        }
    }
    end_payload(&payload, &member);
    member_finish(unpacking, &member);
    free_payload(&payload);
}
