/* What a loaded module's descriptor must meet, before any of its functions is called. */
#ifndef ASSAY_SCANNER_LIBRARY_DESCRIPTOR_H
#define ASSAY_SCANNER_LIBRARY_DESCRIPTOR_H

#include "parsers/core/module.h"
#include "scanner/library/assay.h"

/* A module's texts go to terminals and into tables as they are, so they must be UTF-8 without controls. */
bool is_one_line_of_text(const char *text);

/* `loaded` is the modules before it, and ends in NULL. If it is not sound, the reason is appended. */
bool descriptor_is_sound(const struct assay_module *descriptor, const struct module *const *loaded,
                         struct buffer *refusal);

#endif
