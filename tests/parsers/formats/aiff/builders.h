/* Builds AIFF and AIFF-C files and their chunks. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_AIFF_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_AIFF_BUILDERS_H

#include "tests/parsers/shared/riff/builders.h"

#define AIFF_OF(...) riff_group("FORM", "AIFF", PARTS(__VA_ARGS__))
#define AIFC_OF(...) riff_group("FORM", "AIFC", PARTS(__VA_ARGS__))

/* Twelve frames of 16-bit stereo, followed by the given chunks. */
#define AIFF_WITH(...) AIFF_OF(aiff_common(12, 16, ""), aiff_sound(48), __VA_ARGS__)

struct bytes *aiff_chunk(const char *id, struct span body);

/* Stereo at 48 kHz. The compression type is "" for plain AIFF. */
struct bytes *aiff_common(uint32_t frames, unsigned bits, const char *compression_type);
struct bytes *aiff_sound(size_t size);
struct bytes *aiff_version(void);
struct bytes *aiff_plain(void);
struct bytes *aiff_compressed(const char *compression_type, uint32_t frames, size_t sound_size);

/* With a chunk of every kind that is read. */
struct bytes *aiff_rich(void);

#endif
