/* Modules from shared objects, as one handle holds them. A zeroed struct has none. */
#ifndef ASSAY_SCANNER_LIBRARY_LOADER_H
#define ASSAY_SCANNER_LIBRARY_LOADER_H

#include "parsers/registry.h"
#include "scanner/assay.h"

struct loader {
    const struct module *modules[LOADED_MODULE_LIMIT + 1]; /* ends in NULL */
    size_t count;
};

/* Takes "PATH" or "PATH:PARAMETER". If it cannot, it appends the reason to `refusal`, which was empty. */
void loader_add(struct loader *loader, const char *argument, struct buffer *refusal);
void loader_free(struct loader *loader);

/* The modules' rules in turn; NULL past the last. */
const struct assay_rule *loader_rule(const struct loader *loader, size_t index);

#endif
