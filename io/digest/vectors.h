/* What the vector kernels share: their types, and loads that turn a block of each lane into a vector for each
 * word. For x86-64 alone. */
#ifndef ASSAY_IO_DIGEST_VECTORS_H
#define ASSAY_IO_DIGEST_VECTORS_H

#include "io/digest/algorithm.h"
#include "io/os/cpu.h"

#include <immintrin.h>

#define MESSAGE_WORDS 16
#define NARROW_BLOCK 64

/* Sixteen streams at once are more than a processor's own prefetcher follows well. */
#define PREFETCH_DISTANCE 256

typedef uint32_t eight_lanes __attribute__((vector_size(32), may_alias));
typedef uint32_t sixteen_lanes __attribute__((vector_size(64), may_alias));
typedef uint64_t four_wide_lanes __attribute__((vector_size(32), may_alias));
typedef uint64_t eight_wide_lanes __attribute__((vector_size(64), may_alias));

/* For a vector of any of those types. */
#define ROTATE_RIGHT(vector, bits) ((vector) >> (bits) | (vector) << (8 * sizeof((vector)[0]) - (bits)))

/* Turns eight words of eight lanes into one vector for each word. */
TARGET_AVX2 static inline void load_eight_words(eight_lanes *message, const uint8_t *const *data,
                                                size_t offset)
{
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; half++) {
        __m256i rows[4];
#pragma GCC unroll 4
        for (size_t lane = 0; lane < 4; lane++) {
            rows[lane] = _mm256_loadu2_m128i((const __m128i *)(data[lane + 4] + offset) + half,
                                             (const __m128i *)(data[lane] + offset) + half);
        }
        __m256i low[2] = {_mm256_unpacklo_epi32(rows[0], rows[1]), _mm256_unpacklo_epi32(rows[2], rows[3])};
        __m256i high[2] = {_mm256_unpackhi_epi32(rows[0], rows[1]), _mm256_unpackhi_epi32(rows[2], rows[3])};
        message[4 * half] = (eight_lanes)_mm256_unpacklo_epi64(low[0], low[1]);
        message[4 * half + 1] = (eight_lanes)_mm256_unpackhi_epi64(low[0], low[1]);
        message[4 * half + 2] = (eight_lanes)_mm256_unpacklo_epi64(high[0], high[1]);
        message[4 * half + 3] = (eight_lanes)_mm256_unpackhi_epi64(high[0], high[1]);
    }
}

static inline void prefetch_lanes(const uint8_t *const *data, size_t count, size_t offset)
{
#pragma GCC unroll 16
    for (size_t lane = 0; lane < count; lane++) {
        __builtin_prefetch(data[lane] + offset + PREFETCH_DISTANCE);
    }
}

/* A 16 by 16 transposition: first within each 128-bit part of four rows, then of those parts. */
TARGET_AVX512 static inline void load_sixteen_words(sixteen_lanes *message, const uint8_t *const *data,
                                                    size_t offset)
{
    __m512i columns[4][4];
#pragma GCC unroll 4
    for (size_t group = 0; group < 4; group++) {
        __m512i rows[4];
#pragma GCC unroll 4
        for (size_t lane = 0; lane < 4; lane++) {
            rows[lane] = _mm512_loadu_si512(data[4 * group + lane] + offset);
        }
        __m512i low[2] = {_mm512_unpacklo_epi32(rows[0], rows[1]), _mm512_unpacklo_epi32(rows[2], rows[3])};
        __m512i high[2] = {_mm512_unpackhi_epi32(rows[0], rows[1]), _mm512_unpackhi_epi32(rows[2], rows[3])};
        columns[0][group] = _mm512_unpacklo_epi64(low[0], low[1]);
        columns[1][group] = _mm512_unpackhi_epi64(low[0], low[1]);
        columns[2][group] = _mm512_unpacklo_epi64(high[0], high[1]);
        columns[3][group] = _mm512_unpackhi_epi64(high[0], high[1]);
    }
#pragma GCC unroll 4
    for (size_t word = 0; word < 4; word++) {
        const __m512i *parts = columns[word];
        __m512i low[2] = {_mm512_shuffle_i32x4(parts[0], parts[1], 0x44),
                          _mm512_shuffle_i32x4(parts[2], parts[3], 0x44)};
        __m512i high[2] = {_mm512_shuffle_i32x4(parts[0], parts[1], 0xEE),
                           _mm512_shuffle_i32x4(parts[2], parts[3], 0xEE)};
        message[word] = (sixteen_lanes)_mm512_shuffle_i32x4(low[0], low[1], 0x88);
        message[word + 4] = (sixteen_lanes)_mm512_shuffle_i32x4(low[0], low[1], 0xDD);
        message[word + 8] = (sixteen_lanes)_mm512_shuffle_i32x4(high[0], high[1], 0x88);
        message[word + 12] = (sixteen_lanes)_mm512_shuffle_i32x4(high[0], high[1], 0xDD);
    }
}

