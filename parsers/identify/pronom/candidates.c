/* Looks a file up in the index: one byte for each post, and one pass of a sieve over each zone. */
#include "io/os/cpu.h"
#include "parsers/identify/pronom/search.h"

#if CPU_X86
#include <immintrin.h>
#endif

#define SIEVE_BLOCK 32

struct lookup {
    const struct pronom *set;
    uint64_t *bits;
    struct span bytes;
    uint64_t tail_size; /* in a zone of the tail, the size of `bytes`; else 0 */
};

static void mark_keys(const struct lookup *lookup, struct rows rows, size_t place)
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

static void sift_portable(const struct lookup *lookup, const struct index_zone *zone, size_t place,
                          size_t end)
{
    const uint8_t *bytes = lookup->bytes.data;
    for (; place < end; place++) {
        unsigned bits = zone->nibbles[0][bytes[place] % 16] & zone->nibbles[1][bytes[place] / 16];
        if (bits && (place + 1 == lookup->bytes.size || bits & zone->nibbles[2][bytes[place + 1] % 16] &
                                                            zone->nibbles[3][bytes[place + 1] / 16])) {
            mark_keys(lookup, zone->keys, place);
        }
    }
}

#if CPU_X86
TARGET_AVX2 static inline __m256i sift_bytes(const uint8_t *bytes, __m256i low, __m256i high)
{
    __m256i block = _mm256_loadu_si256((const __m256i *)bytes);
    __m256i half = _mm256_set1_epi8(0x0F);
    return _mm256_shuffle_epi8(low, block & half) &
           _mm256_shuffle_epi8(high, _mm256_srli_epi16(block, 4) & half);
}

/* Returns how far it came. The last block may overlap the one before it. */
TARGET_AVX2 static size_t sift_avx2(const struct lookup *lookup, const struct index_zone *zone, size_t place,
                                    size_t end)
{
    end = min_u64(end, lookup->bytes.size - 1);
    if (end < SIEVE_BLOCK || place >= end) {
        return place;
    }
    __m256i rows[4];
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        rows[index] = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)zone->nibbles[index]));
    }
    const uint8_t *bytes = lookup->bytes.data;
    for (size_t last = end - SIEVE_BLOCK; place < end; place += SIEVE_BLOCK) {
        place = min_u64(place, last);
        __m256i bits =
            sift_bytes(bytes + place, rows[0], rows[1]) & sift_bytes(bytes + place + 1, rows[2], rows[3]);
        for (uint32_t hits = ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(bits, _mm256_setzero_si256()));
             hits; hits &= hits - 1) {
            mark_keys(lookup, zone->keys, place + (size_t)__builtin_ctz(hits));
        }
    }
    return end;
}
#endif

static void sift(const struct lookup *lookup, const struct index_zone *zone, size_t place, size_t end)
{
#if CPU_X86
    if (place < end && cpu_level() >= CPU_AVX2) {
        place = sift_avx2(lookup, zone, place, end);
    }
#endif
    sift_portable(lookup, zone, place, end);
}

void search_candidates(struct search *search, uint64_t *bits)
{
    const struct pronom *set = search->set;
    struct lookup head = {set, bits, search->head, 0};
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
            struct lookup tail = {set, bits, bytes, bytes.size};
            sift(&tail, zone, 0, min_u64(size - zone->offsets.least + 1, bytes.size));
        }
    }
    for (size_t index = 0; index < set->unkeyed.count; index++) {
        bits[set->unkeyed.at[index] / 64] |= (uint64_t)1 << set->unkeyed.at[index] % 64;
    }
}
