#include "parsers/formats/mail/message.h"

#include "io/base/unicode.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

/* An attached message is read a second time, so deeper ones count as attachments and no more. */
#define ENCLOSURE_LIMIT 16

struct mail_part {
    struct reader body;
    enum mail_encoding encoding;
    bool is_message;
    bool is_damaged;
};

static struct mail_stop read_part(struct mail_walk *walk, struct mail_stop stop, bool is_in_digest);

void mail_report(const struct mail_walk *walk, enum mail_rule rule, uint64_t offset, const char *format, ...)
{
    char text[MESSAGE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    /* Servers shorten the messages that they return. */
    bool is_loss =
        rule == MAIL_CUT_SHORT || rule == MAIL_MISSING_CLOSING_BOUNDARY || rule == MAIL_NO_BOUNDARY;
    const struct rule *reported = &mail_rules[walk->enclosures && is_loss ? MAIL_UNCLOSED_PART : rule];
    if (walk->number) {
        finding(walk->scanner.context, reported, offset, "message %s: %s", GROUPED(walk->number), text);
    } else {
        finding(walk->scanner.context, reported, offset, "%s", text);
    }
}

static bool is_broken_off(const struct mail_walk *walk, struct mail_stop stop)
{
    return stop.kind == MAIL_STOP_END && walk->scanner.lines.is_inside_line;
}

struct mail_stop mail_read_header(struct mail_walk *walk)
{
    uint64_t start = walk->scanner.lines.file.offset;
    uint64_t stray = NO_OFFSET;
    struct mail_stop stop = mail_scan_header(&walk->scanner, walk->header, &stray);
    OUTLINE(walk->scanner.context, start, stop.end - start, "header");
    if (stray != NO_OFFSET) {
        mail_report(walk, MAIL_STRAY_HEADER_LINE, stray, "the line at byte %s is no header field",
                    GROUPED(stray));
    } else if (is_broken_off(walk, stop) && !walk->enclosures) {
        mail_report(walk, MAIL_CUT_SHORT, stop.end, "the file ends inside a header");
    }
    return stop;
}

/* Returns whether content is lost or in doubt. */
static bool judge_base64(struct mail_walk *walk, const struct encoding_check *check, struct mail_stop stop)
{
    uint64_t wanted_pads = (BASE64_GROUP - check->digits % BASE64_GROUP) % BASE64_GROUP;
    bool is_whole = check->pads == wanted_pads && wanted_pads < 3;
    if (check->fault) {
        mail_report(walk, MAIL_BAD_BASE64, check->fault, "byte %s does not belong in base64 data",
                    GROUPED(check->fault));
        return true;
    }
    if (!is_whole && (is_broken_off(walk, stop) || (walk->enclosures && stop.kind == MAIL_STOP_END))) {
        mail_report(walk, MAIL_CUT_SHORT, stop.end, "the message ends inside base64 data");
        return true;
    }
    if (!is_whole && (check->is_ragged || wanted_pads == 3 || (check->pads && check->pads < wanted_pads))) {
        mail_report(walk, MAIL_BAD_BASE64, stop.end,
                    "the base64 data that ends at byte %s has lost characters", GROUPED(stop.end));
        return true;
    }
    if (!is_whole) {
        mail_report(walk, MAIL_SLOPPY_ENCODING, stop.end,
                    "the base64 data that ends at byte %s is wrongly padded", GROUPED(stop.end));
    } else if (check->footer) {
        mail_report(walk, MAIL_SLOPPY_ENCODING, check->footer, "text follows the base64 data at byte %s",
                    GROUPED(check->footer));
    }
    walk->has_sure_end = is_whole && check->pads;
    return false;
}

static void judge_quoted(struct mail_walk *walk, const struct encoding_check *check, struct mail_stop stop)
{
    if (check->ends_in_escape && is_broken_off(walk, stop)) {
        mail_report(walk, MAIL_CUT_SHORT, stop.end, "the message ends inside an escape of quoted-printable");
    } else if (check->fault) {
        mail_report(walk, MAIL_SLOPPY_ENCODING, check->fault,
                    "the equals sign at byte %s starts no escape of quoted-printable", GROUPED(check->fault));
    }
}

static void add_file_name(struct mail_walk *walk, struct buffer *name)
{
    struct context *context = walk->scanner.context;
    struct buffer written = {0};
    mail_add_parameter(context, mail_header_value(walk->header, MAIL_FIELD_DISPOSITION), "filename",
                       &written);
    if (written.size == 0) {
        mail_add_parameter(context, mail_header_value(walk->header, MAIL_FIELD_TYPE), "name", &written);
    }
    mail_add_decoded(context, buffer_span(&written), name);
    buffer_free(&written);
}

/* A mailbox's attachments lie in a folder for each message. */
static void hand_over(struct mail_walk *walk, const struct mail_part *part, struct span file_name)
{
    struct buffer name = {0};
    if (walk->number) {
        buffer_printf(&name, "%" PRIu64 "/", walk->number);
    }
    for (size_t index = 0; index < file_name.size; index++) {
        buffer_add_byte(&name, file_name.data[index] == '/' ? '_' : file_name.data[index]);
    }
    if (file_name.size == 0) {
        buffer_printf(&name, "part-%" PRIu64 "%s", walk->parts, part->is_message ? ".eml" : "");
    }
    struct member member = {
        .name = buffer_span(&name),
        .type = FILE_TYPE_REGULAR,
        .is_address = true,
        .has_time = walk->has_date,
        .modified = {.tv_sec = walk->has_date ? walk->date.seconds : 0},
        .offset = part->body.start,
    };
    if (member_is_wanted(walk->unpacking, &member)) {
        struct body_flow body = {.lines = {part->body, walk->scanner.lines.line_end, false},
                                 .encoding = part->encoding,
                                 .is_in_mailbox = walk->scanner.is_mailbox};
        member_hold(walk->unpacking, &member, body_flow_open(&body));
        body_flow_close(&body);
    }
    if (part->is_damaged) {
        flaw_set(&member.flaw, CONTAINER_CORRUPT, "the attachment is cut, or its encoding is damaged");
        member.is_own_flaw = true;
    }
    member_finish(walk->unpacking, &member);
    buffer_free(&name);
}

/* All is an attachment but text that has no name and is meant to be shown. */
static void note_attachment(struct mail_walk *walk, const struct mail_part *part)
{
    struct buffer name = {0};
    add_file_name(walk, &name);
    struct span type = mail_header_token(walk->header, MAIL_FIELD_TYPE);
    bool is_shown = span_find(type, SPAN("/")) == type.size ||
                    span_starts_with_any_case(type, SPAN("text/")) ||
                    span_starts_with_any_case(type, SPAN("message/")) ||
                    span_starts_with_any_case(type, SPAN("multipart/"));
    if (name.size || part->is_message || !is_shown ||
        span_equals_any_case(mail_header_token(walk->header, MAIL_FIELD_DISPOSITION), SPAN("attachment"))) {
        walk->attachments++;
        if (name.size && !walk->scanner.is_mailbox) {
            property_add_text(walk->scanner.context, "mail.attachment_names", buffer_span(&name));
        }
        if (walk->unpacking->client) {
            hand_over(walk, part, buffer_span(&name));
        }
    }
    buffer_free(&name);
}

static void read_enclosed_message(const struct mail_walk *outer, struct reader body)
{
    struct mail_walk walk = {.scanner = outer->scanner,
                             .header = outer->header,
                             .number = outer->number,
                             .enclosures = outer->enclosures + 1};
    walk.scanner.lines = (struct mail_lines){body, outer->scanner.lines.line_end, false};
    walk.scanner.is_mailbox = false;
    walk.scanner.boundaries += outer->scanner.depth;
    walk.scanner.room -= outer->scanner.depth;
    walk.scanner.depth = 0;
    mail_read_body(&walk, mail_read_header(&walk));
}

static struct mail_stop read_content(struct mail_walk *walk, struct mail_stop stop, bool is_message)
{
    struct mail_scanner *scanner = &walk->scanner;
    struct span encoding = mail_header_token(walk->header, MAIL_FIELD_ENCODING);
    struct mail_part part = {.encoding = mail_encoding_named(encoding), .is_message = is_message};
    uint64_t start = stop.kind == MAIL_STOP_NONE ? scanner->lines.file.offset : stop.end;
    struct encoding_check check = {0};
    if (stop.kind == MAIL_STOP_NONE) {
        stop = mail_scan_body(scanner, part.encoding, &check);
    }
    uint64_t end = check.footer ? check.footer : stop.end;
    part.body = reader_slice(&scanner->lines.file, start - scanner->lines.file.start, end - start);
    struct span type = mail_header_token(walk->header, MAIL_FIELD_TYPE);
    OUTLINE(scanner->context, start, end - start, "body %.*s", (int)type.size, type.data);
    part.is_damaged = scanner->depth && (stop.kind == MAIL_STOP_END || stop.kind == MAIL_STOP_MESSAGE);
    if (part.encoding == MAIL_ENCODING_BASE64) {
        part.is_damaged |= judge_base64(walk, &check, stop);
    } else if (part.encoding == MAIL_ENCODING_QUOTED) {
        judge_quoted(walk, &check, stop);
    } else if (part.encoding == MAIL_ENCODING_UNKNOWN) {
        mail_report(walk, MAIL_SLOPPY_ENCODING, start, "the encoding \"%.*s\" is unknown", (int)encoding.size,
                    encoding.data);
    }
    walk->parts++;
    if (walk->unpacking) {
        note_attachment(walk, &part);
    }
    if (is_message && part.encoding <= MAIL_ENCODING_BINARY && walk->enclosures < ENCLOSURE_LIMIT) {
        read_enclosed_message(walk, part.body);
    }
    return stop;
}

static bool open_boundary(struct mail_walk *walk)
{
    struct mail_scanner *scanner = &walk->scanner;
    if (scanner->depth == scanner->room) {
        limit_exceeded(scanner->context, scanner->lines.file.offset, "parts are nested more than %d deep",
                       MAIL_NESTING_LIMIT);
        return false;
    }
    struct buffer text = {0};
    buffer_add_string(&text, "--");
    mail_add_parameter(scanner->context, mail_header_value(walk->header, MAIL_FIELD_TYPE), "boundary", &text);
    struct mail_boundary *boundary = &scanner->boundaries[scanner->depth];
    boundary->size = min_u64(text.size, sizeof boundary->text);
    memcpy(boundary->text, text.data, boundary->size);
    buffer_free(&text);
    if (boundary->size == 2) {
        mail_report(walk, MAIL_NO_BOUNDARY, scanner->lines.file.offset, "the header names no boundary");
        return false;
    }
    scanner->depth++;
    return true;
}

static void report_unclosed(struct mail_walk *walk, struct mail_stop stop, bool has_parts)
{
    const struct mail_boundary *boundary = &walk->scanner.boundaries[walk->scanner.depth];
    enum mail_rule rule =
        has_parts || is_broken_off(walk, stop) ? MAIL_MISSING_CLOSING_BOUNDARY : MAIL_NO_BOUNDARY;
    if (stop.kind == MAIL_STOP_BOUNDARY || stop.kind == MAIL_STOP_CLOSING_BOUNDARY) {
        rule = MAIL_UNCLOSED_PART;
    } else if (walk->scanner.depth) {
        return; /* The outermost one reports it. */
    }
    if (!walk->lacks_parts_by_design) {
        mail_report(walk, rule, stop.end, "no line %.*s%s comes before byte %s", (int)boundary->size,
                    boundary->text, has_parts ? "--" : "", GROUPED(stop.end));
    }
}

static struct mail_stop read_parts(struct mail_walk *walk, struct mail_stop stop, bool is_digest)
{
    struct mail_scanner *scanner = &walk->scanner;
    size_t level = scanner->depth - 1;
    if (stop.kind == MAIL_STOP_NONE) {
        stop = mail_scan_body(scanner, MAIL_ENCODING_TEXT, NULL);
    }
    bool has_parts = false;
    while (stop.kind == MAIL_STOP_BOUNDARY && stop.level == level && !context_stopped(scanner->context)) {
        stop = read_part(walk, mail_read_header(walk), is_digest);
        has_parts = true;
    }
    scanner->depth--;
    if (stop.kind != MAIL_STOP_CLOSING_BOUNDARY || stop.level != level) {
        report_unclosed(walk, stop, has_parts);
        return stop;
    }
    walk->has_sure_end = true;
    return mail_scan_body(scanner, MAIL_ENCODING_TEXT, NULL);
}

/* RFC 1847, 2.2; RFC 8551, 3.2.2. */
static bool is_encrypted(const struct mail_header *header, struct span type)
{
    struct span value = mail_header_value(header, MAIL_FIELD_TYPE);
    return span_equals_any_case(type, SPAN("multipart/encrypted")) ||
           (span_starts_with_any_case(type, SPAN("application/")) &&
            span_find(type, SPAN("pkcs7-mime")) < type.size &&
            span_find(value, SPAN("signed-data")) == value.size);
}

static struct mail_stop read_part(struct mail_walk *walk, struct mail_stop stop, bool is_in_digest)
{
    struct span type = mail_header_token(walk->header, MAIL_FIELD_TYPE);
    walk->has_sure_end = false;
    walk->is_encrypted |= is_encrypted(walk->header, type);
    if (span_starts_with_any_case(type, SPAN("multipart/")) && open_boundary(walk)) {
        return read_parts(walk, stop, span_equals_any_case(type, SPAN("multipart/digest")));
    }
    bool is_message = span_equals_any_case(type, SPAN("message/rfc822")) ||
                      span_equals_any_case(type, SPAN("message/global")) || (is_in_digest && !type.size);
    return read_content(walk, stop, is_message);
}

struct mail_stop mail_read_body(struct mail_walk *walk, struct mail_stop stop)
{
    return read_part(walk, stop, false);
}
