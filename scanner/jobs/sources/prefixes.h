/* Asks S3 which operands are folders. A scan's root depends on that, so it cannot wait for the supervisor. */
#ifndef ASSAY_SCANNER_JOBS_SOURCES_PREFIXES_H
#define ASSAY_SCANNER_JOBS_SOURCES_PREFIXES_H

#include "io/base/messages.h"
#include "scanner/remote/fault.h"
#include "scanner/remote/network.h"

/* Gives each of those a final slash. Fails if one cannot be listed. */
bool prefixes_settle(struct network *network, struct string_list *operands, struct messages *messages);

/* Adds the error. */
void prefix_listing_failed(struct messages *messages, struct span prefix, const struct fault *fault);

#endif
