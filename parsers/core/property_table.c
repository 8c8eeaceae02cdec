#include "parsers/core/property_table.h"

const char *property_type_name(enum property_type type)
{
    static const char *const names[] = {
        [PROPERTY_INTEGER] = "integer",
        [PROPERTY_REAL] = "number",
        [PROPERTY_BOOLEAN] = "boolean",
        [PROPERTY_TEXT] = "text",
        [PROPERTY_INTEGER_LIST] = "list of integers",
        [PROPERTY_TEXT_LIST] = "list of texts",
    };
    return names[type];
}

bool property_take_group(struct span *name, struct span group, uint64_t *number)
{
    if (!span_starts_with(*name, group) || !span_starts_with(span_from(*name, group.size), SPAN("."))) {
        return false;
    }
    struct span rest = span_from(*name, group.size + 1);
    size_t digits = 0;
    for (*number = 0; digits < rest.size && rest.data[digits] >= '0' && rest.data[digits] <= '9'; digits++) {
        *number = *number * 10 + (uint64_t)(rest.data[digits] - '0');
    }
    if (digits == 0 || !span_starts_with(span_from(rest, digits), SPAN("."))) {
        return false;
    }
    *name = span_from(rest, digits + 1);
    return true;
}

static bool is_defined_as(struct span name, struct span defined)
{
    size_t group_size = span_find(defined, SPAN(".N."));
    if (group_size == defined.size) {
        return span_equals(name, defined);
    }
    uint64_t number = 0;
    return property_take_group(&name, span_first(defined, group_size), &number) &&
           span_equals(name, span_from(defined, group_size + strlen(".N.")));
}

const struct property_definition *property_table_find(const struct property_table *table, struct span name)
{
    struct span in_track = name;
    uint64_t number = 0;
    bool is_in_track = table->is_also_per_track && property_take_group(&in_track, SPAN("track"), &number);
    for (size_t index = 0; index < table->count; index++) {
        struct span defined = span_of_string(table->definitions[index].name);
        if (is_defined_as(name, defined) || (is_in_track && span_equals(in_track, defined))) {
            return &table->definitions[index];
        }
    }
    return NULL;
}
