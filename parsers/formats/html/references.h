/* The named characters of HTML 4. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_REFERENCES_H
#define ASSAY_PARSERS_FORMATS_HTML_REFERENCES_H

#include "io/base/buffer.h"

/* The character, or 0 if there is no such entity. */
uint32_t html_entity(const char *name);

/* Appends UTF-8 text with the references that are known replaced by their characters. */
void html_expand_references(struct span text, struct buffer *output);

#endif
