/* The patterns of --exclude. One with no slash matches a name at any depth. One with a slash matches the path
 * from the scan's root, and its `*` crosses slashes. A final slash matches directories alone. */
#ifndef ASSAY_REPORT_STORE_EXCLUSION_H
#define ASSAY_REPORT_STORE_EXCLUSION_H

#include "io/base/string_list.h"

/* Whether the entry itself is excluded. `directory` is empty or ends in a slash. */
bool is_excluded(const struct string_list *patterns, struct span directory, struct span name,
                 bool is_directory);

/* Whether a file, or any directory above it, is. */
bool is_path_excluded(const struct string_list *patterns, struct span path);

#endif
