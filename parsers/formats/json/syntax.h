/* The grammar of JSON (RFC 8259), with the additions that common programs write. It reads a series of values,
 * stops at the first fault, and judges nothing. */
#ifndef ASSAY_PARSERS_FORMATS_JSON_SYNTAX_H
#define ASSAY_PARSERS_FORMATS_JSON_SYNTAX_H

#include "parsers/shared/markup/text.h"

#define JSON_DEPTH_LIMIT (128 * KIB)
#define JSON_END (-1)

struct json_syntax {
    const char *root; /* the kind of the first value */
    uint64_t records;
    uint64_t values;      /* that are whole, at any depth */
    size_t depth;         /* the greatest */
    bool has_long_record; /* one of several lines */
    bool is_too_deep;
    const char *addition; /* the first that was met; or NULL */
    uint64_t addition_line;

    const char *expected; /* NULL if there is no fault */
    int found;            /* a byte, or JSON_END */
    uint64_t position;    /* of that byte */
    uint64_t line;
};

void json_read(struct markup_text *text, struct json_syntax *syntax);

#endif
