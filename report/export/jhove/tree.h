/* A tree of named, typed values: JHOVE's properties, and the plain elements of its other descriptions. It
 * owns copies of all that it is given. A zeroed struct is an empty tree. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_TREE_H
#define ASSAY_REPORT_EXPORT_JHOVE_TREE_H

#include "io/base/buffer.h"

/* Past this, further values are dropped, and `is_cut` is set. */
#define TREE_SIZE_LIMIT (32 * MIB)

enum node_type {
    NODE_STRING,
    NODE_DATE,
    NODE_RATIONAL, /* "72/1" */
    NODE_BOOLEAN,
    NODE_SHORT,
    NODE_INTEGER,
    NODE_LONG,
    NODE_DOUBLE,
    NODE_PROPERTY,

    /* The one value of these is a JSON object of assay's properties, for report/export/jhove/standards.h. */
    NODE_NISO,
    NODE_AES,
    NODE_TEXT_MD,

    /* Outside properties. In JSON a group is an object, or with ARITY_LIST an array. */
    NODE_GROUP,
    NODE_ATTRIBUTE,
};

enum arity {
    ARITY_SCALAR,
    ARITY_ARRAY,
    ARITY_LIST,
};

/* The handlers call one thing by three names. */
enum naming {
    NAMING_TEXT,
    NAMING_XML,
    NAMING_JSON,
};

/* Nodes lie in one array, each before its children. */
struct jhove_node {
    enum node_type type;
    enum arity arity;
    size_t parent; /* 1 + its index, or 0 */
    size_t descendants;
    size_t name; /* these three are places in the tree's text */
    size_t values;
    size_t values_end;
};

struct jhove_tree {
    struct buffer nodes;
    struct buffer text;
    size_t open;         /* as `parent` */
    size_t implied_size; /* what the builder adds for values that a handler will repeat */
    bool is_cut;
};

/* Siblings, for tree_next(). */
struct jhove_nodes {
    const struct jhove_node *next;
    size_t count; /* with their descendants */
};

void tree_clear(struct jhove_tree *tree);
void tree_free(struct jhove_tree *tree);

/* An open node takes values, and then children. One that is closed with neither is dropped. */
void tree_open(struct jhove_tree *tree, const char *name, enum node_type type, enum arity arity);
void tree_value(struct jhove_tree *tree, struct span value);
void tree_value_printf(struct jhove_tree *tree, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void tree_close(struct jhove_tree *tree);

/* Text from a file: read as UTF-8 if it is that, else as Latin-1, and without the NULs at its end. */
void tree_file_text(struct jhove_tree *tree, struct span text);

/* A node with one value. tree_string() adds nothing for NULL or "". */
void tree_scalar(struct jhove_tree *tree, const char *name, enum node_type type, struct span value);
void tree_string(struct jhove_tree *tree, const char *name, const char *value);
void tree_number(struct jhove_tree *tree, const char *name, enum node_type type, uint64_t value);

static inline void tree_open_list(struct jhove_tree *tree, const char *name)
{
    tree_open(tree, name, NODE_PROPERTY, ARITY_LIST);
}

static inline void tree_open_array(struct jhove_tree *tree, const char *name)
{
    tree_open(tree, name, NODE_PROPERTY, ARITY_ARRAY);
}

static inline void tree_open_group(struct jhove_tree *tree, const char *name)
{
    tree_open(tree, name, NODE_GROUP, ARITY_SCALAR);
}

/* Moves all of `other` under the open node, and frees it. */
void tree_graft(struct jhove_tree *tree, struct jhove_tree *other);

/* What these lend lasts until the tree changes. */
struct jhove_nodes tree_roots(const struct jhove_tree *tree);
struct jhove_nodes node_children(const struct jhove_node *node);
const struct jhove_node *tree_next(struct jhove_nodes *nodes);
const char *node_name(const struct jhove_tree *tree, const struct jhove_node *node);

/* `*rest` starts as node_values(). */
struct span node_values(const struct jhove_tree *tree, const struct jhove_node *node);
bool next_value(struct span *rest, struct span *value);

#endif
