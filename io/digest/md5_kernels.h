/* The MD5 compression function (RFC 1321) on many independent streams at once, one in each SIMD lane. */
#ifndef ASSAY_IO_DIGEST_MD5_KERNELS_H
#define ASSAY_IO_DIGEST_MD5_KERNELS_H

#include "io/base/span.h"

#include <stdalign.h>

#define MD5_LANES 16
#define MD5_BLOCK 64
#define MD5_WORDS 4

struct md5_states {
    alignas(64) uint32_t words[MD5_WORDS][MD5_LANES];
};

/* Takes `blocks` blocks from each of the pointers, all of which must be readable that far. */
typedef void md5_kernel(struct md5_states *states, const uint8_t *const data[MD5_LANES], size_t blocks);

/* The best kernel for this processor, or NULL if it has none. */
md5_kernel *md5_best_kernel(void);

#endif
