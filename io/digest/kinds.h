/* The digests that a scan can compute, and a file's values. */
#ifndef ASSAY_IO_DIGEST_KINDS_H
#define ASSAY_IO_DIGEST_KINDS_H

#include "io/base/span.h"

enum digest_kind {
    DIGEST_XXH3,
    DIGEST_MD5,
    DIGEST_SHA1,
    DIGEST_SHA224,
    DIGEST_SHA256,
    DIGEST_SHA384,
    DIGEST_SHA512,
    DIGEST_CRC32,
    DIGEST_COUNT
};

#define DIGEST_BIT(kind) (1U << (kind))
#define DIGEST_LONGEST 64

struct digests {
    unsigned present; /* DIGEST_BITs */
    uint8_t values[DIGEST_COUNT][DIGEST_LONGEST];
};

/* "xxh3", "md5", ... */
const char *digest_name(enum digest_kind kind);
size_t digest_size(enum digest_kind kind);

/* In any letter case, and with or without a hyphen: "SHA-256". */
bool digest_from_name(struct span name, enum digest_kind *kind);

/* Empty if that digest is not present. */
static inline struct span digest_value(const struct digests *digests, enum digest_kind kind)
{
    return span_of(digests->values[kind], digests->present & DIGEST_BIT(kind) ? digest_size(kind) : 0);
}

#endif
