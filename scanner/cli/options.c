#include "scanner/cli/options.h"

#include "io/base/unicode.h"
#include "report/views/views.h"
#include "scanner/cli/config.h"
#include "scanner/library/handle.h"
#include "scanner/supervisor/supervisor.h"

#define HELP_COLUMN 26

static void complain_of_unknown(const struct command *command, struct span typed, struct span name)
{
    struct span meant = closest_word(command->options, name);
    if (meant.size) {
        complain("%s has no option '%.*s'; did you mean --%.*s?", command->name, (int)typed.size,
                 (const char *)typed.data, (int)meant.size, (const char *)meant.data);
    } else {
        complain("%s has no option '%.*s'; see 'assay %s --help'", command->name, (int)typed.size,
                 (const char *)typed.data, command->name);
    }
}

/* Takes the option that `*next` points at, and its value. --no-NAME only keeps the configuration from setting
 * NAME. */
static bool parse_option(struct options *options, const struct command *command, char ***next, bool *is_given)
{
    const char *argument = **next;
    bool is_letter = argument[1] != '-';
    bool is_negated = strncmp(argument, "--no-", strlen("--no-")) == 0;
    bool has_number = is_letter && argument[2] >= '0' && argument[2] <= '9'; /* -j4 */
    struct span typed = span_of(argument, has_number ? 2 : strcspn(argument, "="));
    const char *long_prefix = is_negated ? "--no-" : "--";
    struct span name = span_from(typed, strlen(is_letter ? "-" : long_prefix));
    const struct option *option = option_find(name, is_letter);
    if (!option || !option_is_for(option, command)) {
        complain_of_unknown(command, typed, name);
        return false;
    }
    is_given[option - all_options] = true;
    const char *value = argument[typed.size] ? argument + typed.size + !has_number : NULL;
    if (value && (is_negated || !option->value)) {
        complain("--%s%s takes no value", is_negated ? "no-" : "", option->name);
        return false;
    }
    if (!option->value) {
        *(bool *)((char *)options + option->offset) = !is_negated;
    }
    if (!option->value || is_negated) {
        return true;
    }
    if (!value && (*next)[1] && strncmp((*next)[1], "--", 2) != 0) {
        value = *++*next;
    }
    if (!value || !value[0]) {
        complain("--%s needs a value: %s", option->name, option->value);
        return false;
    }
    return option_store(options, option, value);
}

static bool check_whole(struct options *options, const struct command *command)
{
    const struct string_list *operands = &options->operands;
    if (operands->count < command->least_operands) {
        complain("%s needs %s; see 'assay %s --help'", command->name, command->operands, command->name);
        return false;
    }
    if (operands->count > command->most_operands) {
        complain("%s does not expect '%s'; see 'assay %s --help'", command->name,
                 operands->items[command->most_operands], command->name);
        return false;
    }
    const char *formats = command->formats;
    for (struct span format; (format = next_word(&formats)).size;) {
        if (!options->format || span_equals_any_case(format, span_of_string(options->format))) {
            snprintf(options->format_name, sizeof options->format_name, "%.*s", (int)format.size,
                     (const char *)format.data);
            options->format = options->format_name;
            return true;
        }
    }
    if (options->format) {
        complain("the formats of %s are: %s; not '%s'", command->name, command->formats, options->format);
        return false;
    }
    return true;
}

/* Modules are loaded before any child is started, so that their rules lie at the same addresses in both. */
static bool complete_handle(struct options *options)
{
    for (size_t index = 0; index < options->modules.count; index++) {
        if (!option_set_in_handle(options, "module", options->modules.items[index])) {
            return false;
        }
    }
    bool is_valid = !options->as || option_set_in_handle(options, "as", options->as);
    is_valid = is_valid && option_set_in_handle(options, "deep", options->engine.examine.deep ? "yes" : "no");
    options->handle->options.examine.seeks_whole_file = options->engine.examine.seeks_whole_file;
    options->engine.examine = options->handle->options.examine;
    return is_valid;
}

bool options_parse(struct options *options, const struct command *command, char **arguments)
{
    *options = (struct options){.handle = must_have(assay_create()),
                                .engine.digests = DIGEST_BIT(DIGEST_SHA256),
                                .depth = NO_LIMIT,
                                .shard.count = 1,
                                .timeout = DEFAULT_TIMEOUT_SECONDS,
                                .keep = -1};
    bool is_given[OPTION_LIMIT] = {false};
    bool options_ended = false;
    for (char **next = arguments; *next; next++) {
        if (options_ended || (*next)[0] != '-' || (*next)[1] == '\0') {
            string_list_add(&options->operands, span_of_string(*next));
        } else if (strcmp(*next, "--") == 0) {
            options_ended = true;
        } else if (!parse_option(options, command, &next, is_given)) {
            return false;
        }
    }
    options->has_database = options->database != NULL;
    options->has_policies = options->policies.count > 0;
    if (!options->help && !config_apply(options, command, is_given)) {
        return false;
    }
    options->database = options->database ? options->database : "assay.db";
    options->tool_set.timeout = options->timeout;
    return options->help ||
           (check_whole(options, command) && complete_handle(options) &&
            (!list_has_word(command->options, SPAN("whole-file")) || use_signatures(options)));
}

void options_free(struct options *options)
{
    assay_destroy(options->handle);
    string_list_free(&options->operands);
    string_list_free(&options->schemas);
    string_list_free(&options->tools);
    string_list_free(&options->config_values);
    tool_set_free(&options->tool_set);
    for (const struct option *option = all_options; option->name; option++) {
        if (option->storage == STORE_LIST) {
            string_list_free((struct string_list *)((char *)options + option->offset));
        }
    }
}

void options_print_help(const struct command *command)
{
    printf("Usage: assay %s%s%s [OPTION...]\n\n%s\n%s", command->name, command->operands[0] ? " " : "",
           command->operands, command->summary, command->run ? "\nOptions:\n" : "");
    for (const struct option *option = all_options; option->name; option++) {
        if (!option_is_for(option, command) || !command->run) {
            continue;
        }
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        width += printf("--%s %s", option->name, option->value ? option->value : "");
        printf("%*s ", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "");
        if (option->help) {
            puts(option->help);
        } else {
            printf("one of: %s (default: the first)\n", command->formats);
        }
    }
    printf("\n%s", command->description);
}
