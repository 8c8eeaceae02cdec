/* An HTTP response as a crawler has stored it (RFC 9112), and the header lines that WARC shares with it. */
#ifndef ASSAY_PARSERS_FORMATS_WARC_HTTP_H
#define ASSAY_PARSERS_FORMATS_WARC_HTTP_H

#include "parsers/shared/container/flow.h"

#define LONGEST_HEADER_LINE MIB
#define HTTP_OK 200

/* Without the blanks and line ends around it. */
struct span header_trim(struct span text);

/* Splits "Name: value". Returns false if the line has no colon. */
bool header_split(struct span line, struct span *name, struct span *value);

struct http_head {
    unsigned status; /* 0 if there is no head, and then nothing has been consumed */
    bool is_chunked;
};

struct http_head http_read_head(struct flow *response);

/* A body without the sizes of its chunks. */
struct chunked_flow {
    struct flow flow;
    struct flow *input;
    uint64_t remaining; /* of the chunk */
};

struct chunked_flow flow_of_chunks(struct flow *input);

#endif
