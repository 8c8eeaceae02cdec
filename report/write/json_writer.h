/* Writes JSON without white space, and keeps track of commas and nesting. A writer owns nothing: start with
 * `struct json_writer json = {.output = &buffer};`. The buffer may be flushed between any two calls. After a
 * whole value, the writer is ready for the next one.
 *
 * `name` is the member's name inside an object, and NULL in an array or at the top. */
#ifndef ASSAY_REPORT_WRITE_JSON_WRITER_H
#define ASSAY_REPORT_WRITE_JSON_WRITER_H

#include "io/base/string_list.h"

/* Callers bound their own nesting below this. */
#define JSON_DEPTH_LIMIT 1024

struct json_writer {
    struct buffer *output;
    size_t depth;
    bool needs_comma;
    bool wants_line_end;
    uint8_t is_array[JSON_DEPTH_LIMIT / 8]; /* a bit for each open level */
};

void json_begin_object(struct json_writer *json, const char *name);
void json_begin_array(struct json_writer *json, const char *name);

/* Closes the innermost object or array. */
void json_end(struct json_writer *json);

/* The same, and ends the line, as JSON Lines needs. */
void json_end_line(struct json_writer *json);

/* What comes next starts on a new line, after its comma. */
void json_break_line(struct json_writer *json);

void json_null(struct json_writer *json, const char *name);
void json_boolean(struct json_writer *json, const char *name, bool value);
void json_integer(struct json_writer *json, const char *name, int64_t value);
void json_unsigned(struct json_writer *json, const char *name, uint64_t value);

/* As "%.*g" with so many significant digits, or "%.*f" with so many decimals. Null unless it is finite. */
void json_real(struct json_writer *json, const char *name, double value, int digits);
void json_fixed(struct json_writer *json, const char *name, double value, int decimals);

/* Any bytes, escaped as by escape_as_json(). */
void json_text(struct json_writer *json, const char *name, struct span text);
void json_string(struct json_writer *json, const char *name, const char *text);

/* Null if the text is NULL or empty. */
void json_string_or_null(struct json_writer *json, const char *name, const char *text);

void json_hex(struct json_writer *json, const char *name, struct span bytes);

/* A member, and where the path is not UTF-8 a second one, NAME_base64. */
void json_path(struct json_writer *json, const char *name, struct span path);

/* Arrays of strings: of a list that is separated by spaces, which may be NULL, and of a string list. */
void json_words(struct json_writer *json, const char *name, const char *words);
void json_strings(struct json_writer *json, const char *name, const struct string_list *list);

/* A value that is JSON already, such as a stored one. */
void json_verbatim(struct json_writer *json, const char *name, struct span value);

/* The members of such an object, into the open one. */
void json_verbatim_members(struct json_writer *json, struct span object);

#endif
