/* The namespaces of a document, and where it says that their schemas are. */
#ifndef ASSAY_PARSERS_FORMATS_XML_HINTS_H
#define ASSAY_PARSERS_FORMATS_XML_HINTS_H

#include "parsers/formats/xml/xml.h"

#define XML_HINT_LIMIT 128

struct xml_hint {
    char *namespace; /* "" for none */
    char *location;  /* or NULL */
    bool is_used;    /* by an element or an attribute */
};

/* In the order in which they came, with the root's first. A zeroed struct is empty. */
struct xml_hints {
    struct xml_hint items[XML_HINT_LIMIT];
    size_t count;
    size_t last_used;
    bool is_full;
};

void xml_hints_note(struct xml_hints *hints, const struct xml_element *element);

/* Writes them as xml_schema_set_get() takes them. */
void xml_hints_write(const struct xml_hints *hints, struct buffer *key);

/* Sets xml.namespaces and xml.schema_locations. */
void xml_hints_describe(const struct xml_hints *hints, struct context *context);

void xml_hints_free(struct xml_hints *hints);

#endif
