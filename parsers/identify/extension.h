/* File name extensions, and whether content agrees with them. */
#ifndef ASSAY_PARSERS_IDENTIFY_EXTENSION_H
#define ASSAY_PARSERS_IDENTIFY_EXTENSION_H

#include "parsers/core/module.h"

#define EXTENSION_SIZE 12

/* The last extension of a name or path, in lower case; "" if there is none, or if it is too long to be one.
 */
void extension_of(struct span name, char extension[EXTENSION_SIZE]);

/* Warns if the extension belongs to another format than the context has found. One that says nothing of the
 * format (.bak, .001) never disagrees. */
void extension_check(struct context *context);

#endif
