/* Text for people: colour where it is wanted, and names that cannot act on a terminal. */
#ifndef ASSAY_REPORT_WRITE_STYLE_H
#define ASSAY_REPORT_WRITE_STYLE_H

#include "io/base/buffer.h"
#include "parsers/core/rule.h"

#include <stdio.h>

enum tone {
    TONE_PLAIN,
    TONE_HEADING,
    TONE_FAINT,
    TONE_GOOD,
    TONE_DOUBTFUL,
    TONE_BAD
};

/* Whether the stream is a terminal that shows colour, and NO_COLOR does not forbid it. */
bool style_wants_colour(FILE *stream);

enum tone status_tone(enum status status);
enum tone effect_tone(enum effect effect);

/* Appends the text, escaped for display. */
void style_add(struct buffer *output, bool colour, enum tone tone, struct span text);

/* Writes the buffer out, and empties it. */
void buffer_flush(struct buffer *buffer, FILE *stream);

#endif
