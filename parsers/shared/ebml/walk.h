/* Walks EBML documents (RFC 8794) once, forwards, against a schema: nesting, occurrence, values, versions and
 * every CRC-32. After damage it goes on at the next element with a four-byte id. */
#ifndef ASSAY_PARSERS_SHARED_EBML_WALK_H
#define ASSAY_PARSERS_SHARED_EBML_WALK_H

#include "parsers/shared/ebml/header.h"

#define EBML_DEPTH_LIMIT 128

struct ebml_walk;

/* A document type. It gets the elements of the body that stand in their place; the header's are the walk's.
 */
struct ebml_visitor {
    void *self;
    const struct ebml_definition *definitions;
    size_t definition_count;
    /* Returns whether the document is of this type. Of another, only the outermost lengths are checked. */
    bool (*header)(void *self, const struct ebml_header *header);
    void (*enter)(void *self, struct ebml_walk *walk, const struct ebml_element *master);
    void (*leave)(void *self, const struct ebml_element *master);
    /* Also gets elements that the schema lacks. It may read `data`, and no further. */
    void (*value)(void *self, const struct ebml_element *element);
    /* Bytes were passed over, or the file ended early. */
    void (*damage)(void *self);
};

/* Readers that the visitor has kept die when this returns. */
void ebml_walk(struct context *context, const struct reader *file, const struct ebml_visitor *visitor);

/* From enter(): visits a later sibling with this id now, if there is one at `offset`, and not when its turn
 * comes. At most three for a parent. */
bool ebml_walk_ahead(struct ebml_walk *walk, uint64_t offset, uint32_t id);

#endif
