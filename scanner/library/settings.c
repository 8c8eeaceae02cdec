/* assay_set() */
#include "io/base/recovery.h"
#include "io/os/path.h"
#include "parsers/identify/pronom/pronom.h"
#include "parsers/identify/registry.h"
#include "scanner/library/handle.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

struct setting {
    struct assay *assay;
    const char *name;
    const char *value;
    struct buffer refusal; /* empty if the value is taken */
};

static void refuse(struct setting *setting, const char *expected)
{
    buffer_printf(&setting->refusal, "%s takes %s, not '%s'", setting->name, expected, setting->value);
}

static void set_digest(struct setting *setting)
{
    unsigned digests = 0;
    for (const char *next = setting->value; next;) {
        next += strspn(next, " \t");
        struct span name = span_of(next, strcspn(next, ", \t"));
        next += name.size + strspn(next + name.size, " \t");
        next = *next ? next + (*next == ',') : NULL;
        enum digest_kind kind = DIGEST_XXH3;
        if (!span_equals(name, SPAN("none")) && !digest_from_name(name, &kind)) {
            buffer_printf(&setting->refusal,
                          "digest takes md5, sha1, sha224, sha256, sha384, sha512, crc32 or none, not '%.*s'",
                          (int)name.size, (const char *)name.data);
            return;
        }
        digests |= DIGEST_BIT(kind);
    }
    setting->assay->options.digests = digests;
}

static void set_flag(struct setting *setting, bool *flag)
{
    if (strcmp(setting->value, "yes") == 0 || strcmp(setting->value, "no") == 0) {
        *flag = setting->value[0] == 'y';
    } else {
        refuse(setting, "yes or no");
    }
}

static void set_deep(struct setting *setting)
{
    set_flag(setting, &setting->assay->options.examine.deep);
}

static void set_whole_file(struct setting *setting)
{
    set_flag(setting, &setting->assay->options.examine.seeks_whole_file);
}

static void set_signatures(struct setting *setting)
{
    struct messages messages = {0};
    struct pronom *set = setting->value[0] ? pronom_load(setting->value, NULL, &messages) : NULL;
    if (messages.errors.count) {
        buffer_printf(&setting->refusal, "signatures: %s", messages.errors.items[0]);
    } else {
        handle_take_signatures(setting->assay, set);
    }
    messages_free(&messages);
}

static void set_as(struct setting *setting)
{
    struct examine_options *options = &setting->assay->options.examine;
    const struct module *module = modules_find(options->loaded, setting->value);
    if (module || !setting->value[0]) {
        options->as = module;
    } else {
        refuse(setting, "a format that 'assay formats' lists");
    }
}

static void add_schemas(struct setting *setting)
{
    struct assay *assay = setting->assay;
    size_t count = assay->schema_count;
    assay->schemas = must_reallocate(assay->schemas, (count + 2) * sizeof(char *));
    assay->schemas[count] = assay->schemas[count + 1] = NULL;
    assay->options.examine.schema_folders = assay->schemas;
    char *real = path_real(setting->value);
    if (!real && errno == ENOMEM) {
        out_of_memory();
    }
    struct file_status status;
    if (real && file_status_at(WORKING_DIRECTORY, real, &status) == 0 && status.type == FILE_TYPE_DIRECTORY) {
        assay->schemas[assay->schema_count++] = real;
    } else {
        free(real);
        buffer_printf(&setting->refusal, "schemas takes a directory, and '%s' is none", setting->value);
    }
}

static void add_module(struct setting *setting)
{
    loaded_modules_add(&setting->assay->loaded, setting->value, &setting->refusal);
}

static void set_jobs(struct setting *setting)
{
    const char *value = setting->value;
    unsigned long jobs = value[strspn(value, "0123456789")] ? 0 : strtoul(value, NULL, 10);
    if (jobs >= 1 && jobs <= JOBS_LIMIT) {
        setting->assay->options.jobs = (unsigned)jobs;
    } else {
        buffer_printf(&setting->refusal, "jobs takes a whole number from 1 to %d, not '%s'", JOBS_LIMIT,
                      value);
    }
}

/* Never mmap, which needs a handler for SIGBUS. */
static void set_io(struct setting *setting)
{
    if (strcmp(setting->value, backend_name(BACKEND_AUTO)) == 0) {
        setting->assay->options.backend = BACKEND_AUTO;
    } else if (strcmp(setting->value, backend_name(BACKEND_PREAD)) == 0) {
        setting->assay->options.backend = BACKEND_PREAD;
    } else {
        refuse(setting, "auto or pread");
    }
}

static const struct {
    const char *name;
    void (*set)(struct setting *setting);
} setters[] = {
    {"digest", set_digest},         {"deep", set_deep}, {"as", set_as}, {"schemas", add_schemas},
    {"module", add_module},         {"jobs", set_jobs}, {"io", set_io}, {"signatures", set_signatures},
    {"whole-file", set_whole_file},
};

static void apply(void *argument)
{
    struct setting *setting = argument;
    for (size_t index = 0; index < COUNT_OF(setters); index++) {
        if (strcmp(setting->name, setters[index].name) == 0) {
            setters[index].set(setting);
            return;
        }
    }
    buffer_printf(&setting->refusal, "there is no option '%s'", setting->name);
}

static int fail(int error, const char *text, char *message, size_t message_size)
{
    if (message) {
        snprintf(message, message_size, "%s", text);
    }
    return error;
}

int assay_set(struct assay *assay, const char *name, const char *value, char *message, size_t message_size)
{
    if (!assay || !name || !value) {
        return fail(EINVAL, "the handle, the name or the value is NULL", message, message_size);
    }
    struct setting setting = {assay, name, value, {0}};
    int cancel_state = thread_forbid_cancelling();
    lock_acquire(&assay->lock);
    int error = EBUSY;
    if (!assay->users) {
        checkers_free(assay);
        error = run_isolated(apply, &setting);
    }
    lock_release(&assay->lock);
    thread_allow_cancelling(cancel_state);
    if (error) {
        fail(error, error == EBUSY ? "a check or a scan is running" : "out of memory", message, message_size);
    } else if (setting.refusal.size) {
        error = fail(EINVAL, buffer_string(&setting.refusal), message, message_size);
    }
    buffer_free(&setting.refusal);
    return error;
}
