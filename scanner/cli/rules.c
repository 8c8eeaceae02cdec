/* assay rules */
#include "io/base/unicode.h"
#include "parsers/identify/loss.h"
#include "parsers/identify/registry.h"
#include "report/write/json_writer.h"
#include "report/write/table.h"
#include "scanner/cli/command.h"

/* The part of the id before its dot. */
static struct span family_of(const char *id)
{
    return span_of(id, strcspn(id, "."));
}

static bool is_wanted(const struct assay_rule *rule, const struct options *options)
{
    if (options->operands.count == 0) {
        return true;
    }
    const struct module *module = modules_find(options->engine.examine.loaded, options->operands.items[0]);
    return span_equals_any_case(family_of(rule->id), span_of_string(options->operands.items[0])) ||
           (module && span_equals(family_of(rule->id), family_of(module->rules->rules->id)));
}

static const char *verdict_of(const struct assay_rule *rule)
{
    return effect_status((enum effect)rule->effect) == STATUS_VALID
               ? ""
               : status_name(effect_status((enum effect)rule->effect));
}

static const char *content_of(const struct assay_rule *rule)
{
    return loss_name(rule_loss(&(struct rule){.id = rule->id, .effect = (enum effect)rule->effect}));
}

static void add_json(struct buffer *text, const struct assay_rule *rule)
{
    struct json_writer json = {.output = text};
    json_begin_object(&json, NULL);
    json_string(&json, "id", rule->id);
    json_words(&json, "aliases", rule->aliases);
    json_string_or_null(&json, "level", effect_level((enum effect)rule->effect));
    json_string_or_null(&json, "status", verdict_of(rule));
    json_string_or_null(&json, "content", content_of(rule));
    json_string_or_null(&json, "summary", rule->summary);
    json_string_or_null(&json, "clause", rule->clause);
    json_string_or_null(&json, "advice", rule->advice);
    json_end_line(&json);
}

static void add_markdown(struct buffer *text, const struct assay_rule *rule,
                         const struct assay_rule *previous)
{
    struct span family = family_of(rule->id);
    if (!previous || !span_equals(family, family_of(previous->id))) {
        buffer_printf(text,
                      "\n## %.*s\n\n| Rule | Effect | Content | Meaning | Clause | Aliases "
                      "|\n|---|---|---|---|---|---|\n",
                      (int)family.size, (const char *)family.data);
    }
    buffer_printf(text, "| `%s` | %s", rule->id,
                  verdict_of(rule)[0] ? verdict_of(rule) : effect_level((enum effect)rule->effect));
    const char *const cells[] = {content_of(rule), rule->summary, rule->clause, rule->aliases};
    for (size_t index = 0; index < COUNT_OF(cells); index++) {
        buffer_add_string(text, " | ");
        for (const char *next = cells[index]; next && *next; next++) {
            buffer_add_string(text, strchr("|<*_\\", *next) ? "\\" : "");
            buffer_add_byte(text, (uint8_t)*next);
        }
    }
    buffer_add_string(text, " |\n");
}

static void print_table(const struct options *options)
{
    struct table table;
    table_begin(&table, stdout, "Rule|Level|Makes a file|Content|Meaning");
    const struct assay_rule *rule = NULL;
    for (size_t index = 0; (rule = assay_rule_at(options->handle, index)); index++) {
        if (is_wanted(rule, options)) {
            table_string(&table, rule->id);
            table_cell(&table, effect_tone((enum effect)rule->effect),
                       span_of_string(effect_level((enum effect)rule->effect)));
            table_string(&table, verdict_of(rule));
            table_string(&table, content_of(rule));
            table_string(&table, rule->summary);
        }
    }
    table_end(&table);
}

static int run(const struct options *options)
{
    struct buffer text = {0};
    if (format_is(options, "markdown")) {
        buffer_add_string(&text, "# Rules\n\nMade by `assay rules --format markdown`. `assay explain RULE` "
                                 "adds what to do about each.\nThe column Content says [what an error means "
                                 "for the content](risks.md#is-content-lost).\n");
    }
    const struct assay_rule *rule = NULL;
    const struct assay_rule *previous = NULL;
    for (size_t index = 0; (rule = assay_rule_at(options->handle, index)); index++) {
        if (!is_wanted(rule, options)) {
            continue;
        }
        if (format_is(options, "jsonl")) {
            add_json(&text, rule);
        } else if (format_is(options, "markdown")) {
            add_markdown(&text, rule, previous);
        }
        previous = rule;
    }
    if (previous && format_is(options, "text")) {
        print_table(options);
    } else if (previous) {
        buffer_flush(&text, stdout);
    }
    buffer_free(&text);
    if (!previous) {
        return complain("no rule starts with '%s.'; 'assay rules' lists them all",
                        options->operands.items[0]);
    }
    return EXIT_CLEAN;
}

const struct command rules_command = {
    .name = "rules",
    .operands = "[FORMAT]",
    .most_operands = 1,
    .summary = "List the rules that files are checked against.",
    .description = "Examples:\n"
                   "  assay rules jpeg\n"
                   "  assay rules --format jsonl\n",
    .options = "format module",
    .formats = "text jsonl markdown",
    .run = run,
};
