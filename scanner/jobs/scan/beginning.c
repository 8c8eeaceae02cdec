#include "scanner/jobs/scan/beginning.h"

#include "io/os/host.h"
#include "parsers/identify/pronom/pronom.h"
#include "report/store/scans.h"
#include "report/write/json_writer.h"
#include "scanner/engine/name_list.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>

static void describe_digests(struct json_writer *json, unsigned digests)
{
    json_begin_array(json, "digests");
    for (enum digest_kind kind = DIGEST_XXH3; kind < DIGEST_COUNT; kind++) {
        if (kind == DIGEST_XXH3 || digests & DIGEST_BIT(kind)) {
            json_string(json, NULL, digest_name(kind));
        }
    }
    json_end(json);
}

static void add_to_digest(void *digest, struct span name)
{
    *(struct path_key *)digest = path_key_with(*(struct path_key *)digest, name);
}

/* Another list may come under the same name, or through the same pipe. */
static void describe_list(struct json_writer *json, struct holding *list)
{
    struct path_key digest = {0};
    if (list && name_list_each(list, add_to_digest, &digest) == 0) {
        json_hex(json, "files_digest", span_of(&digest, sizeof digest));
    } else {
        json_null(json, "files_digest");
    }
}

static void describe_amount(struct json_writer *json, const char *name, double amount)
{
    if (amount > 0) {
        json_real(json, name, amount, DBL_DIG);
    } else {
        json_null(json, name);
    }
}

/* Says nothing where there are none, so that a scan from before there were any can be resumed. */
static void describe_signatures(struct json_writer *json, const struct examine_options *options)
{
    if (options->signatures) {
        const struct pronom_release *release = pronom_release(options->signatures);
        json_begin_object(json, "signatures");
        json_string(json, "version", release->version);
        json_string_or_null(json, "date", release->date);
        json_string_or_null(json, "container_version", release->container_version);
        json_hex(json, "digest", span_of(&release->digest, sizeof release->digest));
        json_boolean(json, "whole_file", options->seeks_whole_file);
        json_end(json);
    }
}

/* A scan is resumed only if this text is the same, so the order of its members stays. */
static void describe_options(struct json_writer *json, const struct scan_setup *setup)
{
    const struct scan_request *request = setup->request;
    char policy_digest[sizeof "0123456789abcdef"];
    snprintf(policy_digest, sizeof policy_digest, "%016" PRIx64, setup->policies.digest);
    json_begin_object(json, NULL);
    json_strings(json, "paths", &setup->scope.coverage.paths);
    json_strings(json, "exclude", &request->exclusions);
    json_string_or_null(json, "files_from", request->files_from);
    json_string_or_null(json, "endpoint", setup->sources.remote.network.account.endpoint);
    json_strings(json, "schemas", &request->schemas);
    json_strings(json, "module", &request->modules);
    json_strings(json, "tool", &request->tools);
    json_boolean(json, "unpack", request->engine.unpack);
    json_strings(json, "policy", &request->policies);
    json_string_or_null(json, "policy_digest", setup->policies.first ? policy_digest : NULL);
    describe_digests(json, setup->engine.digests);
    json_boolean(json, "deep", request->engine.examine.deep);
    json_boolean(json, "changed", request->reads_changed);
    describe_list(json, setup->sources.list);
    describe_amount(json, "oldest", request->oldest_percent);
    describe_amount(json, "for", request->window_seconds);
    describe_signatures(json, &request->engine.examine);
    json_end(json);
}

int64_t scan_begin(const struct scan_setup *setup, struct database *database, int64_t collection,
                   bool *is_resumed, struct messages *messages)
{
    const struct engine_options *engine = &setup->engine;
    struct buffer json = {0};
    describe_options(&(struct json_writer){.output = &json}, setup);
    struct scan_description description = {
        .root = scan_setup_root(setup),
        .collection = collection,
        .coverage = &setup->scope.coverage,
        .options = buffer_string(&json),
        .io = sources_are_remote(&setup->sources) ? "libcurl" : backend_name(engine->backend),
        .loaded = engine->examine.loaded,
        .jobs = engine->jobs ? engine->jobs : host_cpu_count(),
    };
    *is_resumed = false;
    int64_t scan = setup->request->resumes ? scan_find_latest(database, &description, is_resumed) : 0;
    if (!*is_resumed) {
        if (scan && !scan_is_complete(database, scan)) {
            messages_warn(messages,
                          "scan %" PRId64
                          " is unfinished, but was begun with other options or modules; starting a new one",
                          scan);
        }
        scan = scan_insert(database, &description);
    }
    buffer_free(&json);
    return scan;
}
