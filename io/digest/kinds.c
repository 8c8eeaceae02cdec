#include "io/digest/kinds.h"

#include "io/base/unicode.h"

static const struct {
    const char *name;
    size_t size;
} kinds[DIGEST_COUNT] = {
    [DIGEST_XXH3] = {"xxh3", 16},     [DIGEST_MD5] = {"md5", 16},       [DIGEST_SHA1] = {"sha1", 20},
    [DIGEST_SHA224] = {"sha224", 28}, [DIGEST_SHA384] = {"sha384", 48}, [DIGEST_SHA256] = {"sha256", 32},
    [DIGEST_SHA512] = {"sha512", 64}, [DIGEST_CRC32] = {"crc32", 4},
};

const char *digest_name(enum digest_kind kind)
{
    return kinds[kind].name;
}

size_t digest_size(enum digest_kind kind)
{
    return kinds[kind].size;
}

bool digest_from_name(struct span name, enum digest_kind *kind)
{
    size_t hyphen = span_find(name, SPAN("-"));
    for (enum digest_kind candidate = 0; candidate < DIGEST_COUNT; candidate++) {
        struct span known = span_of_string(kinds[candidate].name);
        if (span_equals_any_case(span_first(name, hyphen), span_first(known, hyphen)) &&
            span_equals_any_case(span_from(name, hyphen + 1), span_from(known, hyphen))) {
            *kind = candidate;
            return true;
        }
    }
    return false;
}
