/* What WARC and ARC files have in common: each member is what an address gave at some time. */
#ifndef ASSAY_PARSERS_SHARED_HTTP_CAPTURE_H
#define ASSAY_PARSERS_SHARED_HTTP_CAPTURE_H

#include "parsers/shared/container/unpacking.h"

/* Of one file. A zeroed struct is ready for use. */
struct captures {
    struct buffer name; /* of the latest */
    bool has_times;
    int64_t first;
    int64_t last;
};

/* Reads "2020-01-02T03:04:05Z" or "20200102030405", either of which may stop after any of its numbers. */
bool capture_time(struct span text, int64_t *seconds);

/* The member, whose name lasts until the next call: the address without its scheme, and then the HTTP status
 * unless that is 0 or 200. */
struct member captures_next(struct captures *captures, struct span address, struct span date,
                            unsigned status);

/* Each record is mostly a gzip stream of its own, whose trailer comes only with a look past the record. */
void capture_take_trailer_flaw(struct flow *input, struct flaw *flaw);

/* Sets the properties, and frees the rest. */
void captures_end(struct captures *captures, struct context *context);

#endif
