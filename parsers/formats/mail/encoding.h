/* The transfer encodings of RFC 2045, 6: their checks, which decode nothing, and their decoders. */
#ifndef ASSAY_PARSERS_FORMATS_MAIL_ENCODING_H
#define ASSAY_PARSERS_FORMATS_MAIL_ENCODING_H

#include "parsers/formats/mail/lines.h"
#include "parsers/shared/container/flow.h"

#define BASE64_GROUP 4

enum mail_encoding {
    MAIL_ENCODING_TEXT,
    MAIL_ENCODING_BINARY,
    MAIL_ENCODING_BASE64,
    MAIL_ENCODING_QUOTED,
    MAIL_ENCODING_UNKNOWN
};

enum mail_encoding mail_encoding_named(struct span name);

/* What the lines of a body have shown. An offset is 0 until there is such a place. */
struct encoding_check {
    uint64_t fault;  /* a foreign character in base64, or a stray equals sign in quoted-printable */
    uint64_t footer; /* text after the end of base64, as mailing lists add */
    uint64_t digits;
    uint64_t pads;
    bool is_ragged; /* a line before the last ended inside a group of four digits */
    bool is_after_blank_line;
    bool ends_in_escape;
};

/* Returns whether the line is nothing but digits. */
bool base64_check_line(struct encoding_check *check, const struct mail_line *line);
void quoted_check_line(struct encoding_check *check, const struct mail_line *line);

struct base64_bits {
    unsigned value;
    unsigned count;
};

/* Both append what the text stands for. An escape is `mark` and two hexadecimal digits. */
void mail_add_base64(struct base64_bits *bits, struct span text, struct buffer *output);
void mail_add_unescaped(struct span text, uint8_t mark, struct buffer *output);

/* The content of a body. Set `lines`, `encoding` and `is_in_mailbox`, and zero the rest. */
struct body_flow {
    struct flow flow;
    struct mail_lines lines;
    enum mail_encoding encoding;
    bool is_in_mailbox;
    struct base64_bits bits;
    struct buffer decoded;
};

struct flow *body_flow_open(struct body_flow *body);
void body_flow_close(struct body_flow *body);

#endif
