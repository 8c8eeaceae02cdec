#include "parsers/core/properties.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"
#include "parsers/core/context.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define NUMBER_SIZE 32

enum property_shape {
    SINGLE,
    LIST,
    DISTINCT_LIST
};

static uint32_t hash_name(struct span name)
{
    uint32_t hash = 0;
    for (size_t index = 0; index < name.size; index++) {
        hash = hash * 33 + name.data[index];
    }
    return hash;
}

static struct property *find(const struct properties *properties, struct span name, uint32_t hash)
{
    for (size_t index = 0; index < properties->count; index++) {
        struct property *property = &properties->items[index];
        if (property->hash == hash && span_equals(buffer_span(&property->name), name)) {
            return property;
        }
    }
    return NULL;
}

/* The property of that name, which has no values if it is new. It is not counted until it gets one. */
static struct property *find_or_prepare(struct properties *properties, const char *name)
{
    if (properties->count == properties->capacity) {
        size_t added = properties->capacity + 16;
        properties->items =
            must_reallocate(properties->items, (properties->capacity + added) * sizeof(struct property));
        properties->capacity += added;
        memset(&properties->items[properties->count], 0, added * sizeof(struct property));
    }
    struct property *spare = &properties->items[properties->count];
    spare->name.size = 0;
    spare->values.size = 0;
    spare->value_count = 0;
    buffer_add_string(&spare->name, properties->group);
    buffer_add_string(&spare->name, name);
    buffer_string(&spare->name);
    spare->hash = hash_name(buffer_span(&spare->name));
    struct property *known = find(properties, buffer_span(&spare->name), spare->hash);
    return known ? known : spare;
}

static bool holds_value(const struct property *property, struct span json)
{
    for (struct span rest = buffer_span(&property->values); rest.size;) {
        if (span_equals(span_take_until(&rest, SPAN("\0")), json)) {
            return true;
        }
    }
    return false;
}

static bool is_muted(const struct context *context)
{
    for (const struct embedding *embedding = context->embedding; embedding; embedding = embedding->outer) {
        if (!embedding->keep_properties) {
            return true;
        }
    }
    return false;
}

/* Returns whether the value was taken. */
static bool put(struct context *context, const char *name, enum property_shape shape, struct span json)
{
    if (is_muted(context)) {
        return false;
    }
    struct properties *properties = &context->properties;
    struct property *property = find_or_prepare(properties, name);
    bool is_new = property->value_count == 0;
    if (!is_new &&
        (shape == SINGLE || !property->is_list || (shape == DISTINCT_LIST && holds_value(property, json)))) {
        return false;
    }
    if ((is_new && properties->count == PROPERTY_NAME_LIMIT) ||
        property->value_count == PROPERTY_LIST_LIMIT ||
        properties->total_size + json.size > PROPERTY_TOTAL_LIMIT) {
        properties->truncated = true;
        return false;
    }
    if (is_new) {
        property->is_list = shape != SINGLE;
        properties->count++;
    }
    buffer_append(&property->values, json);
    buffer_add_byte(&property->values, '\0');
    property->value_count++;
    properties->total_size += json.size;
    return true;
}

static void put_number(struct context *context, const char *name, enum property_shape shape, bool negative,
                       uint64_t magnitude)
{
    char digits[NUMBER_SIZE];
    size_t start = sizeof digits;
    do {
        digits[--start] = (char)('0' + magnitude % 10);
        magnitude /= 10;
    } while (magnitude);
    if (negative) {
        digits[--start] = '-';
    }
    put(context, name, shape, span_of(digits + start, sizeof digits - start));
}

