#include "report/compare/manifest/fields.h"

#include "io/base/unicode.h"

#include <openssl/evp.h>

#define NO_BREAK_SPACE "\xC2\xA0"
#define GROUP_DIGITS 3

/* One more than each digit's value, so that other bytes are 0. */
static const uint8_t hex_values[256] = {
    ['0'] = 1,  ['1'] = 2,  ['2'] = 3,  ['3'] = 4,  ['4'] = 5,  ['5'] = 6,  ['6'] = 7,  ['7'] = 8,
    ['8'] = 9,  ['9'] = 10, ['a'] = 11, ['b'] = 12, ['c'] = 13, ['d'] = 14, ['e'] = 15, ['f'] = 16,
    ['A'] = 11, ['B'] = 12, ['C'] = 13, ['D'] = 14, ['E'] = 15, ['F'] = 16,
};

static uint8_t hex_byte(const uint8_t *digits)
{
    return (uint8_t)((hex_values[digits[0]] - 1) * 16 + hex_values[digits[1]] - 1);
}

struct span field_trim(struct span text)
{
    while (text.size && (is_blank(text.data[0]) || span_starts_with(text, SPAN(NO_BREAK_SPACE)))) {
        text = span_from(text, is_blank(text.data[0]) ? 1 : 2);
    }
    while (text.size && (is_blank(text.data[text.size - 1]) ||
                         span_equals(span_from(text, text.size - 2), SPAN(NO_BREAK_SPACE)))) {
        text.size -= is_blank(text.data[text.size - 1]) ? 1 : 2;
    }
    return text;
}

void field_keep(struct buffer *kept, struct span text)
{
    kept->size = 0;
    buffer_append(kept, field_trim(text));
}

struct span field_split(struct span *rest, uint8_t separator)
{
    struct span field = span_first(*rest, span_find(*rest, span_of(&separator, 1)));
    *rest = span_from(*rest, field.size + 1);
    return field;
}

struct span field_split_word(struct span *rest)
{
    size_t end = 0;
    while (end < rest->size && !is_blank(rest->data[end])) {
        end++;
    }
    struct span word = span_first(*rest, end);
    while (end < rest->size && is_blank(rest->data[end])) {
        end++;
    }
    *rest = span_from(*rest, end);
    return word;
}

size_t field_hex_length(struct span text)
{
    size_t length = 0;
    while (length < text.size && hex_values[text.data[length]]) {
        length++;
    }
    return length;
}

bool field_digest(struct span text, enum digest_kind kind, struct digests *digests)
{
    if (text.size != 2 * digest_size(kind) || field_hex_length(text) != text.size) {
        return false;
    }
    for (size_t index = 0; index < text.size / 2; index++) {
        digests->values[kind][index] = hex_byte(text.data + 2 * index);
    }
    digests->present |= DIGEST_BIT(kind);
    return true;
}

bool digest_from_length(size_t digits, enum digest_kind *kind)
{
    for (enum digest_kind candidate = 0; candidate < DIGEST_COUNT; candidate++) {
        if (candidate != DIGEST_XXH3 && candidate != DIGEST_CRC32 && digits == 2 * digest_size(candidate)) {
            *kind = candidate;
            return true;
        }
    }
    return false;
}

bool digest_from_label(struct span label, enum digest_kind *kind)
{
    if (span_starts_with_any_case(label, SPAN("SHA2-"))) {
        uint64_t bits = 0;
        return field_number(span_from(label, strlen("SHA2-")), &bits) && digest_from_length(bits / 4, kind);
    }
    /* xxhsum's own "XXH3" is the 64-bit one. */
    return digest_from_name(span_equals_any_case(label, SPAN("XXH128")) ? SPAN("xxh3") : label, kind);
}

static size_t digit_length(struct span text)
{
    size_t length = 0;
    while (length < text.size && text.data[length] >= '0' && text.data[length] <= '9') {
        length++;
    }
    return length;
}

