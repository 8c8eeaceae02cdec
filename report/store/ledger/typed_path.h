/* The two ways to read a path that a person has typed. Each sets `path` to the path that the ledger would
 * have, which is empty for the root. The file need not be there any more. */
#ifndef ASSAY_REPORT_STORE_LEDGER_TYPED_PATH_H
#define ASSAY_REPORT_STORE_LEDGER_TYPED_PATH_H

#include "io/base/buffer.h"

/* As reports show it: from the root, or whole if it lies outside. */
void typed_path_from_root(const char *typed, struct buffer *path);

/* As the shell would take it, or as an address. Returns false if that is not in the root. */
bool typed_path_from_here(const char *typed, struct span root, struct buffer *path);

#endif
