/* The pattern of a <companion>: a path from a file's folder, in which {name}, {stem} and {folder} stand for
 * the file's name, that name without its extension, and the name of its folder. */
#ifndef ASSAY_REPORT_COMPARE_POLICY_COMPANION_H
#define ASSAY_REPORT_COMPARE_POLICY_COMPANION_H

#include "report/record/record.h"

/* Appends what the pattern gives for the record. Returns false if it has a brace of another kind. */
bool companion_add_path(struct buffer *path, const char *pattern, const struct record *record);

#endif
