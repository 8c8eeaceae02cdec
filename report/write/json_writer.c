#include "report/write/json_writer.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "parsers/core/rule.h"

#include <math.h>
#include <stdlib.h>

#define INTEGER_DIGITS 20

static void break_line_if_wanted(struct json_writer *json)
{
    if (json->wants_line_end) {
        buffer_add_byte(json->output, '\n');
        json->wants_line_end = false;
    }
}

/* Writes all that comes before a value. */
static void begin_value(struct json_writer *json, const char *name)
{
    if (json->needs_comma) {
        buffer_add_byte(json->output, ',');
    }
    json->needs_comma = json->depth > 0;
    break_line_if_wanted(json);
    if (name) {
        escape_as_json(json->output, span_of_string(name));
        buffer_add_byte(json->output, ':');
    }
}

static void begin_level(struct json_writer *json, const char *name, bool is_array)
{
    if (json->depth == JSON_DEPTH_LIMIT) {
        abort();
    }
    begin_value(json, name);
    buffer_add_byte(json->output, is_array ? '[' : '{');
    uint8_t *bits = &json->is_array[json->depth / 8];
    unsigned bit = 1U << json->depth % 8;
    *bits = (uint8_t)(is_array ? *bits | bit : *bits & ~bit);
    json->depth++;
    json->needs_comma = false;
}

void json_begin_object(struct json_writer *json, const char *name)
{
    begin_level(json, name, false);
}

void json_begin_array(struct json_writer *json, const char *name)
{
    begin_level(json, name, true);
}

void json_end(struct json_writer *json)
{
    if (json->depth == 0) {
        abort();
    }
    break_line_if_wanted(json);
    json->depth--;
    bool is_array = json->is_array[json->depth / 8] >> json->depth % 8 & 1;
    buffer_add_byte(json->output, is_array ? ']' : '}');
    json->needs_comma = json->depth > 0;
}

void json_end_line(struct json_writer *json)
{
    json_end(json);
    buffer_add_byte(json->output, '\n');
}

void json_break_line(struct json_writer *json)
{
    json->wants_line_end = true;
}

void json_verbatim(struct json_writer *json, const char *name, struct span value)
{
    begin_value(json, name);
    buffer_append(json->output, value);
}

void json_verbatim_members(struct json_writer *json, struct span object)
{
    if (object.size > strlen("{}")) {
        json_verbatim(json, NULL, span_of(object.data + 1, object.size - strlen("{}")));
    }
}

void json_null(struct json_writer *json, const char *name)
{
    json_verbatim(json, name, SPAN("null"));
}

void json_boolean(struct json_writer *json, const char *name, bool value)
{
    json_verbatim(json, name, value ? SPAN("true") : SPAN("false"));
}

static void add_digits(struct buffer *output, uint64_t value)
{
    char digits[INTEGER_DIGITS];
    size_t start = sizeof digits;
    do {
        digits[--start] = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    buffer_append(output, span_of(digits + start, sizeof digits - start));
}

void json_unsigned(struct json_writer *json, const char *name, uint64_t value)
{
    begin_value(json, name);
    add_digits(json->output, value);
}

void json_integer(struct json_writer *json, const char *name, int64_t value)
{
    begin_value(json, name);
    if (value < 0) {
        buffer_add_byte(json->output, '-');
    }
    add_digits(json->output, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

static void add_real(struct json_writer *json, const char *name, double value, int precision, bool is_fixed)
{
    if (!isfinite(value)) {
        json_null(json, name);
        return;
    }
    begin_value(json, name);
    size_t start = json->output->size;
    buffer_printf(json->output, is_fixed ? "%.*f" : "%.*g", precision, value);
    /* A host program may have set a locale. */
    uint8_t *comma = memchr(json->output->data + start, ',', json->output->size - start);
    if (comma) {
        *comma = '.';
    }
}

void json_real(struct json_writer *json, const char *name, double value, int digits)
{
    add_real(json, name, value, digits, false);
}

void json_fixed(struct json_writer *json, const char *name, double value, int decimals)
{
    add_real(json, name, value, decimals, true);
}

void json_text(struct json_writer *json, const char *name, struct span text)
{
    begin_value(json, name);
    escape_as_json(json->output, text);
}

void json_string(struct json_writer *json, const char *name, const char *text)
{
    json_text(json, name, span_of_string(text));
}

void json_string_or_null(struct json_writer *json, const char *name, const char *text)
{
    if (text && text[0]) {
        json_string(json, name, text);
    } else {
        json_null(json, name);
    }
}

void json_hex(struct json_writer *json, const char *name, struct span bytes)
{
    begin_value(json, name);
    buffer_add_byte(json->output, '"');
    escape_as_hex(json->output, bytes);
    buffer_add_byte(json->output, '"');
}

void json_path(struct json_writer *json, const char *name, struct span path)
{
    json_text(json, name, path);
    if (!utf8_is_valid(path)) {
        struct buffer second_name = {0};
        buffer_printf(&second_name, "%s_base64", name);
        begin_value(json, buffer_string(&second_name));
        buffer_free(&second_name);
        buffer_add_byte(json->output, '"');
        escape_as_base64(json->output, path);
        buffer_add_byte(json->output, '"');
    }
}

void json_words(struct json_writer *json, const char *name, const char *words)
{
    json_begin_array(json, name);
    for (struct span word; (word = next_word(&words)).size;) {
        json_text(json, NULL, word);
    }
    json_end(json);
}

void json_strings(struct json_writer *json, const char *name, const struct string_list *list)
{
    json_begin_array(json, name);
    for (size_t index = 0; index < list->count; index++) {
        json_string(json, NULL, list->items[index]);
    }
    json_end(json);
}
