/* Identifies and validates one file. The outcome stays in the context until its next use. */
#ifndef ASSAY_PARSERS_IDENTIFY_EXAMINE_H
#define ASSAY_PARSERS_IDENTIFY_EXAMINE_H

#include "parsers/core/module.h"

/* `name` is the file's name or path, for its extension. If source->error is set afterwards, the outcome is
 * void. */
void examine(struct context *context, struct source *source, struct span name);

/* Whether a built-in module that has members knows these first bytes of a file. */
bool starts_as_container(struct span head);

#endif
