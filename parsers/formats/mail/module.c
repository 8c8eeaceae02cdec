/* Mail: a file of one message (EML, Maildir, EMLX, MHTML), or a mailbox of many (mbox). */
#include "parsers/core/module.h"

#include "parsers/formats/mail/message.h"

#define MESSAGE_EXTENSIONS "eml emlx nws mht mhtml"
#define MAILBOX_EXTENSIONS "mbox mbx"

/* Fields that only mail and news have, and those that a memo or another protocol may have too. */
#define SURE_FIELDS "Received Return-Path Delivered-To Message-ID MIME-Version Newsgroups X-Mozilla-Status"
#define USUAL_FIELDS "From To Date Subject Content-Type"

#define LONGEST_EMLX_COUNT 12

/* Where the first message starts, and how the file frames it. */
struct mail_framing {
    size_t start;
    uint8_t line_end;
    bool is_mailbox;
    bool has_count; /* Apple Mail puts the message's size on a line before it, and a property list after it */
    uint64_t count;
};

struct date_range {
    bool is_known;
    int64_t first;
    int64_t last;
};

static struct mail_framing framing_of(struct span head, const char *extension)
{
    struct mail_framing framing = {.start = span_starts_with(head, UTF8_MARK) ? UTF8_MARK.size : 0};
    for (; framing.start < min_u64(head.size, LONGEST_EMLX_COUNT) && ascii_is_digit(head.data[framing.start]);
         framing.start++) {
        framing.count = framing.count * 10 + (head.data[framing.start] - '0');
    }
    size_t digits_end = framing.start;
    while (framing.start < head.size && markup_is_space(head.data[framing.start])) {
        framing.start++;
    }
    framing.has_count = framing.count && framing.start > digits_end && head.data[framing.start - 1] == '\n';
    framing.start = framing.count && !framing.has_count ? 0 : framing.start;
    head = span_from(head, framing.start);
    framing.line_end = '\n';
    if (span_starts_with(head, SPAN("From ")) || mail_field_name(head).size) {
        framing.line_end = mail_line_end_of(head);
        framing.is_mailbox = mail_starts_with_separator(head, framing.line_end);
    }
    /* A message that was taken out of a mailbox may have kept its first line. */
    if (strcmp(extension, "eml") == 0 && !mail_field_name(head).size &&
        span_starts_with(span_from(head, span_starts_with(head, SPAN(">"))), SPAN("From "))) {
        framing.start += min_u64(span_find(head, span_of(&framing.line_end, 1)) + 1, head.size);
        framing.is_mailbox = false;
    }
    return framing;
}

/* A header that nothing else would have: two known fields, one of them sure; or a sender's address and two
 * more. */
static bool reads_as_header(struct span head, uint8_t line_end)
{
    unsigned known = 0;
    bool is_sure = false;
    bool has_address = false;
    while (head.size) {
        struct span line = span_take_until(&head, span_of(&line_end, 1));
        struct span name = mail_field_name(line);
        if (!name.size && !span_starts_with(line, SPAN(" ")) && !span_starts_with(line, SPAN("\t"))) {
            return false;
        }
        bool is_sure_field = list_has_word(SURE_FIELDS, name);
        is_sure |= is_sure_field;
        known += is_sure_field || list_has_word(USUAL_FIELDS, name);
        has_address |= span_equals(name, SPAN("From")) && span_find(line, SPAN("@")) < line.size;
        if ((is_sure && known >= 2) || (has_address && known >= 3)) {
            return true;
        }
    }
    return false;
}

static enum bid probe(const struct sample *sample)
{
    struct mail_framing framing = framing_of(sample->head, sample->extension);
    struct span head = span_from(sample->head, framing.start);
    if (!framing.is_mailbox && !mail_field_name(head).size) {
        return BID_NONE;
    }
    struct span extension = span_of_string(sample->extension);
    if (framing.has_count) {
        return span_equals(extension, SPAN("emlx")) ? BID_LIKELY : BID_NONE;
    }
    bool is_mail = framing.is_mailbox || list_has_word(MESSAGE_EXTENSIONS, extension) ||
                   reads_as_header(head, framing.line_end);
    return is_mail ? BID_LIKELY : BID_NONE;
}

