#include "parsers/formats/jpeg/coefficients.h"

#include "io/os/cpu.h"

#if CPU_X86
#include <immintrin.h>
#endif

/* libjpeg leaves this type to the memory manager. There is one for each component. */
struct jvirt_barray_control {
    size_t width; /* in blocks */
    JBLOCKARRAY rows;
    uint64_t *masks;  /* NULL unless the picture is progressive */
    size_t first_row; /* of those that were lent last */
    size_t rows_to_pack;
};

#if CPU_X86
#define LANES (sizeof(__m256i) / sizeof(JCOEF))

TARGET_AVX2 static inline uint64_t zeros_of_half(const JCOEF *coefficients)
{
    __m256i narrowed = _mm256_packs_epi16(_mm256_loadu_si256((const __m256i *)coefficients),
                                          _mm256_loadu_si256((const __m256i *)(coefficients + LANES)));
    __m256i ordered = _mm256_permute4x64_epi64(narrowed, _MM_SHUFFLE(3, 1, 2, 0));
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(ordered, _mm256_setzero_si256()));
}

TARGET_AVX2 static void pack_avx2(const JBLOCK *blocks, uint64_t *masks, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        masks[index] = ~(zeros_of_half(blocks[index]) | zeros_of_half(blocks[index] + 2 * LANES) << 32);
    }
}

TARGET_AVX2 static void unpack_avx2(const uint64_t *masks, JBLOCK *blocks, size_t count)
{
    const __m256i bits =
        _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN);
    for (size_t index = 0; index < count; index++) {
        uint64_t mask = masks[index];
#pragma GCC unroll 4
        for (size_t first = 0; first < DCTSIZE2; first += LANES) {
            __m256i chosen = _mm256_and_si256(_mm256_set1_epi16((int16_t)(mask >> first)), bits);
            _mm256_storeu_si256((__m256i *)(blocks[index] + first), _mm256_cmpeq_epi16(chosen, bits));
        }
    }
}
#endif

void jpeg_pack_blocks(const JBLOCK *blocks, uint64_t *masks, size_t count)
{
#if CPU_X86
    if (cpu_level() >= CPU_AVX2) {
        pack_avx2(blocks, masks, count);
        return;
    }
#endif
    for (size_t index = 0; index < count; index++) {
        uint64_t mask = 0;
        for (unsigned place = 0; place < DCTSIZE2; place++) {
            mask |= (uint64_t)(blocks[index][place] != 0) << place;
        }
        masks[index] = mask;
    }
}

void jpeg_unpack_blocks(const uint64_t *masks, JBLOCK *blocks, size_t count)
{
#if CPU_X86
    if (cpu_level() >= CPU_AVX2) {
        unpack_avx2(masks, blocks, count);
        return;
    }
#endif
    memset(blocks, 0, count * sizeof *blocks);
    for (size_t index = 0; index < count; index++) {
        for (uint64_t left = masks[index]; left; left &= left - 1) {
            blocks[index][__builtin_ctzll(left)] = -1;
        }
    }
}

static jvirt_barray_ptr request_array(j_common_ptr common, int pool, boolean is_zeroed, JDIMENSION width,
                                      JDIMENSION height, JDIMENSION most_rows_lent)
{
    (void)is_zeroed;
    jvirt_barray_ptr array = common->mem->alloc_small(common, pool, sizeof *array);
    *array = (struct jvirt_barray_control){.width = width};
    /* The surplus that libjpeg asks for is for smoothing the output, of which there is none. */
    array->rows =
        common->mem->alloc_barray(common, pool, width, (JDIMENSION)min_u64(most_rows_lent, MAX_SAMP_FACTOR));
    if (((j_decompress_ptr)common)->progressive_mode) {
        size_t size = (size_t)width * height * sizeof *array->masks;
        array->masks = memset(common->mem->alloc_large(common, pool, size), 0, size);
    }
    return array;
}

static JBLOCKARRAY lend_rows(j_common_ptr common, jvirt_barray_ptr array, JDIMENSION first_row,
                             JDIMENSION count, boolean is_writable)
{
    (void)is_writable;
    j_decompress_ptr decoder = (j_decompress_ptr)common;
    for (size_t row = 0; row < array->rows_to_pack; row++) {
        jpeg_pack_blocks((const JBLOCK *)array->rows[row],
                         array->masks + (array->first_row + row) * array->width, array->width);
    }
    bool is_ac_scan = array->masks && decoder->Ss > 0;
    bool refines = is_ac_scan && decoder->Ah > 0;
    bool will_be_refined = is_ac_scan && decoder->Al > 0;
    for (size_t row = 0; row < count && (refines || will_be_refined); row++) {
        jpeg_unpack_blocks(array->masks + (first_row + row) * array->width, array->rows[row], array->width);
    }
    array->first_row = first_row;
    array->rows_to_pack = will_be_refined ? count : 0;
    return array->rows;
}

void jpeg_discard_coefficients(j_decompress_ptr decoder)
{
    decoder->mem->request_virt_barray = request_array;
    decoder->mem->access_virt_barray = lend_rows;
    /* The sequential Huffman decoder then reads the codes, and stores nothing. */
    for (int index = 0; index < decoder->num_components; index++) {
        decoder->comp_info[index].component_needed = FALSE;
    }
}
