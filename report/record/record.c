#include "report/record/record.h"

#include "parsers/core/module.h"
#include "report/record/json.h"

#include <stdalign.h>
#include <xxhash.h>

const char *entry_type_name(enum entry_type type)
{
    static const char *const names[ENTRY_TYPE_COUNT] = {
        [ENTRY_FILE] = "file", [ENTRY_DIRECTORY] = "directory", [ENTRY_SYMLINK] = "symlink",
        [ENTRY_FIFO] = "fifo", [ENTRY_SOCKET] = "socket",       [ENTRY_DEVICE] = "device",
    };
    return names[type];
}

static size_t store_string(struct buffer *storage, const char *string)
{
    size_t start = storage->size;
    buffer_append(storage, span_of(string, strlen(string) + 1));
    return start;
}

static size_t store_profiles(struct buffer *storage, const struct identity *identity)
{
    size_t start = storage->size;
    struct json_writer json = {.output = storage};
    json_begin_array(&json, NULL);
    for (size_t index = 0; index < identity->profile_count; index++) {
        json_string(&json, NULL, identity->profiles[index]);
    }
    json_end(&json);
    buffer_add_byte(storage, '\0');
    return start;
}

void record_take_outcome(struct record *record, const struct context *context, struct buffer *storage)
{
    const struct findings *findings = &context->findings;
    const struct identity *identity = &context->identity;
    storage->size = 0;
    buffer_extend(storage, findings->count * sizeof(struct record_finding));
    size_t messages = storage->size;
    buffer_append(storage, buffer_span(&findings->messages));
    size_t mime = store_string(storage, identity->mime);
    size_t format = store_string(storage, identity->format);
    size_t version = store_string(storage, identity->version);
    size_t puid = store_string(storage, identity->puid);
    size_t profiles = store_profiles(storage, identity);
    size_t properties = storage->size;
    json_add_properties(storage, context);

    /* The storage has stopped moving, so offsets can become pointers. */
    const char *text = (const char *)storage->data;
    struct record_finding *copies = (struct record_finding *)storage->data;
    for (size_t index = 0; index < findings->count; index++) {
        const struct finding *item = &findings->items[index];
        copies[index] =
            (struct record_finding){item->rule, item->offset, item->count, text + messages + item->message};
    }
    record->status = context->status;
    record->kind = (struct kind){.parts = {text + mime, text + format, text + version, text + puid,
                                           context->module ? context->module->name : "",
                                           context->module ? context->module->version : "", text + profiles}};
    record->properties = span_from(buffer_span(storage), properties);
    record->findings = copies;
    record->finding_count = findings->count;
}

static void move_string(const char **string, char **next)
{
    const char *copy = *next;
    *next = stpcpy(*next, *string) + 1;
    *string = copy;
}

void record_add_finding(struct record *record, const struct rule *rule, const char *message,
                        struct buffer *storage)
{
    size_t count = record->finding_count + 1;
    size_t size = count * sizeof(struct record_finding) + strlen(message) + 1;
    for (size_t index = 0; index + 1 < count; index++) {
        size += strlen(record->findings[index].message) + 1;
    }
    struct buffer fresh = {0};
    struct record_finding *findings = (struct record_finding *)buffer_extend(&fresh, size);
    char *next = (char *)(findings + count);
    for (size_t index = 0; index < count; index++) {
        findings[index] =
            index ? record->findings[index - 1] : (struct record_finding){rule, NO_OFFSET, 1, message};
        move_string(&findings[index].message, &next);
    }
    buffer_free(storage);
    *storage = fresh;
    record->findings = findings;
    record->finding_count = count;
    record->status = status_with(record->status, rule);
}

size_t record_copy_size(const struct record *record)
{
    size_t size = sizeof *record + record->directory.size + record->name.size + record->properties.size +
                  record->policies.size;
    for (size_t index = 0; index < KIND_PARTS; index++) {
        size += strlen(record->kind.parts[index]) + 1;
    }
    for (size_t index = 0; index < record->finding_count; index++) {
        size += sizeof(struct record_finding) + strlen(record->findings[index].message) + 1;
    }
    return (size + alignof(struct record) - 1) / alignof(struct record) * alignof(struct record);
}

static void move_span(struct span *span, char **next)
{
    if (span->size) {
        memcpy(*next, span->data, span->size);
    }
    span->data = (const uint8_t *)*next;
    *next += span->size;
}

struct record *record_copy(void *memory, const struct record *record)
{
    struct record *copy = memory;
    *copy = *record;
    struct record_finding *findings = (struct record_finding *)(copy + 1);
    copy->findings = findings;
    char *next = (char *)(findings + record->finding_count);
    for (size_t index = 0; index < record->finding_count; index++) {
        findings[index] = record->findings[index];
        move_string(&findings[index].message, &next);
    }
    for (size_t index = 0; index < KIND_PARTS; index++) {
        move_string(&copy->kind.parts[index], &next);
    }
    move_span(&copy->directory, &next);
    move_span(&copy->name, &next);
    move_span(&copy->properties, &next);
    move_span(&copy->policies, &next);
    return copy;
}

struct record *record_moved(void *memory, uintptr_t address)
{
    struct record *record = memory;
    const char *base = memory;
    struct record_finding *findings = (struct record_finding *)(record + 1);
    record->findings = findings;
    for (size_t index = 0; index < record->finding_count; index++) {
        findings[index].message = base + ((uintptr_t)findings[index].message - address);
    }
    for (size_t index = 0; index < KIND_PARTS; index++) {
        record->kind.parts[index] = base + ((uintptr_t)record->kind.parts[index] - address);
    }
    struct span *const spans[] = {&record->directory, &record->name, &record->properties, &record->policies};
    for (size_t index = 0; index < COUNT_OF(spans); index++) {
        spans[index]->data = (const uint8_t *)base + ((uintptr_t)spans[index]->data - address);
    }
    return record;
}

bool record_repeats_rule(const struct record *record, size_t finding)
{
    size_t first = 0;
    while (record->findings[first].rule != record->findings[finding].rule) {
        first++;
    }
    return first < finding;
}

void record_add_path(struct buffer *path, const struct record *record)
{
    buffer_append(path, record->directory);
    buffer_append(path, record->name);
}

uint64_t record_fingerprint(const struct record *record, struct buffer *scratch)
{
    const int64_t numbers[] = {record->type,
                               (int64_t)record->size,
                               record->modified,
                               record->changed,
                               record->status,
                               record->digests.present,
                               (int64_t)record->container_size};
    scratch->size = 0;
    buffer_append(scratch, span_of(numbers, sizeof numbers));
    for (size_t index = 0; index < KIND_PARTS; index++) {
        store_string(scratch, record->kind.parts[index]);
    }
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct record_finding *item = &record->findings[index];
        const uint64_t details[] = {item->offset, item->count, item->rule->effect};
        buffer_append(scratch, span_of(details, sizeof details));
        store_string(scratch, item->rule->id);
        store_string(scratch, item->message);
    }
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        buffer_append(scratch, digest_value(&record->digests, kind));
    }
    buffer_append(scratch, record->properties);
    buffer_append(scratch, record->policies);
    return XXH3_64bits(scratch->data, scratch->size);
}
