/* FLAC streams of one channel and 16 bits, and the tags that audio files share. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_FLAC_BUILDERS_H
#define ASSAY_TESTS_PARSERS_FORMATS_FLAC_BUILDERS_H

#include "tests/support/outcome.h"

#define FLAC_TEST_BLOCK_SIZE 16

struct bytes *flac_block(unsigned type, bool is_last, const struct bytes *content);

/* The content of a streaminfo block for frames 0 to `frames` - 1, with their MD5. */
struct bytes *flac_streaminfo(unsigned frames);

/* The samples follow from the frame's number. */
struct bytes *flac_test_frame(unsigned number);

/* `codes` are the header's third and fourth bytes. */
struct bytes *flac_frame_of(unsigned codes, unsigned number, const struct bytes *after_number,
                            const struct bytes *subframes);

/* The vendor is "maker". `comments` ends in NULL. */
struct bytes *vorbis_comments(const char *const *comments);
#define COMMENTS(...) vorbis_comments((const char *[]){__VA_ARGS__, NULL})

struct bytes *id3v2_tag(unsigned version, unsigned flags, const struct bytes *frames);
struct bytes *id3v1_tag(const char *title);
struct bytes *ape_tag(const char *key, const char *value, bool has_header);

#endif
