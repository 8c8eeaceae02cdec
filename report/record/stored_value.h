/* Typed access to what we store as JSON: properties, profiles, policy outcomes, a scan's options. Nothing
 * else reads JSON back. Values borrow the stored text. It must be ours, without white space: other text gives
 * no sense, but is safe. */
#ifndef ASSAY_REPORT_RECORD_STORED_VALUE_H
#define ASSAY_REPORT_RECORD_STORED_VALUE_H

#include "io/base/buffer.h"

/* A zeroed one is absent. */
struct stored_value {
    struct span json; /* for json_verbatim() */
};

enum stored_type {
    STORED_ABSENT, /* or null */
    STORED_BOOLEAN,
    STORED_INTEGER,
    STORED_REAL,
    STORED_TEXT,
    STORED_LIST,
    STORED_OBJECT
};

/* A place in a list or an object. */
struct value_cursor {
    struct span rest;
    bool is_single;
};

static inline struct stored_value value_from_json(struct span json)
{
    return (struct stored_value){json};
}

enum stored_type value_type(struct stored_value value);
bool value_exists(struct stored_value value);

/* These give false or 0 for a value of another type. A real number loses its fraction, and a number that is
 * out of range becomes the nearest that is in it. */
bool value_boolean(struct stored_value value);
int64_t value_integer(struct stored_value value);
uint64_t value_unsigned(struct stored_value value);
double value_real(struct stored_value value);

/* Whether the value is this text; and whether it is, or is a list that holds it. */
bool value_is(struct stored_value value, const char *text);
bool value_holds(struct stored_value value, const char *text);

/* Appends any value as plain text, with ", " between a list's items, and nothing if it is absent. */
void value_add_text(struct buffer *text, struct stored_value value);

/* The same in place of the buffer's content, which it returns. */
const char *value_string(struct buffer *text, struct stored_value value);

/* A list's items in turn. Any other value counts as a list of itself, and an absent one as empty. */
struct value_cursor value_items(struct stored_value list);
bool value_next_item(struct value_cursor *cursor, struct stored_value *item);

/* An object's members in turn. Our names hold nothing that JSON escapes; those of a loaded module may, so
 * use value_add_name() to show one. */
struct value_cursor value_members(struct stored_value object);
bool value_next_member(struct value_cursor *cursor, struct span *name, struct stored_value *value);
void value_add_name(struct buffer *text, struct span name);

struct stored_value value_member(struct stored_value object, const char *name);

#endif
