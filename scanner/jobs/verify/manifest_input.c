#include "scanner/jobs/verify/manifest_input.h"

#include "scanner/jobs/verify/folder_bag.h"
#include "scanner/jobs/verify/sources.h"

/* For listings. The engine's buffers need room beside them, and so do the checks of a bag. */
#define MEMORY_WHEN_SHARED (40 * MIB)
#define MEMORY_WHEN_ALONE (120 * MIB)

static bool read_listings(struct manifest_input *input)
{
    switch (input->places.form) {
    case FORM_PACKED_BAG:
        return packed_bag_read(&input->packed, input->job, &input->bag, &input->manifest);
    case FORM_BAG:
        return folder_bag_read(buffer_string(&input->places.home), &input->bag, &input->manifest,
                               input->job->messages);
    default:
        return manifest_sources_read(&input->manifest, input->job, &input->places);
    }
}

bool manifest_input_is_sound(struct manifest_input *input)
{
    const struct verify_job *job = input->job;
    struct manifest *manifest = &input->manifest;
    if (manifest->held_error) {
        return messages_fail(job->messages,
                             "cannot keep %s in a temporary file: %s; set TMPDIR to a directory with room",
                             job->request->path, strerror(manifest->held_error));
    }
    if (manifest->error.size) {
        return messages_fail(job->messages, "cannot verify %s: %s", job->request->path,
                             buffer_string(&manifest->error));
    }
    return true;
}

bool manifest_input_read(struct manifest_input *input, const struct verify_job *job, struct span scanned)
{
    const struct verify_request *request = job->request;
    input->job = job;
    bool is_found = verify_places_find(&input->places, job, scanned);
    bool is_alone = request->database && !verify_places_are_bag(&input->places);
    manifest_init(&input->manifest, &job->result->results, is_alone ? MEMORY_WHEN_ALONE : MEMORY_WHEN_SHARED);
    if (!is_found || !read_listings(input) || !manifest_input_is_sound(input)) {
        return false;
    }
    manifest_index(&input->manifest, &request->exclusions);
    return true;
}

void manifest_input_free(struct manifest_input *input)
{
    manifest_free(&input->manifest);
    packed_bag_free(&input->packed);
    verify_places_free(&input->places);
}
