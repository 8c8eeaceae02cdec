/* The user's installed signatures. Each set that is installed gets a folder of its own, and one small file
 * names the present one, so a pair is replaced as a whole or not at all. */
#ifndef ASSAY_SCANNER_JOBS_SIGNATURES_INSTALLED_H
#define ASSAY_SCANNER_JOBS_SIGNATURES_INSTALLED_H

#include "parsers/identify/pronom/pronom.h"

/* `*set` is NULL if none is installed, which is no failure. */
bool signatures_load_installed(struct pronom **set, struct messages *messages);

/* Where one of the pair is absent, the installed one stays. Nothing changes unless the pair compiles. */
bool signatures_install(const struct signature_file files[SIGNATURE_FILE_KINDS], struct messages *messages);

/* The same from one or two files, or from a folder that holds a pair. */
bool signatures_import(const struct string_list *paths, struct messages *messages);

#endif
