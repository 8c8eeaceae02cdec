/* The header fields that we use, and the readers of their values. */
#ifndef ASSAY_PARSERS_FORMATS_MAIL_HEADER_H
#define ASSAY_PARSERS_FORMATS_MAIL_HEADER_H

#include "parsers/core/context.h"

#define MAIL_VALUE_LIMIT (4 * KIB)

enum mail_field {
    MAIL_FIELD_TYPE,
    MAIL_FIELD_ENCODING,
    MAIL_FIELD_DISPOSITION,
    MAIL_FIELD_DATE,
    MAIL_FIELD_FROM,
    MAIL_FIELD_TO,
    MAIL_FIELD_SUBJECT,
    MAIL_FIELD_ID,
    MAIL_FIELD_MAILER,
    MAIL_FIELD_AGENT,
    MAIL_FIELD_VERSION,
    MAIL_FIELD_COUNT
};

/* The first field of each name, unfolded and cut to the limit. */
struct mail_header {
    size_t sizes[MAIL_FIELD_COUNT];
    enum mail_field current; /* to which a folded line belongs; or MAIL_FIELD_COUNT */
    uint8_t values[MAIL_FIELD_COUNT][MAIL_VALUE_LIMIT];
};

void mail_header_clear(struct mail_header *header);
void mail_header_begin_field(struct mail_header *header, struct span name);
void mail_header_add_text(struct mail_header *header, struct span text);

/* Empty if the field is absent. */
struct span mail_header_value(const struct mail_header *header, enum mail_field field);

/* What starts the value, before any parameter or comment: "text/plain", "base64". */
struct span mail_header_token(const struct mail_header *header, enum mail_field field);

/* Appends a parameter's value, without its quotes (RFC 2045, 5.1), and joined and decoded (RFC 2231). */
void mail_add_parameter(struct context *context, struct span value, const char *name, struct buffer *output);

/* Appends the text, with its encoded words (RFC 2047) in UTF-8. */
void mail_add_decoded(struct context *context, struct span text, struct buffer *output);

#endif
