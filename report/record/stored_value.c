#include "report/record/stored_value.h"

#include "io/base/unicode.h"

#include <stdlib.h>

#define ESCAPE_DIGITS 4
#define NUMBER_SIZE 64

/* Takes what follows the opening bracket or the separator that `*rest` starts with, up to the next one. */
static struct span take_token(struct span *rest)
{
    struct span text = span_from(*rest, 1);
    size_t depth = 0;
    bool in_string = false;
    size_t size = 0;
    for (; size < text.size; size++) {
        uint8_t byte = text.data[size];
        if (in_string) {
            size += byte == '\\';
            in_string = byte != '"';
        } else if (depth == 0 && (byte == ',' || byte == ':' || byte == ']' || byte == '}')) {
            break;
        } else {
            in_string = byte == '"';
            depth += (size_t)((byte == '[' || byte == '{') - (byte == ']' || byte == '}'));
        }
    }
    *rest = span_from(text, size);
    return span_first(text, size);
}

static struct span unquoted(struct span string)
{
    return string.size < 2 ? SPAN("") : span_of(string.data + 1, string.size - 2);
}

static bool has_byte(struct span text, uint8_t byte)
{
    return text.size && memchr(text.data, byte, text.size);
}

enum stored_type value_type(struct stored_value value)
{
    switch (value.json.size ? value.json.data[0] : 'n') {
    case 'n':
        return STORED_ABSENT;
    case 't':
    case 'f':
        return STORED_BOOLEAN;
    case '"':
        return STORED_TEXT;
    case '[':
        return STORED_LIST;
    case '{':
        return STORED_OBJECT;
    default:
        return has_byte(value.json, '.') || has_byte(value.json, 'e') ? STORED_REAL : STORED_INTEGER;
    }
}

bool value_exists(struct stored_value value)
{
    return value_type(value) != STORED_ABSENT;
}

bool value_boolean(struct stored_value value)
{
    return span_equals(value.json, SPAN("true"));
}

/* Returns `digits`, which stays empty unless the value is a number. */
static char *copy_number(struct stored_value value, char digits[NUMBER_SIZE])
{
    enum stored_type type = value_type(value);
    size_t size =
        type == STORED_INTEGER || type == STORED_REAL ? min_u64(value.json.size, NUMBER_SIZE - 1) : 0;
    if (size) {
        memcpy(digits, value.json.data, size);
    }
    digits[size] = '\0';
    return digits;
}

/* The program sets no locale for numbers, and the library's entry points use the "C" one. */
double value_real(struct stored_value value)
{
    char digits[NUMBER_SIZE];
    return strtod(copy_number(value, digits), NULL);
}

int64_t value_integer(struct stored_value value)
{
    if (value_type(value) != STORED_REAL) {
        char digits[NUMBER_SIZE];
        return strtoll(copy_number(value, digits), NULL, 10);
    }
    double real = value_real(value);
    if (real >= 0x1p63) {
        return INT64_MAX;
    }
    return real > -0x1p63 ? (int64_t)real : INT64_MIN;
}

uint64_t value_unsigned(struct stored_value value)
{
    if (span_starts_with(value.json, SPAN("-"))) {
        return 0;
    }
    if (value_type(value) != STORED_REAL) {
        char digits[NUMBER_SIZE];
        return strtoull(copy_number(value, digits), NULL, 10);
    }
    double real = value_real(value);
    return real >= 0 && real < 0x1p64 ? (uint64_t)real : UINT64_MAX;
}

/* Our writer escapes a character as \uXXXX, or else by a backslash before it. */
static void add_unescaped(struct buffer *text, struct span rest)
{
    while (rest.size) {
        size_t plain = span_find(rest, SPAN("\\"));
        buffer_append(text, span_first(rest, plain));
        rest = span_from(rest, plain + 1);
        if (span_starts_with(rest, SPAN("u")) && rest.size > ESCAPE_DIGITS) {
            char digits[ESCAPE_DIGITS + 1] = "";
            memcpy(digits, rest.data + 1, ESCAPE_DIGITS);
            uint8_t encoded[UTF8_LONGEST];
            buffer_append(text, span_of(encoded, utf8_encode((uint32_t)strtoul(digits, NULL, 16), encoded)));
            rest = span_from(rest, 1 + ESCAPE_DIGITS);
        } else {
            buffer_append(text, span_first(rest, 1));
            rest = span_from(rest, 1);
        }
    }
}

bool value_is(struct stored_value value, const char *text)
{
    if (value_type(value) != STORED_TEXT) {
        return false;
    }
    if (!has_byte(value.json, '\\')) {
        return span_equals(unquoted(value.json), span_of_string(text));
    }
    struct buffer plain = {0};
    add_unescaped(&plain, unquoted(value.json));
    bool is_equal = span_equals(buffer_span(&plain), span_of_string(text));
    buffer_free(&plain);
    return is_equal;
}

bool value_holds(struct stored_value value, const char *text)
{
    struct value_cursor items = value_items(value);
    for (struct stored_value item; value_next_item(&items, &item);) {
        if (value_is(item, text)) {
            return true;
        }
    }
    return false;
}

void value_add_text(struct buffer *text, struct stored_value value)
{
    struct value_cursor items = value_items(value);
    const char *separator = "";
    for (struct stored_value item; value_next_item(&items, &item); separator = ", ") {
        buffer_add_string(text, separator);
        add_unescaped(text, value_type(item) == STORED_TEXT ? unquoted(item.json) : item.json);
    }
}

const char *value_string(struct buffer *text, struct stored_value value)
{
    text->size = 0;
    value_add_text(text, value);
    return buffer_string(text);
}

struct value_cursor value_items(struct stored_value list)
{
    enum stored_type type = value_type(list);
    return (struct value_cursor){type == STORED_ABSENT ? SPAN("") : list.json, type != STORED_LIST};
}

bool value_next_item(struct value_cursor *cursor, struct stored_value *item)
{
    if (cursor->is_single) {
        item->json = cursor->rest;
        cursor->rest = SPAN("");
    } else {
        item->json = take_token(&cursor->rest);
    }
    return item->json.size > 0;
}

struct value_cursor value_members(struct stored_value object)
{
    return (struct value_cursor){.rest = value_type(object) == STORED_OBJECT ? object.json : SPAN("")};
}

bool value_next_member(struct value_cursor *cursor, struct span *name, struct stored_value *value)
{
    *name = unquoted(take_token(&cursor->rest));
    value->json = take_token(&cursor->rest);
    return value->json.size > 0;
}

void value_add_name(struct buffer *text, struct span name)
{
    add_unescaped(text, name);
}

struct stored_value value_member(struct stored_value object, const char *name)
{
    struct span wanted = span_of_string(name);
    struct value_cursor members = value_members(object);
    struct span found;
    for (struct stored_value value; value_next_member(&members, &found, &value);) {
        if (span_equals(found, wanted)) {
            return value;
        }
    }
    return value_from_json(SPAN(""));
}
