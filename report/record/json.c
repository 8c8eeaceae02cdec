#include "report/record/json.h"

#include "io/base/escape.h"
#include "io/base/unicode.h"

#include <inttypes.h>

void json_add_field(struct buffer *json, const char *name, const char *text)
{
    buffer_add_string(json, ",\"");
    buffer_add_string(json, name);
    buffer_add_string(json, "\":");
    if (text && text[0]) {
        escape_as_json(json, span_of_string(text));
    } else {
        buffer_add_string(json, "null");
    }
}

void json_add_words(struct buffer *json, const char *list)
{
    buffer_add_byte(json, '[');
    const char *separator = "";
    for (struct span word; (word = next_word(&list)).size; separator = ",") {
        buffer_add_string(json, separator);
        escape_as_json(json, word);
    }
    buffer_add_byte(json, ']');
}

void json_add_strings(struct buffer *json, const struct string_list *list)
{
    buffer_add_byte(json, '[');
    for (size_t index = 0; index < list->count; index++) {
        buffer_add_string(json, index ? "," : "");
        escape_as_json(json, span_of_string(list->items[index]));
    }
    buffer_add_byte(json, ']');
}

void json_add_named_path(struct buffer *json, const char *name, struct span path)
{
    escape_as_json(json, span_of_string(name));
    buffer_add_byte(json, ':');
    escape_as_json(json, path);
    if (!utf8_is_valid(path)) {
        buffer_printf(json, ",\"%s_base64\":\"", name);
        escape_as_base64(json, path);
        buffer_add_byte(json, '"');
    }
}

void json_add_path(struct buffer *json, struct span directory, struct span name)
{
    struct buffer path = {0};
    buffer_append(&path, directory);
    buffer_append(&path, name);
    json_add_named_path(json, "path", buffer_span(&path));
    buffer_free(&path);
}

static void add_digests(struct buffer *json, const struct digests *digests)
{
    buffer_add_string(json, ",\"digests\":{");
    const char *opening = "\"";
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (digests->present & DIGEST_BIT(kind)) {
            buffer_add_string(json, opening);
            buffer_add_string(json, digest_name(kind));
            buffer_add_string(json, "\":\"");
            escape_as_hex(json, digest_value(digests, kind));
            buffer_add_byte(json, '"');
            opening = ",\"";
        }
    }
    buffer_add_byte(json, '}');
}

void json_add_finding(struct buffer *json, const struct record_finding *item)
{
    buffer_add_string(json, "{\"id\":");
    escape_as_json(json, span_of_string(item->rule->id));
    buffer_add_string(json, ",\"aliases\":");
    json_add_words(json, item->rule->aliases);
    json_add_field(json, "level", effect_level(item->rule->effect));
    if (item->offset == NO_OFFSET) {
        json_add_field(json, "offset", NULL);
    } else {
        buffer_printf(json, ",\"offset\":%" PRIu64, item->offset);
    }
    buffer_printf(json, ",\"count\":%" PRIu64, item->count);
    json_add_field(json, "message", item->message);
    buffer_add_byte(json, '}');
}

void json_add_record(struct buffer *json, const struct record *record)
{
    buffer_add_byte(json, '{');
    json_add_path(json, record->directory, record->name);
    if (record->container_size) {
        buffer_add_byte(json, ',');
        json_add_named_path(json, "container", span_first(record->directory, record->container_size));
    }
    json_add_field(json, "type", entry_type_name(record->type));
    buffer_printf(json, ",\"size\":%" PRIu64, record->size);
    json_add_field(json, "modified", record->has_times ? UTC_TIME(record->modified) : NULL);
    json_add_field(json, "mime", record->kind.mime);
    json_add_field(json, "format", record->kind.format);
    json_add_field(json, "version", record->kind.version);
    json_add_field(json, "puid", record->kind.puid);
    buffer_add_string(json, ",\"profiles\":");
    buffer_add_string(json, record->kind.profiles);
    json_add_field(json, "status", status_name(record->status));
    add_digests(json, &record->digests);
    buffer_add_string(json, ",\"findings\":[");
    for (size_t index = 0; index < record->finding_count; index++) {
        buffer_append(json, index ? SPAN(",") : SPAN(""));
        json_add_finding(json, &record->findings[index]);
    }
    buffer_add_string(json, "],\"properties\":");
    buffer_append(json, record->properties);
    buffer_add_string(json, record->policies.size ? ",\"policies\":" : "");
    buffer_append(json, record->policies);
    buffer_add_string(json, record->is_carried ? ",\"carried\":true" : "");
    buffer_add_byte(json, '}');
}
