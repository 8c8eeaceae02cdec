#include "parsers/shared/container/flow.h"

#include "parsers/core/file/rules.h"

#include <stdarg.h>
#include <stdio.h>

/* A file comes in pieces that end at multiples of this, however it is read, so that a decoder meets a flaw
 * at the same point each time. */
#define PIECE_SIZE (64 * KIB)

/* A join runs on a little, so that a reader that takes small steps is soon past it. */
#define JOIN_EXTRA 512

#define QUOTED_NAME 120

__attribute__((format(printf, 3, 0))) static void set_first(struct flaw *flaw, const struct rule *rule,
                                                            const char *format, va_list arguments)
{
    if (!flaw->rule) {
        flaw->rule = rule;
        vsnprintf(flaw->message, sizeof flaw->message, format, arguments);
    }
}

void flaw_set(struct flaw *flaw, enum container_rule rule, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_first(flaw, &container_rules[rule], format, arguments);
    va_end(arguments);
}

void flaw_set_limit(struct flaw *flaw, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_first(flaw, &file_rules[FILE_LIMIT], format, arguments);
    va_end(arguments);
}

void flaw_take(struct flaw *flaw, const struct flaw *other)
{
    if (!flaw->rule && other->rule) {
        *flaw = *other;
    }
}

void flaw_report(struct context *context, const struct flaw *flaw, uint64_t offset, struct span name)
{
    if (flaw->rule) {
        finding(context, flaw->rule, offset, "%.*s%s%s", (int)min_u64(name.size, QUOTED_NAME),
                name.size ? (const char *)name.data : "", name.size ? ": " : "", flaw->message);
    }
}

void flow_free(struct flow *flow)
{
    buffer_free(&flow->joined);
}

static bool fetch_piece(struct flow *flow)
{
    flow->latest = flow->has_ended ? SPAN("") : flow->produce(flow);
    flow->latest_taken = 0;
    flow->has_ended = flow->latest.size == 0;
    return !flow->has_ended;
}

static void join(struct flow *flow, size_t least)
{
    struct buffer *joined = &flow->joined;
    struct span kept = flow->at_hand;
    joined->size = 0;
    /* If it lies in the buffer already, that has the room, and does not move. */
    memmove(buffer_extend(joined, kept.size), kept.data, kept.size);
    while (joined->size < least && (flow->latest_taken < flow->latest.size || fetch_piece(flow))) {
        struct span more =
            span_first(span_from(flow->latest, flow->latest_taken), least + JOIN_EXTRA - joined->size);
        buffer_append(joined, more);
        flow->latest_taken += more.size;
    }
    flow->at_hand = buffer_span(joined);
}

struct span flow_peek(struct flow *flow, size_t least)
{
    if (flow->at_hand.size >= least) {
        return flow->at_hand;
    }
    if (flow->at_hand.size == 0 && flow->latest_taken == flow->latest.size) {
        fetch_piece(flow);
    }
    if (flow->at_hand.size <= flow->latest_taken) {
        flow->at_hand = span_from(flow->latest, flow->latest_taken - flow->at_hand.size);
        flow->latest_taken = flow->latest.size;
    }
    if (flow->at_hand.size < least && !flow->has_ended) {
        join(flow, least);
    }
    return flow->at_hand;
}

struct span flow_next(struct flow *flow, uint64_t most)
{
    struct span bytes = most ? span_first(flow_peek(flow, 1), most) : SPAN("");
    flow_consume(flow, bytes.size);
    return bytes;
}

struct span flow_take(struct flow *flow, size_t size)
{
    struct span bytes = span_first(flow_peek(flow, size), size);
    flow_consume(flow, bytes.size);
    return bytes;
}

struct span flow_line(struct flow *flow, size_t most)
{
    for (size_t searched = 0;;) {
        struct span bytes = span_first(flow_peek(flow, searched + 1), most);
        size_t end = searched + span_find(span_from(bytes, searched), SPAN("\n"));
        if (end < bytes.size || bytes.size == searched || bytes.size == most) {
            return flow_take(flow, min_u64(end + 1, bytes.size));
        }
        searched = bytes.size;
    }
}

uint64_t flow_skip_zeros(struct flow *flow)
{
    uint64_t start = flow->offset;
    for (struct span bytes; (bytes = flow_peek(flow, 1)).size && bytes.data[0] == 0;) {
        struct source storage;
        struct reader reader = reader_in_memory(&storage, bytes);
        flow_consume(flow, reader_skip_run(&reader, 0));
    }
    return flow->offset - start;
}

uint64_t flow_drain(struct flow *flow)
{
    uint64_t start = flow->offset;
    while (flow_next(flow, UINT64_MAX).size) {
    }
    return flow->offset - start;
}

uint64_t flow_skip(struct flow *flow, uint64_t size)
{
    uint64_t left = size;
    while (left && !flow_leap(flow, left)) {
        size_t taken = flow_next(flow, left).size;
        if (taken == 0) {
            return size - left;
        }
        left -= taken;
    }
    return size;
}

static struct span produce_part(struct flow *flow)
{
    struct part_flow *part = (struct part_flow *)flow;
    struct span bytes = flow_next(part->input, part->remaining);
    part->remaining -= bytes.size;
    return bytes;
}

struct part_flow flow_of_part(struct flow *input, uint64_t size)
{
    return (struct part_flow){{.produce = produce_part}, input, size};
}

bool part_flow_finish(struct part_flow *part)
{
    part->remaining -= flow_skip(part->input, part->remaining);
    flow_free(&part->flow);
    part->flow = (struct flow){.offset = part->flow.offset, .has_ended = true};
    return part->remaining == 0;
}

static struct span produce_range(struct flow *flow)
{
    struct reader *reader = &((struct range_flow *)flow)->reader;
    return reader_take(reader, min_u64(reader_remaining(reader), PIECE_SIZE - reader->offset % PIECE_SIZE));
}

struct range_flow flow_of_range(struct reader reader)
{
    return (struct range_flow){{.produce = produce_range}, reader};
}

uint64_t flow_leap(struct flow *flow, uint64_t size)
{
    bool is_idle = flow->at_hand.size == 0 && flow->latest_taken == flow->latest.size;
    if (flow->produce != produce_range || !is_idle ||
        size > reader_remaining(&((struct range_flow *)flow)->reader)) {
        return 0;
    }
    reader_skip(&((struct range_flow *)flow)->reader, size);
    flow->offset += size;
    return size;
}