/* These four load a whole block of big-endian words. */
TARGET_AVX2 static inline void load_big_endian_8x32(eight_lanes *message, const uint8_t *const *data,
                                                    size_t offset)
{
    const __m256i swap =
        _mm256_set_epi64x(0x0C0D0E0F08090A0B, 0x0405060700010203, 0x0C0D0E0F08090A0B, 0x0405060700010203);
    load_eight_words(message, data, offset);
    load_eight_words(message + 8, data, offset + NARROW_BLOCK / 2);
#pragma GCC unroll 16
    for (size_t word = 0; word < MESSAGE_WORDS; word++) {
        message[word] = (eight_lanes)_mm256_shuffle_epi8((__m256i)message[word], swap);
    }
}

TARGET_AVX512 static inline void load_big_endian_16x32(sixteen_lanes *message, const uint8_t *const *data,
                                                       size_t offset)
{
    const __m512i swap =
        _mm512_set4_epi64(0x0C0D0E0F08090A0B, 0x0405060700010203, 0x0C0D0E0F08090A0B, 0x0405060700010203);
    load_sixteen_words(message, data, offset);
#pragma GCC unroll 16
    for (size_t word = 0; word < MESSAGE_WORDS; word++) {
        message[word] = (sixteen_lanes)_mm512_shuffle_epi8((__m512i)message[word], swap);
    }
}

TARGET_AVX2 static inline void load_big_endian_4x64(four_wide_lanes *message, const uint8_t *const *data,
                                                    size_t offset)
{
    const __m256i swap =
        _mm256_set_epi64x(0x08090A0B0C0D0E0F, 0x0001020304050607, 0x08090A0B0C0D0E0F, 0x0001020304050607);
#pragma GCC unroll 8
    for (size_t part = 0; part < MESSAGE_WORDS / 2; part++) {
        __m256i rows[2];
#pragma GCC unroll 2
        for (size_t lane = 0; lane < 2; lane++) {
            rows[lane] =
                _mm256_shuffle_epi8(_mm256_loadu2_m128i((const __m128i *)(data[lane + 2] + offset) + part,
                                                        (const __m128i *)(data[lane] + offset) + part),
                                    swap);
        }
        message[2 * part] = (four_wide_lanes)_mm256_unpacklo_epi64(rows[0], rows[1]);
        message[2 * part + 1] = (four_wide_lanes)_mm256_unpackhi_epi64(rows[0], rows[1]);
    }
}

TARGET_AVX512 static inline void load_big_endian_8x64(eight_wide_lanes *message, const uint8_t *const *data,
                                                      size_t offset)
{
    four_wide_lanes halves[2][MESSAGE_WORDS];
    load_big_endian_4x64(halves[0], data, offset);
    load_big_endian_4x64(halves[1], data + 4, offset);
#pragma GCC unroll 16
    for (size_t word = 0; word < MESSAGE_WORDS; word++) {
        message[word] = (eight_wide_lanes)_mm512_inserti64x4(_mm512_castsi256_si512((__m256i)halves[0][word]),
                                                             (__m256i)halves[1][word], 1);
    }
}

