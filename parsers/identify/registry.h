/* Every module and rule table that is built in, in the order of their folders' names; and the same with
 * the modules that were loaded. */
#ifndef ASSAY_PARSERS_IDENTIFY_REGISTRY_H
#define ASSAY_PARSERS_IDENTIFY_REGISTRY_H

#include "parsers/core/module.h"
#include "parsers/core/property_table.h"

#define LOADED_MODULE_LIMIT 64
#define MODULE_LIMIT (64 + LOADED_MODULE_LIMIT)

/* Both end in NULL. */
extern const struct module *const registry_modules[];
extern const struct rule_table *const registry_rule_tables[];

/* By its name, its format, or an extension that implies it, in any letter case; or NULL. */
const struct module *registry_find_module(const char *name);

/* The module that the extension implies, or NULL. */
const struct module *registry_implied_module(const char *extension);

/* All rules in turn; NULL past the last. */
const struct rule *registry_rule(size_t index);

/* The shared vocabulary's tables, and then the folders'; NULL past the last. */
const struct property_table *registry_property_table(size_t index);

/* The definition of a name such as "track.2.audio.codec"; or NULL. */
const struct property_definition *registry_find_property(struct span name);

/* Whether a loaded module has this name, or the name with which this rule id starts. It then stands in for a
 * built-in module of that name, so that a later release cannot take a name from its users. */
bool modules_replace(const struct module *const *loaded, const char *name);

/* These take in `loaded` too, after what is built in. It ends in NULL, or is NULL. */
const struct module *modules_at(const struct module *const *loaded, size_t index); /* NULL for the end */
const struct module *modules_find(const struct module *const *loaded, const char *name);
const struct module *modules_implied(const struct module *const *loaded, const char *extension);
const struct rule *modules_rule(const struct module *const *loaded, size_t index);

/* Whether `name` is the rule's id or one of its aliases, in any letter case. */
bool rule_is_named(const struct rule *rule, const char *name);

#endif
