/* Name trees and number trees (ISO 32000-1, 7.9.6 and 7.9.7): the name dictionary (7.7.4) and page labels
 * (12.4.2). */
#include "parsers/formats/pdf/checks.h"

struct pdf_tree {
    struct pdf_document *document;
    uint32_t pairs_key; /* Names or Nums */
    const char *what;   /* a node of it */
    enum pdf_rule rule;
    void (*visit)(struct pdf_document *document, struct pdf_node key, struct pdf_node value);
    struct pdf_node first_key;
    struct pdf_node last_key;
    uint64_t key_count;
    bool is_disordered;
};

/* Table 31. */
static const uint32_t name_trees[] = {NAME_Dests,
                                      NAME_AP,
                                      NAME_JavaScript,
                                      NAME_Pages,
                                      NAME_Templates,
                                      NAME_IDS,
                                      NAME_URLS,
                                      NAME_EmbeddedFiles,
                                      NAME_AlternatePresentations,
                                      NAME_Renditions};

/* Table 159. */
static const struct pdf_field label_fields[] = {
    {NAME_S, IS_NULL | IS_NAME}, {NAME_P, IS_NULL | IS_STRING}, {NAME_St, IS_NULL | IS_INTEGER}, {0}};

static int compare_keys(struct pdf_node left, struct pdf_node right)
{
    if (pdf_is(left, IS_INTEGER)) {
        return (pdf_integer(left, 0) > pdf_integer(right, 0)) -
               (pdf_integer(left, 0) < pdf_integer(right, 0));
    }
    struct span first = pdf_string(left);
    struct span second = pdf_string(right);
    int order = memcmp(first.data, second.data, min_u64(first.size, second.size));
    return order ? order : (first.size > second.size) - (first.size < second.size);
}

/* Once for a tree. The keys of a locked file are still encrypted. */
static void report_disorder(struct pdf_tree *tree, struct pdf_node node, const char *fault)
{
    if (!tree->is_disordered && !(tree->document->is_locked && tree->pairs_key == NAME_Names)) {
        pdf_report(tree->document, node, PDF_TREE_ORDER, "%s %s", tree->what, fault);
    }
    tree->is_disordered = true;
}

static void walk_pairs(struct pdf_tree *tree, struct pdf_node pairs, struct pdf_node limits)
{
    struct pdf_document *document = tree->document;
    unsigned key_type = tree->pairs_key == NAME_Names ? IS_STRING : IS_INTEGER;
    struct pdf_node least = pdf_item(document, limits, 0);
    struct pdf_node greatest = pdf_item(document, limits, 1);
    if (pdf_count(pairs) % 2) {
        pdf_report(document, pairs, tree->rule, "%s has a key with no value", tree->what);
    }
    for (uint32_t index = 0; index + 1 < pdf_count(pairs); index += 2) {
        struct pdf_node key = pdf_item(document, pairs, index);
        if (!pdf_expect(document, key, key_type, tree->rule, "a key in a tree")) {
            return;
        }
        if (tree->key_count++ == 0) {
            tree->first_key = key;
        } else if (compare_keys(tree->last_key, key) > 0) {
            report_disorder(tree, pairs, "has keys that do not ascend");
        }
        if (pdf_is(least, key_type) && pdf_is(greatest, key_type) &&
            (compare_keys(key, least) < 0 || compare_keys(key, greatest) > 0)) {
            report_disorder(tree, pairs, "has a key outside its /Limits");
        }
        tree->last_key = key;
        if (tree->visit) {
            tree->visit(document, key, pdf_item(document, pairs, index + 1));
        }
    }
}

