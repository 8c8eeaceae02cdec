#include "io/base/percent.h"

#include "io/base/unicode.h"

static bool is_unreserved(uint8_t byte)
{
    return (ascii_lower(byte) >= 'a' && ascii_lower(byte) <= 'z') || (byte && strchr("0123456789-._~", byte));
}

void percent_encode(struct buffer *text, struct span bytes, const char *spared)
{
    for (size_t index = 0; index < bytes.size; index++) {
        uint8_t byte = bytes.data[index];
        if (is_unreserved(byte) || (byte && strchr(spared, byte))) {
            buffer_add_byte(text, byte);
        } else {
            buffer_printf(text, "%%%02X", byte);
        }
    }
}
