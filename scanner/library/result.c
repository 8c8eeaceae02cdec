#include "scanner/library/result.h"

#include "io/base/escape.h"
#include "io/base/recovery.h"
#include "report/record/json.h"
#include "report/record/pronom_values.h"

#include <inttypes.h>
#include <stdlib.h>

#define SAME_NUMBER(ours, published) _Static_assert((int)(ours) == (int)(published), #ours)
SAME_NUMBER(STATUS_VALID, ASSAY_VALID);
SAME_NUMBER(STATUS_WELL_FORMED, ASSAY_WELL_FORMED);
SAME_NUMBER(STATUS_INVALID, ASSAY_INVALID);
SAME_NUMBER(STATUS_MALFORMED, ASSAY_MALFORMED);
SAME_NUMBER(STATUS_UNCHECKED, ASSAY_UNCHECKED);
SAME_NUMBER(STATUS_ERROR, ASSAY_ERROR);
SAME_NUMBER(EFFECT_INFO, ASSAY_EFFECT_INFO);
SAME_NUMBER(EFFECT_WARNING, ASSAY_EFFECT_WARNING);
SAME_NUMBER(EFFECT_UNDETERMINED, ASSAY_EFFECT_UNDETERMINED);
SAME_NUMBER(EFFECT_INVALID, ASSAY_EFFECT_INVALID);
SAME_NUMBER(EFFECT_MALFORMED, ASSAY_EFFECT_MALFORMED);
SAME_NUMBER(EFFECT_FAILURE, ASSAY_EFFECT_FAILURE);

/* In the order in which write_fields() writes them. */
static const char *const field_names[] = {"path",    "type", "size",   "modified", "mime",  "format",
                                          "version", "puid", "status", "profiles", "puids", "basis"};

struct assay_result {
    enum assay_status status;
    const char *json;
    const char *fields[COUNT_OF(field_names)];
    const char *digests[DIGEST_COUNT];
    struct assay_finding *findings;
    size_t finding_count;
    struct assay_property *properties;
    size_t property_count;
    struct buffer strings; /* all of the above, one after another, each with its NUL */
};

static void end_string(struct buffer *strings)
{
    buffer_add_byte(strings, '\0');
}

static void write_string(struct buffer *strings, const char *string)
{
    buffer_add_string(strings, string);
    end_string(strings);
}

static void write_fields(struct buffer *strings, const struct record *record)
{
    record_add_path(strings, record);
    end_string(strings);
    write_string(strings, entry_type_name(record->type));
    buffer_printf(strings, "%" PRIu64, record->size);
    end_string(strings);
    write_string(strings, record->has_times ? UTC_TIME(record->modified) : "");
    write_string(strings, record->kind.mime);
    write_string(strings, record->kind.format);
    write_string(strings, record->kind.version);
    write_string(strings, record->kind.puid);
    write_string(strings, status_name(record->status));
    value_add_text(strings, kind_profiles(&record->kind));
    end_string(strings);
    value_add_text(strings, record_puids(record));
    end_string(strings);
    write_string(strings, pronom_basis_name(record_pronom_basis(record)));
}

/* Returns how many there are. */
static size_t write_properties(struct buffer *strings, const struct record *record)
{
    size_t count = 0;
    struct value_cursor members = value_members(record_properties(record));
    struct span name;
    for (struct stored_value value; value_next_member(&members, &name, &value); count++) {
        value_add_name(strings, name);
        end_string(strings);
        value_add_text(strings, value);
        end_string(strings);
        buffer_append(strings, value.json);
        end_string(strings);
    }
    return count;
}

static void write_strings(struct assay_result *result, const struct record *record)
{
    struct buffer *strings = &result->strings;
    json_add_record(strings, record);
    end_string(strings);
    write_fields(strings, record);
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        escape_as_hex(strings, digest_value(&record->digests, kind));
        end_string(strings);
    }
    for (size_t index = 0; index < record->finding_count; index++) {
        write_string(strings, record->findings[index].rule->id);
        write_string(strings, record->findings[index].message);
    }
    result->finding_count = record->finding_count;
    result->property_count = write_properties(strings, record);
}

static const char *next_string(const char **next)
{
    const char *string = *next;
    *next += strlen(string) + 1;
    return string;
}

static void point_at_strings(struct assay_result *result, const struct record *record)
{
    const char *next = (const char *)result->strings.data;
    result->json = next_string(&next);
    for (size_t index = 0; index < COUNT_OF(result->fields); index++) {
        result->fields[index] = next_string(&next);
    }
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        result->digests[kind] = next_string(&next);
    }
    for (size_t index = 0; index < result->finding_count; index++) {
        const struct record_finding *item = &record->findings[index];
        const char *id = next_string(&next);
        result->findings[index] = (struct assay_finding){id, effect_level(item->rule->effect),
                                                         next_string(&next), item->offset, item->count};
    }
    for (size_t index = 0; index < result->property_count; index++) {
        result->properties[index].name = next_string(&next);
        result->properties[index].text = next_string(&next);
        result->properties[index].json = next_string(&next);
    }
}

static void discard(void *result)
{
    assay_result_free(result);
}

struct assay_result *result_create(const struct record *record)
{
    struct assay_result *result = must_allocate(sizeof *result);
    struct undo undo;
    undo_begin(&undo, discard, result);
    result->status = (enum assay_status)record->status;
    write_strings(result, record);
    result->findings = must_allocate(result->finding_count * sizeof *result->findings);
    result->properties = must_allocate(result->property_count * sizeof *result->properties);
    point_at_strings(result, record);
    undo_end(&undo);
    return result;
}

void assay_result_free(struct assay_result *result)
{
    if (result) {
        buffer_free(&result->strings);
        free(result->findings);
        free(result->properties);
        free(result);
    }
}

enum assay_status assay_result_status(const struct assay_result *result)
{
    return result ? result->status : ASSAY_ERROR;
}

static const char *unless_empty(const char *string)
{
    return string[0] ? string : NULL;
}

const char *assay_result_field(const struct assay_result *result, const char *name)
{
    for (size_t index = 0; result && name && index < COUNT_OF(field_names); index++) {
        if (strcmp(name, field_names[index]) == 0) {
            return unless_empty(result->fields[index]);
        }
    }
    return NULL;
}

const char *assay_result_digest(const struct assay_result *result, const char *name)
{
    enum digest_kind kind = DIGEST_XXH3;
    bool is_known = result && name && digest_from_name(span_of_string(name), &kind);
    return is_known ? unless_empty(result->digests[kind]) : NULL;
}

const struct assay_finding *assay_result_finding(const struct assay_result *result, size_t index)
{
    return result && index < result->finding_count ? &result->findings[index] : NULL;
}

const struct assay_property *assay_result_property(const struct assay_result *result, size_t index)
{
    return result && index < result->property_count ? &result->properties[index] : NULL;
}

const char *assay_result_json(const struct assay_result *result)
{
    return result ? result->json : NULL;
}
