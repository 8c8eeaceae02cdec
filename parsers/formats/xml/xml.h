/* The XML check, for modules whose formats are XML. */
#ifndef ASSAY_PARSERS_FORMATS_XML_XML_H
#define ASSAY_PARSERS_FORMATS_XML_XML_H

#include "parsers/shared/markup/prolog.h"

/* A start tag as libxml2 gives it. It lives until the callback returns. */
struct xml_element {
    const char *name;      /* local */
    const char *prefix;    /* or NULL */
    const char *namespace; /* or NULL */
    size_t depth;          /* 0 for the root */
    size_t binding_count;
    const uint8_t **bindings; /* pairs of a prefix, or NULL, and a namespace */
    size_t attribute_count;
    const uint8_t **attributes; /* for xml_attribute_at() */
};

struct xml_attribute {
    const char *name;
    const char *prefix;
    const char *namespace;
    struct span value;
};

/* Sees the document go by, once. Any function may be NULL. */
struct xml_observer {
    void *self;
    void (*start)(void *self, const struct xml_element *element);
    void (*text)(void *self, struct span text);
    void (*end)(void *self);
};

#define XML_ATTRIBUTE_FIELDS 5

static inline struct xml_attribute xml_attribute_at(const struct xml_element *element, size_t index)
{
    const uint8_t **fields = &element->attributes[index * XML_ATTRIBUTE_FIELDS];
    return (struct xml_attribute){(const char *)fields[0], (const char *)fields[1], (const char *)fields[2],
                                  span_of(fields[3], (size_t)(fields[4] - fields[3]))};
}

/* Checks a whole document, and sets the `text.` and `xml.` properties. The identity is the caller's.
 * `prolog` is that of the file's head. */
void xml_check(struct context *context, struct reader file, const struct markup_prolog *prolog,
               const struct xml_observer *observer);

/* After xml_check(): whether a fault shows the file to be a template, or other text that only a guess from
 * its first tag made XML. A cut and a lost sector are damage in any case. */
bool xml_is_other_text(const struct context *context, struct reader file, bool is_guess);

#endif
