#include "scanner/jobs/verify/acceptance.h"

#include "scanner/jobs/preparation.h"
#include "scanner/jobs/verify/tree.h"

bool acceptance_choose(const struct verify_job *job, const struct verify_places *places)
{
    const struct verify_request *request = job->request;
    bool is_read_from_folder = !request->database && places->form != FORM_PACKED_BAG;
    if (request->is_delivery && !is_read_from_folder) {
        return messages_fail(job->messages, "a delivery is judged by reading its files from a folder; %s",
                             request->database ? "leave out --db and --scan" : "unpack it first");
    }
    if (request->is_delivery ||
        (is_read_from_folder && (places->form == FORM_FOLDER || places->is_wrapped))) {
        job->result->judgement = JUDGEMENT_FULL;
    } else if (is_read_from_folder && places->form == FORM_BAG) {
        job->result->judgement = JUDGEMENT_OF_BAG;
    }
    return true;
}

/* Follows no link, and does not leave the root. */
static bool has_content(void *root, const char *path)
{
    struct file_status status = {0};
    int file = directory_open_neighbour(root, path);
    if (file >= 0) {
        file_status_of(file, &status);
        file_close(file);
    }
    return status.size > 0;
}

bool acceptance_read(const struct verify_job *job, struct comparison *comparison, const char *root)
{
    const struct verify_request *request = job->request;
    struct verify_result *result = job->result;
    struct policy_set policies = {0};
    bool is_full = result->judgement == JUDGEMENT_FULL;
    if (is_full &&
        !prepare_policies(&policies, &request->policies, request->engine.examine.loaded, job->messages)) {
        return false;
    }
    struct directory *top = directory_open(root, SPAN(""), false);
    policies.files = (struct policy_files){top, has_content};
    struct delivery delivery = {.comparison = comparison,
                                .policies = &policies,
                                .only_advises = !is_full,
                                .allows_gaps = request->allows_gaps};
    bool is_whole = verify_tree(job, comparison, root, &delivery);
    if (is_whole) {
        delivery_finish(&delivery);
        policy_set_warn_of_idle(&policies, job->messages);
    }
    result->advised = delivery.advised_count;
    result->unchecked = delivery.unchecked_count;
    delivery_free(&delivery);
    directory_release(top);
    policy_set_free(&policies);
    return is_whole;
}

void acceptance_conclude(struct verify_result *result)
{
    if (result->judgement == JUDGEMENT_FULL && !result->is_compared &&
        !results_error_count(&result->results)) {
        results_add(&result->results, (struct result){.kind = RESULT_UNVERIFIED},
                    "no file was compared with a checksum");
    }
}
