/* Builds the chunks of RIFF and IFF files. Lists of arguments end with NULL, which the macros add. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_RIFF_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_RIFF_BUILDERS_H

#include "tests/support/bytes.h"

#define PARTS(...) ((const struct bytes *[]){__VA_ARGS__, NULL})

/* Empty, and little-endian. */
struct bytes *riff_bytes(void);
struct bytes *riff_zeros(size_t size);
struct bytes *riff_joined(const struct bytes *const *parts);

/* With its pad byte. The size is in the byte order of `body`. */
struct bytes *riff_chunk_of(const char *id, const struct bytes *body);
struct bytes *riff_text_chunk(const char *id, const char *text);

/* A form or a list, in the byte order of its first part. */
struct bytes *riff_group(const char *id, const char *type, const struct bytes *const *parts);
#define RIFF_LIST(type, ...) riff_group("LIST", type, PARTS(__VA_ARGS__))

/* A copy with an integer replaced, `offset` bytes into the body of the first chunk `id`; -4 is its size. */
struct bytes *riff_patched(const struct bytes *file, const char *id, long offset, uint64_t value,
                           size_t width);

/* The 16 bytes of a PCMWAVEFORMAT whose fields agree. */
struct bytes *riff_waveformat_of(unsigned tag, unsigned channels, unsigned rate, unsigned bits);

#endif
