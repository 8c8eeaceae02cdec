/* Walks the tags of a small XML text in UTF-8, without copying, for those who only pick values out of it. It
 * matches end tags with start tags, but is no full check of well-formedness. All spans lie in the text. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_TAGS_H
#define ASSAY_PARSERS_SHARED_MARKUP_TAGS_H

#include "io/base/span.h"

#define TAG_DEPTH_LIMIT 128
#define TAG_ATTRIBUTES_KEPT 32

struct tag_name {
    struct span whole;
    struct span prefix;
    struct span local;
};

struct tag_attribute {
    struct tag_name name;
    struct span value; /* as written */
};

enum tag_token {
    TAG_NONE, /* the end of the text, or a fault */
    TAG_START,
    TAG_END, /* an empty element has one too */
    TAG_TEXT,
    TAG_SECTION, /* CDATA */
};

struct tag_walk {
    struct span rest;
    const char *fault; /* what is wrong with the XML, or NULL */
    bool is_too_deep;
    bool is_empty_element;
    bool has_ended_element;
    size_t depth;           /* of the element that starts, ends or holds the text; 1 for the root */
    struct span text;       /* of TAG_TEXT, without its leading white space; or of TAG_SECTION */
    struct tag_name name;   /* these describe the last start tag */
    struct span attributes; /* for tag_next_attribute() */
    size_t kept_count;
    struct tag_attribute kept[TAG_ATTRIBUTES_KEPT];
    struct span open_names[TAG_DEPTH_LIMIT];
};

void tag_walk_begin(struct tag_walk *walk, struct span text);
enum tag_token tag_walk_next(struct tag_walk *walk);

/* Passes over all but start tags. */
bool tag_walk_to_start(struct tag_walk *walk);

static inline bool tag_is(const struct tag_walk *walk, struct span local_name)
{
    return span_equals(walk->name.local, local_name);
}

/* The value of the last start tag's attribute, as written; or empty. */
struct span tag_value(const struct tag_walk *walk, struct span local_name);

/* Leaves `rest` as it was, but for white space, unless a whole attribute comes next. */
bool tag_next_attribute(struct span *rest, struct tag_attribute *attribute);

/* Copies a value with its references resolved, and returns its length, which is at most `capacity`. */
size_t tag_unescape(struct span value, uint8_t *output, size_t capacity);

#endif
