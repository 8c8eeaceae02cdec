/* File name extensions, and whether content agrees with them. */
#ifndef ASSAY_PARSERS_IDENTIFY_EXTENSION_H
#define ASSAY_PARSERS_IDENTIFY_EXTENSION_H

#include "parsers/core/module.h"

#define EXTENSION_SIZE 12

/* The last extension of a name or path, in lower case; "" if there is none, or if it is too long to be one.
 */
void extension_of(struct span name, char extension[EXTENSION_SIZE]);

/* Containers are checked only where their members are asked for. */
static inline bool module_is_in_use(const struct context *context, const struct module *module)
{
    return !module->has_members || context->host.members;
}

/* The module that the file's extension implies, or NULL. */
const struct module *extension_implies(const struct context *context);

/* Warns if the extension belongs to another format than the context has found. One that says nothing of the
 * format (.bak, .001) never disagrees. */
void extension_check(struct context *context);

#endif
