/* Squaring a polynomial over GF(2) only spreads its terms, so x^1024 + x^960 + x^128 + 1 is a multiple of
 * x^16 + x^15 + x^2 + 1. A 64-bit word can thus be dropped from the message if it is added to the words that
 * stand 1, 14 and 16 places later. That leaves only the last 16 words for the slow way, byte by byte. */
#include "io/digest/crc16.h"

#define FOLD_WORDS 16
#define FOLD_SIZE (FOLD_WORDS * sizeof(uint64_t))
#define MIDDLE_DISTANCE 14

static uint16_t add_bytes(uint16_t crc, struct span bytes, bool is_reflected)
{
    unsigned value = crc;
    for (size_t index = 0; index < bytes.size; index++) {
        unsigned byte = (uint8_t)(is_reflected ? value : value >> 8) ^ bytes.data[index];
        unsigned parity = 0U - (unsigned)__builtin_parity(byte);
        if (is_reflected) {
            value = value >> 8 ^ byte << 6 ^ byte << 7 ^ (parity & 0xC001);
        } else {
            value = value << 8 ^ byte << 2 ^ byte << 1 ^ (parity & 0x8003);
        }
    }
    return (uint16_t)value;
}

static uint16_t update(uint16_t crc, struct span bytes, bool is_reflected)
{
    if (bytes.size < 2 * FOLD_SIZE) {
        return add_bytes(crc, bytes, is_reflected);
    }
    /* The last words that were dropped. The register counts as an addition to the first two bytes. */
    uint64_t dropped[FOLD_WORDS] = {is_reflected ? crc : __builtin_bswap16(crc)};
    for (; bytes.size >= 2 * FOLD_SIZE; bytes = span_from(bytes, FOLD_SIZE)) {
#pragma GCC unroll 16
        for (size_t index = 0; index < FOLD_WORDS; index++) {
            dropped[index] ^= load_le64(bytes.data + index * sizeof(uint64_t)) ^
                              dropped[(index - MIDDLE_DISTANCE) % FOLD_WORDS] ^
                              dropped[(index - 1) % FOLD_WORDS];
        }
    }
    uint8_t last[FOLD_SIZE];
    for (size_t index = 0; index < FOLD_WORDS; index++) {
        uint64_t word = load_le64(bytes.data + index * sizeof word) ^ dropped[index];
        word ^= index < MIDDLE_DISTANCE ? dropped[index + FOLD_WORDS - MIDDLE_DISTANCE] : 0;
        word ^= index == 0 ? dropped[FOLD_WORDS - 1] : 0;
        for (size_t byte = 0; byte < sizeof word; byte++) {
            last[index * sizeof word + byte] = (uint8_t)(word >> 8 * byte);
        }
    }
    return add_bytes(add_bytes(0, span_of(last, sizeof last), is_reflected), span_from(bytes, FOLD_SIZE),
                     is_reflected);
}

uint16_t crc16_msb_update(uint16_t crc, struct span bytes)
{
    return update(crc, bytes, false);
}

uint16_t crc16_update(uint16_t crc, struct span bytes)
{
    return update(crc, bytes, true);
}
