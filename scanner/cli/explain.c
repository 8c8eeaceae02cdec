/* assay explain */
#include "parsers/identify/loss.h"
#include "report/write/style.h"
#include "scanner/cli/command.h"

static void add_explanation(struct buffer *text, const struct assay_rule *rule)
{
    static const char *const effects[] = {
        [EFFECT_INFO] = "info; the verdict does not change",
        [EFFECT_WARNING] = "warning; the file can still be valid",
        [EFFECT_UNDETERMINED] = "info; validity cannot be judged, so the file is at best well-formed",
        [EFFECT_INVALID] = "error; the file is invalid: its syntax is sound, but a requirement is broken",
        [EFFECT_MALFORMED] = "error; the file is malformed: its syntax is broken",
        [EFFECT_FAILURE] = "error; the check failed, which says nothing of the file",
    };
    static const char *const losses[LOSS_COUNT] = {
        [LOSS_NONE] = "intact, though the file does not conform to its format",
        [LOSS_POSSIBLE] = "perhaps lost; open the file, or compare it with another copy",
        [LOSS_CERTAIN] = "lost; some of it is missing or altered",
    };
    enum loss loss = rule_loss(&(struct rule){.id = rule->id, .effect = (enum effect)rule->effect});
    const char *const fields[][2] = {{"Level", effects[rule->effect]},
                                     {"Content", losses[loss]},
                                     {"Clause", rule->clause},
                                     {"What to do", rule->advice},
                                     {"Also known as", rule->aliases}};
    buffer_add_string(text, text->size ? "\n" : "");
    style_add(text, style_wants_colour(stdout), TONE_HEADING, span_of_string(rule->id));
    buffer_printf(text, "\n  %s\n\n", rule->summary);
    for (size_t index = 0; index < COUNT_OF(fields); index++) {
        if (fields[index][1]) {
            buffer_printf(text, "  %-15s%s\n", fields[index][0], fields[index][1]);
        }
    }
}

static int run(const struct options *options)
{
    const char *name = options->operands.items[0];
    struct buffer text = {0};
    struct buffer ids = {0};
    const struct assay_rule *rule = NULL;
    for (size_t index = 0; (rule = assay_rule_at(options->handle, index)); index++) {
        buffer_printf(&ids, "%s ", rule->id);
        if (list_has_word(rule->id, span_of_string(name)) ||
            list_has_word(rule->aliases, span_of_string(name))) {
            add_explanation(&text, rule);
        }
    }
    int result = EXIT_CLEAN;
    struct span meant = closest_word(buffer_string(&ids), span_of_string(name));
    if (text.size) {
        buffer_flush(&text, stdout);
    } else if (meant.size) {
        result = complain("there is no rule '%s'; did you mean %.*s?", name, (int)meant.size,
                          (const char *)meant.data);
    } else {
        result = complain("there is no rule '%s'; 'assay rules' lists them", name);
    }
    buffer_free(&text);
    buffer_free(&ids);
    return result;
}

const struct command explain_command = {
    .name = "explain",
    .operands = "ID",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Say what a rule means, and what to do about it.",
    .description = "ID is one of ours, or JHOVE's or MediaConch's id for the same check.\n\n"
                   "Examples:\n"
                   "  assay explain jpeg.missing-end-marker\n"
                   "  assay explain JPEG-HUL-2\n",
    .options = "module",
    .run = run,
};
