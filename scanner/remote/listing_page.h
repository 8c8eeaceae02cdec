/* One page of an answer to ListObjectsV2. */
#ifndef ASSAY_SCANNER_REMOTE_LISTING_PAGE_H
#define ASSAY_SCANNER_REMOTE_LISTING_PAGE_H

#include "io/base/buffer.h"

#include <time.h>

struct listed_object {
    struct span key;
    uint64_t size;
    time_t modified; /* -1 if the page does not say */
    struct span etag;
};

/* Passes each object on, and appends the token for the next page if there is one. What `take` gets dies with
 * the call. Returns NULL, or what is wrong with the page. */
const char *listing_page_read(struct span xml, void (*take)(void *self, const struct listed_object *object),
                              void *self, struct buffer *token);

#endif
