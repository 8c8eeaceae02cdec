/* Manifests in XML. The document is streamed to the reader that its root calls for, and nothing that it names
 * is opened. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_XML_MANIFEST_H
#define ASSAY_REPORT_COMPARE_MANIFEST_XML_MANIFEST_H

#include "report/compare/manifest/manifest.h"

/* Valid during the call that it is passed to. */
struct manifest_element {
    const char *name;
    const char *namespace; /* or empty */
    unsigned depth;        /* 1 for the root */
    uint64_t line;
    const uint8_t **attributes; /* as libxml2 lays them out; none at the element's end */
    int attribute_count;
};

/* The names are separated by spaces. */
bool element_is_one_of(const struct manifest_element *element, const char *names);

/* By its local name; empty if it is absent. */
struct span attribute_of_element(const struct manifest_element *element, const char *name);

/* Without XML's white space at either end. */
struct span element_trim(struct span text);

struct element_reader {
    void *self;
    void (*start)(void *self, const struct manifest_element *element);
    /* `text` is what has come since the last tag. */
    void (*end)(void *self, const struct manifest_element *element, struct span text);
    void (*finish)(void *self); /* frees `self` */
};

struct element_reader mets_reader(struct manifest *manifest);
struct element_reader premis_reader(struct manifest *manifest);
struct element_reader mhl_reader(struct manifest *manifest);

#endif
