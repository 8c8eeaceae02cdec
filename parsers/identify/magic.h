/* A name and a MIME type from libmagic, for content that no module claims. */
#ifndef ASSAY_PARSERS_IDENTIFY_MAGIC_H
#define ASSAY_PARSERS_IDENTIFY_MAGIC_H

#include "parsers/core/module.h"

/* Sets the context's identity from the file's first bytes. Returns whether the content is surely a common
 * format, and not damage that happens to match a short signature. */
bool magic_identify(struct context *context, struct reader file);

#endif
