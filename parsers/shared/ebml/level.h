/* An open master element, and the checks on which children it has (RFC 8794, 11.1.6). */
#ifndef ASSAY_PARSERS_SHARED_EBML_LEVEL_H
#define ASSAY_PARSERS_SHARED_EBML_LEVEL_H

#include "parsers/shared/ebml/element.h"
#include "parsers/shared/ebml/tap.h"

#define EBML_RECURRING_LIMIT 4
#define EBML_AHEAD_LIMIT 3

struct ebml_level {
    struct ebml_level *parent;
    const struct ebml_entry *entry; /* NULL at the root */
    unsigned depth;
    uint64_t offset;
    uint64_t declared_end; /* may lie past the file's end; an unsized element has its parent's */
    bool is_unsized;
    bool is_damaged;
    uint64_t child_count;
    uint64_t seen; /* the children's bits */

    bool has_crc;
    uint32_t stored_crc;
    struct ebml_checksum checksum;

    struct {
        uint32_t id;
        uint32_t crc;
    } recurring[EBML_RECURRING_LIMIT];
    uint64_t ahead[EBML_AHEAD_LIMIT]; /* the offsets of children that were visited before their turn */
    size_t ahead_count;
};

/* "the file" at the root. */
const char *ebml_level_name(const struct ebml_level *level);

bool ebml_level_holds(const struct ebml_level *level, const struct ebml_entry *child);

/* Whether the element belongs to a level further out, and so ends this one if its size is unknown. */
bool ebml_level_is_ended_by(const struct ebml_level *level, const struct ebml_entry *entry);

/* Where a level of unknown size ends, by the heads of the elements in its `data`. */
uint64_t ebml_level_find_end(struct ebml_schema *schema, const struct ebml_level *level, struct reader data);

/* Counts a child that stands in its place, and sets its `is_repeat`. */
void ebml_level_count(struct context *context, struct ebml_level *level, const struct ebml_entry *entry,
                      struct ebml_element *child);

/* Compares a recurring child, by the CRC of its data, with the first of its kind. */
void ebml_level_compare_copy(struct context *context, struct ebml_level *level,
                             const struct ebml_element *child, uint32_t crc);

void ebml_level_report_absent(struct context *context, const struct ebml_schema *schema,
                              const struct ebml_level *level);

#endif