/* The body of a lane_kernel for SHA-1 or SHA-2, whose file defines STEPS. `rows` is a member of union
 * lane_states. */
#define COMPRESS_BLOCKS(vector, rows, state_words, load, take_step)                     \
    do {                                                                                \
        size_t word_size = sizeof states->rows[0][0];                                   \
        size_t block_size = MESSAGE_WORDS * word_size;                                  \
        for (size_t offset = 0; offset < blocks * block_size; offset += block_size) {   \
            vector w[MESSAGE_WORDS];                                                    \
            vector v[state_words];                                                      \
            for (size_t line = 0; line < block_size; line += NARROW_BLOCK) {            \
                prefetch_lanes(data + lane, sizeof(vector) / word_size, offset + line); \
            }                                                                           \
            load(w, data + lane, offset);                                               \
            _Pragma("GCC unroll 8") for (size_t word = 0; word < (state_words); word++) \
            {                                                                           \
                v[word] = *(vector *)&states->rows[word][lane];                         \
            }                                                                           \
            _Pragma("GCC unroll 80") for (unsigned step = 0; step < STEPS; step++)      \
            {                                                                           \
                take_step(vector, v, w, step);                                          \
            }                                                                           \
            _Pragma("GCC unroll 8") for (size_t word = 0; word < (state_words); word++) \
            {                                                                           \
                *(vector *)&states->rows[word][lane] += v[word];                        \
            }                                                                           \
        }                                                                               \
    } while (0)

/* One step of SHA-2 (FIPS 180-4, 6.2.2 and 6.4.2). `v` holds a to h, whose roles turn with each step, and `w`
 * the last sixteen words of the schedule. The file defines `constants`, and the amounts by which the four
 * sigma functions rotate or shift. */
#define SIGMA(x, amounts, last) (ROTATE_RIGHT(x, (amounts)[0]) ^ ROTATE_RIGHT(x, (amounts)[1]) ^ (last))
#define SMALL_SIGMA(x, which) SIGMA(x, small_sigmas[which], (x) >> small_sigmas[which][2])
#define BIG_SIGMA(x, which) SIGMA(x, big_sigmas[which], ROTATE_RIGHT(x, big_sigmas[which][2]))
#define SHA2_STEP(vector, v, w, step)                                                             \
    do {                                                                                          \
        if ((step) >= MESSAGE_WORDS) {                                                            \
            (w)[(step) % 16] += SMALL_SIGMA((w)[((step) + 1) % 16], 0) + (w)[((step) + 9) % 16] + \
                                SMALL_SIGMA((w)[((step) + 14) % 16], 1);                          \
        }                                                                                         \
        vector a = (v)[(STEPS - (step)) % 8];                                                     \
        vector b = (v)[(STEPS + 1 - (step)) % 8];                                                 \
        vector c = (v)[(STEPS + 2 - (step)) % 8];                                                 \
        vector e = (v)[(STEPS + 4 - (step)) % 8];                                                 \
        vector f = (v)[(STEPS + 5 - (step)) % 8];                                                 \
        vector g = (v)[(STEPS + 6 - (step)) % 8];                                                 \
        vector sum = (v)[(STEPS + 7 - (step)) % 8] + constants[step] + (w)[(step) % 16];          \
        __asm__("" : "+v"(sum));                                                                  \
        sum += g ^ (e & (f ^ g));                                                                 \
        __asm__("" : "+v"(sum));                                                                  \
        sum += BIG_SIGMA(e, 1);                                                                   \
        (v)[(STEPS + 3 - (step)) % 8] += sum;                                                     \
        (v)[(STEPS + 7 - (step)) % 8] = sum + (BIG_SIGMA(a, 0) + ((a & b) | (c & (a | b))));      \
    } while (0)

#endif
