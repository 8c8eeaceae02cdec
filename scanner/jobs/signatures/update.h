/* Fetches the latest signatures, and installs them. */
#ifndef ASSAY_SCANNER_JOBS_SIGNATURES_UPDATE_H
#define ASSAY_SCANNER_JOBS_SIGNATURES_UPDATE_H

#include "io/base/messages.h"

/* `url` is one of DROID's two files, or a page that links to them; NULL for The National Archives' page. */
bool signatures_update(const char *url, struct messages *messages);

#endif
