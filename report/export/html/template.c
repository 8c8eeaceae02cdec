#include "report/export/html/template.h"

#include "io/base/numbers.h"
#include "io/base/unicode.h"

#include <inttypes.h>

#define PART_OPENING "<!-- part "
#define PART_CLOSING " -->\n"
#define TEXT_HEAD 324
#define TEXT_TAIL 700

/* What a browser would act on, or draw as nothing. The joiners stay, as Persian and emoji need them. */
static bool is_unseen(uint32_t character)
{
    static const uint32_t ranges[][2] = {
        {0x00AD, 0x00AD}, {0x061C, 0x061C}, {0x200B, 0x200B}, {0x200E, 0x200F}, {0x2060, 0x206F},
        {0xFDD0, 0xFDEF}, {0xFEFF, 0xFEFF}, {0xFFF9, 0xFFFB}, {0xFFFE, 0xFFFF},
    };
    for (size_t index = 0; index < COUNT_OF(ranges) && character >= ranges[index][0]; index++) {
        if (character <= ranges[index][1]) {
            return true;
        }
    }
    return unicode_is_control(character);
}

static void add_escaped(struct buffer *output, struct span bytes)
{
    static const char *const entities[] = {
        ['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&#39;", ['<'] = "&lt;", ['>'] = "&gt;"};
    while (bytes.size) {
        uint32_t character = 0;
        size_t length = utf8_decode(bytes, &character);
        if (length == 0 || is_unseen(character)) {
            buffer_printf(output, "\\x%02X", bytes.data[0]);
            length = 1;
        } else if (character < COUNT_OF(entities) && entities[character]) {
            buffer_add_string(output, entities[character]);
        } else {
            buffer_append(output, span_first(bytes, length));
        }
        bytes = span_from(bytes, length);
    }
}

static size_t next_character(struct span bytes, size_t offset)
{
    size_t end = offset + UTF8_LONGEST - 1;
    while (offset < end && (bytes.data[offset] & 0xC0) == 0x80) {
        offset++;
    }
    return offset;
}

static void add_text(struct buffer *output, struct span bytes)
{
    if (bytes.size > TEXT_HEAD + TEXT_TAIL) {
        add_escaped(output, span_first(bytes, next_character(bytes, TEXT_HEAD)));
        buffer_add_string(output, " [&hellip;] ");
        bytes = span_from(bytes, next_character(bytes, bytes.size - TEXT_TAIL));
    }
    add_escaped(output, bytes);
}

static void add_number(struct buffer *output, uint64_t number, struct span form)
{
    size_t bar = span_find(form, SPAN("|"));
    if (bar < form.size) {
        buffer_append(output, number == 1 ? span_first(form, bar) : span_from(form, bar + 1));
    } else if (span_equals(form, SPAN("raw"))) {
        buffer_printf(output, "%" PRIu64, number);
    } else if (span_equals(form, SPAN("percent"))) {
        buffer_printf(output, "%" PRIu64 ".%02" PRIu64 "%%", number / 100, number % 100);
    } else if (span_equals(form, SPAN("bytes"))) {
        buffer_add_string(output, BYTES(number));
    } else {
        buffer_add_string(output, GROUPED(number));
    }
}

/* Leaves out the indentation. */
static void add_literal(struct buffer *output, struct span text)
{
    bool starts_line = false;
    for (size_t index = 0; index < text.size; index++) {
        if (!starts_line || text.data[index] != ' ') {
            buffer_add_byte(output, text.data[index]);
            starts_line = text.data[index] == '\n';
        }
    }
}

static void skip_condition(struct span *rest, struct span name)
{
    while (rest->size) {
        span_take_until(rest, SPAN("{/"));
        if (span_equals(span_take_until(rest, SPAN("}")), name)) {
            return;
        }
    }
}

static bool fill_field(struct buffer *output, struct span field, struct span *rest, const struct value *value)
{
    bool is_condition = field.data[0] == '?' || field.data[0] == '!';
    struct span form = span_from(field, is_condition);
    struct span name = span_take_until(&form, SPAN(":"));
    while (value->name && !span_equals(span_of_string(value->name), name)) {
        value++;
    }
    if (!value->name) {
        return false;
    }
    if (is_condition) {
        if ((value->number || value->text.size) != (field.data[0] == '?')) {
            skip_condition(rest, name);
        }
    } else if (value->kind == VALUE_NUMBER) {
        add_number(output, value->number, form);
    } else if (value->kind == VALUE_TEXT) {
        add_text(output, value->text);
    } else {
        buffer_append(output, value->text);
    }
    return true;
}

bool template_fill(struct buffer *output, struct span part, const struct value *values)
{
    while (part.size) {
        add_literal(output, span_take_until(&part, SPAN("{")));
        struct span field = span_take_until(&part, SPAN("}"));
        if (field.size && field.data[0] != '/' && !fill_field(output, field, &part, values)) {
            return false;
        }
    }
    return true;
}

void template_learn(struct map *parts, const char *file)
{
    struct span rest = span_of_string(file);
    span_take_until(&rest, SPAN(PART_OPENING));
    while (rest.size) {
        struct span *part = map_get(parts, span_take_until(&rest, SPAN(PART_CLOSING)));
        *part = span_take_until(&rest, SPAN(PART_OPENING));
        while (part->size && part->data[part->size - 1] == '\n') {
            part->size--;
        }
    }
}