static void describe_field(struct context *context, const char *property, struct span value)
{
    struct buffer decoded = {0};
    mail_add_decoded(context, value, &decoded);
    property_text(context, property, buffer_span(&decoded));
    buffer_free(&decoded);
}

static void describe_message(const struct mail_walk *walk)
{
    static const struct {
        enum mail_field field;
        const char *property;
    } texts[] = {
        {MAIL_FIELD_SUBJECT, "metadata.title"},
        {MAIL_FIELD_FROM, "metadata.author"},
        {MAIL_FIELD_TO, "mail.to"},
        {MAIL_FIELD_ID, "mail.message_id"},
        {MAIL_FIELD_MAILER, "metadata.software"},
        {MAIL_FIELD_AGENT, "metadata.software"},
    };
    struct context *context = walk->scanner.context;
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        describe_field(context, texts[index].property, mail_header_value(walk->header, texts[index].field));
    }
    struct span from = mail_header_value(walk->header, MAIL_FIELD_FROM);
    struct span bracketed = from;
    span_take_until(&bracketed, SPAN("<"));
    property_text(context, "mail.from",
                  bracketed.size ? span_take_until(&bracketed, SPAN(">"))
                                 : span_take_until(&from, SPAN("(")));
    if (walk->has_date) {
        mail_date_describe(context, "metadata.created", walk->date);
    } else {
        property_text(context, "metadata.created", mail_header_value(walk->header, MAIL_FIELD_DATE));
    }
}

static struct mail_stop read_message_header(struct mail_walk *walk)
{
    uint64_t start = walk->scanner.lines.file.offset;
    struct mail_stop stop = mail_read_header(walk);
    struct span date = mail_header_value(walk->header, MAIL_FIELD_DATE);
    walk->has_date = mail_date_read(date, &walk->date);
    if (!date.size || !mail_header_value(walk->header, MAIL_FIELD_FROM).size) {
        mail_report(walk, MAIL_MISSING_FIELD, start, "the header has no %s field",
                    date.size ? "From" : "Date");
    }
    return stop;
}

static void identify_message(struct context *context, const struct mail_header *header, bool has_count)
{
    if (has_count) {
        identity_format(context, "EMLX", "message/x-emlx");
        identity_puid(context, "fmt/2055");
    } else if (list_has_word("mht mhtml", span_of_string(context->extension))) {
        identity_format(context, "MHTML", "message/rfc822");
        identity_puid(context, "x-fmt/429");
    } else if (mail_header_value(header, MAIL_FIELD_VERSION).size) {
        identity_version(context, "1.0");
        identity_puid(context, "fmt/950");
    } else {
        identity_puid(context, "fmt/278");
    }
}

static void read_single_message(struct mail_walk *walk, const struct mail_framing *framing)
{
    struct context *context = walk->scanner.context;
    struct mail_lines *lines = &walk->scanner.lines;
    if (framing->has_count && framing->count > reader_remaining(&lines->file)) {
        mail_report(walk, MAIL_CUT_SHORT, lines->file.end, "the message has %s of its %s bytes",
                    GROUPED(reader_remaining(&lines->file)), GROUPED(framing->count));
    } else if (framing->has_count) {
        lines->file = reader_slice(&lines->file, framing->start, framing->count);
    }
    if (!mail_field_name(reader_peek(&lines->file, KIB)).size) {
        mail_report(walk, MAIL_NO_HEADER, lines->file.offset, "the first line is no header field");
        return;
    }
    struct mail_stop stop = read_message_header(walk);
    identify_message(context, walk->header, framing->has_count);
    describe_message(walk);
    mail_read_body(walk, stop);
    if ((lines->is_inside_line || stop.kind == MAIL_STOP_END) && !walk->has_sure_end && !framing->has_count &&
        !error_count(context)) {
        mail_report(walk, MAIL_NO_FINAL_LINE_END, lines->file.end, "the file ends %s",
                    lines->is_inside_line ? "inside a line" : "with the header");
    }
    property_unsigned(context, "mail.messages", 1);
}

