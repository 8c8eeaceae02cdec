#include "scanner/jobs/scan/beginning.h"

#include "io/os/host.h"
#include "report/record/json.h"
#include "report/store/scans.h"

#include <inttypes.h>

static void describe_options(struct buffer *json, const struct scan_setup *setup)
{
    const struct scan_request *request = setup->request;
    buffer_add_string(json, "{\"paths\":");
    json_add_strings(json, &setup->scope.coverage.paths);
    buffer_add_string(json, ",\"exclude\":");
    json_add_strings(json, &request->exclusions);
    json_add_field(json, "files_from", request->files_from);
    json_add_field(json, "endpoint", setup->sources.remote.network.account.endpoint);
    buffer_add_string(json, ",\"schemas\":");
    json_add_strings(json, &request->schemas);
    buffer_add_string(json, ",\"module\":");
    json_add_strings(json, &request->modules);
    buffer_add_string(json, ",\"tool\":");
    json_add_strings(json, &request->tools);
    buffer_printf(json, ",\"unpack\":%s", request->engine.unpack ? "true" : "false");
    buffer_add_string(json, ",\"policy\":");
    json_add_strings(json, &request->policies);
    buffer_printf(json,
                  setup->policies.first ? ",\"policy_digest\":\"%016" PRIx64 "\"" : ",\"policy_digest\":null",
                  setup->policies.digest);
    buffer_add_string(json, ",\"digests\":[\"xxh3\"");
    for (enum digest_kind kind = DIGEST_XXH3 + 1; kind < DIGEST_COUNT; kind++) {
        if (request->engine.digests & DIGEST_BIT(kind)) {
            buffer_printf(json, ",\"%s\"", digest_name(kind));
        }
    }
    buffer_printf(json, "],\"deep\":%s,\"changed\":%s}", request->engine.examine.deep ? "true" : "false",
                  request->reads_changed ? "true" : "false");
}

int64_t scan_begin(const struct scan_setup *setup, struct database *database, bool *is_resumed,
                   struct messages *messages)
{
    const struct engine_options *engine = &setup->engine;
    struct buffer json = {0};
    describe_options(&json, setup);
    struct span root = buffer_span(&setup->scope.root);
    struct scan_description description = {
        .root = span_first(root, max_u64(root.size - 1, 1)),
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
