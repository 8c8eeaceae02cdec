/* Percent-encoding, as in URIs (RFC 3986, 2.1). */
#ifndef ASSAY_IO_BASE_PERCENT_H
#define ASSAY_IO_BASE_PERCENT_H

#include "io/base/buffer.h"

/* Appends the bytes, with all escaped but letters, digits, "-._~" and those of `spared`. */
void percent_encode(struct buffer *text, struct span bytes, const char *spared);

#endif
