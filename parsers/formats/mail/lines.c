#include "parsers/formats/mail/lines.h"

#define LONGEST_FIELD_NAME 128

uint8_t mail_line_end_of(struct span head)
{
    bool has_feed = span_find(head, SPAN("\n")) < head.size;
    return !has_feed && span_find(head, SPAN("\r")) + 1 < head.size ? '\r' : '\n';
}

/* Where to end a piece of a long line, so as to split no escape of quoted-printable, and no CRLF. */
static size_t piece_size(struct span bytes)
{
    size_t size = bytes.size - (bytes.data[bytes.size - 1] == '\r');
    if (bytes.data[size - 1] == '=') {
        return size - 1;
    }
    return bytes.data[size - 2] == '=' ? size - 2 : size;
}

struct mail_line mail_peek_line(struct mail_lines *lines)
{
    struct span bytes = reader_peek(&lines->file, MAIL_PIECE_SIZE);
    struct mail_line line = {bytes, bytes.size, lines->file.offset, lines->is_inside_line};
    const uint8_t *end = memchr(bytes.data, lines->line_end, bytes.size);
    if (end) {
        line.size = (size_t)(end - bytes.data) + 1;
        line.text.size = line.size - 1 - (line.size > 1 && end[-1] == '\r');
    } else if (bytes.size == MAIL_PIECE_SIZE) {
        line.size = piece_size(bytes);
        line.text.size = line.size;
    }
    return line;
}

/* RFC 5322, 2.2; and 4.5, which allows blanks before the colon. */
struct span mail_field_name(struct span text)
{
    text = span_first(text, LONGEST_FIELD_NAME);
    size_t length = 0;
    while (length < text.size && text.data[length] > ' ' && text.data[length] <= '~' &&
           text.data[length] != ':') {
        length++;
    }
    size_t colon = length;
    while (colon < text.size && (text.data[colon] == ' ' || text.data[colon] == '\t')) {
        colon++;
    }
    return span_first(text, colon < text.size && text.data[colon] == ':' ? length : 0);
}

/* Whether it holds a time of day and a year, in any of the forms that programs write. */
static bool holds_a_date(struct span line)
{
    bool has_time = false;
    bool has_year = false;
    size_t digits = 0;
    for (size_t index = 0; index < line.size; index++) {
        has_time |= line.data[index] == ':' && digits > 0 && digits <= 2;
        digits = ascii_is_digit(line.data[index]) ? digits + 1 : 0;
        has_year |= digits == 4;
    }
    return has_time && has_year;
}

/* Many programs leave "From " in a body as it is, so the word alone is not enough. Some write no date. */
bool mail_starts_with_separator(struct span text, uint8_t line_end)
{
    if (!span_starts_with(text, SPAN("From "))) {
        return false;
    }
    struct span line = markup_trimmed(span_take_until(&text, span_of(&line_end, 1)));
    struct span sender = span_from(line, strlen("From "));
    bool is_sender_alone =
        span_find(sender, SPAN("@")) < sender.size && span_find(sender, SPAN(" ")) == sender.size;
    return (sender.size <= strlen("-") || is_sender_alone || holds_a_date(line)) &&
           (mail_field_name(text).size || span_starts_with(text, SPAN(">From ")));
}
