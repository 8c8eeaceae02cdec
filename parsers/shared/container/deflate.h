/* Deflate (RFC 1951) and gzip (RFC 1952) as flows, on ISA-L. libarchive checks neither of gzip's CRCs nor its
 * length, and passes over a damaged member as if it were padding. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_DEFLATE_H
#define ASSAY_PARSERS_SHARED_CONTAINER_DEFLATE_H

#include "parsers/shared/container/flow.h"

#define GZIP_SIGNATURE "\x1F\x8B\x08"

struct deflate_decoder;

struct deflate_decoder *deflate_create(void);
void deflate_destroy(struct deflate_decoder *decoder);

/* Each returns the decoder's own flow, which starts anew. The first leaves `input` at the byte after the
 * stream. The second reads all gzip members, to the end of `input`. */
struct flow *deflate_begin(struct deflate_decoder *decoder, struct flow *input);
struct flow *gzip_begin(struct deflate_decoder *decoder, struct flow *input);

#endif
