/* assay properties */
#include "parsers/core/properties.h"
#include "parsers/identify/registry.h"
#include "report/write/json_writer.h"
#include "report/write/table.h"
#include "scanner/cli/command.h"

static bool is_wanted(const struct property_definition *definition, const struct options *options)
{
    if (options->operands.count == 0) {
        return true;
    }
    const char *prefix = options->operands.items[0];
    return span_starts_with(span_of_string(definition->name), span_of_string(prefix));
}

static void add_json(struct buffer *text, const struct property_table *table,
                     const struct property_definition *definition)
{
    struct json_writer json = {.output = text};
    json_begin_object(&json, NULL);
    json_string(&json, "name", definition->name);
    json_string(&json, "type", property_type_name(definition->type));
    json_boolean(&json, "per_track", table->is_also_per_track);
    json_string(&json, "meaning", definition->meaning);
    json_end_line(&json);
}

static void add_introduction(struct buffer *text)
{
    buffer_printf(
        text,
        "# Properties\n\n"
        "Made by `assay properties --format markdown`.\n\n"
        "A property has a flat name and a number, a text, a boolean, or a list. A property that the file "
        "does not give is\nabsent. The names from \"Any format\" to \"Text and documents\" mean the same in "
        "every format, after NISO Z39.87 and\nAES57, so one query serves them all. What only one format "
        "has stands under that format's prefix, and\n[its page](formats/) says more.\n\n"
        "Text is UTF-8. A file keeps at most %d names, %d values in a list, %d bytes of a text and %zu KiB "
        "in all;\npast that, `properties.truncated` is true.\n",
        PROPERTY_NAME_LIMIT, PROPERTY_LIST_LIMIT, PROPERTY_TEXT_LIMIT, PROPERTY_TOTAL_LIMIT / KIB);
}

static void add_heading(struct buffer *text, const struct property_table *table)
{
    buffer_printf(text, "\n## %s\n\n", table->title);
    if (table->is_also_per_track) {
        buffer_printf(text, "A container has these for each track, as in `track.2.%s`.\n\n",
                      table->definitions[0].name);
    }
    if (table->note) {
        buffer_printf(text, "%s\n\n", table->note);
    }
    buffer_add_string(text, "| Name | Type | Meaning |\n|---|---|---|\n");
}

/* Adds the wanted definitions to `text` or to `rows`, as the format asks. Returns how many there are. */
static size_t add_table(const struct options *options, const struct property_table *table,
                        struct buffer *text, struct table *rows)
{
    size_t count = 0;
    for (size_t index = 0; index < table->count; index++) {
        const struct property_definition *definition = &table->definitions[index];
        if (!is_wanted(definition, options)) {
            continue;
        }
        const char *type = property_type_name(definition->type);
        if (format_is(options, "jsonl")) {
            add_json(text, table, definition);
        } else if (format_is(options, "markdown")) {
            if (count == 0) {
                add_heading(text, table);
            }
            buffer_printf(text, "| `%s` | %s | %s |\n", definition->name, type, definition->meaning);
        } else {
            if (!rows->stream) {
                table_begin(rows, stdout, "Property|Type|Meaning");
            }
            table_string(rows, definition->name);
            table_string(rows, type);
            table_string(rows, definition->meaning);
        }
        count++;
    }
    return count;
}

static int run(const struct options *options)
{
    struct buffer text = {0};
    struct table rows = {0};
    if (format_is(options, "markdown")) {
        add_introduction(&text);
    }
    size_t count = 0;
    const struct property_table *table = NULL;
    for (size_t index = 0; (table = registry_property_table(index)); index++) {
        count += add_table(options, table, &text, &rows);
    }
    if (count) {
        buffer_flush(&text, stdout);
    }
    table_end(&rows);
    buffer_free(&text);
    if (count == 0) {
        return complain("no property starts with '%s'; 'assay properties' lists them all",
                        options->operands.items[0]);
    }
    return EXIT_CLEAN;
}

const struct command properties_command = {
    .name = "properties",
    .operands = "[PREFIX]",
    .most_operands = 1,
    .summary = "List the properties that are read from files.",
    .description = "Examples:\n"
                   "  assay properties image\n"
                   "  assay properties --format jsonl\n",
    .options = "format",
    .formats = "text jsonl markdown",
    .run = run,
};
