#include "io/digest_kinds.h"

static const struct {
    const char *name;
    size_t size;
} kinds[DIGEST_COUNT] = {
    [DIGEST_XXH3] = {"xxh3", 16},     [DIGEST_MD5] = {"md5", 16},       [DIGEST_SHA1] = {"sha1", 20},
    [DIGEST_SHA256] = {"sha256", 32}, [DIGEST_SHA512] = {"sha512", 64}, [DIGEST_CRC32] = {"crc32", 4},
};

const char *digest_name(enum digest_kind kind)
{
    return kinds[kind].name;
}

size_t digest_size(enum digest_kind kind)
{
    return kinds[kind].size;
}
