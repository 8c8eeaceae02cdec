/* assay formats */
#include "parsers/identify/registry.h"
#include "report/record/json.h"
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

static void add_json(struct buffer *json, const struct module *module)
{
    buffer_printf(json, "{\"name\":\"%s\"", module->name);
    json_add_field(json, "version", module->version);
    json_add_field(json, "format", module->format);
    json_add_field(json, "summary", module->summary);
    buffer_add_string(json, ",\"mime_types\":");
    json_add_words(json, module->mime_types);
    buffer_add_string(json, ",\"extensions\":");
    json_add_words(json, module->extensions);
    json_add_field(json, "signatures", module->signatures);
    json_add_field(json, "specifications", module->specifications);
    json_add_field(json, "profiles", module->profiles);
    buffer_add_string(json, "}\n");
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
        if (!wanted || module == wanted) {
            (format_is(options, "jsonl") ? add_json : add_text)(&text, module);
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
