/* A document's IDs and the references to them, kept as 64-bit hashes. A zeroed struct is an empty set; its
 * table comes from the arena. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_IDS_H
#define ASSAY_PARSERS_SHARED_MARKUP_IDS_H

#include "parsers/core/context.h"

#define MARKUP_ID_LIMIT 3000000

struct markup_id;

struct markup_ids {
    struct markup_id *slots;
    size_t capacity;
    size_t count;
    uint64_t multiplier;
    struct buffer names; /* of the first references that came before their IDs */
    bool is_full;        /* past MARKUP_ID_LIMIT: no more are kept, and none dangles */
};

struct markup_dangling {
    uint64_t count;
    uint64_t line;    /* of the first */
    const char *name; /* of the first, or "..." if it was not kept */
};

/* Returns false if the ID was declared before. */
bool markup_ids_declare(struct markup_ids *ids, struct context *context, struct span name);
void markup_ids_refer(struct markup_ids *ids, struct context *context, struct span name, uint64_t line);

/* The names that were referred to and never declared. */
struct markup_dangling markup_ids_dangling(const struct markup_ids *ids);

void markup_ids_free(struct markup_ids *ids, struct context *context);

#endif
