#include "parsers/formats/mail/encoding.h"

#include "io/base/unicode.h"

#define DIGIT_BITS 6

/* The compiler turns these into the processor's vectors, where it has any. */
typedef uint8_t byte_vector __attribute__((vector_size(16)));

enum mail_encoding mail_encoding_named(struct span name)
{
    if (span_equals_any_case(name, SPAN("base64"))) {
        return MAIL_ENCODING_BASE64;
    }
    if (span_equals_any_case(name, SPAN("quoted-printable"))) {
        return MAIL_ENCODING_QUOTED;
    }
    if (span_equals_any_case(name, SPAN("binary"))) {
        return MAIL_ENCODING_BINARY;
    }
    return !name.size || list_has_word("7bit 8bit 7-bit 8-bit", name) ? MAIL_ENCODING_TEXT
                                                                      : MAIL_ENCODING_UNKNOWN;
}

/* RFC 2045, table 1; or -1. */
static int digit_value(uint8_t byte)
{
    if (markup_is_letter(byte)) {
        return byte <= 'Z' ? byte - 'A' : byte - 'a' + 26;
    }
    if (ascii_is_digit(byte)) {
        return byte - '0' + 52;
    }
    if (byte == '+') {
        return 62;
    }
    return byte == '/' ? 63 : -1;
}

static inline byte_vector foreign_bytes(const uint8_t *data)
{
    byte_vector bytes;
    memcpy(&bytes, data, sizeof bytes);
    /* The slash comes just before the digits. */
    return (byte_vector) ~(((bytes | ('a' - 'A')) - 'a' <= 'z' - 'a') | (bytes - '/' <= '9' - '/') |
                           (bytes == '+'));
}

/* False for a short text too. */
static bool is_all_digits(struct span text)
{
    if (text.size < sizeof(byte_vector)) {
        return false;
    }
    byte_vector foreign = foreign_bytes(text.data + text.size - sizeof foreign);
    for (size_t index = 0; index + sizeof foreign < text.size; index += sizeof foreign) {
        foreign |= foreign_bytes(text.data + index);
    }
    uint64_t halves[2];
    memcpy(halves, &foreign, sizeof halves);
    return (halves[0] | halves[1]) == 0;
}

static bool is_whole_groups(struct span text)
{
    size_t length = 0;
    while (length < text.size && (digit_value(text.data[length]) >= 0 || text.data[length] == '=')) {
        length++;
    }
    return length == text.size && length % BASE64_GROUP == 0;
}

static bool is_between_groups(const struct encoding_check *check)
{
    return (check->digits + check->pads) % BASE64_GROUP == 0;
}

static void check_characters(struct encoding_check *check, const struct mail_line *line)
{
    for (size_t index = 0; index < line->text.size && !check->fault; index++) {
        uint8_t byte = line->text.data[index];
        if (byte == '=') {
            check->pads++;
        } else if (digit_value(byte) >= 0 && (!check->pads || is_between_groups(check))) {
            /* Some programs encode a body in several runs, and pad each. */
            check->digits += check->pads;
            check->pads = 0;
            check->is_ragged |= index == 0 && !line->is_continued && check->digits % BASE64_GROUP;
            check->digits++;
        } else if (!markup_is_space(byte)) {
            check->fault = line->offset + index;
        }
    }
}

bool base64_check_line(struct encoding_check *check, const struct mail_line *line)
{
    if (check->fault || check->footer) {
        return false;
    }
    if (!check->pads && is_all_digits(line->text)) {
        check->is_ragged |= !line->is_continued && check->digits % BASE64_GROUP;
        check->digits += line->text.size;
        check->is_after_blank_line = false;
        return true;
    }
    struct span text = markup_trimmed(line->text);
    if (text.size == 0) {
        check->is_after_blank_line = check->digits > 0;
        return false;
    }
    bool may_end = check->pads || check->is_after_blank_line || span_starts_with(text, SPAN("--")) ||
                   span_starts_with(text, SPAN("__"));
    if (may_end && !line->is_continued && is_between_groups(check) && !is_whole_groups(text)) {
        check->footer = line->offset;
        return false;
    }
    check->is_after_blank_line = false;
    check_characters(check, line);
    return false;
}

