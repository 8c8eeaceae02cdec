/* CRC-16 with the polynomial 0x8005, in both bit orders and with no inversion. Pass each result to the next
 * call. */
#ifndef ASSAY_IO_DIGEST_CRC16_H
#define ASSAY_IO_DIGEST_CRC16_H

#include "io/base/span.h"

/* Most significant bit first. FLAC starts from 0, and MPEG audio from 0xFFFF. */
uint16_t crc16_msb_update(uint16_t crc, struct span bytes);

/* Reflected, as in LAME's header, which starts from 0. */
uint16_t crc16_update(uint16_t crc, struct span bytes);

#endif
