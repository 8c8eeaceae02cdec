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

const struct property_definition *property_table_find(const struct property_table *table, struct span name)
{
    struct span rest = name;
    struct span group = span_first(name, span_find(name, SPAN(".")));
    uint64_t number = 0;
    bool is_grouped = property_take_group(&rest, group, &number);
    bool is_per_track = is_grouped && table->is_also_per_track && span_equals(group, SPAN("track"));
    for (size_t index = 0; index < table->count; index++) {
        struct span defined = span_of_string(table->definitions[index].name);
        bool is_match = false;
        if (is_grouped && !is_per_track) {
            is_match =
                span_equals(span_take_until(&defined, SPAN(".N.")), group) && span_equals(defined, rest);
        } else {
            is_match = span_equals(defined, rest) && span_find(defined, SPAN(".N.")) == defined.size;
        }
        if (is_match) {
            return &table->definitions[index];
        }
    }
    return NULL;
}
