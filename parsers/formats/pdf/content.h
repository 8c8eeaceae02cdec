/* Checks content streams (ISO 32000-1, 7.8.2): operators, operands, nesting, and the resources that they
 * name. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_CONTENT_H
#define ASSAY_PARSERS_FORMATS_PDF_CONTENT_H

#include "parsers/formats/pdf/document.h"

struct pdf_content;

/* In the arena; or NULL. */
struct pdf_content *pdf_content_create(struct pdf_document *document);

void pdf_check_page_content(struct pdf_content *content, const struct pdf_page *page);
void pdf_check_drawing(struct pdf_content *content, struct pdf_node stream);

#endif
