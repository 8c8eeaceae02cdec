/* SHA-1 (FIPS 180-4, 6.1). */
#include "io/digest/algorithm.h"
#include "io/os/cpu.h"

/* Only the low-level interface lets a message move between libcrypto and the lanes. */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

#define SHA1_WORDS 5

static void compress_alone(union lane_states *states, const uint8_t *const data[LANE_COUNT], size_t blocks,
                           size_t lane)
{
    SHA_CTX alone = {.h0 = states->narrow[0][lane],
                     .h1 = states->narrow[1][lane],
                     .h2 = states->narrow[2][lane],
                     .h3 = states->narrow[3][lane],
                     .h4 = states->narrow[4][lane]};
    SHA1_Update(&alone, data[lane], blocks * SHA_CBLOCK);
    const uint32_t words[SHA1_WORDS] = {alone.h0, alone.h1, alone.h2, alone.h3, alone.h4};
    for (size_t word = 0; word < SHA1_WORDS; word++) {
        states->narrow[word][lane] = words[word];
    }
}

#if CPU_X86
#include "io/digest/vectors.h"

#define STEPS 80
#define STEPS_IN_A_ROUND 20

static const uint32_t constants[STEPS / STEPS_IN_A_ROUND] = {0x5A827999, 0x6ED9EBA1, 0x8F1BBCDC, 0xCA62C1D6};

/* One step, for any vector type. `v` holds a to e, whose roles turn with each step, and `w` the last sixteen
 * words of the schedule. */
#define SHA1_STEP(vector, v, w, step)                                                                  \
    do {                                                                                               \
        unsigned round = (step) / STEPS_IN_A_ROUND;                                                    \
        if ((step) >= MESSAGE_WORDS) {                                                                 \
            vector mixed = (w)[((step) + 13) % 16] ^ (w)[((step) + 8) % 16] ^ (w)[((step) + 2) % 16] ^ \
                           (w)[(step) % 16];                                                           \
            (w)[(step) % 16] = ROTATE_RIGHT(mixed, 31);                                                \
        }                                                                                              \
        vector b = (v)[(STEPS + 1 - (step)) % 5];                                                      \
        vector c = (v)[(STEPS + 2 - (step)) % 5];                                                      \
        vector d = (v)[(STEPS + 3 - (step)) % 5];                                                      \
        vector sum = (v)[(STEPS + 4 - (step)) % 5] + constants[round] + (w)[(step) % 16];              \
        if (round == 0) {                                                                              \
            sum += d ^ (b & (c ^ d));                                                                  \
        } else if (round == 2) {                                                                       \
            sum += (b & c) | (d & (b | c));                                                            \
        } else {                                                                                       \
            sum += b ^ c ^ d;                                                                          \
        }                                                                                              \
        __asm__("" : "+v"(sum));                                                                       \
        (v)[(STEPS + 4 - (step)) % 5] = sum + ROTATE_RIGHT((v)[(STEPS - (step)) % 5], 27);             \
        (v)[(STEPS + 1 - (step)) % 5] = ROTATE_RIGHT(b, 2);                                            \
    } while (0)

TARGET_AVX2 static void compress_avx2(union lane_states *states, const uint8_t *const data[LANE_COUNT],
                                      size_t blocks, size_t lane)
{
    COMPRESS_BLOCKS(eight_lanes, narrow, SHA1_WORDS, load_big_endian_8x32, SHA1_STEP);
}

TARGET_AVX512 static void compress_avx512(union lane_states *states, const uint8_t *const data[LANE_COUNT],
                                          size_t blocks, size_t lane)
{
    COMPRESS_BLOCKS(sixteen_lanes, narrow, SHA1_WORDS, load_big_endian_16x32, SHA1_STEP);
}
#endif

static struct lane_kernels choose_kernels(void)
{
#if CPU_X86
    if (cpu_level() >= CPU_AVX512) {
        return (struct lane_kernels){compress_alone, NULL, compress_avx512, 16, cpu_has_sha() ? 4 : 2};
    }
    if (cpu_level() >= CPU_AVX2) {
        return (struct lane_kernels){compress_alone, NULL, compress_avx2, 8, cpu_has_sha() ? 5 : 3};
    }
#endif
    return (struct lane_kernels){.alone = compress_alone};
}

const struct digest_algorithm sha1_algorithm = {sizeof(uint32_t),
                                                SHA1_WORDS,
                                                true,
                                                choose_kernels,
                                                {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0}};
