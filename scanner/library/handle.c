#include "scanner/library/handle.h"

#include "io/base/recovery.h"
#include "io/os/locale.h"
#include "parsers/identify/pronom/pronom.h"
#include "parsers/identify/registry.h"

#include <errno.h>
#include <stdlib.h>

const char *assay_version(void)
{
    return ASSAY_VERSION;
}

int run_isolated(void (*work)(void *argument), void *argument)
{
    struct locale *plain = locale_create(false);
    if (!plain) {
        return ENOMEM;
    }
    struct locale *outer = locale_use(plain);
    bool is_done = recovery_run(work, argument);
    locale_use(outer);
    locale_destroy(plain);
    return is_done ? 0 : ENOMEM;
}

static bool list_built_in_rules(struct assay *assay)
{
    size_t count = 0;
    for (const struct rule_table *const *table = registry_rule_tables; *table; table++) {
        count += (*table)->count;
    }
    assay->built_in_rules = calloc(count + 1, sizeof(struct assay_rule));
    for (size_t index = 0; index < count && assay->built_in_rules; index++) {
        const struct rule *rule = registry_rule(index);
        assay->built_in_rules[index] = (struct assay_rule){rule->id,      (enum assay_effect)rule->effect,
                                                           rule->summary, rule->clause,
                                                           rule->advice,  rule->aliases};
    }
    assay->built_in_rule_count = count;
    return assay->built_in_rules != NULL;
}

struct assay *assay_create(void)
{
    struct assay *assay = calloc(1, sizeof *assay);
    if (!assay || !list_built_in_rules(assay)) {
        free(assay);
        return NULL;
    }
    assay->options.digests = DIGEST_BIT(DIGEST_SHA256);
    assay->options.examine.loaded = assay->loaded.modules;
    return assay;
}

void handle_take_signatures(struct assay *assay, struct pronom *set)
{
    pronom_free((struct pronom *)assay->options.examine.signatures);
    assay->options.examine.signatures = set;
}

void assay_destroy(struct assay *assay)
{
    if (assay) {
        checkers_free(assay);
        handle_take_signatures(assay, NULL);
        loaded_modules_free(&assay->loaded);
        for (size_t index = 0; index < assay->schema_count; index++) {
            free((void *)assay->schemas[index]);
        }
        free(assay->schemas);
        free(assay->built_in_rules);
        free(assay);
    }
}

/* The built-in rules that no loaded module replaces come first. */
static const struct assay_rule *rule_at(struct assay *assay, size_t index)
{
    for (size_t place = 0; place < assay->built_in_rule_count; place++) {
        if (modules_replace(assay->loaded.modules, assay->built_in_rules[place].id)) {
            continue;
        }
        if (index == 0) {
            return &assay->built_in_rules[place];
        }
        index--;
    }
    return loaded_modules_rule(&assay->loaded, index);
}

const struct assay_rule *assay_rule_at(struct assay *assay, size_t index)
{
    if (!assay) {
        return NULL;
    }
    lock_acquire(&assay->lock);
    const struct assay_rule *rule = rule_at(assay, index);
    lock_release(&assay->lock);
    return rule;
}

void assay_cancel(struct assay *assay)
{
    if (assay) {
        assay->cancelled = true;
    }
}

int handle_enter(struct assay *assay)
{
    int cancel_state = thread_forbid_cancelling();
    lock_acquire(&assay->lock);
    assay->users++;
    lock_release(&assay->lock);
    return cancel_state;
}

void handle_leave(struct assay *assay, int cancel_state)
{
    lock_acquire(&assay->lock);
    assay->users--;
    lock_release(&assay->lock);
    thread_allow_cancelling(cancel_state);
}
