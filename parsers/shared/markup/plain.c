#include "parsers/shared/markup/plain.h"

#include "io/os/cpu.h"

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

/* Printable ASCII, a word at a time. */
static size_t scan_portable(struct span bytes, struct plain_tally *tally)
{
    size_t done = 0;
    for (; bytes.size - done >= sizeof(uint64_t); done += sizeof(uint64_t)) {
        uint64_t word = load_le64(bytes.data + done);
        /* A byte's top bit shows in the first term from DEL up, and in the second below the space. */
        if (((word + EACH_BYTE(1)) | (word - EACH_BYTE(' ')) | word) & EACH_BYTE(0x80)) {
            break;
        }
        tally->after_carriage_return = false;
    }
    return done;
}

#if CPU_X86
#include <immintrin.h>

struct block {
    __m256i low;
    __m256i high;
};

TARGET_AVX2 static inline uint64_t top_bits(__m256i low, __m256i high)
{
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)(uint32_t)_mm256_movemask_epi8(high) << 32;
}

/* One bit for each byte that equals `value`. */
TARGET_AVX2 static inline uint64_t equal(const struct block *block, uint8_t value)
{
    __m256i wanted = _mm256_set1_epi8((char)value);
    return top_bits(_mm256_cmpeq_epi8(block->low, wanted), _mm256_cmpeq_epi8(block->high, wanted));
}

/* One bit for each byte below `value` when both are signed: 0x80 to 0xFF come first, then ASCII. */
TARGET_AVX2 static inline uint64_t below(const struct block *block, uint8_t value)
{
    __m256i bound = _mm256_set1_epi8((char)value);
    return top_bits(_mm256_cmpgt_epi8(bound, block->low), _mm256_cmpgt_epi8(bound, block->high));
}

/* Table 3-7 of the Unicode standard, as masks. Returns how many bytes are whole characters, or 0 on any
 * fault. */
TARGET_AVX2 static inline unsigned whole_characters(const struct block *block, uint64_t non_ascii,
                                                    uint64_t *count)
{
    uint64_t continuations = below(block, 0xC0);
    uint64_t two_or_more = non_ascii & ~continuations;
    uint64_t three_or_more = non_ascii & ~below(block, 0xE0);
    uint64_t faults = two_or_more & below(block, 0xC2);
    uint64_t four = 0;
    if (three_or_more) {
        uint64_t below_a0 = below(block, 0xA0);
        faults |= (equal(block, 0xE0) << 1 & below_a0) | (equal(block, 0xED) << 1 & ~below_a0);
        four = non_ascii & ~below(block, 0xF0);
    }
    if (four) {
        uint64_t below_90 = below(block, 0x90);
        faults |= (equal(block, 0xF0) << 1 & below_90) | (equal(block, 0xF4) << 1 & ~below_90);
        faults |= non_ascii & ~below(block, 0xF5);
    }
    faults |= continuations ^ (two_or_more << 1 | three_or_more << 2 | four << 3);
    if (faults) {
        return 0;
    }
    uint64_t unfinished = (two_or_more >> 63 << 63) | (three_or_more >> 62 << 62) | (four >> 61 << 61);
    *count += (uint64_t)_mm_popcnt_u64(two_or_more & ~unfinished);
    return (unsigned)_tzcnt_u64(unfinished);
}

TARGET_AVX2 static size_t scan_avx2(struct span bytes, struct plain_tally *result)
{
    struct plain_tally tally = *result;
    size_t done = 0;
    while (bytes.size - done >= PLAIN_BLOCK) {
        const __m256i *vectors = (const __m256i *)(bytes.data + done);
        struct block block = {_mm256_loadu_si256(vectors), _mm256_loadu_si256(vectors + 1)};
        uint64_t unusual = below(&block, ' ') | equal(&block, 0x7F);
        if (!unusual) {
            tally.after_carriage_return = false;
            done += PLAIN_BLOCK;
            continue;
        }
        uint64_t non_ascii = top_bits(block.low, block.high);
        uint64_t feeds = equal(&block, '\n');
        uint64_t returns = equal(&block, '\r');
        uint64_t tabs = equal(&block, '\t');
        if (unusual != (non_ascii | feeds | returns | tabs)) {
            break;
        }
        unsigned length = PLAIN_BLOCK;
        if (non_ascii && !tally.eight_bit) {
            length = whole_characters(&block, non_ascii, &tally.multibyte);
            if (length == 0) {
                break;
            }
        }
        /* What is left over belongs to one unfinished character, so all the line ends are inside `length`. */
        tally.line_feeds += (uint64_t)_mm_popcnt_u64(feeds);
        tally.carriage_returns += (uint64_t)_mm_popcnt_u64(returns);
        tally.pairs += (uint64_t)_mm_popcnt_u64(feeds & (returns << 1 | tally.after_carriage_return));
        tally.after_carriage_return = returns >> (length - 1) & 1;
        tally.has_tab |= tabs != 0;
        done += length;
    }
    *result = tally;
    return done;
}
#endif

size_t plain_scan(struct span bytes, struct plain_tally *tally)
{
    size_t done = 0;
#if CPU_X86
    if (cpu_level() >= CPU_AVX2) {
        done = scan_avx2(bytes, tally);
    }
#endif
    return done + scan_portable(span_from(bytes, done), tally);
}
