/* Fills in the named parts of this folder's .html files. Text is always escaped, so no value becomes markup.
 *
 *   <!-- part NAME -->      a line that starts a part
 *   {name}                  text, or a number as 1,234
 *   {name:raw}              a number as 1234; also :bytes, :percent (of hundredths), and :one|many for a
 * plural
 *   {?name} ... {/name}     only if the value is not 0 or empty; {!name} for the opposite
 */
#ifndef ASSAY_REPORT_EXPORT_HTML_TEMPLATE_H
#define ASSAY_REPORT_EXPORT_HTML_TEMPLATE_H

#include "io/base/buffer.h"
#include "io/base/map.h"

enum value_kind {
    VALUE_NUMBER,
    VALUE_TEXT,   /* untrusted bytes; of more than 1,024, the middle is left out */
    VALUE_MARKUP, /* what a template has given, or one of our own files */
};

struct value {
    const char *name;
    enum value_kind kind;
    struct span text;
    uint64_t number;
};

#define NUMBER(key, count) ((struct value){.name = (key), .kind = VALUE_NUMBER, .number = (uint64_t)(count)})
#define TEXT(key, bytes) ((struct value){.name = (key), .kind = VALUE_TEXT, .text = (bytes)})
#define STRING(key, string) TEXT(key, span_of_string(string))
#define MARKUP(key, bytes) ((struct value){.name = (key), .kind = VALUE_MARKUP, .text = (bytes)})

/* Adds a file's parts to a map of spans, which borrow from the file. */
void template_learn(struct map *parts, const char *file);

/* `values` ends with one that has no name. Returns false if the part asks for a value that is not there. */
bool template_fill(struct buffer *output, struct span part, const struct value *values);

#endif
