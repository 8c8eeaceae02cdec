/* XHTML: the XML check, watched for the page's properties. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_XHTML_H
#define ASSAY_PARSERS_FORMATS_HTML_XHTML_H

#include "parsers/shared/markup/prolog.h"

void html_check_xhtml(struct context *context, struct reader file, const struct markup_prolog *prolog);

#endif
