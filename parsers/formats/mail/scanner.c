#include "parsers/formats/mail/scanner.h"

#define LOOKAHEAD_SIZE (4 * MIB)

/* RFC 2046, 5.1.1. A boundary that was too long to keep is known by its start. */
static struct mail_stop find_boundary(const struct mail_scanner *scanner, struct span text)
{
    text = markup_trimmed(text);
    for (size_t level = scanner->depth; level--;) {
        const struct mail_boundary *boundary = &scanner->boundaries[level];
        if (!span_starts_with(text, span_of(boundary->text, boundary->size))) {
            continue;
        }
        bool is_long = boundary->size == MAIL_BOUNDARY_LIMIT;
        struct span rest = span_from(text, is_long ? text.size - 2 : boundary->size);
        if (span_starts_with(rest, SPAN("--")) && !span_starts_with(rest, SPAN("---"))) {
            return (struct mail_stop){MAIL_STOP_CLOSING_BOUNDARY, level, 0};
        }
        if (rest.size == 0 || is_long) {
            return (struct mail_stop){MAIL_STOP_BOUNDARY, level, 0};
        }
    }
    return (struct mail_stop){MAIL_STOP_NONE, 0, 0};
}

/* Some mailboxes guard no "From " line, not even that of an attached patch or mailbox. Such a line belongs to
 * the open message if that one's boundary comes again, before any header declares it anew. */
static bool is_inside_open_message(struct mail_scanner *scanner)
{
    if (scanner->depth == 0) {
        return false;
    }
    const struct mail_boundary *boundary = &scanner->boundaries[0];
    struct reader file = scanner->lines.file;
    struct reader ahead =
        reader_child(&file, min_u64(reader_remaining(&file), min_u64(scanner->lookahead, LOOKAHEAD_SIZE)));
    bool is_found = reader_find(&ahead, span_of(boundary->text + 2, boundary->size - 2));
    uint64_t distance = reader_position(&ahead);
    scanner->lookahead -= distance;
    const uint8_t dashes[] = {scanner->lines.line_end, '-', '-'};
    return is_found && distance >= sizeof dashes && reader_seek(&ahead, distance - sizeof dashes) &&
           reader_accept(&ahead, span_of(dashes, sizeof dashes));
}

static bool is_at_next_message(struct mail_scanner *scanner)
{
    return mail_starts_with_separator(reader_peek(&scanner->lines.file, KIB), scanner->lines.line_end) &&
           !is_inside_open_message(scanner);
}

/* Lends and consumes the next line, unless that is a stop. */
static inline struct mail_stop next_line(struct mail_scanner *scanner, struct mail_line *line)
{
    struct mail_stop stop = {MAIL_STOP_NONE, 0, 0};
    *line = mail_peek_line(&scanner->lines);
    if (line->size == 0) {
        stop.kind = MAIL_STOP_END;
        return stop;
    }
    if (scanner->depth && span_starts_with(line->text, SPAN("--")) && !line->is_continued) {
        stop = find_boundary(scanner, line->text);
    } else if (scanner->is_mailbox && span_starts_with(line->text, SPAN("From ")) && !line->is_continued) {
        if (is_at_next_message(scanner)) {
            stop.kind = MAIL_STOP_MESSAGE;
            return stop;
        }
        *line = mail_peek_line(&scanner->lines);
    }
    mail_consume_line(&scanner->lines, line);
    return stop;
}

struct mail_stop mail_scan_header(struct mail_scanner *scanner, struct mail_header *header, uint64_t *stray)
{
    mail_header_clear(header);
    *stray = NO_OFFSET;
    for (;;) {
        struct mail_line line;
        struct mail_stop stop = next_line(scanner, &line);
        if (stop.kind != MAIL_STOP_NONE || (line.text.size == 0 && !line.is_continued)) {
            stop.end = line.offset;
            return stop;
        }
        zeroed_sectors_add(&scanner->zeros, line.text, line.offset);
        if (line.is_continued || markup_is_space(line.text.data[0])) {
            mail_header_add_text(header, line.text);
            continue;
        }
        struct span name = mail_field_name(line.text);
        mail_header_begin_field(header, name);
        if (name.size) {
            span_take_until(&line.text, SPAN(":"));
            mail_header_add_text(header, line.text);
        } else if (*stray == NO_OFFSET && !scanner->lines.is_inside_line &&
                   !span_starts_with(span_from(line.text, line.text.data[0] == '>'), SPAN("From "))) {
            *stray = line.offset;
        }
    }
}

struct mail_stop mail_scan_body(struct mail_scanner *scanner, enum mail_encoding encoding,
                                struct encoding_check *check)
{
    /* The line end before a boundary belongs to it, as does the empty line after a mailbox's message. */
    uint64_t text_end = scanner->lines.file.offset;
    bool is_after_empty_line = false;
    for (;;) {
        struct mail_line line;
        struct mail_stop stop = next_line(scanner, &line);
        if (stop.kind != MAIL_STOP_NONE) {
            bool is_boundary = stop.kind != MAIL_STOP_END && stop.kind != MAIL_STOP_MESSAGE;
            stop.end = is_boundary || (scanner->is_mailbox && is_after_empty_line) ? text_end : line.offset;
            return stop;
        }
        text_end = line.offset + line.text.size;
        is_after_empty_line = line.text.size == 0;
        if (encoding == MAIL_ENCODING_BINARY ||
            (encoding == MAIL_ENCODING_BASE64 && base64_check_line(check, &line))) {
            continue;
        }
        if (encoding == MAIL_ENCODING_QUOTED) {
            quoted_check_line(check, &line);
        }
        zeroed_sectors_add(&scanner->zeros, line.text, line.offset);
    }
}
