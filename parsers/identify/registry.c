#include "parsers/identify/registry.h"

#include "io/base/unicode.h"
#include "registry_entries.h"

#include <stdatomic.h>

#define IMPLYING_BITS 8192

#define DECLARE_MODULE(name) extern const struct module name##_module;
#define DECLARE_RULE_TABLE(name) extern const struct rule_table name##_rule_table;
#define DECLARE_PROPERTY_TABLE(name) extern const struct property_table name##_property_table;
#define LIST_MODULE(name) &name##_module,
#define LIST_RULE_TABLE(name) &name##_rule_table,
#define LIST_PROPERTY_TABLE(name) &name##_property_table,

FOR_EACH_MODULE(DECLARE_MODULE)
FOR_EACH_RULE_TABLE(DECLARE_RULE_TABLE)
FOR_EACH_PROPERTY_TABLE(DECLARE_PROPERTY_TABLE)

const struct module *const registry_modules[] = {FOR_EACH_MODULE(LIST_MODULE) NULL};
const struct rule_table *const registry_rule_tables[] = {FOR_EACH_RULE_TABLE(LIST_RULE_TABLE) NULL};
static const struct property_table *const folder_property_tables[] = {
    FOR_EACH_PROPERTY_TABLE(LIST_PROPERTY_TABLE) NULL};

#define BUILT_IN_COUNT (COUNT_OF(registry_modules) - 1)

_Static_assert(BUILT_IN_COUNT + LOADED_MODULE_LIMIT <= MODULE_LIMIT, "raise MODULE_LIMIT");

bool modules_replace(const struct module *const *loaded, const char *name)
{
    for (; loaded && *loaded; loaded++) {
        if (span_equals(span_of_string((*loaded)->name), span_of(name, strcspn(name, ".")))) {
            return true;
        }
    }
    return false;
}

const struct module *modules_at(const struct module *const *loaded, size_t index)
{
    if (!loaded || !*loaded) {
        return registry_modules[min_u64(index, BUILT_IN_COUNT)];
    }
    for (const struct module *const *module = registry_modules; *module; module++) {
        if (!modules_replace(loaded, (*module)->name) && index-- == 0) {
            return *module;
        }
    }
    return loaded[index];
}

const struct module *modules_find(const struct module *const *loaded, const char *name)
{
    const struct module *by_format = NULL;
    const struct module *module = NULL;
    for (size_t index = 0; (module = modules_at(loaded, index)); index++) {
        if (strcasecmp(name, module->name) == 0) {
            return module;
        }
        by_format = !by_format && strcasecmp(name, module->format) == 0 ? module : by_format;
    }
    return by_format ? by_format : modules_implied(loaded, name);
}

/* A bit for the hash of each extension that implies a built-in module. Most files have none of those, and are
 * so spared a search through every module's list. Threads that race to fill it all set the same bits. */
static atomic_uint_fast64_t implying[IMPLYING_BITS / 64];
static atomic_bool is_implying_filled;

static size_t hash_of_extension(struct span extension)
{
    size_t hash = 0;
    for (size_t index = 0; index < extension.size; index++) {
        hash = hash * 41 + ascii_lower(extension.data[index]);
    }
    return hash % IMPLYING_BITS;
}

static bool may_imply_built_in(struct span extension)
{
    if (!is_implying_filled) {
        for (const struct module *const *module = registry_modules; *module; module++) {
            const char *list = (*module)->implied_by;
            for (struct span word; (word = next_word(&list)).size;) {
                implying[hash_of_extension(word) / 64] |= UINT64_C(1) << hash_of_extension(word) % 64;
            }
        }
        is_implying_filled = true;
    }
    size_t hash = hash_of_extension(extension);
    return implying[hash / 64] >> hash % 64 & 1;
}

const struct module *modules_implied(const struct module *const *loaded, const char *extension)
{
    struct span word = span_of_string(extension);
    if ((!loaded || !*loaded) && !may_imply_built_in(word)) {
        return NULL;
    }
    const struct module *module = NULL;
    for (size_t index = 0; (module = modules_at(loaded, index)); index++) {
        if (list_has_word(module->implied_by, word)) {
            break;
        }
    }
    return module;
}

const struct rule *modules_rule(const struct module *const *loaded, size_t index)
{
    for (const struct rule_table *const *table = registry_rule_tables; *table; table++) {
        if (index < (*table)->count) {
            return &(*table)->rules[index];
        }
        index -= (*table)->count;
    }
    for (; loaded && *loaded; loaded++) {
        if (index < (*loaded)->rules->count) {
            return &(*loaded)->rules->rules[index];
        }
        index -= (*loaded)->rules->count;
    }
    return NULL;
}

const struct module *registry_find_module(const char *name)
{
    return modules_find(NULL, name);
}

const struct module *registry_implied_module(const char *extension)
{
    return modules_implied(NULL, extension);
}

const struct rule *registry_rule(size_t index)
{
    return modules_rule(NULL, index);
}

const struct property_table *registry_property_table(size_t index)
{
    for (const struct property_table *const *table = vocabulary_tables; *table; table++) {
        if (index == 0) {
            return *table;
        }
        index--;
    }
    return index < COUNT_OF(folder_property_tables) ? folder_property_tables[index] : NULL;
}

const struct property_definition *registry_find_property(struct span name)
{
    const struct property_definition *found = NULL;
    const struct property_table *table = NULL;
    for (size_t index = 0; !found && (table = registry_property_table(index)); index++) {
        found = property_table_find(table, name);
    }
    return found;
}

bool rule_is_named(const struct rule *rule, const char *name)
{
    return list_has_word(rule->id, span_of_string(name)) ||
           list_has_word(rule->aliases, span_of_string(name));
}
