/* A digest of the MD family as the lanes see it: a padding, and kernels that compress blocks. MD5, SHA-1 and
 * SHA-2 each define theirs in a file of their own. */
#ifndef ASSAY_IO_DIGEST_ALGORITHM_H
#define ASSAY_IO_DIGEST_ALGORITHM_H

#include "io/base/span.h"

#include <stdalign.h>

#define LANE_COUNT 16
#define STATE_WORDS 8
#define LARGEST_BLOCK 128

/* A row for each word of the state, and a column for each lane. There are half as many lanes of wide words.
 */
union lane_states {
    alignas(64) uint32_t narrow[STATE_WORDS][LANE_COUNT];
    uint64_t wide[STATE_WORDS][LANE_COUNT / 2];
};

/* Takes `blocks` blocks from the pointers of the lanes that it is given, all of which must be readable that
 * far. A vector kernel takes its width of lanes, from `lane` on. */
typedef void lane_kernel(union lane_states *states, const uint8_t *const data[LANE_COUNT], size_t blocks,
                         size_t lane);
typedef void lane_pair_kernel(union lane_states *states, const uint8_t *const data[LANE_COUNT], size_t blocks,
                              const size_t lanes[2]);

/* What this processor has. */
struct lane_kernels {
    lane_kernel *alone;     /* libcrypto's */
    lane_pair_kernel *pair; /* or NULL */
    lane_kernel *vector;    /* or NULL */
    size_t width;
    size_t least; /* of its lanes must be in use, for it to beat the other two */
};

struct digest_algorithm {
    size_t word_size; /* 4 or 8; a block has sixteen words, and the padding ends in a length of two */
    size_t state_words;
    bool is_big_endian;
    struct lane_kernels (*kernels)(void);
    uint64_t initial[STATE_WORDS];
};

extern const struct digest_algorithm md5_algorithm;
extern const struct digest_algorithm sha1_algorithm;
extern const struct digest_algorithm sha224_algorithm;
extern const struct digest_algorithm sha256_algorithm;
extern const struct digest_algorithm sha384_algorithm;
extern const struct digest_algorithm sha512_algorithm;

#endif
