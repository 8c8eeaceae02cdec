#include "parsers/core/context.h"

#include "io/base/escape.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define OUTLINE_NAME_SIZE 256

struct context *context_create(const struct examine_options *options)
{
    struct context *context = must_allocate(sizeof *context);
    context->options = options;
    context->extension = "";
    return context;
}

void context_destroy(struct context *context)
{
    if (!context) {
        return;
    }
    arena_release(&context->arena);
    for (size_t index = 0; index < CACHE_SLOTS; index++) {
        if (context->caches[index].value) {
            context->caches[index].destroy(context->caches[index].value);
        }
    }
    findings_free(&context->findings);
    properties_free(&context->properties);
    free(context);
}

void context_reset(struct context *context)
{
    context->source = NULL;
    context->module = NULL;
    context->embedding = NULL;
    context->stopped = false;
    context->may_decline = false;
    context->declined = false;
    context->status = STATUS_UNCHECKED;
    context->identity.format[0] = '\0';
    context->identity.mime[0] = '\0';
    context->identity.version[0] = '\0';
    context->identity.puid[0] = '\0';
    context->identity.profile_count = 0;
    context->pronom.basis = PRONOM_NOT_ASKED;
    context->pronom.count = 0;
    findings_clear(&context->findings);
    properties_clear(&context->properties);
    arena_release(&context->arena);
}

void context_judge(struct context *context, const struct module *module)
{
    context->module = module;
    context->status = findings_status(&context->findings);
}

bool context_decline(struct context *context)
{
    if (!context->may_decline || context->embedding) {
        return false;
    }
    context->declined = true;
    context->stopped = true;
    return true;
}

void **context_cache(struct context *context, void (*destroy)(void *value))
{
    for (size_t index = 0; index < CACHE_SLOTS; index++) {
        struct cache_slot *slot = &context->caches[index];
        if (!slot->destroy || slot->destroy == destroy) {
            slot->destroy = destroy;
            return &slot->value;
        }
    }
    abort(); /* The number of keys is fixed when the program is built: CACHE_SLOTS is too small. */
}

void context_parallel(struct context *context, size_t count, void (*task)(void *argument, size_t index),
                      void *argument)
{
    if (context->host.run_parallel && count > 1) {
        context->host.run_parallel(context->host.self, count, task, argument);
        return;
    }
    for (size_t index = 0; index < count; index++) {
        task(argument, index);
    }
}

/* Identities hold printable ASCII alone, as parts of them come from the file. */
static void copy_label(char *label, size_t capacity, const char *text)
{
    size_t length = 0;
    for (; text[length] && length + 1 < capacity; length++) {
        label[length] = (char)(text[length] >= ' ' && text[length] <= '~' ? text[length] : '?');
    }
    label[length] = '\0';
}

void identity_format(struct context *context, const char *format, const char *mime)
{
    if (!context->embedding) {
        copy_label(context->identity.format, sizeof context->identity.format, format);
        copy_label(context->identity.mime, sizeof context->identity.mime, mime);
    }
}

void identity_version(struct context *context, const char *format, ...)
{
    if (context->embedding) {
        return;
    }
    char version[sizeof context->identity.version];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(version, sizeof version, format, arguments);
    va_end(arguments);
    copy_label(context->identity.version, sizeof version, version);
}

void identity_puid(struct context *context, const char *puid)
{
    if (!context->embedding) {
        copy_label(context->identity.puid, sizeof context->identity.puid, puid);
    }
}

void identity_profile(struct context *context, const char *profile)
{
    struct identity *identity = &context->identity;
    if (context->embedding || identity->profile_count == PROFILE_LIMIT) {
        return;
    }
    char *added = identity->profiles[identity->profile_count];
    copy_label(added, sizeof identity->profiles[0], profile);
    for (size_t index = 0; index < identity->profile_count; index++) {
        if (strcmp(identity->profiles[index], added) == 0) {
            return;
        }
    }
    identity->profile_count++;
}

void embedding_begin(struct context *context, struct embedding *embedding)
{
    embedding->outer = context->embedding;
    context->embedding = embedding;
}

void embedding_end(struct context *context)
{
    context->embedding = context->embedding->outer;
}

void outline_add(struct context *context, uint64_t offset, uint64_t size, const char *format, ...)
{
    for (const struct embedding *embedding = context->embedding; embedding; embedding = embedding->outer) {
        if (embedding->detached) {
            return;
        }
    }
    char name[OUTLINE_NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    struct buffer shown = {0};
    escape_for_display(&shown, span_of_string(name));
    context->host.outline(context->host.self, offset, size, buffer_string(&shown));
    buffer_free(&shown);
}
