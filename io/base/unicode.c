#include "io/base/unicode.h"

#define LAST_CHARACTER 0x10FFFFU

static bool is_scalar_value(uint32_t character)
{
    return character <= LAST_CHARACTER && (character < 0xD800 || character > 0xDFFF);
}

size_t utf8_decode(struct span bytes, uint32_t *character)
{
    static const uint32_t smallest[UTF8_LONGEST + 1] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes.size == 0) {
        return 0;
    }
    uint8_t lead = bytes.data[0];
    if (lead < 0x80) {
        *character = lead;
        return 1;
    }
    size_t length = 2;
    if (lead >= 0xF0) {
        length = 4;
    } else if (lead >= 0xE0) {
        length = 3;
    }
    if (lead < 0xC2 || lead > 0xF4 || length > bytes.size) {
        return 0;
    }
    uint32_t value = lead & (0x7FU >> length);
    for (size_t index = 1; index < length; index++) {
        if ((bytes.data[index] & 0xC0) != 0x80) {
            return 0;
        }
        value = value << 6 | (bytes.data[index] & 0x3FU);
    }
    *character = value;
    return value >= smallest[length] && is_scalar_value(value) ? length : 0;
}

static size_t encoded_length(uint32_t character)
{
    if (character < 0x80) {
        return 1;
    }
    if (character < 0x800) {
        return 2;
    }
    return character < 0x10000 ? 3 : 4;
}

size_t utf8_encode(uint32_t character, uint8_t bytes[UTF8_LONGEST])
{
    static const uint8_t lead_bits[UTF8_LONGEST + 1] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (!is_scalar_value(character)) {
        character = REPLACEMENT_CHARACTER;
    }
    size_t length = encoded_length(character);
    for (size_t index = length - 1; index > 0; index--) {
        bytes[index] = (uint8_t)(0x80 | (character & 0x3F));
        character >>= 6;
    }
    bytes[0] = (uint8_t)(lead_bits[length] | character);
    return length;
}

bool utf8_is_valid(struct span bytes)
{
    while (bytes.size) {
        uint32_t character = 0;
        size_t length = utf8_decode(bytes, &character);
        if (length == 0) {
            return false;
        }
        bytes = span_from(bytes, length);
    }
    return true;
}

bool unicode_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7F && character <= 0x9F) ||
           (character >= 0x2028 && character <= 0x202E) || (character >= 0x2066 && character <= 0x2069);
}

bool span_equals_any_case(struct span left, struct span right)
{
    if (left.size != right.size) {
        return false;
    }
    for (size_t index = 0; index < left.size; index++) {
        if (ascii_lower(left.data[index]) != ascii_lower(right.data[index])) {
            return false;
        }
    }
    return true;
}

static uint32_t first_unit(struct span units, bool little_endian)
{
    if (units.size < 2) {
        return 0;
    }
    return little_endian ? load_le16(units.data) : load_be16(units.data);
}

uint32_t utf16_take(struct span *units, bool little_endian)
{
    uint32_t high = first_unit(*units, little_endian);
    *units = span_from(*units, 2);
    uint32_t low = first_unit(*units, little_endian);
    if ((high & 0xFC00) != 0xD800 || (low & 0xFC00) != 0xDC00) {
        return high;
    }
    *units = span_from(*units, 2);
    return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}
