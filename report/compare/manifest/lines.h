/* A manifest's text, line by line, however it was saved: the one place that knows of byte-order marks,
 * character sets and line ends. Text with no mark and no named character set is passed on as it is, since
 * names are bytes. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_LINES_H
#define ASSAY_REPORT_COMPARE_MANIFEST_LINES_H

#include "io/base/buffer.h"
#include "io/base/messages.h"

#include <iconv.h>
#include <stdio.h>

#define LONGEST_LINE MIB

struct lines {
    FILE *stream;
    bool has_mark;        /* a byte-order mark */
    bool keeps_marks;     /* at the start of later lines, where they may belong to a name */
    const char *encoding; /* that is converted to UTF-8, or NULL */
    iconv_t converter;
    struct buffer raw;
    struct buffer text;
    size_t position;
    uint8_t line_end;
    bool has_ended;
    uint64_t number;     /* of the line that was given last */
    struct buffer error; /* why the text ended early; empty if it did not */
};

bool encoding_is_known(const char *name);

/* For the value of --encoding, which may be NULL. */
bool encoding_check(const char *name, struct messages *messages);

/* Borrows the stream. `encoding` is a known one or NULL; a byte-order mark overrules it. */
void lines_open(struct lines *lines, FILE *stream, const char *encoding);
void lines_close(struct lines *lines);

/* The line comes without its end, and is valid until the next call. */
bool lines_next(struct lines *lines, struct span *line);

/* For looking ahead: splits the next line off `*text`, which starts as lines_ahead(). */
struct span lines_ahead(const struct lines *lines);
struct span lines_split(const struct lines *lines, struct span *text);

/* Instead of lines: the next piece of the text, or nothing at its end. */
struct span lines_next_block(struct lines *lines);

#endif
