/* Checks files, or a stored scan, against a manifest or a bag. */
#include "report/compare/manifest/near_misses.h"
#include "report/compare/manifest/readers.h"
#include "report/compare/manifest/stored_scan.h"
#include "scanner/jobs/verify/folder_bag.h"
#include "scanner/jobs/verify/places.h"
#include "scanner/jobs/verify/tree.h"

/* For listings. The engine's buffers need room beside them, and so do the checks of a bag. */
#define MEMORY_WHEN_SHARED (40 * MIB)
#define MEMORY_WHEN_ALONE (120 * MIB)

struct verification {
    const struct verify_job *job;
    struct verify_places places;
    struct manifest manifest;
    struct bag bag;
    struct packed_bag packed;
    struct database database; /* these two if the request names a stored scan */
    struct stored_scan scan;
};

static void settle_paths(struct verification *verification)
{
    struct results *results = &verification->job->result->results;
    const char *path = verification->job->request->path;
    struct path_style *style = &verification->manifest.style;
    path_style_settle(style, buffer_span(&verification->places.root));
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

static bool read_manifest_file(struct verification *verification)
{
    const struct verify_request *request = verification->job->request;
    FILE *stream = verify_open_list(request->path, verification->job->messages);
    if (!stream) {
        return false;
    }
    manifest_read(&verification->manifest, stream, request->path,
                  (struct reading_options){request->encoding, &request->columns});
    fclose(stream);
    settle_paths(verification);
    return true;
}

static bool read_listings(struct verification *verification)
{
    switch (verification->places.form) {
    case FORM_PACKED_BAG:
        return packed_bag_read(&verification->packed, verification->job, &verification->bag,
                               &verification->manifest);
    case FORM_BAG:
        return folder_bag_read(buffer_string(&verification->places.home), &verification->bag,
                               &verification->manifest, verification->job->messages);
    default:
        return read_manifest_file(verification);
    }
}

static bool check_manifest(struct verification *verification)
{
    const struct verify_job *job = verification->job;
    struct manifest *manifest = &verification->manifest;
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

static bool add_files(struct verification *verification, struct comparison *comparison)
{
    const struct verify_job *job = verification->job;
    struct verify_places *places = &verification->places;
    if (job->request->database) {
        return stored_scan_compare(&verification->scan, comparison, buffer_span(&places->root),
                                   &job->request->exclusions, verify_places_are_bag(places));
    }
    if (places->form == FORM_PACKED_BAG) {
        return verify_container(job, comparison, &verification->packed);
    }
    return verify_tree(job, comparison, buffer_string(&places->root));
}

static void report_what_is_left(struct verification *verification, struct comparison *comparison)
{
    const struct verify_request *request = verification->job->request;
    struct verify_places *places = &verification->places;
    struct path_lookup lookup =
        request->database ? stored_scan_lookup(&verification->scan) : verify_tree_lookup(&places->root);
    /* A bag lists no directories, and those of a packed one would be looked for on disk. */
    if (places->form != FORM_PACKED_BAG) {
        comparison_find_directories(comparison, lookup);
    }
    near_misses_pair(comparison);
    if (verify_places_are_bag(places)) {
        bag_check(&verification->bag, comparison, request->exclusions.count == 0);
    }
    comparison_report_missing(comparison, lookup);
}

/* Takes the comparison's table over. */
static void fill_result(const struct verification *verification, struct comparison *comparison)
{
    struct verify_result *result = verification->job->result;
    result->listed = verification->manifest.entry_count;
    result->matched = comparison->matched_count;
    result->excluded = verification->manifest.excluded_count;
    result->scan = verification->scan.id;
    result->has_mime_table = verification->manifest.has_mime_types;
    result->mime_table = comparison->mime_table;
    comparison->mime_table = (struct mime_table){0};
}

static bool compare(struct verification *verification)
{
    const struct verify_request *request = verification->job->request;
    bool is_bag = verify_places_are_bag(&verification->places);
    manifest_index(&verification->manifest, &request->exclusions);
    struct comparison comparison = {
        .manifest = &verification->manifest,
        .payload = is_bag ? SPAN(BAG_PAYLOAD) : SPAN(""),
        .own_path = buffer_span(&verification->places.own_path),
        .reports_matches = request->reports_matches,
        .tolerates_normalisation = is_bag,
    };
    comparison_begin(&comparison);
    bool is_whole = add_files(verification, &comparison);
    if (is_whole) {
        report_what_is_left(verification, &comparison);
        fill_result(verification, &comparison);
    }
    comparison_free(&comparison);
    return is_whole && !verification->database.failed && check_manifest(verification);
}

static bool read_and_compare(struct verification *verification)
{
    const struct verify_job *job = verification->job;
    bool is_found = verify_places_find(&verification->places, job, buffer_span(&verification->scan.root));
    bool is_alone = job->request->database && !verify_places_are_bag(&verification->places);
    manifest_init(&verification->manifest, &job->result->results,
                  is_alone ? MEMORY_WHEN_ALONE : MEMORY_WHEN_SHARED);
    bool is_compared = is_found && read_listings(verification) && check_manifest(verification) &&
                       (verification->packed.is_unreadable || compare(verification));
    manifest_free(&verification->manifest);
    packed_bag_free(&verification->packed);
    verify_places_free(&verification->places);
    return is_compared;
}

bool verify_files(const struct verify_job *job)
{
    struct verification verification = {.job = job};
    if (!job->request->database) {
        return read_and_compare(&verification);
    }
    struct database *database = &verification.database;
    database_open(database, job->request->database, DATABASE_READ);
    bool is_compared =
        stored_scan_open(&verification.scan, database, job->request->scan) && read_and_compare(&verification);
    stored_scan_close(&verification.scan);
    if (database->failed) {
        is_compared = messages_fail(job->messages, "%s", buffer_string(&database->error));
    }
    database_close(database);
    return is_compared;
}
