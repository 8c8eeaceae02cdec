/* What kind of thing a verify request names, and where the paths that it lists start. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_PLACES_H
#define ASSAY_SCANNER_JOBS_VERIFY_PLACES_H

#include "scanner/jobs/verify/job.h"

enum manifest_form {
    FORM_STREAM, /* a manifest that lies in no directory, such as a pipe */
    FORM_FILE,
    FORM_FOLDER, /* that is no bag */
    FORM_BAG,
    FORM_PACKED_BAG,
};

struct verify_places {
    enum manifest_form form;
    bool is_wrapped;    /* the request names a folder that holds this bag and nothing else */
    struct buffer home; /* the folder, or the one that holds the manifests: absolute, with a final slash */
    struct buffer root; /* in the same form */
};

/* `scanned` is the root of the scan that the manifest is meant for, or empty. Start with zeroed places, and
 * free them even after a failure. */
bool verify_places_find(struct verify_places *places, const struct verify_job *job, struct span scanned);
void verify_places_free(struct verify_places *places);

/* Where the paths of a manifest in this folder start: there, unless it is the folder of ASC's hash lists. */
struct span verify_places_base(struct span folder);

static inline bool verify_places_are_bag(const struct verify_places *places)
{
    return places->form == FORM_BAG || places->form == FORM_PACKED_BAG;
}

#endif
