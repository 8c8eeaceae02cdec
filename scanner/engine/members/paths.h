/* The paths of members. A name becomes a label that stays below its container, and that no other member has.
 */
#ifndef ASSAY_SCANNER_ENGINE_MEMBERS_PATHS_H
#define ASSAY_SCANNER_ENGINE_MEMBERS_PATHS_H

#include "io/base/buffer.h"
#include "report/record/path_key.h"

#define LONGEST_LABEL 4096

/* Appends the name without empty and "." parts, with ".." and NUL percent-encoded, and cut to LONGEST_LABEL.
 * Returns false if it was absolute, or needed more than the dropping of parts. */
bool member_label_add(struct buffer *path, struct span name);

/* The paths that are taken, each with a number of the caller's, at first -1. A zeroed struct is empty. */
struct member_paths {
    struct key_table taken;
    uint64_t count;
};

/* Takes the path. If it was taken, first puts a number before its extension, and returns false. */
bool member_paths_take(struct member_paths *paths, struct buffer *path);

/* NULL if the path is not taken. Valid until the next one is. */
int64_t *member_paths_find(const struct member_paths *paths, struct span path);

void member_paths_free(struct member_paths *paths);

#endif