static void put_integer(struct context *context, const char *name, enum property_shape shape, int64_t value)
{
    put_number(context, name, shape, value < 0, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

static struct span trimmed(struct span text)
{
    text = span_first(text, span_find(text, SPAN("\0")));
    while (text.size && strchr(" \t\r\n", text.data[text.size - 1])) {
        text.size--;
    }
    return text;
}

/* Cuts at a character's edge, so that UTF-8 stays UTF-8. */
static struct span shortened(struct span text)
{
    size_t size = min_u64(text.size, PROPERTY_TEXT_LIMIT);
    while (size < text.size && size > PROPERTY_TEXT_LIMIT - UTF8_LONGEST &&
           (text.data[size] & 0xC0) == 0x80) {
        size--;
    }
    return span_first(text, size);
}

static void put_text(struct context *context, const char *name, enum property_shape shape, struct span raw)
{
    struct span whole = trimmed(raw);
    struct span text = shortened(whole);
    if (text.size == 0) {
        return;
    }
    bool is_cut = text.size < whole.size;
    uint8_t converted[2 * PROPERTY_TEXT_LIMIT + UTF8_LONGEST];
    if (!utf8_is_valid(text)) {
        size_t size = 0;
        for (size_t index = 0; index < text.size; index++) {
            size += utf8_encode(text.data[index], converted + size);
        }
        text = span_of(converted, size);
    }
    struct buffer *json = &context->properties.scratch;
    json->size = 0;
    escape_as_json(json, text);
    if (put(context, name, shape, buffer_span(json)) && is_cut) {
        context->properties.truncated = true;
    }
}

void property_integer(struct context *context, const char *name, int64_t value)
{
    put_integer(context, name, SINGLE, value);
}

void property_unsigned(struct context *context, const char *name, uint64_t value)
{
    put_number(context, name, SINGLE, false, value);
}

void property_real(struct context *context, const char *name, double value)
{
    if (!isfinite(value)) {
        return;
    }
    if (fabs(value) < 1e15 && value == (double)(int64_t)value) {
        put_integer(context, name, SINGLE, (int64_t)value);
        return;
    }
    char digits[NUMBER_SIZE];
    snprintf(digits, sizeof digits, "%.10g", value);
    char *comma = strchr(digits, ','); /* A host program may have set a locale. */
    if (comma) {
        *comma = '.';
    }
    put(context, name, SINGLE, span_of_string(digits));
}

void property_boolean(struct context *context, const char *name, bool value)
{
    put(context, name, SINGLE, value ? SPAN("true") : SPAN("false"));
}

void property_text(struct context *context, const char *name, struct span text)
{
    put_text(context, name, SINGLE, text);
}

void property_string(struct context *context, const char *name, const char *text)
{
    if (text) {
        put_text(context, name, SINGLE, span_of_string(text));
    }
}

void property_printf(struct context *context, const char *name, const char *format, ...)
{
    char text[PROPERTY_TEXT_LIMIT + UTF8_LONGEST];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    property_string(context, name, text);
}

void property_add_integer(struct context *context, const char *name, int64_t value)
{
    put_integer(context, name, LIST, value);
}

void property_add_text(struct context *context, const char *name, struct span text)
{
    put_text(context, name, LIST, text);
}

void property_add_distinct(struct context *context, const char *name, struct span text)
{
    put_text(context, name, DISTINCT_LIST, text);
}

void property_group_begin(struct context *context, const char *group, uint64_t number)
{
    if (!is_muted(context)) {
        snprintf(context->properties.group, sizeof context->properties.group, "%s.%" PRIu64 ".", group,
                 number);
    }
}

void property_group_end(struct context *context)
{
    if (!is_muted(context)) {
        context->properties.group[0] = '\0';
    }
}

uint64_t properties_unsigned(const struct properties *properties, const char *name)
{
    const struct property *property = find(properties, span_of_string(name), hash_name(span_of_string(name)));
    return property && !property->is_list ? strtoull((const char *)property->values.data, NULL, 10) : 0;
}

void properties_clear(struct properties *properties)
{
    properties->count = 0;
    properties->total_size = 0;
    properties->truncated = false;
    properties->group[0] = '\0';
}

void properties_free(struct properties *properties)
{
    for (size_t index = 0; index < properties->capacity; index++) {
        buffer_free(&properties->items[index].name);
        buffer_free(&properties->items[index].values);
    }
    free(properties->items);
    buffer_free(&properties->scratch);
}