static void widen(struct date_range *range, int64_t seconds)
{
    range->first = range->is_known && range->first < seconds ? range->first : seconds;
    range->last = range->is_known && range->last > seconds ? range->last : seconds;
    range->is_known = true;
}

static void read_mailbox(struct mail_walk *walk)
{
    struct context *context = walk->scanner.context;
    struct mail_lines *lines = &walk->scanner.lines;
    identity_format(context, "mbox", "application/mbox");
    identity_puid(context, "fmt/720");
    struct date_range dates = {0};
    struct mail_stop stop = {.kind = MAIL_STOP_MESSAGE};
    bool has_body = false;
    struct mail_scanner start = walk->scanner;
    start.is_mailbox = false;
    while (stop.kind == MAIL_STOP_MESSAGE && !context_stopped(context)) {
        struct mail_line separator = mail_peek_line(lines);
        walk->lacks_parts_by_design = span_starts_with(separator.text, SPAN("From ???@???"));
        walk->number++;
        OUTLINE(context, separator.offset, separator.size, "start of message %s", GROUPED(walk->number));
        mail_consume_line(lines, &separator);
        stop = read_message_header(walk);
        has_body = stop.kind == MAIL_STOP_NONE;
        if (walk->has_date) {
            widen(&dates, walk->date.seconds);
        }
        stop = mail_read_body(walk, stop);
    }
    if (!walk->has_sure_end && (lines->is_inside_line || !has_body)) {
        mail_report(walk, MAIL_CUT_SHORT, lines->file.end, "the file ends inside a %s",
                    has_body ? "line" : "header");
    }
    /* Many a folder of mail has each message in a mailbox of its own. */
    if (walk->number == 1) {
        uint64_t stray = NO_OFFSET;
        mail_scan_header(&start, walk->header, &stray);
        describe_message(walk);
    }
    property_unsigned(context, "mail.messages", walk->number);
    if (dates.is_known) {
        mail_date_describe(context, "mail.first_date", (struct mail_date){dates.first, 0, true});
        mail_date_describe(context, "mail.last_date", (struct mail_date){dates.last, 0, true});
    }
}

static void validate(struct context *context, struct reader *file)
{
    struct unpacking unpacking;
    if (!unpacking_begin(&unpacking, context)) {
        return;
    }
    struct mail_framing framing = framing_of(reader_peek(file, PROBE_HEAD_SIZE), context->extension);
    reader_skip(file, framing.start);
    struct mail_header header;
    struct mail_boundary boundaries[MAIL_NESTING_LIMIT];
    struct mail_walk walk = {
        .scanner = {.context = context,
                    .lines = {*file, framing.line_end, false},
                    .is_mailbox = framing.is_mailbox,
                    .lookahead = 4 * reader_size(file),
                    .boundaries = boundaries,
                    .room = MAIL_NESTING_LIMIT},
        .header = &header,
        .unpacking = &unpacking,
    };
    if (framing.is_mailbox) {
        read_mailbox(&walk);
    } else {
        read_single_message(&walk, &framing);
    }
    zeroed_sectors_report(&walk.scanner.zeros, context, &mail_rules[MAIL_ZERO_RUN]);
    if (walk.is_encrypted) {
        finding(context, &mail_rules[MAIL_ENCRYPTED], NO_OFFSET, "the file holds an encrypted message");
    }
    property_boolean(context, "document.encrypted", walk.is_encrypted);
    property_unsigned(context, "mail.parts", walk.parts);
    property_unsigned(context, "mail.attachments", walk.attachments);
}

const struct module mail_module = {
    .name = "mail",
    .version = "1",
    .format = "EML",
    .summary =
        "The headers, MIME parts and transfer encodings of a message or a mailbox; cuts and zeroed sectors. "
        "Attachments are members.",
    .mime_types = "message/rfc822 application/mbox message/x-emlx",
    .extensions = MESSAGE_EXTENSIONS " " MAILBOX_EXTENSIONS " msg txt",
    .implied_by = "eml",
    .signatures = "the header fields of a message, or the From line of a mailbox",
    .specifications = "RFC 5322; RFC 2045; RFC 2046; RFC 2047; RFC 2231; RFC 4155",
    .rules = &mail_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = validate,
};
