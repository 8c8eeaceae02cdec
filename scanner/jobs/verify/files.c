/* Checks files, or a stored scan, against a manifest or a bag. */
#include "report/compare/manifest/near_misses.h"
#include "report/compare/manifest/stored_scan.h"
#include "report/store/ledger/standing.h"
#include "scanner/jobs/verify/acceptance.h"
#include "scanner/jobs/verify/manifest_input.h"
#include "scanner/jobs/verify/tree.h"

struct verification {
    const struct verify_job *job;
    struct manifest_input input;
    struct database database; /* these two if the request names a stored scan */
    struct stored_scan scan;
};

static bool add_files(struct verification *verification, struct comparison *comparison)
{
    const struct verify_job *job = verification->job;
    struct verify_places *places = &verification->input.places;
    if (job->request->database) {
        return stored_scan_compare(&verification->scan, comparison, buffer_span(&places->root),
                                   &job->request->exclusions, verify_places_are_bag(places));
    }
    if (places->form == FORM_PACKED_BAG) {
        return verify_container(job, comparison, &verification->input.packed);
    }
    if (job->result->judgement != JUDGEMENT_NONE) {
        return acceptance_read(job, comparison, buffer_string(&places->root));
    }
    if (comparison->allows_unlisted) {
        return verify_listed_files(job, comparison, buffer_span(&places->root));
    }
    return verify_tree(job, comparison, buffer_string(&places->root), NULL);
}

static void report_what_is_left(struct verification *verification, struct comparison *comparison)
{
    const struct verify_request *request = verification->job->request;
    struct verify_places *places = &verification->input.places;
    struct path_lookup lookup =
        request->database ? stored_scan_lookup(&verification->scan) : verify_tree_lookup(&places->root);
    /* A bag lists no directories, and those of a packed one would be looked for on disk. */
    if (places->form != FORM_PACKED_BAG) {
        comparison_find_directories(comparison, lookup);
    }
    near_misses_pair(comparison);
    if (verify_places_are_bag(places)) {
        bag_check(&verification->input.bag, comparison, request->exclusions.count == 0);
    }
    comparison_report_missing(comparison, lookup);
}

/* Takes the comparison's table over. */
static void fill_result(const struct verification *verification, struct comparison *comparison)
{
    struct verify_result *result = verification->job->result;
    result->listed = verification->input.manifest.entry_count;
    result->matched = comparison->matched_count;
    result->is_compared = comparison->compared_count > 0;
    result->excluded = verification->input.manifest.excluded_count;
    result->scan = verification->scan.id;
    result->has_mime_table = verification->input.manifest.has_mime_types;
    result->mime_table = comparison->mime_table;
    comparison->mime_table = (struct mime_table){0};
}

static bool compare(struct verification *verification)
{
    const struct verify_request *request = verification->job->request;
    bool is_bag = verify_places_are_bag(&verification->input.places);
    struct comparison comparison = {
        .manifest = &verification->input.manifest,
        .payload = is_bag ? SPAN(BAG_PAYLOAD) : SPAN(""),
        .allows_unlisted = verification->input.places.form == FORM_FILE && !request->is_delivery &&
                           manifest_is_sidecars(&verification->input.manifest),
        .reports_matches = request->reports_matches,
        .tolerates_normalisation = is_bag,
    };
    comparison_begin(&comparison);
    bool is_whole = add_files(verification, &comparison);
    if (is_whole) {
        report_what_is_left(verification, &comparison);
        fill_result(verification, &comparison);
        acceptance_conclude(verification->job->result);
    }
    comparison_free(&comparison);
    return is_whole && !verification->database.failed && manifest_input_is_sound(&verification->input);
}

static bool read_and_compare(struct verification *verification)
{
    bool is_compared =
        manifest_input_read(&verification->input, verification->job, buffer_span(&verification->scan.root)) &&
        acceptance_choose(verification->job, &verification->input.places) &&
        (verification->input.packed.is_unreadable || compare(verification));
    manifest_input_free(&verification->input);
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
    bool is_compared = stored_scan_open(&verification.scan, database,
                                        collection_choose_scan(database, job->request->collection,
                                                               job->request->scan, job->messages)) &&
                       read_and_compare(&verification);
    stored_scan_close(&verification.scan);
    if (is_compared && !database->failed) {
        database_tell(database, job->messages);
    }
    if (database->failed) {
        is_compared = messages_fail(job->messages, "%s", buffer_string(&database->error));
    }
    database_close(database);
    return is_compared;
}
