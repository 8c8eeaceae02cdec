#include "report/compare/policy/fields.h"

#include "parsers/identify/registry.h"
#include "report/compare/policy/mediainfo.h"
#include "report/record/record_values.h"
#include "report/store/normal_form.h"

#include <inttypes.h>

#define RECORD_FIELDS "path name size status mime format version puid profiles findings"

static bool is_known_name(const char *field)
{
    return list_has_word(RECORD_FIELDS, span_of_string(field)) ||
           registry_find_property(span_of_string(field));
}

/* MediaInfo's names start with a capital. */
static bool is_own_name(const char *field)
{
    return field[0] >= 'a' && field[0] <= 'z' && (strchr(field, '.') || is_known_name(field));
}

static const char *track_type_of(const struct selector *selector)
{
    return selector->track_type[0] ? selector->track_type : "General";
}

const char *field_obstacle(const struct selector *selector)
{
    if (selector->is_trace) {
        return "refused, as assay keeps no MediaTrace (scope mmt)";
    }
    if (!list_has_word("General Video Audio Image Text Other", span_of_string(track_type_of(selector)))) {
        return "unknown track type";
    }
    bool is_known = is_own_name(selector->field)
                        ? selector->is_declared || is_known_name(selector->field)
                        : mediainfo_find(track_type_of(selector), selector->field) != NULL;
    return is_known ? NULL : "unknown field";
}

bool field_is_mediainfo(const struct selector *selector)
{
    return !is_own_name(selector->field);
}

static const struct mediainfo_field *mediainfo_field_of(const struct selector *selector)
{
    return selector->is_trace ? NULL : mediainfo_find(track_type_of(selector), selector->field);
}

bool fields_are_same(const struct selector *left, const struct selector *right)
{
    return strcmp(left->field, right->field) == 0 && strcmp(track_type_of(left), track_type_of(right)) == 0;
}

bool field_is_numeric(const struct selector *selector)
{
    const struct mediainfo_field *field = mediainfo_field_of(selector);
    if (field) {
        return mediainfo_is_numeric(field);
    }
    const struct property_definition *property = registry_find_property(span_of_string(selector->field));
    return strcmp(selector->field, "size") == 0 ||
           (property && (property->type == PROPERTY_INTEGER || property->type == PROPERTY_REAL ||
                         property->type == PROPERTY_INTEGER_LIST));
}

static void add_items(struct string_list *values, struct stored_value list, struct buffer *scratch)
{
    struct value_cursor items = value_items(list);
    for (struct stored_value item; value_next_item(&items, &item);) {
        value_string(scratch, item);
        string_list_add(values, buffer_span(scratch));
    }
}

/* Adds a field of the record itself to `values`, or to `text` if it has just one. */
static void add_record_field(const struct record *record, const char *field, struct string_list *values,
                             struct buffer *text)
{
    const struct kind *kind = &record->kind;
    const char *const strings[][2] = {{"status", status_name(record->status)},
                                      {"mime", kind->mime},
                                      {"format", kind->format},
                                      {"version", kind->version},
                                      {"puid", kind->puid}};
    for (size_t index = 0; index < COUNT_OF(strings); index++) {
        buffer_add_string(text, strcmp(field, strings[index][0]) == 0 ? strings[index][1] : "");
    }
    if (strcmp(field, "path") == 0) {
        record_add_path(text, record);
    } else if (strcmp(field, "name") == 0) {
        buffer_append(text, record->name);
    } else if (strcmp(field, "size") == 0) {
        buffer_printf(text, "%" PRIu64, record->size);
    } else if (strcmp(field, "profiles") == 0) {
        add_items(values, kind_profiles(kind), text);
        text->size = 0;
    }
    for (size_t index = 0; index < record->finding_count && strcmp(field, "findings") == 0; index++) {
        string_list_add(values, span_of_string(record->findings[index].rule->id));
    }
}

/* Adds the values of one track. */
static void settle_values(struct field_reading *reading, const struct string_list *values, uint64_t track)
{
    struct buffer composed = {0};
    for (size_t index = 0; index < values->count; index++) {
        uint64_t place = track << 32 | index;
        buffer_append(&reading->places, span_of(&place, sizeof place));
        composed.size = 0;
        normal_form_add(&composed, span_of_string(values->items[index]), FORM_COMPOSED);
        string_list_add(&reading->values, buffer_span(&composed));
    }
    reading->lacking += values->count == 0;
    buffer_free(&composed);
}

void field_reading_free(struct field_reading *reading)
{
    string_list_free(&reading->values);
    buffer_free(&reading->places);
}

const char *field_read(const struct selector *selector, const struct record *record,
                       struct field_reading *reading)
{
    bool is_own = is_own_name(selector->field) && !selector->is_trace;
    const struct mediainfo_field *field = is_own ? NULL : mediainfo_field_of(selector);
    struct track_view track = {record, track_type_of(selector), 0};
    struct buffer text = {0};
    for (uint64_t place = 1; (is_own || field) && track_view_next(&track, place == 1); place++) {
        if (selector->track && selector->track != place) {
            continue;
        }
        struct string_list values = {0};
        text.size = 0;
        if (field) {
            mediainfo_add_value(&text, field, &track);
        } else if (!track.number && list_has_word(RECORD_FIELDS, span_of_string(selector->field))) {
            add_record_field(record, selector->field, &values, &text);
        } else {
            add_items(&values, track_property(&track, selector->field), &text);
            text.size = 0;
        }
        if (text.size) {
            string_list_add(&values, buffer_span(&text));
        }
        settle_values(reading, &values, place);
        string_list_free(&values);
    }
    buffer_free(&text);
    if (field && field->is_essential && reading->lacking && (!reading->values.count || selector->needs_all)) {
        return "assay does not read this field from such a track";
    }
    return reading->values.count ? NULL : field_obstacle(selector);
}
