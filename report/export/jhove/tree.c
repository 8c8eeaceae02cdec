#include "report/export/jhove/tree.h"

#include "io/base/unicode.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#define PRINTED_SIZE 256

static size_t node_count(const struct jhove_tree *tree)
{
    return tree->nodes.size / sizeof(struct jhove_node);
}

static struct jhove_node *open_node(const struct jhove_tree *tree)
{
    return (struct jhove_node *)tree->nodes.data + (tree->open - 1);
}

void tree_clear(struct jhove_tree *tree)
{
    tree->nodes.size = 0;
    tree->text.size = 0;
    tree->open = 0;
    tree->implied_size = 0;
    tree->is_cut = false;
}

void tree_free(struct jhove_tree *tree)
{
    buffer_free(&tree->nodes);
    buffer_free(&tree->text);
}

void tree_open(struct jhove_tree *tree, const char *name, enum node_type type, enum arity arity)
{
    struct jhove_node node = {.type = type, .arity = arity, .parent = tree->open, .name = tree->text.size};
    buffer_append(&tree->text, span_of(name, strlen(name) + 1));
    node.values = node.values_end = tree->text.size;
    buffer_append(&tree->nodes, span_of(&node, sizeof node));
    tree->open = node_count(tree);
}

void tree_value(struct jhove_tree *tree, struct span value)
{
    tree->is_cut |= tree->nodes.size + tree->text.size + tree->implied_size + value.size > TREE_SIZE_LIMIT;
    if (!tree->is_cut) {
        uint32_t size = (uint32_t)value.size;
        buffer_append(&tree->text, span_of(&size, sizeof size));
        buffer_append(&tree->text, value);
        open_node(tree)->values_end = tree->text.size;
    }
}

void tree_value_printf(struct jhove_tree *tree, const char *format, ...)
{
    char text[PRINTED_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    tree_value(tree, span_of_string(text));
}

void tree_close(struct jhove_tree *tree)
{
    struct jhove_node *node = open_node(tree);
    node->descendants = node_count(tree) - tree->open;
    tree->open = node->parent;
    if (node->descendants == 0 && node->values == node->values_end) {
        tree->text.size = node->name;
        tree->nodes.size -= sizeof *node;
    }
}

void tree_file_text(struct jhove_tree *tree, struct span text)
{
    while (text.size && text.data[text.size - 1] == 0) {
        text.size--;
    }
    if (utf8_is_valid(text)) {
        tree_value(tree, text);
        return;
    }
    struct buffer converted = {0};
    for (size_t index = 0; index < text.size; index++) {
        uint8_t bytes[UTF8_LONGEST];
        buffer_append(&converted, span_of(bytes, utf8_encode(text.data[index], bytes)));
    }
    tree_value(tree, buffer_span(&converted));
    buffer_free(&converted);
}

void tree_scalar(struct jhove_tree *tree, const char *name, enum node_type type, struct span value)
{
    tree_open(tree, name, type, ARITY_SCALAR);
    tree_value(tree, value);
    tree_close(tree);
}

void tree_string(struct jhove_tree *tree, const char *name, const char *value)
{
    if (value && *value) {
        tree_scalar(tree, name, NODE_STRING, span_of_string(value));
    }
}

void tree_number(struct jhove_tree *tree, const char *name, enum node_type type, uint64_t value)
{
    tree_open(tree, name, type, ARITY_SCALAR);
    tree_value_printf(tree, "%" PRIu64, value);
    tree_close(tree);
}

static void copy_nodes(struct jhove_tree *tree, const struct jhove_tree *other, struct jhove_nodes nodes)
{
    for (const struct jhove_node *node; (node = tree_next(&nodes));) {
        tree_open(tree, node_name(other, node), node->type, node->arity);
        for (struct span rest = node_values(other, node), value; next_value(&rest, &value);) {
            tree_value(tree, value);
        }
        copy_nodes(tree, other, node_children(node));
        tree_close(tree);
    }
}

void tree_graft(struct jhove_tree *tree, struct jhove_tree *other)
{
    copy_nodes(tree, other, tree_roots(other));
    tree->is_cut |= other->is_cut;
    tree_free(other);
}

struct jhove_nodes tree_roots(const struct jhove_tree *tree)
{
    return (struct jhove_nodes){(const struct jhove_node *)tree->nodes.data, node_count(tree)};
}

struct jhove_nodes node_children(const struct jhove_node *node)
{
    return (struct jhove_nodes){node + 1, node->descendants};
}

const struct jhove_node *tree_next(struct jhove_nodes *nodes)
{
    if (nodes->count == 0) {
        return NULL;
    }
    const struct jhove_node *node = nodes->next;
    nodes->next += 1 + node->descendants;
    nodes->count -= 1 + node->descendants;
    return node;
}

const char *node_name(const struct jhove_tree *tree, const struct jhove_node *node)
{
    return (const char *)tree->text.data + node->name;
}

struct span node_values(const struct jhove_tree *tree, const struct jhove_node *node)
{
    return span_of(tree->text.data + node->values, node->values_end - node->values);
}

bool next_value(struct span *rest, struct span *value)
{
    uint32_t size = 0;
    if (rest->size < sizeof size) {
        return false;
    }
    memcpy(&size, rest->data, sizeof size);
    *value = span_of(rest->data + sizeof size, size);
    *rest = span_from(*rest, sizeof size + size);
    return true;
}
