/* The verify job: checks files, or a stored scan, against a manifest or a bag; or a video's frames against
 * their checksums. The calling process must have a single thread. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_VERIFY_H
#define ASSAY_SCANNER_JOBS_VERIFY_VERIFY_H

#include "io/base/messages.h"
#include "report/compare/manifest/mime.h"
#include "report/compare/manifest/results.h"
#include "scanner/engine/engine.h"
#include "scanner/jobs/progress.h"

/* All in it is borrowed. Only `path` must be set. */
struct verify_request {
    const char *path; /* of a bag or other folder, of a manifest ("-" for standard input), or of a video */
    const char *const *more_paths; /* of manifests that join the first */
    size_t more_path_count;
    const char *framemd5;       /* the list of that video's frames */
    const char *root;           /* where a manifest's paths start; by default, in its directory */
    const char *encoding;       /* of a manifest */
    struct string_list columns; /* of an inventory, each as ROLE=HEADER */
    struct string_list exclusions;
    const char *database;   /* if it is set, a scan of it stands for the files, which are not read */
    int64_t scan;           /* 0 for the latest */
    const char *collection; /* of that scan; NULL for any */
    struct engine_options engine;
    int64_t timeout;      /* seconds without progress on a file; 0 for no limit */
    bool reports_matches; /* a file that matches gets a result too */
    bool is_delivery;     /* asks for JUDGEMENT_FULL, which a folder that is no bag gets anyway */
    bool allows_gaps;
    struct string_list policies; /* their paths; for JUDGEMENT_FULL alone */
};

/* How far the files are judged beyond the manifest. */
enum verify_judgement {
    JUDGEMENT_NONE,
    JUDGEMENT_OF_BAG, /* BagIt alone decides, so damaged files and gaps are warnings */
    JUDGEMENT_FULL,
};

struct verify_result {
    struct results results;
    uint64_t listed; /* these two count files, or frames */
    uint64_t matched;
    uint64_t excluded; /* listed files, which the two above leave out */
    bool is_compared;  /* by a digest: anything at all */
    int64_t scan;      /* that stood for the files, or 0 */
    enum verify_judgement judgement;
    uint64_t advised;   /* the warnings that JUDGEMENT_FULL would make errors */
    uint64_t unchecked; /* files that were judged, in formats that we do not validate */
    bool has_mime_table;
    struct mime_table mime_table;
};

/* Returns whether the check was made; what it found is in the result. Free that in either case. */
bool verify_run(const struct verify_request *request, struct progress_listener progress,
                struct verify_result *result, struct messages *messages);
void verify_result_free(struct verify_result *result);

#endif
