/* Untrusted bytes made safe to show. Each function appends to a buffer. */
#ifndef ASSAY_IO_BASE_ESCAPE_H
#define ASSAY_IO_BASE_ESCAPE_H

#include "io/base/buffer.h"

/* For terminals and messages: controls, and bytes that are not UTF-8, become \xNN. */
void escape_for_display(struct buffer *output, struct span bytes);

/* Always UTF-8: bytes that are not UTF-8 become \xNN, and the rest is unchanged. */
void escape_to_utf8(struct buffer *output, struct span bytes);

/* A JSON string, with its quotes, of what escape_to_utf8() gives. Controls are written as \uXXXX. */
void escape_as_json(struct buffer *output, struct span bytes);

void escape_as_hex(struct buffer *output, struct span bytes);
void escape_as_base64(struct buffer *output, struct span bytes);

#endif
