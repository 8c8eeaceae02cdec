/* External DTD subsets, parsed apart from the documents that name them, so that those can share them. */
#ifndef ASSAY_PARSERS_FORMATS_XML_DTD_H
#define ASSAY_PARSERS_FORMATS_XML_DTD_H

#include "parsers/formats/xml/cache.h"

#include <libxml/tree.h>

/* The external subset that an internal one names, as its parameter entities shape it. */
const struct xml_grammar *xml_dtd_get(struct context *context, const xmlDtd *internal);

/* The declarations, or NULL if the grammar has a problem. */
xmlDtdPtr xml_dtd_declarations(const struct xml_grammar *grammar);

#endif
