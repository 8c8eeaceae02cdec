/* Text strings and dates (ISO 32000-2, 7.9.2.2 and 7.9.4), as properties. Those of a locked file are left
 * out. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_TEXT_H
#define ASSAY_PARSERS_FORMATS_PDF_TEXT_H

#include "parsers/formats/pdf/document.h"

void pdf_property_text(struct pdf_document *document, const char *name, struct pdf_node string);
void pdf_property_add_text(struct pdf_document *document, const char *name, struct pdf_node string);
void pdf_property_hex(struct pdf_document *document, const char *name, struct span bytes);

/* In ISO 8601; or as written, with a finding. */
void pdf_property_date(struct pdf_document *document, const char *name, struct pdf_node string);

#endif
