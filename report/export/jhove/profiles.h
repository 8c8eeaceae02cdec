/* A file's version and profiles in JHOVE's words. */
#ifndef ASSAY_REPORT_EXPORT_JHOVE_PROFILES_H
#define ASSAY_REPORT_EXPORT_JHOVE_PROFILES_H

#include "report/export/jhove/rep_info.h"

/* Sets both, from the record and the module. */
void rep_info_add_profiles(struct rep_info *info);

#endif
