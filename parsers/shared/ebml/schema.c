#include "parsers/shared/ebml/schema.h"

#define LEVEL_LIMIT 16
#define GOLDEN_RATIO 0x9E3779B1U
#define GLOBAL_BIT (UINT64_C(1) << 63)

#define BASIC (EBML_OPTIONAL | EBML_EXPECTED)

/* RFC 8794, 11.2 and 11.3. A document type sets its own bounds on the lengths of ids and sizes. */
static const struct ebml_definition common[EBML_COMMON_DEFINITIONS] = {
    EBML_ELEMENT(0, "EBML", EBML_ID_HEADER, MASTER, EBML_ANY),
    EBML_ELEMENT(1, "EBMLVersion", EBML_ID_VERSION, UNSIGNED, BASIC | EBML_NOT_ZERO, .fallback = 1),
    EBML_ELEMENT(1, "EBMLReadVersion", EBML_ID_READ_VERSION, UNSIGNED, BASIC | EBML_BOUNDED, .least = 1,
                 .most = 1, .fallback = 1),
    EBML_ELEMENT(1, "EBMLMaxIDLength", EBML_ID_MAX_ID_LENGTH, UNSIGNED, BASIC, .fallback = 4),
    EBML_ELEMENT(1, "EBMLMaxSizeLength", EBML_ID_MAX_SIZE_LENGTH, UNSIGNED, BASIC, .fallback = 8),
    EBML_ELEMENT(1, "DocType", EBML_ID_DOCTYPE, ASCII, EBML_ONE | EBML_NOT_ZERO),
    EBML_ELEMENT(1, "DocTypeVersion", EBML_ID_DOCTYPE_VERSION, UNSIGNED, BASIC | EBML_NOT_ZERO,
                 .fallback = 1),
    EBML_ELEMENT(1, "DocTypeReadVersion", EBML_ID_DOCTYPE_READ_VERSION, UNSIGNED, BASIC | EBML_NOT_ZERO,
                 .fallback = 1),
    EBML_ELEMENT(1, "DocTypeExtension", 0x4281, MASTER, EBML_ANY),
    EBML_ELEMENT(2, "DocTypeExtensionName", 0x4283, ASCII, EBML_ONE | EBML_NOT_ZERO),
    EBML_ELEMENT(2, "DocTypeExtensionVersion", 0x4284, UNSIGNED, EBML_ONE | EBML_NOT_ZERO),
    EBML_ELEMENT(0, "Void", EBML_ID_VOID, BINARY, EBML_GLOBAL),
    EBML_ELEMENT(0, "CRC-32", EBML_ID_CRC, BINARY, EBML_GLOBAL | EBML_OPTIONAL, .length = 4),
};

static uint16_t *slot_of(struct ebml_schema *schema, uint32_t id)
{
    size_t slot = id * GOLDEN_RATIO >> (32 - EBML_INDEX_BITS);
    while (schema->slots[slot] && schema->entries[schema->slots[slot] - 1].definition->id != id) {
        slot = (slot + 1) % COUNT_OF(schema->slots);
    }
    return &schema->slots[slot];
}

static void add_all(struct ebml_schema *schema, const struct ebml_definition *definitions, size_t count)
{
    struct ebml_entry root = {0};
    struct ebml_entry *path[LEVEL_LIMIT] = {&root};
    for (const struct ebml_definition *definition = definitions; definition < definitions + count;
         definition++) {
        struct ebml_entry *entry = &schema->entries[schema->count++];
        struct ebml_entry *parent = path[definition->level];
        entry->definition = definition;
        entry->parent = definition->level ? parent : NULL;
        if (definition->flags & EBML_GLOBAL) {
            entry->bit = definition->flags & EBML_OPTIONAL ? GLOBAL_BIT : 0;
        } else {
            entry->bit = UINT64_C(1) << parent->child_count++;
        }
        parent->wanted |= definition->flags & (EBML_SOME | EBML_EXPECTED) ? entry->bit : 0;
        path[definition->level + 1] = entry;
        *slot_of(schema, definition->id) = (uint16_t)schema->count;
    }
}

void ebml_schema_build(struct ebml_schema *schema, const struct ebml_definition *body, size_t count)
{
    add_all(schema, common, COUNT_OF(common));
    add_all(schema, body, count);
}

struct ebml_entry *ebml_schema_find(struct ebml_schema *schema, uint32_t id)
{
    uint16_t number = *slot_of(schema, id);
    return number ? &schema->entries[number - 1] : NULL;
}
