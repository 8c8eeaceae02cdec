/* A flow that passes on another, and compares it with a labelled digest such as "sha1:3EF4..." (5.8). */
#ifndef ASSAY_PARSERS_FORMATS_WARC_DIGEST_H
#define ASSAY_PARSERS_FORMATS_WARC_DIGEST_H

#include "parsers/shared/container/flow.h"

#include <openssl/evp.h>

/* A zeroed struct has no digest, and can be freed. */
struct digest_flow {
    struct flow flow;
    struct flow *input;
    struct buffer declared;
    EVP_MD_CTX *digest; /* NULL if none is declared, or if its algorithm is unknown */
};

/* Returns `input` itself if there is no digest to take. */
struct flow *digest_flow_begin(struct digest_flow *part, struct flow *input, struct span declared);

/* Reads the rest. False if there is no digest. */
bool digest_flow_agrees(struct digest_flow *part);

void digest_flow_free(struct digest_flow *part);

#endif
