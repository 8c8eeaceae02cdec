/* The lines of mail, and what the first bytes of one can tell. */
#ifndef ASSAY_PARSERS_FORMATS_MAIL_LINES_H
#define ASSAY_PARSERS_FORMATS_MAIL_LINES_H

#include "parsers/shared/markup/prolog.h"

/* A longer line comes in pieces. */
#define MAIL_PIECE_SIZE (8 * KIB)

struct mail_lines {
    struct reader file;
    uint8_t line_end; /* LF, or CR in files from the classic Mac OS */
    bool is_inside_line;
};

/* It dies at the next read. */
struct mail_line {
    struct span text; /* without its end */
    size_t size;      /* with it; 0 at the end of the file */
    uint64_t offset;
    bool is_continued; /* it is not the first piece of its line */
};

uint8_t mail_line_end_of(struct span head);

struct mail_line mail_peek_line(struct mail_lines *lines);

static inline void mail_consume_line(struct mail_lines *lines, const struct mail_line *line)
{
    reader_skip(&lines->file, line->size);
    lines->is_inside_line = line->size == line->text.size;
}

/* The name of the header field that starts the text; empty if none does. */
struct span mail_field_name(struct span text);

/* Whether the text starts with the line that starts a message in a mailbox, and a header field after that. */
bool mail_starts_with_separator(struct span text, uint8_t line_end);

#endif
