/* Compressed data as a flow of what it decodes to. Memory is constant, but for a dictionary of at most
 * DICTIONARY_LIMIT bytes; data that asks for more ends in the flaw `file.limit`. */
#ifndef ASSAY_PARSERS_SHARED_DECODERS_DECODER_H
#define ASSAY_PARSERS_SHARED_DECODERS_DECODER_H

#include "parsers/shared/container/flow.h"

#define DICTIONARY_LIMIT_LOG 28
#define DICTIONARY_LIMIT ((uint64_t)1 << DICTIONARY_LIMIT_LOG)

enum method {
    /* These have a signature, and may be several streams in a row. All of the input is read. */
    METHOD_GZIP,
    METHOD_BZIP2,
    METHOD_XZ,
    METHOD_ZSTD,
    /* These are one stream. Deflate and Brotli leave the input at the byte after it. */
    METHOD_DEFLATE,
    METHOD_DEFLATE64,
    METHOD_BROTLI,
    METHOD_LZMA,
    METHOD_LZMA2,
    METHOD_COUNT
};

struct decoding {
    enum method method;
    bool is_file; /* the input is the whole file, so each stream is named for `assay dump` */
    /* For LZMA and LZMA2, which do not describe themselves. */
    struct span properties;
    uint64_t size;
};

/* The input must outlive the flow. Closing takes NULL too. */
struct flow *decoder_open(struct context *context, struct flow *input, struct decoding decoding);
void decoder_close(struct flow *flow);

/* How many streams it has begun. */
uint64_t decoder_stream_count(const struct flow *flow);

const char *method_name(enum method method);

/* Whether the bytes start with the method's signature. */
bool method_starts(enum method method, struct span head);

/* Sets the flaw, unless a dictionary of that size is allowed. */
bool dictionary_is_allowed(uint64_t size, struct flaw *flaw);

#endif
