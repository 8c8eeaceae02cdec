/* What kind of thing a verify request names, and where the paths that it lists start. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_PLACES_H
#define ASSAY_SCANNER_JOBS_VERIFY_PLACES_H

#include "scanner/jobs/verify/job.h"

enum manifest_form {
    FORM_STREAM, /* a manifest that lies in no directory, such as a pipe */
    FORM_FILE,
    FORM_BAG,
    FORM_PACKED_BAG,
};

struct verify_places {
    enum manifest_form form;
    struct buffer home;     /* the bag, or the manifest's directory: absolute, with a final slash */
    struct buffer root;     /* in the same form */
    struct buffer own_path; /* the manifest's, from the root; empty if it lies elsewhere */
};

/* `scanned` is the root of the scan that the manifest is meant for, or empty. Start with zeroed places, and
 * free them even after a failure. */
bool verify_places_find(struct verify_places *places, const struct verify_job *job, struct span scanned);
void verify_places_free(struct verify_places *places);

static inline bool verify_places_are_bag(const struct verify_places *places)
{
    return places->form == FORM_BAG || places->form == FORM_PACKED_BAG;
}

#endif
