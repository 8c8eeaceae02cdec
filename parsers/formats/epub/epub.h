#ifndef ASSAY_PARSERS_FORMATS_EPUB_EPUB_H
#define ASSAY_PARSERS_FORMATS_EPUB_EPUB_H

#include "parsers/formats/epub/rules.h"
#include "parsers/shared/package/package.h"

/* Checks the manifest and the spine, and sets the version and the metadata. */
void epub_read_package_document(struct package *package, struct package_part *part);

#endif
