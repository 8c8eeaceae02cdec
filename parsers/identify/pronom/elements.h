/* Reading the elements that both of DROID's files have. The first error stands, and all later calls give
 * harmless values, so a caller checks once. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_ELEMENTS_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_ELEMENTS_H

#include "parsers/identify/pronom/image.h"

#include <libxml/tree.h>

struct compilation {
    struct image_draft *draft;
    struct messages *messages;
    const char *file_name;
    bool has_failed;
};

void compilation_fail(struct compilation *compilation, const xmlNode *node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The first element of that name from `node` on; or NULL. */
const xmlNode *element_from(const xmlNode *node, const char *name);

/* `parent` may be NULL. */
static inline const xmlNode *element_child(const xmlNode *parent, const char *name)
{
    return parent ? element_from(parent->children, name) : NULL;
}

#define EACH_CHILD(child, parent, name)                                 \
    for (const xmlNode *(child) = element_child(parent, name); (child); \
         (child) = element_from((child)->next, name))

/* Both are empty if there is none, and have no white space around them. */
struct span element_text(const xmlNode *node);
struct span element_attribute(const xmlNode *node, const char *name);

/* Compiles an InternalSignature, and returns its sequences. */
struct rows compile_sequences(struct compilation *compilation, const xmlNode *signature);

#endif
