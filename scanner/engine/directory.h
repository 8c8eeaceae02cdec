/* An open directory, shared by the tasks and files that lie in it. Everything is opened relative to one, so
 * that neither depth nor the length of a path is a limit. Any thread may hold and release one. */
#ifndef ASSAY_SCANNER_ENGINE_DIRECTORY_H
#define ASSAY_SCANNER_ENGINE_DIRECTORY_H

#include "io/os/file.h"

#include <stdatomic.h>

struct directory {
    atomic_size_t holders;
    int descriptor; /* -1 if it could not be opened */
    int error;
    unsigned depth;   /* below the top of the scanned tree */
    size_t target;    /* which of the run's targets it belongs to */
    struct span path; /* as records show it: with a final slash, or empty */
    const struct file_status
        *only_entry; /* where it merely labels an origin task: what is known of that; or NULL */
};

/* Both return a directory even where opening fails, with `error` set. `for_listing` needs read permission. */
struct directory *directory_open(const char *path, struct span shown_path, bool for_listing);
struct directory *directory_open_child(const struct directory *parent, const char *name);

struct directory *directory_hold(struct directory *directory);
void directory_release(struct directory *directory);

/* Its path as a record has it: the parent's, and a name, which is "." for the top of a tree. */
void directory_split(const struct directory *directory, struct span *parent, struct span *name);

/* Looks at an entry, without following a link. Returns 0 or an errno value. */
int directory_stat(const struct directory *directory, const char *name, struct file_status *status);

/* As open_neighbour() of struct host. */
int directory_open_neighbour(const struct directory *directory, const char *path);

#endif
