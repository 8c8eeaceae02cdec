/* Finds the local copy of a DTD or a schema in XML catalogs. */
#ifndef ASSAY_PARSERS_FORMATS_XML_CATALOG_H
#define ASSAY_PARSERS_FORMATS_XML_CATALOG_H

#include "io/base/buffer.h"

/* Looks up the catalog files in the NULL-ended list, then the system's. Either identifier may be NULL.
 * Returns false unless they give a local file. */
bool xml_catalog_find(char *const *catalogs, const char *public_id, const char *system_id,
                      struct buffer *path);

#endif
