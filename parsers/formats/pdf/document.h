/* One PDF file while it is examined: its table of objects, and the ways to walk from one object to another.
 * All objects are parsed before any is interpreted, so following a reference never reads the file. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_DOCUMENT_H
#define ASSAY_PARSERS_FORMATS_PDF_DOCUMENT_H

#include "parsers/core/module.h"
#include "parsers/formats/pdf/limits.h"
#include "parsers/formats/pdf/names.h"
#include "parsers/formats/pdf/rules.h"
#include "parsers/formats/pdf/value.h"

/* What an object is known to be, and which walks have passed it. */
enum pdf_mark {
    MARK_FREE = 1 << 0,
    MARK_COMPRESSED = 1 << 1,
    MARK_CONTAINER = 1 << 2, /* the cross-reference takes it for an object stream */
    MARK_PAGE_TREE = 1 << 3,
    MARK_PAGE = 1 << 4,
    MARK_CONTENTS = 1 << 5,
    MARK_RESOURCES = 1 << 6,
    MARK_RESOURCE_LIST = 1 << 7,
    MARK_RESOURCE = 1 << 8,
    MARK_FONT = 1 << 9,
    MARK_ANNOTATION = 1 << 10,
    MARK_APPEARANCE = 1 << 11,
    MARK_OUTLINE = 1 << 12,
    MARK_TREE = 1 << 13,
    MARK_ACTION = 1 << 14,
    MARK_DRAWING = 1 << 15, /* a pattern, an appearance, a glyph or a soft mask */
    MARK_DECODED = 1 << 16,
    MARK_SELF_CONTAINED = 1 << 17, /* content that leaves nothing open for the next stream */
    MARK_CONTENTS_READ = 1 << 18,
    MARK_DRAWN = 1 << 19,
    MARK_ATTACHMENT = 1 << 20,
    MARK_FORM = 1 << 21,
    MARK_WRITTEN = 1 << 22,     /* a search of the file has found it */
    MARK_LOST = 1 << 23,        /* an object stream that could not be read */
    MARK_SHOWN_ALONE = 1 << 24, /* an appearance, which inherits no graphics state */
};

struct pdf_entry {
    uint64_t offset;         /* in the file; or, if compressed, the number of its object stream */
    struct pdf_value *value; /* NULL until it is parsed */
    uint32_t number;
    uint32_t generation;
    uint32_t rank; /* of two entries with one number, the higher stands */
    uint32_t marks;
};

struct pdf_entries {
    struct pdf_entry *items;
    size_t count;
    size_t capacity;
};

/* A value that is not a reference, and the indirect object that it is or lies in (NULL in a trailer). */
struct pdf_node {
    const struct pdf_value *value;
    struct pdf_entry *owner;
};

struct pdf_nodes {
    struct pdf_node *items;
    size_t count;
    size_t capacity;
};

struct pdf_page {
    struct pdf_node node;
    struct pdf_node resources; /* its own, or inherited */
};

struct pdf_document {
    struct context *context;
    struct reader file;
    uint64_t work_left;
    const struct pdf_inventory *inventory; /* NULL in a scan */

    uint64_t header_offset;
    unsigned version; /* 17 for 1.7; 0 if unknown */
    uint64_t base;    /* what the file's offsets count from */
    uint64_t startxref;

    struct pdf_names names;
    struct pdf_pool pool;
    struct pdf_value *stack; /* the parser's */
    size_t stack_capacity;

    struct pdf_entries table;    /* by number */
    struct pdf_entry **in_order; /* those that stand in the file itself, by offset */
    size_t in_order_count;
    struct pdf_value trailer;
    unsigned section_count;
    bool has_xref_table;
    bool has_xref_stream;
    bool is_verified; /* every entry is known to point at its object */
    bool is_rebuilt;
    bool has_lost_objects; /* in an object stream that could not be read */

    struct pdf_security *security; /* NULL unless encrypted and opened */
    bool is_locked;
    struct pdf_stage *stages[PDF_STAGE_LIMIT];
    struct pdf_stage *inline_stages[PDF_STAGE_LIMIT];

    struct context *image_context; /* for other modules, while the payload is checked */

    struct pdf_node catalog;
    struct pdf_page *pages;
    size_t page_count;
    size_t page_capacity;
    struct pdf_nodes resources_left; /* those that are still to be checked */
    uint64_t font_count;
    uint64_t unembedded_font_count;
    uint64_t image_count;
};

/* A key of a dictionary, and the types that it may have: IS_NULL among them if it is optional. */
struct pdf_field {
    uint32_t key;
    unsigned types;
};

extern const struct pdf_value pdf_null;

static inline bool pdf_is(struct pdf_node node, unsigned types)
{
    return (1U << node.value->type & types) != 0;
}

