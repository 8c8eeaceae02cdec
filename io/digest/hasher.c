#include "io/digest/hasher.h"

#include "io/base/buffer.h"
#include "io/digest/crc.h"
#include "io/os/cpu.h"

/* The low-level interface runs the same assembly as EVP, without loading providers or allocating for each
 * file. */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>
#include <stdlib.h>
#include <xxhash.h>
/* Where the library was built with it, this picks XXH3's code by the processor. */
#if CPU_X86 && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

/* Several digests take a large piece in slices that stay in the processor's cache. */
#define SLICE (128 * KIB)

struct hasher {
    unsigned wanted;
    bool is_started;
    struct md5_lanes *lanes;
    struct waker *waker;
    XXH3_state_t *xxh3; /* only for a file of several pieces */
    XXH128_hash_t xxh3_result;
    uint32_t crc32;
    struct md5_stream md5;
    SHA_CTX sha1;
    SHA256_CTX sha224;
    SHA256_CTX sha256;
    SHA512_CTX sha384;
    SHA512_CTX sha512;
};

static bool wants(const struct hasher *hasher, enum digest_kind kind)
{
    return hasher->wanted & DIGEST_BIT(kind);
}

struct hasher *hasher_create(unsigned wanted, struct md5_lanes *lanes, struct waker *waker)
{
    struct hasher *hasher = must_allocate(sizeof *hasher);
    hasher->wanted = wanted | DIGEST_BIT(DIGEST_XXH3);
    hasher->lanes = lanes;
    hasher->waker = waker;
    return hasher;
}

void hasher_destroy(struct hasher *hasher)
{
    XXH3_freeState(hasher->xxh3);
    free(hasher);
}

void hasher_begin(struct hasher *hasher)
{
    hasher->is_started = false;
    hasher->crc32 = 0;
    md5_begin(&hasher->md5, hasher->waker);
    if (wants(hasher, DIGEST_SHA1)) {
        SHA1_Init(&hasher->sha1);
    }
    if (wants(hasher, DIGEST_SHA224)) {
        SHA224_Init(&hasher->sha224);
    }
    if (wants(hasher, DIGEST_SHA256)) {
        SHA256_Init(&hasher->sha256);
    }
    if (wants(hasher, DIGEST_SHA384)) {
        SHA384_Init(&hasher->sha384);
    }
    if (wants(hasher, DIGEST_SHA512)) {
        SHA512_Init(&hasher->sha512);
    }
}

static void feed_xxh3(struct hasher *hasher, struct span piece, bool is_last)
{
    if (!hasher->is_started && is_last) {
        hasher->xxh3_result = XXH3_128bits(piece.data, piece.size);
        return;
    }
    if (!hasher->is_started) {
        hasher->xxh3 = hasher->xxh3 ? hasher->xxh3 : must_have(XXH3_createState());
        XXH3_128bits_reset(hasher->xxh3);
        hasher->is_started = true;
    }
    XXH3_128bits_update(hasher->xxh3, piece.data, piece.size);
    if (is_last) {
        hasher->xxh3_result = XXH3_128bits_digest(hasher->xxh3);
    }
}

static void feed_slice(struct hasher *hasher, struct span slice)
{
    if (wants(hasher, DIGEST_SHA1)) {
        SHA1_Update(&hasher->sha1, slice.data, slice.size);
    }
    if (wants(hasher, DIGEST_SHA224)) {
        SHA224_Update(&hasher->sha224, slice.data, slice.size);
    }
    if (wants(hasher, DIGEST_SHA256)) {
        SHA256_Update(&hasher->sha256, slice.data, slice.size);
    }
    if (wants(hasher, DIGEST_SHA384)) {
        SHA384_Update(&hasher->sha384, slice.data, slice.size);
    }
    if (wants(hasher, DIGEST_SHA512)) {
        SHA512_Update(&hasher->sha512, slice.data, slice.size);
    }
    if (wants(hasher, DIGEST_CRC32)) {
        hasher->crc32 = crc32_update(hasher->crc32, slice);
    }
}

void hasher_feed(struct hasher *hasher, struct span piece, bool is_last)
{
    feed_xxh3(hasher, piece, is_last);
    for (struct span rest = piece; rest.size; rest = span_from(rest, SLICE)) {
        feed_slice(hasher, span_first(rest, SLICE));
    }
    if (wants(hasher, DIGEST_MD5)) {
        md5_feed(hasher->lanes, &hasher->md5, piece, is_last);
    }
}

bool hasher_is_busy(const struct hasher *hasher)
{
    return hasher->md5.busy;
}

void hasher_finish(struct hasher *hasher, struct digests *digests)
{
    digests->present = hasher->wanted;
    XXH128_canonicalFromHash((XXH128_canonical_t *)digests->values[DIGEST_XXH3], hasher->xxh3_result);
    if (wants(hasher, DIGEST_MD5)) {
        md5_result(&hasher->md5, digests->values[DIGEST_MD5]);
    }
    if (wants(hasher, DIGEST_SHA1)) {
        SHA1_Final(digests->values[DIGEST_SHA1], &hasher->sha1);
    }
    if (wants(hasher, DIGEST_SHA224)) {
        SHA224_Final(digests->values[DIGEST_SHA224], &hasher->sha224);
    }
    if (wants(hasher, DIGEST_SHA256)) {
        SHA256_Final(digests->values[DIGEST_SHA256], &hasher->sha256);
    }
    if (wants(hasher, DIGEST_SHA384)) {
        SHA384_Final(digests->values[DIGEST_SHA384], &hasher->sha384);
    }
    if (wants(hasher, DIGEST_SHA512)) {
        SHA512_Final(digests->values[DIGEST_SHA512], &hasher->sha512);
    }
    for (size_t index = 0; index < sizeof hasher->crc32; index++) {
        digests->values[DIGEST_CRC32][index] = (uint8_t)(hasher->crc32 >> (24 - 8 * index));
    }
}
