#include "parsers/formats/warc/record.h"

#include "io/base/unicode.h"
#include "parsers/formats/warc/rules.h"
#include "parsers/shared/http/fields.h"

#define RECORD_END "\r\n\r\n"

const char *const warc_field_names[WARC_FIELD_COUNT] = {
    [WARC_TYPE] = "WARC-Type",
    [WARC_LENGTH] = "Content-Length",
    [WARC_ID] = "WARC-Record-ID",
    [WARC_DATE] = "WARC-Date",
    [WARC_ADDRESS] = "WARC-Target-URI",
    [WARC_CONTENT_TYPE] = "Content-Type",
    [WARC_BLOCK_DIGEST] = "WARC-Block-Digest",
    [WARC_PAYLOAD_DIGEST] = "WARC-Payload-Digest",
    [WARC_TRUNCATED] = "WARC-Truncated",
    [WARC_PROFILE] = "WARC-Profile",
    [WARC_SEGMENT] = "WARC-Segment-Number",
    [WARC_SEGMENT_ORIGIN] = "WARC-Segment-Origin-ID",
    [WARC_SEGMENTS_LENGTH] = "WARC-Segment-Total-Length",
};

/* Empty unless the line starts a record. */
static struct span version_in(struct span line)
{
    line = header_trim(line);
    return list_has_word("WARC/1.1 WARC/1.0 WARC/0.18 WARC/0.17", line) ? span_from(line, strlen("WARC/"))
                                                                        : SPAN("");
}

/* After damage, goes on at the next line that can start a record. */
static bool find_record(struct warc *warc)
{
    for (;;) {
        warc->offset = warc->input->offset;
        struct span line = flow_line(warc->input, LONGEST_HEADER_LINE);
        struct span version = version_in(line);
        if (version.size && !warc->version[0]) {
            memcpy(warc->version, version.data, version.size);
        }
        if (line.size == 0 || version.size) {
            return line.size > 0;
        }
        if (!warc->is_lost && header_trim(line).size) {
            flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "no WARC record starts here");
            return true;
        }
    }
}

/* Returns where the value is kept, or NULL. */
static struct buffer *take_field(struct warc *warc, struct span name, struct span value)
{
    for (enum warc_field index = 0; index < WARC_FIELD_COUNT; index++) {
        if (span_equals_any_case(name, span_of_string(warc_field_names[index]))) {
            if (warc->fields[index].size) {
                warc->repeated |= 1U << index;
                return NULL;
            }
            buffer_append(&warc->fields[index], value);
            return &warc->fields[index];
        }
    }
    return NULL;
}

/* 4: a line that starts with a blank carries on the field above. */
static void read_fields(struct warc *warc)
{
    struct buffer *last = NULL;
    for (struct span line, name, value;;) {
        line = flow_line(warc->input, LONGEST_HEADER_LINE);
        if (line.size == 0 || line.data[line.size - 1] != '\n') {
            flaw_set(&warc->flaw, line.size < LONGEST_HEADER_LINE ? CONTAINER_CUT : CONTAINER_BAD_HEADER,
                     "the record's header does not end");
            return;
        }
        if (line.data[0] == ' ' || line.data[0] == '\t') {
            if (last && last->size < LONGEST_HEADER_LINE && header_trim(line).size) {
                buffer_add_string(last, last->size ? " " : "");
                buffer_append(last, header_trim(line));
            }
        } else if (header_trim(line).size == 0) {
            return;
        } else if (header_split(line, &name, &value) && span_find(line, SPAN("\0")) == line.size) {
            last = take_field(warc, name, value);
        } else {
            flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "a line of the record's header is no field");
            return;
        }
    }
}

static void forget_record(struct warc *warc)
{
    digest_flow_free(&warc->digest);
    flow_free(&warc->part.flow);
    warc->part = (struct part_flow){0};
    warc->block = NULL;
    warc->flaw.rule = NULL;
    warc->repeated = 0;
    for (size_t index = 0; index < WARC_FIELD_COUNT; index++) {
        warc->fields[index].size = 0;
    }
}

static void begin_block(struct warc *warc)
{
    /* wget gives a revisit the digest of nothing. */
    bool is_checked = unpacking_reads_content(warc->unpacking) && !warc_type_is(warc, "revisit");
    warc->part = flow_of_part(warc->input, warc->length);
    warc->block = digest_flow_begin(&warc->digest, &warc->part.flow,
                                    is_checked ? warc_field(warc, WARC_BLOCK_DIGEST) : SPAN(""));
    warc->record_count++;
    warc->truncated_count += warc_field(warc, WARC_TRUNCATED).size > 0;
    warc_check_fields(warc);
}

bool warc_begin_record(struct warc *warc)
{
    forget_record(warc);
    warc->is_open = find_record(warc);
    if (!warc->is_open) {
        return false;
    }
    if (!warc->flaw.rule) {
        read_fields(warc);
    }
    if (!header_number(warc_field(warc, WARC_LENGTH), &warc->length) ||
        warc_field(warc, WARC_TYPE).size == 0) {
        flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "the record lacks its type or its length");
    }
    warc->is_lost = warc->flaw.rule != NULL;
    if (!warc->is_lost) {
        begin_block(warc);
    }
    return true;
}

static void end_block(struct warc *warc)
{
    bool has_wrong_digest = warc->digest.digest && !digest_flow_agrees(&warc->digest);
    bool is_whole = part_flow_finish(&warc->part);
    struct span end = span_first(flow_peek(warc->input, strlen(RECORD_END)), strlen(RECORD_END));
    warc->is_lost = !span_equals(end, SPAN(RECORD_END));
    if (!is_whole || end.size < strlen(RECORD_END)) {
        flaw_take(&warc->flaw, &warc->input->flaw);
        flaw_set(&warc->flaw, CONTAINER_CUT, "the file ends inside the record");
    } else if (warc->is_lost) {
        flaw_set(&warc->flaw, CONTAINER_BAD_HEADER, "the record does not end where its Content-Length says");
    } else {
        flow_consume(warc->input, end.size);
        if (has_wrong_digest) {
            flaw_set(&warc->flaw, CONTAINER_CHECKSUM, "the record does not have its WARC-Block-Digest");
        }
    }
}

static bool accept_short_end(struct warc *warc)
{
    const struct span short_end = SPAN("\r\nWARC/");
    struct span next =
        warc->length ? SPAN("") : span_first(flow_peek(warc->input, short_end.size), short_end.size);
    if (!span_equals(next, short_end) && !span_equals(next, SPAN("\r\n"))) {
        return false;
    }
    flow_consume(warc->input, strlen("\r\n"));
    finding(warc->unpacking->context, &warc_rules[WARC_SHORT_RECORD_END],
            unpacking_offset(warc->unpacking, warc->offset), "record %s lacks its last line end",
            GROUPED(warc->record_count));
    return true;
}

void warc_end_record(struct warc *warc)
{
    if (warc->is_open && warc->block) {
        if (!accept_short_end(warc)) {
            end_block(warc);
        }
        UNPACKING_OUTLINE(warc->unpacking, warc->offset, warc->input->offset - warc->offset, "%s%s%s",
                          buffer_string(&warc->fields[WARC_TYPE]), warc->fields[WARC_ADDRESS].size ? " " : "",
                          buffer_string(&warc->fields[WARC_ADDRESS]));
    }
    warc->is_open = false;
}

void warc_free(struct warc *warc)
{
    forget_record(warc);
    for (size_t index = 0; index < WARC_FIELD_COUNT; index++) {
        buffer_free(&warc->fields[index]);
    }
}
