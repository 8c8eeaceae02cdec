#include "report/record.h"

#include "io/escape.h"
#include "parsers/module.h"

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
    buffer_add_byte(storage, '[');
    for (size_t index = 0; index < identity->profile_count; index++) {
        buffer_append(storage, index ? SPAN(",") : SPAN(""));
        escape_as_json(storage, span_of_string(identity->profiles[index]));
    }
    store_string(storage, "]");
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
    properties_to_json(&context->properties, storage);

    /* The storage has stopped moving, so offsets can become pointers. */
    const char *text = (const char *)storage->data;
    struct record_finding *copies = (struct record_finding *)storage->data;
    for (size_t index = 0; index < findings->count; index++) {
        const struct finding *item = &findings->items[index];
        copies[index] =
            (struct record_finding){item->rule, item->offset, item->count, text + messages + item->message};
    }
    record->status = context->status;
    record->kind = (struct kind){text + mime,
                                 text + format,
                                 text + version,
                                 text + puid,
                                 context->module ? context->module->name : "",
                                 text + profiles};
    record->properties = span_from(buffer_span(storage), properties);
    record->findings = copies;
    record->finding_count = findings->count;
}
