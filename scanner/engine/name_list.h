/* A list of names, as --files-from takes it: separated by NULs if it has any, and else by line ends. */
#ifndef ASSAY_SCANNER_ENGINE_NAME_LIST_H
#define ASSAY_SCANNER_ENGINE_NAME_LIST_H

#include "io/read/holding.h"

struct engine;

/* Where the names of a list are sought. */
struct name_lookup {
    struct engine *engine; /* which is told of each look-up, as one may hang */
    struct span folder;    /* that relative names start from; empty if they are not local */
};

/* Passes on each name, which dies with the call. Blank lines, and blanks around a URL, are dropped. Returns 0
 * or an errno value. */
int name_list_each(struct holding *list, void (*take)(void *self, struct span name), void *self);

/* The same; but a line that names no file is passed on without the blanks at its ends, or in another Unicode
 * form, if it then names one. */
int name_list_each_found(struct holding *list, struct name_lookup lookup,
                         void (*take)(void *self, struct span name), void *self);

#endif
