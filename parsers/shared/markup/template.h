/* The placeholders of template languages, which stand in files that are named for what is made from them. */
#ifndef ASSAY_PARSERS_SHARED_MARKUP_TEMPLATE_H
#define ASSAY_PARSERS_SHARED_MARKUP_TEMPLATE_H

#include "parsers/core/reader.h"

/* Whether the extension is that of a program or template, which may start like a document and be none. */
bool template_has_extension(const char *extension);

/* Whether a placeholder, such as {{ name }} or <% code %>, covers the byte at that position of the file. */
bool template_covers(struct reader file, uint64_t position);

/* Whether the text holds a statement, such as {% if name %}, which may change the syntax far from its place.
 */
bool template_has_statement(struct span text);

#endif
