/* Looks a file up in the index: one byte for each post, and one pass of a sieve over each zone. */
#include "io/os/cpu.h"
#include "parsers/identify/pronom/search.h"

#if CPU_X86
#include <immintrin.h>
#endif

struct key_lookup {
    const struct pronom *set;
    uint64_t *bits;
    struct span bytes;
    uint64_t tail_size; /* in a zone of the tail, the size of `bytes`; else 0 */
};

static void mark_keys(const struct key_lookup *lookup, struct rows rows, size_t place)
{
    uint8_t padded[KEY_SIZE] = {0};
    const uint8_t *bytes = lookup->bytes.data + place;
    if (lookup->bytes.size - place < KEY_SIZE) {
        bytes = memcpy(padded, bytes, lookup->bytes.size - place);
    }
    uint64_t value = load_le64(bytes);
    uint64_t offset = lookup->tail_size ? lookup->tail_size - place : place;
    const struct index_key *key = lookup->set->keys.at + rows.first;
    const struct index_key *end = key + rows.count;
    for (size_t count = rows.count; count > 1; count -= count / 2) {
        key += (uint8_t)key[count / 2 - 1].value < bytes[0] ? count / 2 : 0;
    }
    for (; key < end && (uint8_t)key->value == bytes[0]; key++) {
        if ((value ^ key->value) << 8 * (KEY_SIZE - key->size) == 0 && offset >= key->offsets.least &&
            offset <= key->offsets.most) {
            lookup->bits[key->signature / 64] |= (uint64_t)1 << key->signature % 64;
        }
    }
}

/* The place has a byte after it. */
static inline void try_pair(const struct key_lookup *lookup, const struct index_zone *zone, size_t place)
{
    if (byte_set_has(zone->pairs, pair_hash(lookup->bytes.data[place], lookup->bytes.data[place + 1]))) {
        mark_keys(lookup, zone->keys, place);
    }
}

#if CPU_X86
/* These two give a bit for each place of the first block, from `*place` on, in which a key may start; or 0
 * once no whole block is left before `end`. */
TARGET_AVX2 static uint64_t sift_avx2(const struct index_zone *zone, const uint8_t *bytes, size_t *place,
                                      size_t end)
{
    __m256i rows[4];
#pragma GCC unroll 4
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        rows[index] = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)zone->nibbles[index]));
    }
    __m256i half = _mm256_set1_epi8(0x0F);
    for (size_t next = *place; next + sizeof(__m256i) <= end; next += sizeof(__m256i)) {
        __m256i first = _mm256_loadu_si256((const __m256i *)(bytes + next));
        __m256i second = _mm256_loadu_si256((const __m256i *)(bytes + next + 1));
        __m256i bits = _mm256_shuffle_epi8(rows[0], first & half) &
                       _mm256_shuffle_epi8(rows[1], _mm256_srli_epi16(first, 4) & half) &
                       _mm256_shuffle_epi8(rows[2], second & half) &
                       _mm256_shuffle_epi8(rows[3], _mm256_srli_epi16(second, 4) & half);
        uint32_t hits = ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(bits, _mm256_setzero_si256()));
        if (hits) {
            *place = next;
            return hits;
        }
    }
    return 0;
}

TARGET_AVX512 static uint64_t sift_avx512(const struct index_zone *zone, const uint8_t *bytes, size_t *place,
                                          size_t end)
{
    __m512i rows[4];
#pragma GCC unroll 4
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        rows[index] = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)zone->nibbles[index]));
    }
    __m512i half = _mm512_set1_epi8(0x0F);
    for (size_t next = *place; next + sizeof(__m512i) <= end; next += sizeof(__m512i)) {
        __m512i first = _mm512_loadu_si512(bytes + next);
        __m512i second = _mm512_loadu_si512(bytes + next + 1);
        uint64_t hits =
            _mm512_test_epi8_mask(_mm512_shuffle_epi8(rows[0], first & half) &
                                      _mm512_shuffle_epi8(rows[1], _mm512_srli_epi16(first, 4) & half),
                                  _mm512_shuffle_epi8(rows[2], second & half) &
                                      _mm512_shuffle_epi8(rows[3], _mm512_srli_epi16(second, 4) & half));
        if (hits) {
            *place = next;
            return hits;
        }
    }
    return 0;
}

/* Returns how far it came. The last block may overlap what came before, which does no harm. */
static size_t sift_blocks(const struct key_lookup *lookup, const struct index_zone *zone, size_t place,
                          size_t end)
{
    enum cpu_level level = cpu_level();
    size_t block = level == CPU_AVX512 ? sizeof(__m512i) : sizeof(__m256i);
    if (level == CPU_PORTABLE || end < block) {
        return place;
    }
    while (place < end) {
        place = min_u64(place, end - block);
        uint64_t hits = level == CPU_AVX512 ? sift_avx512(zone, lookup->bytes.data, &place, end)
                                            : sift_avx2(zone, lookup->bytes.data, &place, end);
        size_t next = hits ? place + block : end - (end - place) % block;
        for (; hits; hits &= hits - 1) {
            try_pair(lookup, zone, place + (size_t)__builtin_ctzll(hits));
        }
        place = next;
    }
    return end;
}
#endif

static void sift(const struct key_lookup *lookup, const struct index_zone *zone, size_t place, size_t end)
{
    if (place >= end) {
        return;
    }
    if (end == lookup->bytes.size) {
        end--;
        if (zone->nibbles[0][lookup->bytes.data[end] % 16] & zone->nibbles[1][lookup->bytes.data[end] / 16]) {
            mark_keys(lookup, zone->keys, end);
        }
    }
#if CPU_X86
    place = sift_blocks(lookup, zone, place, end);
#endif
    for (; place < end; place++) {
        try_pair(lookup, zone, place);
    }
}

void search_candidates(struct search *search, uint64_t *bits)
{
    const struct pronom *set = search->set;
    struct key_lookup head = {set, bits, search->head, 0};
    for (size_t index = 0; index < set->posts.count && set->posts.at[index].offset < head.bytes.size;
         index++) {
        const struct index_post *post = &set->posts.at[index];
        if (byte_set_has(post->first_bytes, head.bytes.data[post->offset])) {
            mark_keys(&head, post->keys, post->offset);
        }
    }
    for (size_t index = 0; index < set->zones.count; index++) {
        const struct index_zone *zone = &set->zones.at[index];
        size_t size = min_u64(zone->offsets.most, search->source->size);
        if (!zone->is_from_end) {
            sift(&head, zone, zone->offsets.least, min_u64(zone->offsets.most + 1, head.bytes.size));
        } else if (size && size >= zone->offsets.least) {
            struct span bytes = span_first(search_fetch(search, search->source->size - size, size), size);
            struct key_lookup tail = {set, bits, bytes, bytes.size};
            sift(&tail, zone, 0, min_u64(size - zone->offsets.least + 1, bytes.size));
        }
    }
    for (size_t index = 0; index < set->unkeyed.count; index++) {
        bits[set->unkeyed.at[index] / 64] |= (uint64_t)1 << set->unkeyed.at[index] % 64;
    }
}
