#include "parsers/identify/loss.h"

#include "parsers/identify/registry.h"

enum loss rule_loss(const struct rule *rule)
{
    if (!status_is_problem(effect_status(rule->effect))) {
        return LOSS_UNSTATED;
    }
    if (rule->loss != LOSS_UNSTATED) {
        return rule->loss;
    }
    for (const struct rule_table *const *table = registry_rule_tables; *table; table++) {
        for (size_t index = 0; index < (*table)->count; index++) {
            const struct rule *known = &(*table)->rules[index];
            if (known->loss != LOSS_UNSTATED && strcmp(known->id, rule->id) == 0) {
                return known->loss;
            }
        }
    }
    return LOSS_POSSIBLE;
}

enum gravity rule_gravity(const struct rule *rule)
{
    if (rule->effect == EFFECT_FAILURE) {
        return GRAVITY_FAILURE;
    }
    switch (rule_loss(rule)) {
    case LOSS_CERTAIN:
        return GRAVITY_LOST;
    case LOSS_POSSIBLE:
        return GRAVITY_PERHAPS_LOST;
    case LOSS_NONE:
        return GRAVITY_INTACT;
    default:
        return rule->effect == EFFECT_WARNING ? GRAVITY_WARNING : GRAVITY_INFO;
    }
}

const char *loss_name(enum loss loss)
{
    static const char *const names[LOSS_COUNT] = {
        [LOSS_UNSTATED] = "",
        [LOSS_NONE] = "intact",
        [LOSS_POSSIBLE] = "perhaps-lost",
        [LOSS_CERTAIN] = "lost",
    };
    return names[loss];
}