static int escaped_byte(struct span digits)
{
    if (digits.size < 2 || markup_hex_digit(digits.data[0]) < 0 || markup_hex_digit(digits.data[1]) < 0) {
        return -1;
    }
    return markup_hex_digit(digits.data[0]) * 16 + markup_hex_digit(digits.data[1]);
}

void quoted_check_line(struct encoding_check *check, const struct mail_line *line)
{
    struct span text = line->text;
    check->ends_in_escape = false;
    for (const uint8_t *mark; (mark = memchr(text.data, '=', text.size));) {
        text = span_from(text, (size_t)(mark - text.data) + 1);
        if (escaped_byte(text) >= 0 || markup_trimmed(text).size == 0) {
            continue;
        }
        check->ends_in_escape = text.size == 1 && markup_hex_digit(text.data[0]) >= 0;
        if (!check->fault) {
            check->fault = line->offset + (uint64_t)(mark - line->text.data);
        }
    }
}

void mail_add_base64(struct base64_bits *bits, struct span text, struct buffer *output)
{
    uint8_t *bytes = buffer_extend(output, text.size);
    size_t size = 0;
    for (size_t index = 0; index < text.size; index++) {
        int digit = digit_value(text.data[index]);
        if (digit < 0) {
            bits->count = text.data[index] == '=' ? 0 : bits->count;
            continue;
        }
        bits->value = (bits->value & UINT8_MAX) << DIGIT_BITS | (unsigned)digit;
        bits->count += DIGIT_BITS;
        if (bits->count >= 8) {
            bits->count -= 8;
            bytes[size++] = (uint8_t)(bits->value >> bits->count);
        }
    }
    output->size -= text.size - size;
}

void mail_add_unescaped(struct span text, uint8_t mark, struct buffer *output)
{
    for (size_t index = 0; index < text.size; index++) {
        int byte = text.data[index] == mark ? escaped_byte(span_from(text, index + 1)) : -1;
        buffer_add_byte(output, byte < 0 ? text.data[index] : (uint8_t)byte);
        index += byte < 0 ? 0 : 2;
    }
}

/* A mailbox puts one more > before a line that starts with "From " after any number of them. */
static bool is_guarded(struct span text)
{
    size_t marks = 0;
    while (marks < text.size && text.data[marks] == '>') {
        marks++;
    }
    return marks && span_starts_with(span_from(text, marks), SPAN("From "));
}

static void decode_line(struct body_flow *body, const struct mail_line *line)
{
    struct span end = span_of(line->text.data + line->text.size, line->size - line->text.size);
    struct span text =
        span_from(line->text, body->is_in_mailbox && !line->is_continued && is_guarded(line->text));
    if (body->encoding == MAIL_ENCODING_BASE64) {
        mail_add_base64(&body->bits, text, &body->decoded);
        return;
    }
    if (body->encoding != MAIL_ENCODING_QUOTED) {
        buffer_append(&body->decoded, text);
        buffer_append(&body->decoded, end);
        return;
    }
    while (end.size && text.size && markup_is_space(text.data[text.size - 1])) {
        text.size--;
    }
    bool is_soft_break = text.size && text.data[text.size - 1] == '=';
    mail_add_unescaped(span_first(text, text.size - is_soft_break), '=', &body->decoded);
    buffer_append(&body->decoded, is_soft_break ? SPAN("") : end);
}

static struct span produce_body(struct flow *flow)
{
    struct body_flow *body = (struct body_flow *)flow;
    body->decoded.size = 0;
    for (struct mail_line line;
         body->decoded.size < MAIL_PIECE_SIZE && (line = mail_peek_line(&body->lines)).size;) {
        decode_line(body, &line);
        mail_consume_line(&body->lines, &line);
    }
    return buffer_span(&body->decoded);
}

struct flow *body_flow_open(struct body_flow *body)
{
    body->flow.produce = produce_body;
    return &body->flow;
}

void body_flow_close(struct body_flow *body)
{
    flow_free(&body->flow);
    buffer_free(&body->decoded);
}
