/* Deflate (RFC 1951) and gzip (RFC 1952) as flows. libarchive checks neither of gzip's CRCs nor its
 * length, and passes over a damaged part as if it were padding. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_DEFLATE_FLOW_H
#define ASSAY_PARSERS_SHARED_CONTAINER_DEFLATE_FLOW_H

#include "parsers/shared/container/flow.h"

#define GZIP_SIGNATURE "\x1F\x8B\x08"

struct deflate_flow;

struct deflate_flow *deflate_flow_create(void);
void deflate_flow_destroy(struct deflate_flow *decoder);

/* Each returns the decoder's own flow, which starts anew. The first leaves `input` at the byte after the
 * data. The second reads all the parts of a gzip file (the RFC's "members"), to the end of `input`. */
struct flow *deflate_begin(struct deflate_flow *decoder, struct flow *input);
struct flow *gzip_begin(struct deflate_flow *decoder, struct flow *input);

#endif
