/* Which encoding the start of a supposed text shows. */
#ifndef ASSAY_PARSERS_FORMATS_TEXT_ENCODING_H
#define ASSAY_PARSERS_FORMATS_TEXT_ENCODING_H

#include "io/base/span.h"

#define ENCODING_SAMPLE_SIZE 1024
#define EBCDIC_SPACE 0x40

struct text_encoding {
    const char
        *name; /* NULL for ASCII, UTF-8 with no mark, and their 8-bit kin: only the whole text tells which */
    const char *mark;
    size_t mark_size;
    unsigned unit;
    bool little_endian;
    bool is_ebcdic;
};

/* Less is asked of a file whose name promises text. */
const struct text_encoding *text_encoding_of(struct span head, bool is_named_as_text);

/* ASCII's equivalent of a control that text in EBCDIC uses; else 0. */
uint8_t ebcdic_control(uint8_t byte);

#endif
