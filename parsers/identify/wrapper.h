/* Whether a signature that is not at the start of a file belongs to something that the file only holds, as a
 * PDF lies in a cpio archive or in a mail message. */
#ifndef ASSAY_PARSERS_IDENTIFY_WRAPPER_H
#define ASSAY_PARSERS_IDENTIFY_WRAPPER_H

#include "parsers/core/module.h"

enum wrapper {
    WRAPPER_NONE,
    WRAPPER_BINARY, /* libmagic knows it */
    WRAPPER_FIELDS, /* the file starts with header fields, so it may still be text */
};

/* `inner` is the module that has found its signature. A name that agrees with that module outweighs all but a
 * sure sign of another format. Leaves libmagic's identity in the context. */
enum wrapper wrapper_around(struct context *context, const struct module *inner, struct reader file);

#endif