static void walk_node(struct pdf_tree *tree, struct pdf_node node, unsigned depth)
{
    struct pdf_document *document = tree->document;
    if (depth == PDF_NESTING_LIMIT) {
        limit_exceeded(document->context, pdf_offset_of(document, node), "a tree is more than %u levels deep",
                       PDF_NESTING_LIMIT);
        return;
    }
    if (!pdf_expect(document, node, IS_DICTIONARY, tree->rule, tree->what)) {
        return;
    }
    struct pdf_node kids =
        pdf_expect_key(document, node, NAME_Kids, IS_NULL | IS_ARRAY, tree->rule, tree->what);
    struct pdf_node pairs =
        pdf_expect_key(document, node, tree->pairs_key, IS_NULL | IS_ARRAY, tree->rule, tree->what);
    if (!pdf_first_visit(node, MARK_TREE) || (pdf_count(kids) && !pdf_first_visit(kids, MARK_TREE))) {
        /* Two trees may share a root, as writers do with an empty one. */
        if (depth > 0) {
            pdf_report(document, node, tree->rule, "%s is reached more than once", tree->what);
        }
        return;
    }
    if (pdf_first_visit(pairs, MARK_TREE)) {
        walk_pairs(tree, pairs, pdf_get(document, node, NAME_Limits));
    }
    for (uint32_t index = 0; index < pdf_count(kids); index++) {
        walk_node(tree, pdf_item(document, kids, index), depth + 1);
    }
}

static void visit_destination(struct pdf_document *document, struct pdf_node key, struct pdf_node value)
{
    pdf_define_destination(document, pdf_name_intern(&document->names, pdf_string(key)), value);
}

void pdf_check_name_trees(struct pdf_document *document)
{
    struct pdf_node names = pdf_expect_key(document, document->catalog, NAME_Names, IS_NULL | IS_DICTIONARY,
                                           PDF_BAD_NAME_TREE, "the catalog");
    for (size_t index = 0; index < COUNT_OF(name_trees); index++) {
        struct pdf_node root = pdf_get(document, names, name_trees[index]);
        struct pdf_tree tree = {document, NAME_Names, "a name tree node", PDF_BAD_NAME_TREE,
                                .visit = name_trees[index] == NAME_Dests ? visit_destination : NULL};
        if (!pdf_is(root, IS_NULL)) {
            walk_node(&tree, root, 0);
        }
    }
    struct pdf_node destinations = pdf_expect_key(document, document->catalog, NAME_Dests,
                                                  IS_NULL | IS_DICTIONARY, PDF_BAD_NAME_TREE, "the catalog");
    for (uint32_t index = 0; index < pdf_count(destinations); index++) {
        pdf_define_destination(document, destinations.value->items[index].key,
                               pdf_item(document, destinations, index));
    }
}

static void visit_label(struct pdf_document *document, struct pdf_node key, struct pdf_node label)
{
    if (!pdf_expect(document, label, IS_DICTIONARY, PDF_BAD_PAGE_LABEL, "a page label")) {
        return;
    }
    pdf_expect_fields(document, label, label_fields, PDF_BAD_PAGE_LABEL, "a page label");
    struct span style = pdf_name_text(&document->names, pdf_get_name(document, label, NAME_S));
    if (style.size > 1 || (style.size && !strchr("DRrAa", style.data[0]))) {
        pdf_report(document, label, PDF_BAD_PAGE_LABEL, "/%.*s is not a numbering style", SPAN_TEXT(style));
    }
    if (pdf_integer(pdf_get(document, label, NAME_St), 1) < 1 || pdf_integer(key, 0) < 0) {
        pdf_report(document, label, PDF_BAD_PAGE_LABEL, "a range of page labels starts below 1");
    }
}

void pdf_check_page_labels(struct pdf_document *document)
{
    struct pdf_node root = pdf_get(document, document->catalog, NAME_PageLabels);
    if (pdf_is(root, IS_NULL | IS_UNREADABLE)) {
        return;
    }
    struct pdf_tree tree = {document, NAME_Nums, "a node of the page labels", PDF_BAD_NUMBER_TREE,
                            .visit = visit_label};
    uint64_t errors = error_count(document->context);
    walk_node(&tree, root, 0);
    if (error_count(document->context) == errors &&
        (!tree.key_count || pdf_integer(tree.first_key, 0) != 0)) {
        pdf_report(document, root, PDF_BAD_PAGE_LABEL, "the page labels do not start with the first page");
    }
}
