/* What JHOVE says of itself, of a module or of a handler when it is given no file. Each function fills an
 * empty tree with plain elements, in one handler's names. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_ABOUT_H
#define ASSAY_REPORT_EXPORT_JHOVE_ABOUT_H

#include "report/export/jhove/handler.h"

#define JHOVE_USAGE                                                                                   \
    "[-m MODULE] [-h HANDLER] [-e ENCODING] [-H HANDLER] [-o FILE] [-k] [-r] [-s] [--old-namespace] " \
    "[PATH...]"

void about_program(struct jhove_tree *tree, enum naming naming, const char *encoding);
void about_module(struct jhove_tree *tree, enum naming naming, const struct jhove_module *module);
void about_handler(struct jhove_tree *tree, enum naming naming, const struct handler *handler);

#endif
