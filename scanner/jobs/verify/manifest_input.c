#include "scanner/jobs/verify/manifest_input.h"

#include "report/compare/manifest/readers.h"
#include "scanner/jobs/verify/folder_bag.h"

/* For listings. The engine's buffers need room beside them, and so do the checks of a bag. */
#define MEMORY_WHEN_SHARED (40 * MIB)
#define MEMORY_WHEN_ALONE (120 * MIB)

static void settle_paths(struct manifest_input *input)
{
    struct results *results = &input->job->result->results;
    const char *path = input->job->request->path;
    struct path_style *style = &input->manifest.style;
    path_style_settle(style, buffer_span(&input->places.root));
    if (style->is_windows) {
        results_note(results, "%s: its paths have no slashes, so backslashes are taken for them", path);
    }
    if (style->is_padded) {
        results_note(results, "%s: all its paths end in blanks, which are left off", path);
    }
    if (style->is_rebased) {
        results_note(results, "%s: its paths start with %s, which is taken for the root", path,
                     buffer_string(&style->start));
    }
}

static bool read_manifest_file(struct manifest_input *input)
{
    const struct verify_request *request = input->job->request;
    if (!encoding_check(request->encoding, input->job->messages)) {
        return false;
    }
    FILE *stream = verify_open_list(request->path, input->job->messages);
    if (!stream) {
        return false;
    }
    manifest_read(&input->manifest, stream, request->path,
                  (struct reading_options){request->encoding, &request->columns});
    fclose(stream);
    settle_paths(input);
    return true;
}

static bool read_listings(struct manifest_input *input)
{
    switch (input->places.form) {
    case FORM_PACKED_BAG:
        return packed_bag_read(&input->packed, input->job, &input->bag, &input->manifest);
    case FORM_BAG:
        return folder_bag_read(buffer_string(&input->places.home), &input->bag, &input->manifest,
                               input->job->messages);
    default:
        return read_manifest_file(input);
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
