/* Declares the properties that parsers may set. Policies check their fields against these tables, the tests
 * check the parsers against them, and docs/properties.md is made from them. A folder's properties.c defines
 * NAME_property_table with the names that are its own; those that formats share stand in vocabulary.c. */
#ifndef ASSAY_PARSERS_CORE_PROPERTY_TABLE_H
#define ASSAY_PARSERS_CORE_PROPERTY_TABLE_H

#include "io/base/span.h"

enum property_type {
    PROPERTY_INTEGER,
    PROPERTY_REAL,
    PROPERTY_BOOLEAN,
    PROPERTY_TEXT,
    PROPERTY_INTEGER_LIST,
    PROPERTY_TEXT_LIST
};

struct property_definition {
    const char *name; /* stable for good; in a numbered group, N stands for the number: "track.N.type" */
    enum property_type type;
    const char *meaning; /* a sentence; values and other names stand in `backquotes` */
};

struct property_table {
    const char *title;
    const char *note; /* what holds for all of them; or NULL */
    const struct property_definition *definitions;
    size_t count;
    bool is_also_per_track; /* each name may also follow "track.N." */
};

/* The names that formats share. Ends in NULL. */
extern const struct property_table *const vocabulary_tables[];

const char *property_type_name(enum property_type type);

/* The definition of a name such as "track.2.audio.codec"; or NULL. */
const struct property_definition *property_table_find(const struct property_table *table, struct span name);

/* If the name starts with "GROUP.NUMBER.", moves past that. */
bool property_take_group(struct span *name, struct span group, uint64_t *number);

#endif
