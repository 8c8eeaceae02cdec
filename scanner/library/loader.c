#include "scanner/library/loader.h"

#include "io/base/recovery.h"
#include "io/os/file.h"
#include "io/os/shared_object.h"
#include "scanner/library/descriptor.h"
#include "scanner/library/services.h"

#include <stdlib.h>

#define DESCRIPTOR_SYMBOL "assay_module_descriptor"

struct loaded_module {
    struct module module;
    const struct assay_module *descriptor;
    struct shared_object *object;
    void *state;
    bool is_open;
    struct rule *rules;
    struct rule_table rule_table;
    struct buffer path;
    struct buffer version;
};

static enum bid probe(const struct sample *sample)
{
    const struct loaded_module *loaded = (const struct loaded_module *)sample->bidder;
    enum assay_bid bid = loaded->descriptor->probe(loaded->state, sample->head.data, sample->head.size,
                                                   sample->size, sample->extension);
    if (bid == ASSAY_BID_CERTAIN) {
        return BID_CERTAIN;
    }
    return bid == ASSAY_BID_LIKELY ? BID_LIKELY : BID_NONE;
}

static void validate(struct context *context, struct reader *file)
{
    const struct loaded_module *loaded = (const struct loaded_module *)context->module;
    struct assay_reader reader = services_reader(*file);
    loaded->descriptor->validate(loaded->state, &module_services, (struct assay_context *)context, &reader);
}

static void unload(void *module)
{
    struct loaded_module *loaded = module;
    if (loaded->is_open && loaded->descriptor->close) {
        loaded->descriptor->close(loaded->state);
    }
    if (loaded->object) {
        shared_object_unload(loaded->object);
    }
    free(loaded->rules);
    buffer_free(&loaded->path);
    buffer_free(&loaded->version);
    free(loaded);
}

static bool find_descriptor(struct loaded_module *loaded, struct span path, struct buffer *refusal)
{
    /* Without a slash, the loader would search the system's libraries. */
    buffer_add_string(&loaded->path, path_directory(path).size ? "" : "./");
    buffer_append(&loaded->path, path);
    struct file_status status;
    int error = file_status_at(WORKING_DIRECTORY, buffer_string(&loaded->path), &status);
    if (error) {
        buffer_add_string(refusal, strerror(error));
    } else if (status.type != FILE_TYPE_REGULAR) {
        buffer_add_string(refusal, "it is not a regular file");
    } else if (!(loaded->object = shared_object_load(buffer_string(&loaded->path)))) {
        buffer_printf(refusal, "it cannot be loaded as a shared object (%s)", shared_object_error());
    } else if (!(loaded->descriptor = shared_object_symbol(loaded->object, DESCRIPTOR_SYMBOL))) {
        buffer_add_string(refusal, "it does not export " DESCRIPTOR_SYMBOL);
    }
    return loaded->descriptor != NULL;
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

/* The parameter is part of the version, as it may change results just as a new version does. */
static void describe(struct loaded_module *loaded, const char *parameter)
{
    const struct assay_module *descriptor = loaded->descriptor;
    loaded->rules = must_allocate(descriptor->rule_count * sizeof(struct rule));
    for (size_t index = 0; index < descriptor->rule_count; index++) {
        const struct assay_rule *rule = &descriptor->rules[index];
        loaded->rules[index] = (struct rule){rule->id,
                                             (enum effect)rule->effect,
                                             rule->summary,
                                             rule->clause,
                                             rule->advice,
                                             rule->aliases,
                                             0,
                                             false,
                                             LOSS_UNSTATED};
    }
    loaded->rule_table = (struct rule_table){loaded->rules, descriptor->rule_count};
    buffer_printf(&loaded->version, "%s%s%s", descriptor->version, parameter ? ":" : "", or_empty(parameter));
    loaded->module = (struct module){
        .name = descriptor->name,
        .version = buffer_string(&loaded->version),
        .format = descriptor->format,
        .summary = or_empty(descriptor->summary),
        .mime_types = descriptor->mime_types,
        .extensions = or_empty(descriptor->extensions),
        .implied_by = or_empty(descriptor->implied_by),
        .signatures = or_empty(descriptor->signatures),
        .specifications = or_empty(descriptor->specifications),
        .profiles = or_empty(descriptor->profiles),
        .properties = descriptor->properties,
        .rules = &loaded->rule_table,
        .probe = probe,
        .validate = validate,
    };
}

static bool open_module(struct loaded_module *loaded, const char *parameter, struct buffer *refusal)
{
    const struct assay_module *descriptor = loaded->descriptor;
    if (parameter && !is_one_line_of_text(parameter)) {
        buffer_add_string(refusal, "the parameter is not one line of UTF-8");
        return false;
    }
    const char *reason = NULL;
    if (descriptor->open) {
        reason = descriptor->open(parameter, &loaded->state);
    } else if (parameter) {
        reason = "it takes none";
    }
    loaded->is_open = !reason;
    if (reason && parameter) {
        buffer_printf(refusal, "it refuses the parameter '%s': %s", parameter, reason);
    } else if (reason) {
        buffer_printf(refusal, "it refuses to start: %s", reason);
    }
    return loaded->is_open;
}

void loaded_modules_add(struct loaded_modules *set, const char *argument, struct buffer *refusal)
{
    struct span path = span_of(argument, strcspn(argument, ":"));
    const char *parameter = argument[path.size] && argument[path.size + 1] ? argument + path.size + 1 : NULL;
    buffer_printf(refusal, "module %.*s: ", (int)path.size, argument);
    if (set->count == LOADED_MODULE_LIMIT) {
        buffer_printf(refusal, "at most %d modules can be loaded", LOADED_MODULE_LIMIT);
        return;
    }
    struct loaded_module *loaded = must_allocate(sizeof *loaded);
    struct undo undo;
    undo_begin(&undo, unload, loaded);
    bool is_sound = find_descriptor(loaded, path, refusal) &&
                    descriptor_is_sound(loaded->descriptor, set->modules, refusal) &&
                    open_module(loaded, parameter, refusal);
    if (is_sound) {
        describe(loaded, parameter);
        set->modules[set->count++] = &loaded->module;
        refusal->size = 0;
    } else {
        unload(loaded);
    }
    undo_end(&undo);
}

void loaded_modules_free(struct loaded_modules *set)
{
    while (set->count) {
        unload((void *)set->modules[--set->count]);
    }
}

const struct assay_rule *loaded_modules_rule(const struct loaded_modules *set, size_t index)
{
    for (const struct module *const *module = set->modules; *module; module++) {
        const struct assay_module *descriptor = ((const struct loaded_module *)*module)->descriptor;
        if (index < descriptor->rule_count) {
            return &descriptor->rules[index];
        }
        index -= descriptor->rule_count;
    }
    return NULL;
}
