/* The records of a WARC file (ISO 28500, versions 1.0 and 1.1, and the drafts). libarchive refuses
 * version 1.1, passes over addresses that end in a slash, checks no digest, and leaves the HTTP headers on a
 * payload. */
#ifndef ASSAY_PARSERS_FORMATS_WARC_WARC_H
#define ASSAY_PARSERS_FORMATS_WARC_WARC_H

#include "parsers/formats/warc/http.h"
#include "parsers/shared/container/flow.h"

#include <openssl/evp.h>
#include <time.h>

/* Passes on a part of another flow, and takes its digest on the way if one is declared. */
struct digest_flow {
    struct flow flow;
    struct flow *input;
    uint64_t remaining; /* UINT64_MAX for all that there is */
    const struct buffer *declared;
    EVP_MD_CTX *digest;
};

enum warc_field {
    WARC_TYPE,
    WARC_LENGTH,
    WARC_ADDRESS,
    WARC_DATE,
    WARC_BLOCK_DIGEST,
    WARC_PAYLOAD_DIGEST,
    WARC_TRUNCATED,
    WARC_SEGMENT,
    WARC_FIELD_COUNT
};

/* Set `input`, and zero the rest. */
struct warc {
    struct flow *input;

    /* Of the record at hand. */
    uint64_t offset;
    struct flaw flaw;
    struct flow *payload; /* of a response, a resource or a conversion; else NULL */
    struct buffer name;   /* the address without its scheme; and the HTTP status, unless that is 200 */
    bool has_time;
    struct timespec time;

    bool is_lost; /* the last record's end was not where it should be */
    struct buffer fields[WARC_FIELD_COUNT];
    struct digest_flow block;
    struct digest_flow sent; /* the payload as it came */
    struct chunked_flow chunks;
    struct digest_flow decoded; /* and without its chunks */
};

/* Reads the next record's header. Returns false at the end of the input. */
bool warc_begin_record(struct warc *warc);

/* Reads the rest of the record, and completes `flaw`. */
void warc_end_record(struct warc *warc);

void warc_free(struct warc *warc);

#endif
