/* Asks S3 which operands are folders. A scan's root depends on that, so it cannot wait for the supervisor. */
#ifndef ASSAY_SCANNER_CLI_PREFIXES_H
#define ASSAY_SCANNER_CLI_PREFIXES_H

#include "scanner/remote/fault.h"
#include "scanner/remote/network.h"

/* Gives each of those a final slash. Returns false, after a complaint, if one cannot be listed. */
bool prefixes_settle(struct network *network, struct string_list *operands);

void complain_of_listing(const struct address *prefix, const struct fault *fault);

#endif
