/* Builds WAVE files and their chunks. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_WAVE_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_WAVE_BUILDERS_H

#include "tests/parsers/shared/riff/builders.h"

#define WAVE_OF(...) riff_group("RIFF", "WAVE", PARTS(__VA_ARGS__))

/* Twelve frames of 16-bit stereo at 48 kHz, followed by the given chunks. */
#define WAVE_WITH(...) WAVE_OF(wave_stereo_format(), wave_data(48), __VA_ARGS__)

struct bytes *wave_plain(void);
struct bytes *wave_stereo_format(void);
struct bytes *wave_format(unsigned tag, unsigned channels, unsigned rate, unsigned bits);
struct bytes *wave_extensible_format(unsigned coding, unsigned channels, unsigned bits, unsigned valid_bits);

/* Mono, at 8 kHz, with blocks of 32 bytes. */
struct bytes *wave_adpcm_format(unsigned tag, unsigned samples_per_block);

/* No byte of it is zero. */
struct bytes *wave_data(size_t size);
struct bytes *wave_fact(uint32_t sample_count);
struct bytes *wave_bext(unsigned version);

/* A chunk of 32-bit numbers. */
#define WAVE_NUMBERS(id, ...) \
    wave_numbers(id, (const uint32_t[]){__VA_ARGS__}, sizeof(uint32_t[]){__VA_ARGS__} / sizeof(uint32_t))
struct bytes *wave_numbers(const char *id, const uint32_t *numbers, size_t count);

/* All that comes before the samples in a 64-bit file of 16-bit stereo. */
struct bytes *wave_large_header(const char *id, uint64_t data_size);
struct bytes *wave_large(const char *id);

/* With a chunk of every kind that is read. */
struct bytes *wave_rich(void);

#endif
