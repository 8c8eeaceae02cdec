#include "io/digest/hasher.h"

#include "io/base/buffer.h"
#include "io/digest/crc.h"
#include "io/os/cpu.h"

#include <stdlib.h>
#include <xxhash.h>
/* Where the library was built with it, this picks XXH3's code by the processor. */
#if CPU_X86 && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

static const struct digest_algorithm *const algorithms[DIGEST_COUNT] = {
    [DIGEST_MD5] = &md5_algorithm,       [DIGEST_SHA1] = &sha1_algorithm,
    [DIGEST_SHA224] = &sha224_algorithm, [DIGEST_SHA256] = &sha256_algorithm,
    [DIGEST_SHA384] = &sha384_algorithm, [DIGEST_SHA512] = &sha512_algorithm,
};

struct hasher {
    bool is_started;
    struct digest_lanes *lanes;
    struct waker *waker;
    XXH3_state_t *xxh3; /* only for a file of several pieces */
    XXH128_hash_t xxh3_result;
    uint32_t crc32;
    struct lane_message messages[]; /* in the order of the lanes' kinds */
};

size_t digest_lanes_capacity(const struct digest_lanes *lanes)
{
    size_t capacity = 1;
    for (size_t index = 0; index < lanes->count; index++) {
        capacity = max_u64(capacity, lanes->by_digest[lanes->kinds[index]].capacity);
    }
    return capacity;
}

static bool run(struct digest_lanes *lanes, bool must_be_full)
{
    bool has_run = false;
    for (size_t index = 0; index < lanes->count; index++) {
        struct lanes *one = &lanes->by_digest[lanes->kinds[index]];
        if (one->count >= (must_be_full ? one->capacity : 1)) {
            lanes_run(one);
            has_run = true;
        }
    }
    return has_run;
}

bool digest_lanes_run_full(struct digest_lanes *lanes)
{
    return run(lanes, true);
}

bool digest_lanes_run(struct digest_lanes *lanes)
{
    return run(lanes, false);
}

void digest_lanes_init(struct digest_lanes *lanes, unsigned wanted)
{
    lanes->wanted = wanted | DIGEST_BIT(DIGEST_XXH3);
    lanes->count = 0;
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (wanted & DIGEST_BIT(kind) && algorithms[kind]) {
            lanes_init(&lanes->by_digest[kind], algorithms[kind]);
            lanes->kinds[lanes->count++] = kind;
        }
    }
}

struct hasher *hasher_create(struct digest_lanes *lanes, struct waker *waker)
{
    struct hasher *hasher = must_allocate(sizeof *hasher + lanes->count * sizeof hasher->messages[0]);
    hasher->lanes = lanes;
    hasher->waker = waker;
    return hasher;
}

static struct lanes *lanes_of(const struct hasher *hasher, size_t message)
{
    return &hasher->lanes->by_digest[hasher->lanes->kinds[message]];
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
    for (size_t index = 0; index < hasher->lanes->count; index++) {
        lanes_begin_message(lanes_of(hasher, index), &hasher->messages[index], hasher->waker);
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

void hasher_feed(struct hasher *hasher, struct span piece, bool is_last)
{
    feed_xxh3(hasher, piece, is_last);
    if (hasher->lanes->wanted & DIGEST_BIT(DIGEST_CRC32)) {
        hasher->crc32 = crc32_update(hasher->crc32, piece);
    }
    for (size_t index = 0; index < hasher->lanes->count; index++) {
        lanes_feed(lanes_of(hasher, index), &hasher->messages[index], piece, is_last);
    }
}

bool hasher_is_busy(const struct hasher *hasher)
{
    for (size_t index = 0; index < hasher->lanes->count; index++) {
        if (hasher->messages[index].is_busy) {
            return true;
        }
    }
    return false;
}

void hasher_finish(struct hasher *hasher, struct digests *digests)
{
    digests->present = hasher->lanes->wanted;
    XXH128_canonicalFromHash((XXH128_canonical_t *)digests->values[DIGEST_XXH3], hasher->xxh3_result);
    for (size_t index = 0; index < hasher->lanes->count; index++) {
        enum digest_kind kind = hasher->lanes->kinds[index];
        lanes_result(lanes_of(hasher, index), &hasher->messages[index], digests->values[kind],
                     digest_size(kind));
    }
    for (size_t index = 0; index < sizeof hasher->crc32; index++) {
        digests->values[DIGEST_CRC32][index] = (uint8_t)(hasher->crc32 >> (24 - 8 * index));
    }
}
