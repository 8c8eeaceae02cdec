/* Every module and rule table that is built in, in the order of their folders' names. */
#ifndef ASSAY_PARSERS_REGISTRY_H
#define ASSAY_PARSERS_REGISTRY_H

#include "parsers/module.h"

#define MODULE_LIMIT 64

/* Both end in NULL. */
extern const struct module *const registry_modules[];
extern const struct rule_table *const registry_rule_tables[];

/* By its name, its format, or an extension that implies it, in any letter case; or NULL. */
const struct module *registry_find_module(const char *name);

/* The module that the extension implies, or NULL. */
const struct module *registry_implied_module(const char *extension);

/* All rules in turn; NULL past the last. */
const struct rule *registry_rule(size_t index);

/* Whether `name` is the rule's id or one of its aliases, in any letter case. */
bool rule_is_named(const struct rule *rule, const char *name);

#endif
