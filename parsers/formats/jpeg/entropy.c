#include "parsers/formats/jpeg/entropy.h"

#include "io/os/cpu.h"
#include "parsers/formats/jpeg/markers.h"

static size_t find_marker_portable(struct span bytes, size_t index, uint8_t least_code)
{
    size_t last = bytes.size - 1;
    for (const uint8_t *prefix; (prefix = memchr(bytes.data + index, MARKER_PREFIX, last - index)); index++) {
        index = (size_t)(prefix - bytes.data);
        if (prefix[1] >= least_code) {
            return index;
        }
    }
    return last;
}

#if CPU_X86
#include <immintrin.h>

#define LANES sizeof(__m256i)

/* Not zero in each lane at which a marker starts. */
TARGET_AVX2 static inline __m256i markers_at(const uint8_t *bytes, __m256i greatest_data)
{
    __m256i prefixes = _mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)bytes), _mm256_set1_epi8(-1));
    __m256i codes = _mm256_subs_epu8(_mm256_loadu_si256((const __m256i *)(bytes + 1)), greatest_data);
    return _mm256_and_si256(prefixes, codes);
}

/* Stuffed bytes are common and markers rare, so the pair is tested without a branch between its bytes. */
TARGET_AVX2 static size_t find_marker_avx2(struct span bytes, uint8_t least_code)
{
    __m256i greatest_data = _mm256_set1_epi8((char)(least_code - 1));
    size_t index = 0;
    for (; index + 4 * LANES < bytes.size; index += 4 * LANES) {
        const uint8_t *next = bytes.data + index;
        __m256i found = _mm256_or_si256(
            _mm256_or_si256(markers_at(next, greatest_data), markers_at(next + LANES, greatest_data)),
            _mm256_or_si256(markers_at(next + 2 * LANES, greatest_data),
                            markers_at(next + 3 * LANES, greatest_data)));
        if (!_mm256_testz_si256(found, found)) {
            break;
        }
    }
    for (; index + LANES < bytes.size; index += LANES) {
        __m256i is_data =
            _mm256_cmpeq_epi8(markers_at(bytes.data + index, greatest_data), _mm256_setzero_si256());
        uint32_t found = ~(uint32_t)_mm256_movemask_epi8(is_data);
        if (found) {
            return index + (size_t)__builtin_ctz(found);
        }
    }
    return find_marker_portable(bytes, index, least_code);
}
#endif

size_t jpeg_find_marker(struct span bytes, uint8_t least_code)
{
#if CPU_X86
    if (cpu_level() >= CPU_AVX2) {
        return find_marker_avx2(bytes, least_code);
    }
#endif
    return find_marker_portable(bytes, 0, least_code);
}

void jpeg_skip_to_marker(struct reader *reader, uint8_t least_code)
{
    for (struct span bytes; (bytes = reader_peek_some(reader, MARKER_SIZE)).size >= MARKER_SIZE;) {
        size_t index = jpeg_find_marker(bytes, least_code);
        reader_skip(reader, index);
        if (index + 1 < bytes.size) {
            return;
        }
    }
    reader_skip(reader, reader_remaining(reader));
}
