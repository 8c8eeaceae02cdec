#include "report/record/json.h"

#include "report/record/pronom_values.h"

static void write_digests(struct json_writer *json, const struct digests *digests)
{
    json_begin_object(json, "digests");
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (digests->present & DIGEST_BIT(kind)) {
            json_hex(json, digest_name(kind), digest_value(digests, kind));
        }
    }
    json_end(json);
}

void json_finding(struct json_writer *json, const struct record_finding *item)
{
    json_begin_object(json, NULL);
    json_string(json, "id", item->rule->id);
    json_words(json, "aliases", item->rule->aliases);
    json_string(json, "level", effect_level(item->rule->effect));
    if (item->offset == NO_OFFSET) {
        json_null(json, "offset");
    } else {
        json_unsigned(json, "offset", item->offset);
    }
    json_unsigned(json, "count", item->count);
    json_string_or_null(json, "message", item->message);
    json_end(json);
}

static void write_property(struct json_writer *json, const struct property *property)
{
    const char *name = (const char *)property->name.data;
    struct span values = buffer_span(&property->values);
    if (!property->is_list) {
        json_verbatim(json, name, span_first(values, values.size - 1));
        return;
    }
    json_begin_array(json, name);
    while (values.size) {
        json_verbatim(json, NULL, span_take_until(&values, SPAN("\0")));
    }
    json_end(json);
}

void json_add_properties(struct buffer *output, const struct context *context)
{
    const struct properties *properties = &context->properties;
    struct json_writer json = {.output = output};
    json_begin_object(&json, NULL);
    for (size_t index = 0; index < properties->count; index++) {
        write_property(&json, &properties->items[index]);
    }
    if (properties->truncated) {
        json_boolean(&json, "properties.truncated", true);
    }
    json_pronom_properties(&json, &context->pronom);
    json_end(&json);
}

void json_record_members(struct json_writer *json, const struct record *record)
{
    struct buffer path = {0};
    record_add_path(&path, record);
    json_path(json, "path", buffer_span(&path));
    buffer_free(&path);
    if (record->container_size) {
        json_path(json, "container", span_first(record->directory, record->container_size));
    }
    json_string(json, "type", entry_type_name(record->type));
    json_unsigned(json, "size", record->size);
    json_string_or_null(json, "modified", record->has_times ? UTC_TIME(record->modified) : NULL);
    json_string_or_null(json, "mime", record->kind.mime);
    json_string_or_null(json, "format", record->kind.format);
    json_string_or_null(json, "version", record->kind.version);
    json_string_or_null(json, "puid", record->kind.puid);
    enum pronom_basis basis = record_pronom_basis(record);
    if (basis != PRONOM_NOT_ASKED) {
        json_verbatim(json, "puids", record_puids(record).json);
        json_string_or_null(json, "basis", pronom_basis_name(basis));
    }
    json_verbatim(json, "profiles", span_of_string(record->kind.profiles));
    json_string(json, "status", status_name(record->status));
    write_digests(json, &record->digests);
    json_begin_array(json, "findings");
    for (size_t index = 0; index < record->finding_count; index++) {
        json_finding(json, &record->findings[index]);
    }
    json_end(json);
    json_verbatim(json, "properties", record->properties);
    if (record->policies.size) {
        json_verbatim(json, "policies", record->policies);
    }
    if (record->is_carried) {
        json_boolean(json, "carried", true);
    }
}

void json_add_record(struct buffer *output, const struct record *record)
{
    struct json_writer json = {.output = output};
    json_begin_object(&json, NULL);
    json_record_members(&json, record);
    json_end(&json);
}