static bool add_digits(struct span digits, uint64_t *number)
{
    for (size_t index = 0; index < digits.size; index++) {
        if (__builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, digits.data[index] - '0', number)) {
            return false;
        }
    }
    return digits.size > 0;
}

bool field_number(struct span text, uint64_t *number)
{
    *number = 0;
    return digit_length(text) == text.size && add_digits(text, number);
}

/* The sign between groups of digits that the text starts with, or nothing. */
static struct span group_sign(struct span text)
{
    static const char *const signs[] = {",",           ".", " ", "'", NO_BREAK_SPACE, "\xA0", "\xE2\x80\xAF",
                                        "\xE2\x80\x99"};
    for (size_t index = 0; index < COUNT_OF(signs); index++) {
        struct span sign = span_of_string(signs[index]);
        if (span_starts_with(text, sign) && digit_length(span_from(text, sign.size)) == GROUP_DIGITS) {
            return sign;
        }
    }
    return SPAN("");
}

/* Only where no digit has been rounded away: 1.234E+03, but not 1.23E+03. */
static bool is_exact_scientific(struct span text, uint64_t *size)
{
    uint64_t exponent = 0;
    struct span digits = field_split(&text, memchr(text.data, 'e', text.size) ? 'e' : 'E');
    struct span fraction = span_from(digits, 2);
    if (!field_number(span_from(text, span_starts_with(text, SPAN("+"))), &exponent) ||
        exponent > fraction.size || (digits.size > 1 && digits.data[1] != '.' && digits.data[1] != ',') ||
        digit_length(fraction) < fraction.size) {
        return false;
    }
    uint64_t rest = 0;
    add_digits(span_from(fraction, exponent), &rest);
    return rest == 0 && field_number(span_first(digits, 1), size) &&
           (exponent == 0 || add_digits(span_first(fraction, exponent), size));
}

bool field_size(struct span text, uint64_t *size)
{
    if (field_number(text, size) || is_exact_scientific(text, size)) {
        return true;
    }
    size_t length = digit_length(text);
    if (!field_number(span_first(text, length), size)) {
        return false;
    }
    struct span rest = span_from(text, length);
    struct span sign = length <= GROUP_DIGITS && *size ? group_sign(rest) : SPAN("");
    while (sign.size && span_equals(group_sign(rest), sign)) {
        if (!add_digits(span_first(span_from(rest, sign.size), GROUP_DIGITS), size)) {
            return false;
        }
        rest = span_from(rest, sign.size + GROUP_DIGITS);
    }
    uint64_t fraction = 0;
    return rest.size == 0 || span_equals_any_case(field_trim(rest), SPAN("bytes")) ||
           ((rest.data[0] == '.' || rest.data[0] == ',') && field_number(span_from(rest, 1), &fraction) &&
            fraction == 0);
}

void field_percent_decode(struct buffer *decoded, struct span text, const char *only)
{
    while (text.size) {
        size_t plain = span_find(text, SPAN("%"));
        buffer_append(decoded, span_first(text, plain));
        text = span_from(text, plain);
        uint8_t byte = field_hex_length(span_first(span_from(text, 1), 2)) == 2 ? hex_byte(text.data + 1) : 0;
        bool is_escape = byte && (!only || strchr(only, byte));
        buffer_append(decoded, is_escape ? span_of(&byte, 1) : span_first(text, 1));
        text = span_from(text, is_escape ? 3 : 1);
    }
}

struct span field_base64(struct buffer *decoded, struct span text)
{
    decoded->size = 0;
    int size = EVP_DecodeBlock(buffer_extend(decoded, text.size), text.data, (int)text.size);
    size_t padding = text.size - span_find(text, SPAN("="));
    decoded->size = size >= 3 && padding < 3 ? (size_t)size - padding : 0;
    return buffer_span(decoded);
}
