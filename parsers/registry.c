#include "parsers/registry.h"

#include "registry_entries.h"

#define DECLARE_MODULE(name) extern const struct module name##_module;
#define DECLARE_RULE_TABLE(name) extern const struct rule_table name##_rule_table;
#define LIST_MODULE(name) &name##_module,
#define LIST_RULE_TABLE(name) &name##_rule_table,

FOR_EACH_MODULE(DECLARE_MODULE)
FOR_EACH_RULE_TABLE(DECLARE_RULE_TABLE)

const struct module *const registry_modules[] = {FOR_EACH_MODULE(LIST_MODULE) NULL};
const struct rule_table *const registry_rule_tables[] = {FOR_EACH_RULE_TABLE(LIST_RULE_TABLE) NULL};

_Static_assert(sizeof registry_modules <= MODULE_LIMIT * sizeof(void *), "raise MODULE_LIMIT");

const struct module *registry_find_module(const char *name)
{
    for (const struct module *const *module = registry_modules; *module; module++) {
        if (strcasecmp(name, (*module)->name) == 0 || strcasecmp(name, (*module)->format) == 0) {
            return *module;
        }
    }
    return registry_implied_module(name);
}

const struct module *registry_implied_module(const char *extension)
{
    for (const struct module *const *module = registry_modules; *module; module++) {
        if (list_has_word((*module)->implied_by, span_of_string(extension))) {
            return *module;
        }
    }
    return NULL;
}

const struct rule *registry_rule(size_t index)
{
    for (const struct rule_table *const *table = registry_rule_tables; *table; table++) {
        if (index < (*table)->count) {
            return &(*table)->rules[index];
        }
        index -= (*table)->count;
    }
    return NULL;
}

bool rule_is_named(const struct rule *rule, const char *name)
{
    return list_has_word(rule->id, span_of_string(name)) ||
           list_has_word(rule->aliases, span_of_string(name));
}
