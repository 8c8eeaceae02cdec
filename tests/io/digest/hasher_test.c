#include "io/digest/crc.h"
#include "io/digest/hasher.h"
#include "io/os/cpu.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>
#include <openssl/evp.h>
#include <xxhash.h>
#include <zlib.h>

#define FILES 300
#define ALL_DIGESTS (DIGEST_BIT(DIGEST_COUNT) - 1)

struct hashed_file {
    struct waker waker;
    struct hasher *hasher;
    struct span content;
    size_t fed;
};

static void expect_reference_digests(struct span content, const struct digests *digests)
{
    for (enum digest_kind kind = DIGEST_MD5; kind <= DIGEST_SHA512; kind++) {
        uint8_t expected[EVP_MAX_MD_SIZE];
        EVP_Digest(content.data, content.size, expected, NULL, EVP_get_digestbyname(digest_name(kind)), NULL);
        if (memcmp(digests->values[kind], expected, digest_size(kind)) != 0) {
            cr_assert_fail("%s of %zu bytes differs from libcrypto's", digest_name(kind), content.size);
        }
    }
    XXH128_hash_t xxh3 = XXH3_128bits(content.data, content.size);
    cr_assert(load_be32(digests->values[DIGEST_CRC32]) == crc32_z(0, content.data, content.size) &&
              load_be64(digests->values[DIGEST_XXH3]) == xxh3.high64 &&
              load_be64(digests->values[DIGEST_XXH3] + 8) == xxh3.low64);
}

static void feed_a_piece(struct hashed_file *file, uint64_t *seed)
{
    struct span piece =
        span_first(span_from(file->content, file->fed), LARGEST_BLOCK * (1 + random_next(seed) % 1500));
    file->fed += piece.size;
    hasher_feed(file->hasher, piece, file->fed == file->content.size);
}

/* Every length around the padding's edges, and some long files, all in the lanes together. */
static void hash_many_files(enum cpu_level level, const char *name)
{
    cpu_limit(level);
    if (cpu_level() != level) {
        cr_log_warn("skipped: this processor cannot run the %s kernels", name);
        cr_skip_test();
    }
    struct bytes *noise = bytes_new();
    put_random(noise, 300000, 1);
    struct digest_lanes lanes;
    digest_lanes_init(&lanes, ALL_DIGESTS);
    struct ready_queue ready = {0};
    struct hashed_file files[FILES];
    uint64_t seed = 5;
    for (size_t index = 0; index < FILES; index++) {
        size_t size = index % 16 == 7 ? random_next(&seed) % 290000 : index;
        files[index] = (struct hashed_file){.waker.queue = &ready,
                                            .content = span_first(span_from(bytes_span(noise), index), size)};
        files[index].hasher = hasher_create(&lanes, &files[index].waker);
        hasher_begin(files[index].hasher);
        feed_a_piece(&files[index], &seed);
    }
    size_t finished = 0;
    while (digest_lanes_run(&lanes)) {
        for (struct hashed_file *file; (file = (struct hashed_file *)ready_take(&ready));) {
            if (hasher_is_busy(file->hasher)) {
                continue;
            }
            if (file->fed < file->content.size) {
                feed_a_piece(file, &seed);
                continue;
            }
            struct digests digests;
            hasher_finish(file->hasher, &digests);
            expect_reference_digests(file->content, &digests);
            hasher_destroy(file->hasher);
            finished++;
        }
    }
    cr_assert_eq(finished, FILES);
}

Test(hasher, the_portable_kernel_agrees_with_libcrypto)
{
    hash_many_files(CPU_PORTABLE, "portable");
}

Test(hasher, the_avx2_kernel_agrees_with_libcrypto)
{
    cpu_forgo_sha();
    hash_many_files(CPU_AVX2, "AVX2");
}

Test(hasher, the_sha_instructions_agree_with_libcrypto)
{
    if (!cpu_has_sha()) {
        cr_log_warn("skipped: this processor has no SHA instructions");
        cr_skip_test();
    }
    hash_many_files(CPU_AVX2, "AVX2");
}

Test(hasher, the_avx512_kernel_agrees_with_libcrypto)
{
    hash_many_files(CPU_AVX512, "AVX-512");
}

Test(hasher, crcs_give_their_check_values_in_any_pieces)
{
    cr_expect_eq(crc32_update(crc32_update(0, SPAN("1234")), SPAN("56789")), 0xCBF43926);
    /* CRC-32/CKSUM, before its final inversion. */
    cr_expect_eq(crc32_msb_update(crc32_msb_update(0, SPAN("1234")), SPAN("56789")), ~0x765E7680U);
}
