#include "report/record/record_values.h"

#include "parsers/core/property_table.h"

struct stored_value record_properties(const struct record *record)
{
    return value_from_json(record->properties);
}

struct stored_value record_property(const struct record *record, const char *name)
{
    return value_member(record_properties(record), name);
}

struct stored_value record_group_property(const struct record *record, const char *group, uint64_t number,
                                          const char *name)
{
    struct value_cursor cursor = value_members(record_properties(record));
    uint64_t found = 0;
    for (struct stored_value value; properties_next_in_group(&cursor, group, name, &found, &value);) {
        if (found == number) {
            return value;
        }
    }
    return value_from_json(SPAN(""));
}

bool properties_next_in_group(struct value_cursor *cursor, const char *group, const char *name,
                              uint64_t *number, struct stored_value *value)
{
    struct span wanted_group = span_of_string(group);
    struct span wanted_name = span_of_string(name);
    for (struct span found; value_next_member(cursor, &found, value);) {
        if (property_take_group(&found, wanted_group, number) && span_equals(found, wanted_name)) {
            return true;
        }
    }
    return false;
}

struct stored_value kind_profiles(const struct kind *kind)
{
    return value_from_json(span_of_string(kind->profiles));
}
