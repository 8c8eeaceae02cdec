/* An HTTP response as a crawler has stored it (RFC 9112). Some crawlers store the body joined or decoded, and
 * keep the fields that say otherwise, so a field counts only if the body agrees with it. */
#ifndef ASSAY_PARSERS_SHARED_HTTP_RESPONSE_H
#define ASSAY_PARSERS_SHARED_HTTP_RESPONSE_H

#include "parsers/shared/container/unpacking.h"
#include "parsers/shared/http/fields.h"

#define HTTP_OK 200

enum content_coding {
    CODING_NONE,
    CODING_GZIP,
    CODING_DEFLATE,
    CODING_BROTLI,
    CODING_ZSTD
};

struct http_head {
    unsigned status; /* 0 if there is no head, and then nothing has been consumed */
    bool is_chunked;
    uint64_t length; /* of the body; or 0 */
    enum content_coding coding;
};

struct http_head http_read_head(struct flow *response);

/* A body without the sizes of its chunks. It must not move once it has begun. */
struct http_body {
    struct flow flow;
    struct flow *input;
    struct http_head head;
    uint64_t remaining; /* of the chunk */
};

/* Returns `input` itself if that has no chunks. */
struct flow *http_body_begin(struct http_body *body, struct http_head head, struct flow *input);

/* Holds the member, without its content coding. `joined` gives what http_body_begin()'s flow gives, and is
 * read to its end. A response that broke off is a flaw of the member's own. */
void http_body_hold(struct http_body *body, struct flow *joined, struct unpacking *unpacking,
                    struct member *member);

#endif
