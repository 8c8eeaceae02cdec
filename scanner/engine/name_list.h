/* A list of names, as --files-from takes it: separated by NULs if it has any, and else by line ends. */
#ifndef ASSAY_SCANNER_ENGINE_NAME_LIST_H
#define ASSAY_SCANNER_ENGINE_NAME_LIST_H

#include "io/read/holding.h"

/* Passes on each name that is not empty; it dies with the call. Returns 0
 * or an errno value. */
int name_list_each(struct holding *list, void (*take)(void *self, struct span name), void *self);

#endif
