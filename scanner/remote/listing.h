/* All the keys under a prefix, page by page. */
#ifndef ASSAY_SCANNER_REMOTE_LISTING_H
#define ASSAY_SCANNER_REMOTE_LISTING_H

#include "scanner/remote/fault.h"
#include "scanner/remote/listing_page.h"
#include "scanner/remote/network.h"

/* Passes each object on; with `take` NULL, it only finds out whether there is any. Returns false, with a
 * fault, if the listing is not whole. A folder exists only by its keys, so to find none is a fault with no
 * rule, but for a whole bucket. */
bool listing_run(struct network *network, const struct address *prefix,
                 void (*take)(void *self, const struct listed_object *object), void *self,
                 struct fault *fault);

#endif
