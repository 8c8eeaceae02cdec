/* Image, audio and text metadata (NISO Z39.87, AES57, textMD), which each of JHOVE's handlers lays out in its
 * own way. MIX, the XML of the first, is report/export/preservation/mix.h's. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_STANDARDS_H
#define ASSAY_REPORT_EXPORT_JHOVE_STANDARDS_H

#include "report/export/jhove/tree.h"
#include "report/record/stored_value.h"

static inline bool is_standard(const struct jhove_node *node)
{
    return node->type == NODE_NISO || node->type == NODE_AES || node->type == NODE_TEXT_MD;
}

/* The object that such a node holds. */
struct stored_value standard_facts(const struct jhove_tree *tree, const struct jhove_node *node);

/* A new tree of plain elements, for the caller to free. */
struct jhove_tree standard_expand(const struct jhove_tree *tree, const struct jhove_node *node,
                                  enum naming naming);

#endif
