/* The packed pixel formats that hold the same samples as a decoded picture. A framemd5 that was made of the
 * source of a lossless copy has the source's format. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_PACKED_H
#define ASSAY_PARSERS_SHARED_FFV1_PACKED_H

#include "parsers/shared/ffv1/picture.h"

#define FFV1_PACKING_LIMIT 2

struct packed_hash {
    uint64_t size;
    uint8_t md5[16];
};

/* Hashes the picture in each such format, and returns how many there are. For any thread. */
size_t ffv1_hash_packings(const struct ffv1_parameters *parameters, const struct ffv1_layout *layout,
                          const uint8_t *picture, struct packed_hash hashes[FFV1_PACKING_LIMIT]);

#endif
