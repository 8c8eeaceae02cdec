/* A streaming zlib decoder (RFC 1950), in constant memory. What it puts out, and how it
 * ends, depend on the stream's bytes alone and not on the spans that they came in.
 *
 *     for (each span of input)
 *         while ((output = inflate_next(inflater, &input)).size) { use(output); }
 *     while ((output = inflate_flush(inflater)).size) { use(output); }
 *     switch (inflate_result(inflater).status) { ... }
 *
 * An output span lives until the next call. Output lags behind input, so the flush is always needed. */
#ifndef ASSAY_PARSERS_SHARED_INFLATE_INFLATE_H
#define ASSAY_PARSERS_SHARED_INFLATE_INFLATE_H

#include "parsers/core/context.h"

enum inflate_status {
    INFLATE_RUNNING,
    INFLATE_DONE,           /* complete, and the Adler-32 agrees; see `trailing` */
    INFLATE_BAD_HEADER,     /* not a zlib header, or one that asks for a preset dictionary */
    INFLATE_CORRUPT,        /* not deflate data; the output just before the fault is withheld */
    INFLATE_CUT,            /* the input ends before the last block does */
    INFLATE_NO_CHECKSUM,    /* all the data came out, but the input ends before the Adler-32 does */
    INFLATE_WRONG_CHECKSUM, /* all the data came out, but the Adler-32 differs */
    INFLATE_TOO_LARGE,      /* there is more output than the limit; exactly that much came out */
};

struct inflate_result {
    enum inflate_status status;
    uint64_t produced;
    uint64_t trailing; /* bytes of input after the Adler-32 */
    uint32_t stored_checksum;
    uint32_t computed_checksum;
};

struct inflater;

/* Whether the bytes start with a zlib header that the decoder takes. */
bool inflate_starts(struct span head);

/* A decoder, ready for a stream of at most `limit` bytes of output. It is one block of the arena, for
 * arena_free(); NULL if the arena refuses. */
struct inflater *inflate_create(struct context *context, uint64_t limit);

/* Makes it ready for another stream. */
void inflate_reset(struct inflater *inflater, uint64_t limit);

/* The next piece of output; empty once `*input`, which it advances, is used up. After the stream has ended,
 * well or badly, input is only counted. */
struct span inflate_next(struct inflater *inflater, struct span *input);

/* The same, when there is no more input. Once it gives an empty span, the status is final. */
struct span inflate_flush(struct inflater *inflater);

struct inflate_result inflate_result(const struct inflater *inflater);

/* For messages: "is cut short", "fails its Adler-32 checksum". */
const char *inflate_status_text(enum inflate_status status);

#endif
