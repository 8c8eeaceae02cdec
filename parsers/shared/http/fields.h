/* Header fields, as HTTP has them (RFC 9112, 5) and WARC after it. */
#ifndef ASSAY_PARSERS_SHARED_HTTP_FIELDS_H
#define ASSAY_PARSERS_SHARED_HTTP_FIELDS_H

#include "io/base/span.h"

#define LONGEST_HEADER_LINE MIB

/* Without the blanks and line ends around it. */
struct span header_trim(struct span text);

/* Splits "Name: value". Returns false if the line has no colon. */
bool header_split(struct span line, struct span *name, struct span *value);

/* Whether the text is 1 to 18 decimal digits. */
bool header_number(struct span text, uint64_t *number);

#endif
