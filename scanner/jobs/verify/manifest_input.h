/* Reads what a request names, be it manifests, a pipe, a folder, a bag or a packed bag, into one indexed
 * manifest. */
#ifndef ASSAY_SCANNER_JOBS_VERIFY_MANIFEST_INPUT_H
#define ASSAY_SCANNER_JOBS_VERIFY_MANIFEST_INPUT_H

#include "scanner/jobs/verify/packed_bag.h"
#include "scanner/jobs/verify/places.h"

/* Start with a zeroed one. It must not move. */
struct manifest_input {
    const struct verify_job *job;
    struct verify_places places;
    struct manifest manifest;
    struct bag bag;
    struct packed_bag packed;
};

/* `scanned` is as for verify_places_find(). Free the input even after a failure. */
bool manifest_input_read(struct manifest_input *input, const struct verify_job *job, struct span scanned);
void manifest_input_free(struct manifest_input *input);

/* Returns false, after adding an error, if the manifest cannot be used or a temporary file of it has failed.
 */
bool manifest_input_is_sound(struct manifest_input *input);

#endif
