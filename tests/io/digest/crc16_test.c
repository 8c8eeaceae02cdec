#include "io/digest/crc16.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>

Test(crc16, the_check_values_of_both_orders)
{
    cr_assert_eq(crc16_msb_update(0, SPAN("123456789")), 0xFEE8);
    cr_assert_eq(crc16_msb_update(0xFFFF, SPAN("123456789")), 0xAEE7);
    cr_assert_eq(crc16_update(0, SPAN("123456789")), 0xBB3D);
}

Test(crc16, folding_agrees_with_one_byte_at_a_time_at_every_length)
{
    struct bytes *bytes = bytes_new();
    put_random(bytes, 1100, 1);
    struct span all = bytes_span(bytes);
    uint16_t forward = 0x1234;
    uint16_t reflected = 0x1234;
    for (size_t size = 1; size <= all.size; size++) {
        forward = crc16_msb_update(forward, span_of(all.data + size - 1, 1));
        reflected = crc16_update(reflected, span_of(all.data + size - 1, 1));
        cr_assert_eq(crc16_msb_update(0x1234, span_first(all, size)), forward, "%zu bytes", size);
        cr_assert_eq(crc16_update(0x1234, span_first(all, size)), reflected, "%zu bytes", size);
    }
}
