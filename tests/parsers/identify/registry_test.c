#include "parsers/identify/registry.h"

#include "parsers/identify/loss.h"

#include <criterion/criterion.h>

Test(registry, every_rule_is_complete_and_has_its_own_id)
{
    const struct rule *rule = NULL;
    for (size_t index = 0; (rule = registry_rule(index)); index++) {
        cr_assert(rule->id && rule->summary && rule->advice, "rule %zu lacks an id, a summary or advice",
                  index);
        cr_expect(strchr(rule->id, '.') &&
                      !rule->id[strspn(rule->id, "abcdefghijklmnopqrstuvwxyz0123456789.-")],
                  "%s is not of the form format.some-words", rule->id);
        bool accuses = rule->effect == EFFECT_INVALID || rule->effect == EFFECT_MALFORMED;
        cr_expect(rule->clause || !accuses, "%s is an error with no clause", rule->id);
        cr_expect_eq(rule->loss != LOSS_UNSTATED, accuses || rule->effect == EFFECT_FAILURE,
                     "%s must state .loss if it is an error, and only then", rule->id);
        for (size_t earlier = 0; earlier < index; earlier++) {
            if (strcmp(registry_rule(earlier)->id, rule->id) == 0) {
                cr_expect_fail("%s stands twice", rule->id);
            }
        }
    }
}

Test(registry, an_error_that_states_no_loss_gets_one_by_its_id)
{
    cr_expect_eq(rule_loss(&(struct rule){.id = "pdf.wrong-offset", .effect = EFFECT_MALFORMED}), LOSS_NONE);
    cr_expect_eq(rule_loss(&(struct rule){.id = "flac.md5-mismatch", .effect = EFFECT_INVALID}),
                 LOSS_CERTAIN);
    cr_expect_eq(rule_loss(&(struct rule){.id = "other.fault", .effect = EFFECT_INVALID}), LOSS_POSSIBLE);
    cr_expect_eq(rule_loss(&(struct rule){.id = "file.empty", .effect = EFFECT_INVALID}), LOSS_POSSIBLE);
    cr_expect_eq(rule_loss(&(struct rule){.id = "png.bad-crc", .effect = EFFECT_WARNING}), LOSS_UNSTATED);
}

Test(registry, every_module_describes_itself)
{
    for (const struct module *const *entry = registry_modules; *entry; entry++) {
        const struct module *module = *entry;
        cr_expect(module->version && module->format && module->summary && module->mime_types &&
                      module->extensions && module->signatures && module->specifications && module->rules,
                  "%s lacks a part of its descriptor", module->name);
        cr_expect_eq(registry_find_module(module->name), module);
        const char *implied = module->implied_by;
        for (struct span extension; (extension = next_word(&implied)).size;) {
            cr_expect(list_has_word(module->extensions, extension), "%s is implied by a foreign extension",
                      module->name);
        }
    }
}
