/* CRC-32 in both bit orders, on ISA-L's kernels. Start from 0, and pass each result to the next call. */
#ifndef ASSAY_IO_DIGEST_CRC_H
#define ASSAY_IO_DIGEST_CRC_H

#include "io/base/span.h"

/* The reflected CRC of zlib, PNG and EBML (ISO 3309), with its inversions. */
uint32_t crc32_update(uint32_t crc, struct span bytes);

/* Polynomial 0x04C11DB7, most significant bit first, with no inversion before or after (FFV1). */
uint32_t crc32_msb_update(uint32_t crc, struct span bytes);

#endif
