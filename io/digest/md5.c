/* MD5 (RFC 1321). */
#include "io/digest/algorithm.h"
#include "io/os/cpu.h"

/* Only the low-level interface lets a message move between libcrypto and the lanes. */
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/md5.h>

#define MD5_WORDS 4

static void compress_alone(union lane_states *states, const uint8_t *const data[LANE_COUNT], size_t blocks,
                           size_t lane)
{
    MD5_CTX alone = {.A = states->narrow[0][lane],
                     .B = states->narrow[1][lane],
                     .C = states->narrow[2][lane],
                     .D = states->narrow[3][lane]};
    MD5_Update(&alone, data[lane], blocks * MD5_CBLOCK);
    states->narrow[0][lane] = alone.A;
    states->narrow[1][lane] = alone.B;
    states->narrow[2][lane] = alone.C;
    states->narrow[3][lane] = alone.D;
}

#if CPU_X86
#include "io/digest/vectors.h"

#define STEPS 64

/* RFC 1321, 3.4: the integer part of 2^32 |sin(step + 1)|. */
static const uint32_t sines[STEPS] = {
    0xD76AA478, 0xE8C7B756, 0x242070DB, 0xC1BDCEEE, 0xF57C0FAF, 0x4787C62A, 0xA8304613, 0xFD469501,
    0x698098D8, 0x8B44F7AF, 0xFFFF5BB1, 0x895CD7BE, 0x6B901122, 0xFD987193, 0xA679438E, 0x49B40821,
    0xF61E2562, 0xC040B340, 0x265E5A51, 0xE9B6C7AA, 0xD62F105D, 0x02441453, 0xD8A1E681, 0xE7D3FBC8,
    0x21E1CDE6, 0xC33707D6, 0xF4D50D87, 0x455A14ED, 0xA9E3E905, 0xFCEFA3F8, 0x676F02D9, 0x8D2A4C8A,
    0xFFFA3942, 0x8771F681, 0x6D9D6122, 0xFDE5380C, 0xA4BEEA44, 0x4BDECFA9, 0xF6BB4B60, 0xBEBFBC70,
    0x289B7EC6, 0xEAA127FA, 0xD4EF3085, 0x04881D05, 0xD9D4D039, 0xE6DB99E5, 0x1FA27CF8, 0xC4AC5665,
    0xF4292244, 0x432AFF97, 0xAB9423A7, 0xFC93A039, 0x655B59C3, 0x8F0CCC92, 0xFFEFF47D, 0x85845DD1,
    0x6FA87E4F, 0xFE2CE6E0, 0xA3014314, 0x4E0811A1, 0xF7537E82, 0xBD3AF235, 0x2AD7D2BB, 0xEB86D391};

/* For each round: the rotations, and the message word of its first step and the stride to the next. */
static const unsigned rotations[4][4] = {{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};
static const unsigned first_words[4] = {0, 1, 5, 0};
static const unsigned word_strides[4] = {1, 5, 3, 7};

/* One step, for any vector type. `v` holds A, B, C and D, whose roles turn with each step. The sum that does
 * not need the last step's result is hidden from the optimiser, which would otherwise put it on the critical
 * path. */
#define MD5_STEP(vector, v, message, step)                                                           \
    do {                                                                                             \
        unsigned round = (step) / 16;                                                                \
        vector b = (v)[(STEPS + 1 - (step)) % 4];                                                    \
        vector c = (v)[(STEPS + 2 - (step)) % 4];                                                    \
        vector d = (v)[(STEPS + 3 - (step)) % 4];                                                    \
        vector sum = (v)[(STEPS - (step)) % 4] + sines[step] +                                       \
                     (message)[(first_words[round] + word_strides[round] * (step)) % MESSAGE_WORDS]; \
        __asm__("" : "+v"(sum));                                                                     \
        if (round == 0) {                                                                            \
            sum += d ^ (b & (c ^ d));                                                                \
        } else if (round == 1) {                                                                     \
            sum += c ^ (d & (b ^ c));                                                                \
        } else if (round == 2) {                                                                     \
            sum += b ^ (c ^ d);                                                                      \
        } else {                                                                                     \
            sum += c ^ (b | ~d);                                                                     \
        }                                                                                            \
        unsigned rotation = rotations[round][(step) % 4];                                            \
        (v)[(STEPS - (step)) % 4] = b + (sum << rotation | sum >> (32 - rotation));                  \
    } while (0)

/* Two groups of eight, interleaved, as one alone would wait on its own results. */
TARGET_AVX2 static void compress_avx2(union lane_states *states, const uint8_t *const data[LANE_COUNT],
                                      size_t blocks, size_t lane)
{
    (void)lane;
    for (size_t offset = 0; offset < blocks * NARROW_BLOCK; offset += NARROW_BLOCK) {
        eight_lanes message[2][MESSAGE_WORDS];
        eight_lanes v[2][MD5_WORDS];
        prefetch_lanes(data, LANE_COUNT, offset);
#pragma GCC unroll 2
        for (size_t group = 0; group < 2; group++) {
            load_eight_words(message[group], data + 8 * group, offset);
            load_eight_words(message[group] + 8, data + 8 * group, offset + NARROW_BLOCK / 2);
#pragma GCC unroll 4
            for (size_t word = 0; word < MD5_WORDS; word++) {
                v[group][word] = ((eight_lanes *)states->narrow[word])[group];
            }
        }
#pragma GCC unroll 64
        for (unsigned step = 0; step < STEPS; step++) {
            MD5_STEP(eight_lanes, v[0], message[0], step);
            MD5_STEP(eight_lanes, v[1], message[1], step);
        }
#pragma GCC unroll 4
        for (size_t word = 0; word < MD5_WORDS; word++) {
            ((eight_lanes *)states->narrow[word])[0] += v[0][word];
            ((eight_lanes *)states->narrow[word])[1] += v[1][word];
        }
    }
}

TARGET_AVX512 static void compress_avx512(union lane_states *states, const uint8_t *const data[LANE_COUNT],
                                          size_t blocks, size_t lane)
{
    (void)lane;
    sixteen_lanes *words = (sixteen_lanes *)states->narrow;
    for (size_t offset = 0; offset < blocks * NARROW_BLOCK; offset += NARROW_BLOCK) {
        sixteen_lanes message[MESSAGE_WORDS];
        sixteen_lanes v[MD5_WORDS] = {words[0], words[1], words[2], words[3]};
        prefetch_lanes(data, LANE_COUNT, offset);
        load_sixteen_words(message, data, offset);
#pragma GCC unroll 64
        for (unsigned step = 0; step < STEPS; step++) {
            MD5_STEP(sixteen_lanes, v, message, step);
        }
#pragma GCC unroll 4
        for (size_t word = 0; word < MD5_WORDS; word++) {
            words[word] += v[word];
        }
    }
}
#endif

static struct lane_kernels choose_kernels(void)
{
    struct lane_kernels kernels = {.alone = compress_alone, .width = LANE_COUNT, .least = 2};
#if CPU_X86
    if (cpu_level() >= CPU_AVX2) {
        kernels.vector = cpu_level() >= CPU_AVX512 ? compress_avx512 : compress_avx2;
    }
#endif
    return kernels;
}

const struct digest_algorithm md5_algorithm = {
    sizeof(uint32_t), MD5_WORDS, false, choose_kernels, {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476}};
