#include "io/base/escape.h"

#include "io/base/unicode.h"

/* Whether all eight bytes are printable ASCII, and none a quote or a backslash. Each term sets a top bit only
 * if some byte is not. */
static bool is_plain_word(uint64_t word)
{
    const uint64_t ones = UINT64_MAX / 0xFF;
    uint64_t marks = word | (word + ones) | (word - ones * ' ') | ((word ^ ones * '"') - ones) |
                     ((word ^ ones * '\\') - ones);
    return (marks & ones * 0x80) == 0;
}

/* Copies the leading bytes that no escape touches, and returns the rest. */
static struct span copy_plain(struct buffer *output, struct span bytes)
{
    size_t plain = 0;
    while (bytes.size - plain >= sizeof(uint64_t) && is_plain_word(load_le64(bytes.data + plain))) {
        plain += sizeof(uint64_t);
    }
    while (plain < bytes.size && bytes.data[plain] >= ' ' && bytes.data[plain] <= '~' &&
           bytes.data[plain] != '"' && bytes.data[plain] != '\\') {
        plain++;
    }
    buffer_append(output, span_first(bytes, plain));
    return span_from(bytes, plain);
}

static void escape_bytes(struct buffer *output, struct span bytes, bool controls_too)
{
    while ((bytes = copy_plain(output, bytes)).size) {
        uint32_t character = 0;
        size_t length = utf8_decode(bytes, &character);
        if (length == 0 || (controls_too && unicode_is_control(character))) {
            buffer_printf(output, "\\x%02X", bytes.data[0]);
            length = 1;
        } else {
            buffer_append(output, span_first(bytes, length));
        }
        bytes = span_from(bytes, length);
    }
}

void escape_for_display(struct buffer *output, struct span bytes)
{
    escape_bytes(output, bytes, true);
}

void escape_to_utf8(struct buffer *output, struct span bytes)
{
    escape_bytes(output, bytes, false);
}

void escape_as_json(struct buffer *output, struct span bytes)
{
    buffer_add_byte(output, '"');
    while ((bytes = copy_plain(output, bytes)).size) {
        uint32_t character = 0;
        size_t length = utf8_decode(bytes, &character);
        if (length == 0) {
            buffer_printf(output, "\\\\x%02X", bytes.data[0]);
            length = 1;
        } else if (character == '"' || character == '\\') {
            buffer_add_byte(output, '\\');
            buffer_add_byte(output, (uint8_t)character);
        } else if (unicode_is_control(character)) {
            buffer_printf(output, "\\u%04x", character);
        } else {
            buffer_append(output, span_first(bytes, length));
        }
        bytes = span_from(bytes, length);
    }
    buffer_add_byte(output, '"');
}

void escape_as_hex(struct buffer *output, struct span bytes)
{
    static const uint8_t digits[] = "0123456789abcdef";
    uint8_t *text = buffer_extend(output, bytes.size * 2);
    for (size_t index = 0; index < bytes.size; index++) {
        text[2 * index] = digits[bytes.data[index] >> 4];
        text[2 * index + 1] = digits[bytes.data[index] & 0x0F];
    }
}

void escape_as_base64(struct buffer *output, struct span bytes)
{
    static const uint8_t digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (; bytes.size; bytes = span_from(bytes, 3)) {
        uint8_t group[4] = {0};
        size_t present = min_u64(bytes.size, 3);
        memcpy(group, bytes.data, present);
        uint32_t bits = load_be32(group);
        for (size_t index = 0; index < 4; index++) {
            buffer_add_byte(output, index <= present ? digits[bits >> (26 - 6 * index) & 0x3F] : '=');
        }
    }
}
