#include "io/digest/crc.h"

#include <isa-l/crc.h>

uint32_t crc32_update(uint32_t crc, struct span bytes)
{
    return crc32_gzip_refl(crc, bytes.data, bytes.size);
}

uint32_t crc32_msb_update(uint32_t crc, struct span bytes)
{
    /* ISA-L inverts the register on the way in and on the way out. */
    return ~crc32_ieee(~crc, bytes.data, bytes.size);
}
