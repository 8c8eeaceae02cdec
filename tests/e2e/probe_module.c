/* A module that does what its file tells it to: "PROBE", a letter, and more. The tests spoil its descriptor
 * by defining the macros below. */
#include "scanner/library/assay.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef INTERFACE
#define INTERFACE ASSAY_MODULE_INTERFACE
#endif
#ifndef NAME
#define NAME "probe"
#endif
#ifndef VERSION
#define VERSION "1"
#endif
#ifndef SECOND_RULE
#define SECOND_RULE NAME ".bad"
#endif
#ifndef CLAUSE
#define CLAUSE "section 1"
#endif
#ifndef SIGNATURE
#define SIGNATURE "PROBE"
#endif

static const struct assay_rule rules[] = {
    {NAME ".note", ASSAY_EFFECT_INFO, "A note.", NULL, "Nothing.", NULL},
    {SECOND_RULE, ASSAY_EFFECT_INVALID, "A fault.", CLAUSE, "Mend it.", "OTHER-7"},
};

static const char *open_module(const char *parameter, void **state)
{
    *state = strdup(parameter ? parameter : "");
    return *state ? NULL : "no memory";
}

static enum assay_bid probe(const void *state, const uint8_t *head, size_t head_size, uint64_t file_size,
                            const char *extension)
{
    (void)state, (void)file_size, (void)extension;
    return head_size >= strlen(SIGNATURE) && memcmp(head, SIGNATURE, strlen(SIGNATURE)) == 0
               ? ASSAY_BID_CERTAIN
               : ASSAY_BID_NONE;
}

static void use_the_services(const struct assay_services *assay, struct assay_context *context,
                             struct assay_reader *file)
{
    struct assay_reader part = assay->slice(file, assay->offset(file), 4);
    assay->property_add_integer(context, "probe.numbers", (int64_t)assay->number(&part, 2, ASSAY_BIG_ENDIAN));
    assay->property_add_integer(context, "probe.numbers",
                                (int64_t)assay->number(&part, 2, ASSAY_LITTLE_ENDIAN));
    assay->property_boolean(context, "probe.bounded", !assay->take(&part, 1) && assay->failed(&part));
    int64_t sum = 0;
    size_t size = 0;
    for (const uint8_t *bytes; (bytes = assay->next(file, &size));) {
        while (size) {
            sum += bytes[--size];
        }
    }
    assay->property_integer(context, "probe.sum", sum);
    assay->property_real(context, "probe.half", 0.5);
    char *text = assay->allocate(context, 2, 1);
    text[0] = '\xE9';
    assay->property_add_text(context, "probe.texts", text, 2);
    assay->release(context, text);
    assay->identify(context, ASSAY_IDENTITY_FORMAT, "Other");
    assay->identify(context, ASSAY_IDENTITY_MIME, "application/x-other");
    assay->identify(context, ASSAY_IDENTITY_PUID, "x-fmt/0");
    assay->identify(context, ASSAY_IDENTITY_PROFILE, "Plain");
    assay->finding(context, 1, 6, "found %s", "\x1B[2J");
}

static void validate(const void *state, const struct assay_services *assay, struct assay_context *context,
                     struct assay_reader *file)
{
    assay->property_text(context, "probe.parameter", state, strlen(state));
    assay->skip(file, strlen(SIGNATURE));
    switch (assay->number(file, 1, ASSAY_BIG_ENDIAN)) {
    case 's':
        use_the_services(assay, context, file);
        break;
    case 'c':
        raise(SIGKILL);
        break;
    case 'd':
        assay->decline(context);
        break;
    case 'm':
        if (!assay->allocate(context, UINT64_MAX, 2) && !assay->is_stopped(context)) {
            abort();
        }
        break;
    case 'r':
        assay->finding(context, 2, 0, "there is no such rule");
        break;
    case 'w': { /* to the file that the parameter names */
        FILE *written = fopen(state, "a");
        if (written) {
            fputc('w', written);
            fclose(written);
        }
        break;
    }
    default:
        break;
    }
}

const struct assay_module assay_module_descriptor = {
    .interface_version = INTERFACE,
    .name = NAME,
    .version = VERSION,
    .format = "Probe",
    .mime_types = "application/x-probe",
    .extensions = "probe",
    .properties = "probe.parameter probe.sum",
    .rules = rules,
    .rule_count = 2,
    .open = open_module,
    .close = free,
    .probe = probe,
    .validate = validate,
};
