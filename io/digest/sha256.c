/* SHA-256 and SHA-224 (FIPS 180-4, 6.2 and 6.3). */
#include "io/digest/algorithm.h"
#include "io/os/cpu.h"

/* Only the low-level interface lets a message move between libcrypto and the lanes. */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

static void compress_alone(union lane_states *states, const uint8_t *const data[LANE_COUNT], size_t blocks,
                           size_t lane)
{
    SHA256_CTX alone = {0};
    for (size_t word = 0; word < STATE_WORDS; word++) {
        alone.h[word] = states->narrow[word][lane];
    }
    SHA256_Update(&alone, data[lane], blocks * SHA256_CBLOCK);
    for (size_t word = 0; word < STATE_WORDS; word++) {
        states->narrow[word][lane] = alone.h[word];
    }
}

#if CPU_X86
#include "io/digest/vectors.h"

#define STEPS 64

/* 4.2.2: the first 32 bits of the fractions of the cube roots of the first primes. */
static const uint32_t constants[STEPS] = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2};

/* 4.1.2. */
static const unsigned big_sigmas[2][3] = {{2, 13, 22}, {6, 11, 25}};
static const unsigned small_sigmas[2][3] = {{7, 18, 3}, {17, 19, 10}};

TARGET_AVX2 static void compress_avx2(union lane_states *states, const uint8_t *const data[LANE_COUNT],
                                      size_t blocks, size_t lane)
{
    COMPRESS_BLOCKS(eight_lanes, narrow, STATE_WORDS, load_big_endian_8x32, SHA2_STEP);
}

TARGET_AVX512 static void compress_avx512(union lane_states *states, const uint8_t *const data[LANE_COUNT],
                                          size_t blocks, size_t lane)
{
    COMPRESS_BLOCKS(sixteen_lanes, narrow, STATE_WORDS, load_big_endian_16x32, SHA2_STEP);
}

/* One message as the processor's SHA instructions hold it. */
struct sha_registers {
    __m128i abef;
    __m128i cdgh;
    __m128i w[4]; /* the last sixteen words of the schedule */
};

/* The words of the state that lie in those two registers, from the lowest on. */
static const size_t register_words[2][4] = {{5, 4, 1, 0}, {7, 6, 3, 2}};

TARGET_SHA static inline void take_four_steps(struct sha_registers *message, const uint8_t *block,
                                              unsigned group)
{
    __m128i *w = message->w;
    if (group < 4) {
        const __m128i swap = _mm_set_epi64x(0x0C0D0E0F08090A0B, 0x0405060700010203);
        w[group] = _mm_shuffle_epi8(_mm_loadu_si128((const __m128i *)block + group), swap);
    } else {
        __m128i latest = w[(group + 3) % 4];
        __m128i sum = _mm_add_epi32(_mm_sha256msg1_epu32(w[group % 4], w[(group + 1) % 4]),
                                    _mm_alignr_epi8(latest, w[(group + 2) % 4], 4));
        w[group % 4] = _mm_sha256msg2_epu32(sum, latest);
    }
    __m128i added = _mm_add_epi32(w[group % 4], _mm_loadu_si128((const __m128i *)constants + group));
    message->cdgh = _mm_sha256rnds2_epu32(message->cdgh, message->abef, added);
    message->abef = _mm_sha256rnds2_epu32(message->abef, message->cdgh, _mm_unpackhi_epi64(added, added));
}

/* Each instruction waits for the one before, and a second message fills those gaps. */
TARGET_SHA static void compress_pair(union lane_states *states, const uint8_t *const data[LANE_COUNT],
                                     size_t blocks, const size_t lanes[2])
{
    alignas(16) uint32_t words[2][2][4];
    for (size_t index = 0; index < 2 * STATE_WORDS; index++) {
        words[index / 8][index / 4 % 2][index % 4] =
            states->narrow[register_words[index / 4 % 2][index % 4]][lanes[index / 8]];
    }
    __m128i *first = (__m128i *)words[0];
    __m128i *second = (__m128i *)words[1];
    for (size_t offset = 0; offset < blocks * NARROW_BLOCK; offset += NARROW_BLOCK) {
        struct sha_registers messages[2] = {{.abef = first[0], .cdgh = first[1]},
                                            {.abef = second[0], .cdgh = second[1]}};
#pragma GCC unroll 16
        for (unsigned group = 0; group < STEPS / 4; group++) {
            take_four_steps(&messages[0], data[lanes[0]] + offset, group);
            take_four_steps(&messages[1], data[lanes[1]] + offset, group);
        }
        first[0] = _mm_add_epi32(first[0], messages[0].abef);
        first[1] = _mm_add_epi32(first[1], messages[0].cdgh);
        second[0] = _mm_add_epi32(second[0], messages[1].abef);
        second[1] = _mm_add_epi32(second[1], messages[1].cdgh);
    }
    for (size_t index = 0; index < 2 * STATE_WORDS; index++) {
        states->narrow[register_words[index / 4 % 2][index % 4]][lanes[index / 8]] =
            words[index / 8][index / 4 % 2][index % 4];
    }
}
#endif

static struct lane_kernels choose_kernels(void)
{
#if CPU_X86
    lane_pair_kernel *pair = cpu_has_sha() ? compress_pair : NULL;
    if (cpu_level() >= CPU_AVX512) {
        return (struct lane_kernels){compress_alone, pair, compress_avx512, 16, pair ? 9 : 2};
    }
    if (cpu_level() >= CPU_AVX2) {
        return (struct lane_kernels){compress_alone, pair, pair ? NULL : compress_avx2, 8, 3};
    }
#endif
    return (struct lane_kernels){.alone = compress_alone};
}

/* 5.3.2 and 5.3.3. */
const struct digest_algorithm sha224_algorithm = {
    sizeof(uint32_t),
    STATE_WORDS,
    true,
    choose_kernels,
    {0xC1059ED8, 0x367CD507, 0x3070DD17, 0xF70E5939, 0xFFC00B31, 0x68581511, 0x64F98FA7, 0xBEFA4FA4}};
const struct digest_algorithm sha256_algorithm = {
    sizeof(uint32_t),
    STATE_WORDS,
    true,
    choose_kernels,
    {0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19}};
