/* Modules from shared objects, as one handle holds them. A zeroed struct has none. */
#ifndef ASSAY_SCANNER_LIBRARY_LOADER_H
#define ASSAY_SCANNER_LIBRARY_LOADER_H

#include "parsers/identify/registry.h"
#include "scanner/library/assay.h"

struct loaded_modules {
    const struct module *modules[LOADED_MODULE_LIMIT + 1]; /* ends in NULL */
    size_t count;
};

/* Takes "PATH" or "PATH:PARAMETER". If it cannot, it appends the reason to `refusal`, which was empty. */
void loaded_modules_add(struct loaded_modules *set, const char *argument, struct buffer *refusal);
void loaded_modules_free(struct loaded_modules *set);

/* The modules' rules in turn; NULL past the last. */
const struct assay_rule *loaded_modules_rule(const struct loaded_modules *set, size_t index);

#endif
