/* The encoding of a page that is not XML, and what its characters show of damage. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_CHARACTERS_H
#define ASSAY_PARSERS_FORMATS_HTML_CHARACTERS_H

#include "parsers/formats/html/parser.h"

/* The encoding from which a page must be converted before its tags can be found; or NULL. */
const char *html_conversion(const struct markup_prolog *prolog, struct span head);

/* Once the page is parsed: reports, and sets its properties. */
void html_check_characters(const struct html_parser *parser, const struct markup_prolog *prolog);

#endif
