#include "scanner/library/services.h"

#include "parsers/core/file/rules.h"
#include "parsers/core/module.h"

#include <stdarg.h>
#include <stdio.h>

_Static_assert(sizeof(struct reader) <= sizeof(struct assay_reader), "a module holds readers by value");
_Static_assert(ASSAY_TAKE_LIMIT <= SOURCE_FETCH_LIMIT, "take() lends what the header says");
_Static_assert(ASSAY_NO_OFFSET == NO_OFFSET, "offsets pass as they are");

/* A module only copies the words of a reader, so nothing but these functions reads them. */
#define READER(published) ((struct reader *)(published))
#define CONTEXT(published) ((struct context *)(published))

struct assay_reader services_reader(struct reader reader)
{
    struct assay_reader published = {{0}};
    memcpy(&published, &reader, sizeof reader);
    return published;
}

static uint64_t offset_of(const struct assay_reader *reader)
{
    return READER(reader)->offset;
}

static uint64_t remaining(const struct assay_reader *reader)
{
    return reader_remaining(READER(reader));
}

static int failed(const struct assay_reader *reader)
{
    return READER(reader)->failed;
}

static void skip(struct assay_reader *reader, uint64_t size)
{
    reader_skip(READER(reader), size);
}

static struct assay_reader slice(const struct assay_reader *parent, uint64_t position, uint64_t size)
{
    return services_reader(reader_slice(READER(parent), position, size));
}

static uint64_t number(struct assay_reader *reader, size_t width, enum assay_byte_order order)
{
    READER(reader)->little_endian = order == ASSAY_LITTLE_ENDIAN;
    READER(reader)->failed |= width > sizeof(uint64_t);
    return reader_unsigned(READER(reader), width);
}

static const uint8_t *take(struct assay_reader *reader, size_t size)
{
    struct span bytes = reader_take(READER(reader), size);
    return READER(reader)->failed ? NULL : bytes.data;
}

static const uint8_t *next(struct assay_reader *reader, size_t *size)
{
    struct span bytes = reader_next(READER(reader));
    *size = bytes.size;
    return bytes.size ? bytes.data : NULL;
}

__attribute__((format(printf, 4, 5))) static void report(struct assay_context *context, size_t rule,
                                                         uint64_t offset, const char *format, ...)
{
    const struct module *module = CONTEXT(context)->module;
    if (rule >= module->rules->count) {
        finding(CONTEXT(context), &file_rules[FILE_CRASHED], NO_OFFSET,
                "the module %s reported rule %zu, but has only %zu", module->name, rule,
                module->rules->count);
        return;
    }
    char text[MESSAGE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    finding(CONTEXT(context), &module->rules->rules[rule], offset, "%s", text);
}

static void identify(struct assay_context *published, enum assay_identity part, const char *value)
{
    struct context *context = CONTEXT(published);
    switch (part) {
    case ASSAY_IDENTITY_FORMAT:
        identity_format(context, value, context->identity.mime);
        break;
    case ASSAY_IDENTITY_MIME:
        identity_format(context, context->identity.format, value);
        break;
    case ASSAY_IDENTITY_VERSION:
        identity_version(context, "%s", value);
        break;
    case ASSAY_IDENTITY_PUID:
        identity_puid(context, value);
        break;
    case ASSAY_IDENTITY_PROFILE:
        identity_profile(context, value);
        break;
    }
}

static void outline(struct assay_context *context, uint64_t offset, uint64_t size, const char *name)
{
    OUTLINE(CONTEXT(context), offset, size, "%s", name);
}

static struct span text_of(const void *text, size_t size)
{
    return text ? span_of(text, size) : SPAN(""); /* as a failed take() gives it */
}

static void set_integer(struct assay_context *context, const char *name, int64_t value)
{
    property_integer(CONTEXT(context), name, value);
}

static void set_real(struct assay_context *context, const char *name, double value)
{
    property_real(CONTEXT(context), name, value);
}

static void set_boolean(struct assay_context *context, const char *name, int value)
{
    property_boolean(CONTEXT(context), name, value);
}

static void set_text(struct assay_context *context, const char *name, const void *text, size_t size)
{
    property_text(CONTEXT(context), name, text_of(text, size));
}

static void add_integer(struct assay_context *context, const char *name, int64_t value)
{
    property_add_integer(CONTEXT(context), name, value);
}

static void add_text(struct assay_context *context, const char *name, const void *text, size_t size)
{
    property_add_text(CONTEXT(context), name, text_of(text, size));
}

static void *allocate(struct assay_context *context, uint64_t count, size_t item_size)
{
    return arena_allocate(CONTEXT(context), count, item_size);
}

static void release(struct assay_context *context, void *items)
{
    arena_free(CONTEXT(context), items);
}

static int is_deep(const struct assay_context *context)
{
    return CONTEXT(context)->options->deep;
}

static int is_stopped(const struct assay_context *context)
{
    return context_stopped(CONTEXT(context));
}

static int decline(struct assay_context *context)
{
    return context_decline(CONTEXT(context));
}

const struct assay_services module_services = {
    .offset = offset_of,
    .remaining = remaining,
    .failed = failed,
    .skip = skip,
    .slice = slice,
    .number = number,
    .take = take,
    .next = next,
    .finding = report,
    .identify = identify,
    .outline = outline,
    .property_integer = set_integer,
    .property_real = set_real,
    .property_boolean = set_boolean,
    .property_text = set_text,
    .property_add_integer = add_integer,
    .property_add_text = add_text,
    .allocate = allocate,
    .release = release,
    .is_deep = is_deep,
    .is_stopped = is_stopped,
    .decline = decline,
};
