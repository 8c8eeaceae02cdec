/* The patterns of --exclude. One with no slash matches a name at any depth. One with a slash matches the path
 * from the scan's root, and its `*` crosses slashes. A final slash matches directories alone. The
 * Unicode form of a name does not count. */
#ifndef ASSAY_REPORT_STORE_EXCLUSION_H
#define ASSAY_REPORT_STORE_EXCLUSION_H

#include "io/base/messages.h"
#include "io/base/string_list.h"

/* Whether the entry itself is excluded. `directory` is empty or ends in a slash. */
bool is_excluded(const struct string_list *patterns, struct span directory, struct span name,
                 bool is_directory);

/* Whether a file, or any directory above it, is. */
bool is_path_excluded(const struct string_list *patterns, struct span path);

/* Between these two, the process and the children that it starts note which of these patterns match. A
 * process runs one job at a time, and so has one watch. The end warns of the others, if the job saw all its
 * files. */
void exclusions_begin_watch(const struct string_list *patterns);
void exclusions_end_watch(bool is_job_whole, struct messages *messages);

#endif
