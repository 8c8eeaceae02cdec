/* Reads manifest files into one manifest: those that a request names, or those that lie in the folder that it
 * names, and then the files that any of them points to. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_SOURCES_H
#define ASSAY_SCANNER_JOBS_VERIFY_SOURCES_H

#include "report/compare/manifest/manifest.h"
#include "scanner/jobs/verify/places.h"

/* Of several sources, one that cannot be used gives a result, and the others are still read. The manifest is
 * left settled. */
bool manifest_sources_read(struct manifest *manifest, const struct verify_job *job,
                           struct verify_places *places);

#endif
