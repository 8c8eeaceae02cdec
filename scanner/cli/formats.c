/* assay formats */
#include "parsers/identify/registry.h"
#include "report/write/json_writer.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"

static void add_text(struct buffer *text, const struct module *module)
{
    const char *const fields[][2] = {
        {"Checks", module->summary},
        {"MIME types", module->mime_types},
        {"Extensions", module->extensions},
        {"Signatures", module->signatures},
        {"Specifications", module->specifications},
        {"Profiles", module->profiles},
    };
    style_add(text, style_wants_colour(stdout), TONE_HEADING, span_of_string(module->format));
    buffer_printf(text, " (module %s, version %s)\n", module->name, module->version);
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        if (fields[index][1] && fields[index][1][0]) {
            buffer_printf(text, "  %-16s%s\n", fields[index][0], fields[index][1]);
        }
    }
    buffer_printf(text, "  %-16s%zu of its own; 'assay rules %s' lists them\n\n", "Rules",
                  module->rules->count, module->name);
}

static void add_json(struct buffer *text, const struct module *module)
{
    struct json_writer json = {.output = text};
    json_begin_object(&json, NULL);
    json_string(&json, "name", module->name);
    json_string_or_null(&json, "version", module->version);
    json_string_or_null(&json, "format", module->format);
    json_string_or_null(&json, "summary", module->summary);
    json_words(&json, "mime_types", module->mime_types);
    json_words(&json, "extensions", module->extensions);
    json_string_or_null(&json, "signatures", module->signatures);
    json_string_or_null(&json, "specifications", module->specifications);
    json_string_or_null(&json, "profiles", module->profiles);
    json_end_line(&json);
}

static int run(const struct options *options)
{
    const struct module *const *loaded = options->engine.examine.loaded;
    const struct module *wanted =
        options->operands.count ? modules_find(loaded, options->operands.items[0]) : NULL;
    if (options->operands.count && !wanted) {
        return complain("there is no format '%s'; 'assay formats' lists them", options->operands.items[0]);
    }
    struct buffer text = {0};
    const struct module *module = NULL;
    for (size_t index = 0; (module = modules_at(loaded, index)); index++) {
        if (wanted && module != wanted) {
            continue;
        }
        if (format_is(options, "jsonl")) {
            add_json(&text, module);
        } else {
            add_text(&text, module);
        }
    }
    if (!wanted && format_is(options, "text")) {
        buffer_add_string(&text, "Anything else is named by libmagic, hashed, and recorded as unchecked.\n");
    }
    buffer_flush(&text, stdout);
    buffer_free(&text);
    return EXIT_CLEAN;
}

const struct command formats_command = {
    .name = "formats",
    .operands = "[FORMAT]",
    .most_operands = 1,
    .summary = "Describe the formats that are validated.",
    .description = "Examples:\n"
                   "  assay formats\n"
                   "  assay formats tiff --format jsonl\n",
    .options = "format module",
    .formats = "text jsonl",
    .run = run,
};
