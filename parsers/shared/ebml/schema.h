/* The definitions of EBML elements (RFC 8794, 11.1), and a schema's index for one walk. */
#ifndef ASSAY_PARSERS_SHARED_EBML_SCHEMA_H
#define ASSAY_PARSERS_SHARED_EBML_SCHEMA_H

#include "io/base/span.h"

/* With the header's and the global elements. A parent may have 62 kinds of children. */
#define EBML_DEFINITION_LIMIT 320
#define EBML_COMMON_DEFINITIONS 13

enum ebml_id {
    EBML_ID_HEADER = 0x1A45DFA3,
    EBML_ID_VERSION = 0x4286,
    EBML_ID_READ_VERSION = 0x42F7,
    EBML_ID_MAX_ID_LENGTH = 0x42F2,
    EBML_ID_MAX_SIZE_LENGTH = 0x42F3,
    EBML_ID_DOCTYPE = 0x4282,
    EBML_ID_DOCTYPE_VERSION = 0x4287,
    EBML_ID_DOCTYPE_READ_VERSION = 0x4285,
    EBML_ID_VOID = 0xEC,
    EBML_ID_CRC = 0xBF,
};

enum ebml_type {
    EBML_MASTER,
    EBML_UNSIGNED,
    EBML_SIGNED,
    EBML_FLOAT,
    EBML_DATE,
    EBML_ASCII,
    EBML_UTF8,
    EBML_BINARY,
};

enum ebml_flag {
    /* How often it occurs in its parent. A mandatory element that has a default may be left out. */
    EBML_ANY = 0,
    EBML_OPTIONAL = 1 << 0, /* at most once */
    EBML_SOME = 1 << 1,     /* at least once */
    EBML_ONE = EBML_OPTIONAL | EBML_SOME,
    EBML_EXPECTED = 1 << 2,  /* it has a default, but its absence is worth a note */
    EBML_RECURRING = 1 << 3, /* identical copies may follow */
    EBML_RECURSIVE = 1 << 4, /* it may stand in itself */
    EBML_UNSIZED = 1 << 5,   /* its size may be unknown */
    EBML_GLOBAL = 1 << 6,    /* it may stand anywhere */
    EBML_NOT_ZERO = 1 << 7,
    EBML_BOUNDED = 1 << 8,    /* by `least` and `most` */
    EBML_TOLERATED = 1 << 9,  /* it is mandatory, but readers do without it */
    EBML_IN_SUBSET = 1 << 10, /* for a schema's own use */
};

/* A schema lists these in the order of its tree, so that `level` tells the parent. */
struct ebml_definition {
    uint8_t level; /* 0 at the root */
    const char *name;
    uint32_t id;
    enum ebml_type type;
    unsigned flags;
    uint8_t length;  /* that its data must have; or 0 */
    uint8_t since;   /* the first version that has it; or 0 */
    uint8_t gone;    /* the first version that no longer has it; or 0 */
    double fallback; /* the value of an empty element */
    double least;
    double most;
    uint64_t meanings; /* if not 0, bit N says that the value N has one */
};

/* A row of a schema: the flags, and then any other fields by name. */
#define EBML_ELEMENT(level_, name_, id_, type_, ...)                                                \
    {                                                                                               \
        .level = (level_), .name = (name_), .id = (id_), .type = EBML_##type_, .flags = __VA_ARGS__ \
    }

struct ebml_entry {
    const struct ebml_definition *definition;
    const struct ebml_entry *parent; /* NULL at the root, and for global elements */
    uint64_t bit;                    /* its own among its parent's children */
    uint64_t wanted;                 /* the bits of the children whose absence is reported */
    unsigned child_count;
    bool is_version_reported;
};

#define EBML_INDEX_BITS 10

struct ebml_schema {
    size_t count;
    struct ebml_entry entries[EBML_DEFINITION_LIMIT];
    uint16_t slots[1 << EBML_INDEX_BITS]; /* a hash table of entry numbers, from 1 */
};

/* Indexes the header's and the global elements, and then those of the body. `schema` starts as zeros. */
void ebml_schema_build(struct ebml_schema *schema, const struct ebml_definition *body, size_t count);

/* NULL if the id is not in the schema. */
struct ebml_entry *ebml_schema_find(struct ebml_schema *schema, uint32_t id);

#endif
