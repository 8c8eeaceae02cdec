/* From a path as a manifest writes it to a path from the root. This is done on the text alone: no entry is
 * ever opened, so none can lead outside the root. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_PATHS_H
#define ASSAY_REPORT_COMPARE_MANIFEST_PATHS_H

#include "io/base/buffer.h"

/* What all the paths of one source have in common. A zeroed struct has seen none. */
struct path_style {
    struct buffer
        base; /* the folder where relative paths start, from the root: empty, or with a final slash */
    bool has_slash;
    bool has_backslash;
    bool has_unpadded;
    bool has_relative;
    bool has_absolute;
    struct buffer common; /* the directory that holds all the absolute paths */
    struct buffer oddity; /* the first path that has a backslash, a drive or a blank at its end */

    bool is_exact;       /* such paths are names as they stand; may be set before the style is settled */
    bool is_windows;     /* backslashes separate names */
    bool is_padded;      /* every line has blanks at its end */
    struct buffer start; /* what absolute paths under the root start with; empty if none is allowed */
    bool is_rebased;     /* `start` is the base's place on another machine */
};

/* `written` is not empty. */
void path_style_observe(struct path_style *style, struct span written);

/* `root` is absolute, with a final slash. A style that is never settled allows only relative paths, with
 * slashes. */
void path_style_settle(struct path_style *style, struct span root);
void path_style_free(struct path_style *style);

/* Returns false if the path leads outside the root. `*path` borrows from `written` or `scratch`; it has no
 * empty, "." or ".." names, and is empty for the root itself. */
bool path_resolve(const struct path_style *style, struct span written, struct buffer *scratch,
                  struct span *path);

static inline struct span path_name(struct span path)
{
    return span_from(path, path_directory(path).size);
}

#endif