static inline bool pdf_is_indirect(struct pdf_node node)
{
    return node.owner && node.owner->value == node.value;
}

static inline uint32_t pdf_name(struct pdf_node node)
{
    return pdf_is(node, IS_NAME) ? node.value->name : NAME_NONE;
}

static inline int64_t pdf_integer(struct pdf_node node, int64_t otherwise)
{
    return pdf_is(node, IS_INTEGER) ? node.value->integer : otherwise;
}

static inline bool pdf_is_true(struct pdf_node node)
{
    return pdf_is(node, IS_BOOLEAN) && node.value->integer;
}

static inline struct span pdf_string(struct pdf_node node)
{
    return pdf_is(node, IS_STRING) ? span_of(node.value->bytes, node.value->count) : SPAN("");
}

/* Of an array or a dictionary; 0 for the rest. */
static inline uint32_t pdf_count(struct pdf_node node)
{
    return pdf_is(node, IS_ARRAY | IS_DICTIONARY) ? node.value->count : 0;
}

static inline struct pdf_node pdf_nothing(void)
{
    return (struct pdf_node){&pdf_null, NULL};
}

static inline struct pdf_node pdf_node_of(struct pdf_entry *entry)
{
    return (struct pdf_node){entry->value ? entry->value : &pdf_null, entry};
}

static inline struct pdf_node pdf_trailer(const struct pdf_document *document)
{
    return (struct pdf_node){&document->trailer, NULL};
}

/* Marks an indirect object, and returns whether the mark is new. A direct one is seen as often as its owner.
 */
static inline bool pdf_first_visit(struct pdf_node node, enum pdf_mark mark)
{
    if (!pdf_is_indirect(node)) {
        return true;
    }
    bool is_first = !(node.owner->marks & mark);
    node.owner->marks |= mark;
    return is_first;
}

/* The entry that is in use under that number, or NULL. */
struct pdf_entry *pdf_find_entry(const struct pdf_document *document, uint64_t number);

/* The value of a key in a dictionary or a stream, as written; &pdf_null if there is none. */
const struct pdf_value *pdf_written(const struct pdf_value *dictionary, uint32_t key);

/* These follow references. What is absent, or asked of the wrong type, is null. */
struct pdf_node pdf_get(const struct pdf_document *document, struct pdf_node dictionary, uint32_t key);
struct pdf_node pdf_item(const struct pdf_document *document, struct pdf_node container, uint32_t index);
uint32_t pdf_get_name(const struct pdf_document *document, struct pdf_node dictionary, uint32_t key);

/* For values that may be one thing or an array of them. */
uint32_t pdf_list_count(struct pdf_node list);
struct pdf_node pdf_list_item(const struct pdf_document *document, struct pdf_node list, uint32_t index);

/* Whether it is an array of exactly `count` numbers, at most 8. */
bool pdf_is_numbers(const struct pdf_document *document, struct pdf_node array, uint32_t count);

bool pdf_nodes_add(struct pdf_document *document, struct pdf_nodes *nodes, struct pdf_node node);

/* Counts bytes against the file's allowance. Returns false, and stops the context, when that is spent. */
bool pdf_spend(struct pdf_document *document, uint64_t bytes);

/* Where findings about a node point. */
uint64_t pdf_offset_of(const struct pdf_document *document, struct pdf_node node);

/* Reports a finding whose message starts with the number of the node's object. */
void pdf_report(struct pdf_document *document, struct pdf_node node, enum pdf_rule rule, const char *format,
                ...) __attribute__((format(printf, 4, 5), cold));

/* Reports the lexer's slips, a set of enum pdf_slip. */
void pdf_report_slips(struct pdf_document *document, struct pdf_node node, unsigned slips);

/* Whether the node has one of the types. If not, reports that of `what`, as in "a page's parent". */
bool pdf_expect(struct pdf_document *document, struct pdf_node node, unsigned types, enum pdf_rule rule,
                const char *what);

/* The same for the value of a key. Returns it if it has one of the types, and else an unreadable value. */
struct pdf_node pdf_expect_key(struct pdf_document *document, struct pdf_node dictionary, uint32_t key,
                               unsigned types, enum pdf_rule rule, const char *what);

/* The same for a table of fields that ends in NAME_NONE. */
void pdf_expect_fields(struct pdf_document *document, struct pdf_node dictionary,
                       const struct pdf_field *fields, enum pdf_rule rule, const char *what);

/* Whether the key holds that name; reports it if not. */
bool pdf_expect_name(struct pdf_document *document, struct pdf_node dictionary, uint32_t key, uint32_t name,
                     enum pdf_rule rule, const char *what);

/* For "%.*s". */
#define SPAN_TEXT(span) (int)min_u64((span).size, 80), (const char *)(span).data
#define NAME_TEXT(document, id) SPAN_TEXT(pdf_name_text(&(document)->names, id))

#endif
