/* Bytes that come once and in order, from a range of a file or from a decoder. Flows stack: a decoder is a
 * struct whose first member is its flow, and which reads another. What a flow lends dies at the next peek at
 * it, or at any flow or reader below it. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_FLOW_H
#define ASSAY_PARSERS_SHARED_CONTAINER_FLOW_H

#include "parsers/core/context.h"
#include "parsers/core/members.h"
#include "parsers/core/reader.h"
#include "parsers/shared/container/rules.h"

/* Zeros at the end of a container are padding up to this size, which is tar's usual record. */
#define USUAL_PADDING 10240

/* Keeps the first flaw. */
void flaw_set(struct flaw *flaw, enum container_rule rule, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void flaw_set_limit(struct flaw *flaw, const char *format, ...) __attribute__((format(printf, 2, 3)));
void flaw_take(struct flaw *flaw, const struct flaw *other);

/* Makes it a finding, if it is a flaw. `name` is the member's, or empty. */
void flaw_report(struct context *context, const struct flaw *flaw, uint64_t offset, struct span name);

static inline bool flaw_is(const struct flaw *flaw, enum container_rule rule)
{
    return flaw->rule == &container_rules[rule];
}

struct flow {
    /* The next piece; or nothing at the end, having set `flaw` if that is not a proper one. */
    struct span (*produce)(struct flow *flow);
    struct flaw flaw;
    uint64_t offset;   /* of the next byte */
    uint64_t verified; /* a checksum has passed on all before this offset */
    bool has_ended;

    struct span at_hand;
    struct span latest;   /* the last piece */
    size_t latest_taken;  /* how much of it has been at hand */
    struct buffer joined; /* for a peek that straddles pieces */
};

void flow_free(struct flow *flow);

/* Lends all that is at hand, and at least `least` bytes unless the flow ends first. Consumes none. */
struct span flow_peek(struct flow *flow, size_t least);

/* Consumes bytes that were lent. */
static inline void flow_consume(struct flow *flow, size_t size)
{
    flow->at_hand = span_from(flow->at_hand, size);
    flow->offset += size;
}

/* Lends and consumes what is at hand, up to `most` bytes; nothing at the end. */
struct span flow_next(struct flow *flow, uint64_t most);

/* Lends and consumes `size` bytes, or all that remain if those are fewer. */
struct span flow_take(struct flow *flow, size_t size);

/* Lends and consumes a line, which ends in a line feed unless it is longer than `most` or is the last. */
struct span flow_line(struct flow *flow, size_t most);

/* Both consume, and return how many bytes that was. */
uint64_t flow_skip_zeros(struct flow *flow);
uint64_t flow_drain(struct flow *flow);

/* Consumes `size` bytes, or all that remain if those are fewer, and reads as few of them as it can. */
uint64_t flow_skip(struct flow *flow, uint64_t size);

/* The next `size` bytes of another flow. */
struct part_flow {
    struct flow flow;
    struct flow *input;
    uint64_t remaining; /* of the input */
};

struct part_flow flow_of_part(struct flow *input, uint64_t size);

/* Takes the input past the part. Returns false if that ends first. */
bool part_flow_finish(struct part_flow *part);

struct range_flow {
    struct flow flow;
    struct reader reader;
};

struct range_flow flow_of_range(struct reader reader);

/* Consumes `size` bytes without reading them, if the flow is such a range and holds them. Returns `size` or
 * 0. */
uint64_t flow_leap(struct flow *flow, uint64_t size);

#endif
