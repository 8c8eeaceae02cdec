/* The validity constraints on declarations, for those that stand in the document itself. The lapses of a DTD
 * that it only names are not held against it. */
#ifndef ASSAY_PARSERS_FORMATS_XML_DECLARATIONS_H
#define ASSAY_PARSERS_FORMATS_XML_DECLARATIONS_H

#include "parsers/formats/xml/feed.h"

/* `external` may be NULL. */
void xml_check_declarations(const struct xml_feed *feed, xmlDtdPtr internal, xmlDtdPtr external);

#endif
