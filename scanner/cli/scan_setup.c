#include "scanner/cli/scan_setup.h"

#include "report/record/json.h"
#include "report/store/scans.h"
#include "scanner/engine/pool.h"
#include "scanner/supervisor/round.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

/* A failed listing ends the supervisor's child as a failed feed does, and so leaves the scan unfinished. */
static bool add_remote(void *sources, struct engine *engine, struct span name)
{
    enum adding adding = sources_add(sources, engine, name);
    if (adding == ADDING_FAILED) {
        engine_wait(engine);
        _exit(EXIT_FEED_FAILED);
    }
    return adding == ADDING_DONE;
}

/* Keeps those that neither repeat another nor lie under one. */
static void choose_addresses(struct scope *scope, const struct string_list *operands,
                             const struct map *by_label, struct span root)
{
    struct buffer label = {0};
    for (size_t index = 0; index < scope->coverage.paths.count; index++) {
        label.size = 0;
        buffer_append(&label, root);
        buffer_add_string(&label, scope->coverage.paths.items[index]);
        const size_t *operand = map_find(by_label, buffer_span(&label));
        string_list_add(&scope->addresses, span_of_string(operands->items[*operand]));
    }
    buffer_free(&label);
}

static bool init_remote_operands(struct scan_setup *setup)
{
    const struct sources *sources = &setup->sources;
    struct string_list labels = {0};
    struct map by_label = {.value_size = sizeof(size_t)};
    struct buffer label = {0};
    bool has_folder = false;
    for (size_t index = 0; index < sources->operands.count && !has_folder; index++) {
        struct address address;
        address_parse(&address, span_of_string(sources->operands.items[index]));
        label.size = 0;
        (address_is_folder(&address) ? labels_add_folder : labels_add)(&label, &sources->remote.labels,
                                                                       &address);
        string_list_add(&labels, buffer_span(&label));
        *(size_t *)map_get(&by_label, buffer_span(&label)) = index;
        has_folder = address_is_folder(&address) && !address_is_prefix(&address);
    }
    if (has_folder) {
        complain("HTTP cannot list %s; name its files with --files-from", buffer_string(&label));
    } else {
        scope_init_remote(&setup->scope, sources->remote.root, &labels);
        choose_addresses(&setup->scope, &sources->operands, &by_label, sources->remote.root);
    }
    buffer_free(&label);
    map_clear(&by_label);
    string_list_free(&labels);
    return !has_folder;
}

static bool init_remote_scope(struct scan_setup *setup)
{
    struct sources *sources = &setup->sources;
    sources->remote.root =
        buffer_span(sources->base.size ? &sources->base_label : &sources->remote.labels.folder);
    if (sources->list < 0) {
        return init_remote_operands(setup);
    }
    struct string_list whole = {0};
    string_list_add(&whole, sources->remote.root);
    scope_init_remote(&setup->scope, sources->remote.root, &whole);
    string_list_free(&whole);
    return true;
}

static bool init_scope(struct scan_setup *setup)
{
    const struct sources *sources = &setup->sources;
    if (sources->base.size || sources_are_remote(sources)) {
        return init_remote_scope(setup);
    }
    if (sources->address_count && sources->list < 0) {
        return !complain("a scan has one root, so it takes either paths or URLs; a list may hold both");
    }
    const char *here[] = {".", NULL};
    struct string_list paths = sources->operands.count ? sources->operands : (struct string_list){here, 1, 0};
    size_t found = scope_init(&setup->scope, &paths);
    return found == paths.count || !complain("cannot scan %s: %s", paths.items[found], strerror(errno));
}

bool scan_setup_init(struct scan_setup *setup, const struct options *options)
{
    *setup = (struct scan_setup){.engine = options->engine, .sources.list = -1};
    if (!options->files_from && options->operands.count == 0) {
        return !complain("scan needs a PATH, or --files-from; see 'assay scan --help'");
    }
    if (!load_policies(&setup->policies, &options->policies, options) ||
        !sources_init(&setup->sources, options, true) || !init_scope(setup)) {
        return false;
    }
    setup->list = setup->sources.list;
    sources_tune(&setup->sources, &setup->engine);
    setup->scope.add_remote = add_remote;
    setup->scope.remote = &setup->sources;
    struct coverage *coverage = &setup->scope.coverage;
    coverage->shard = options->shard;
    coverage->is_listed = options->files_from != NULL;
    for (size_t index = 0; index < options->exclusions.count; index++) {
        string_list_add(&coverage->exclusions, span_of_string(options->exclusions.items[index]));
    }
    return true;
}

void scan_setup_free(struct scan_setup *setup)
{
    sources_free(&setup->sources);
    scope_free(&setup->scope);
    policy_set_free(&setup->policies);
}

static void describe_options(struct buffer *json, const struct scan_setup *setup,
                             const struct options *options)
{
    buffer_add_string(json, "{\"paths\":");
    json_add_strings(json, &setup->scope.coverage.paths);
    buffer_add_string(json, ",\"exclude\":");
    json_add_strings(json, &options->exclusions);
    json_add_field(json, "files_from", options->files_from);
    json_add_field(json, "endpoint", setup->sources.remote.network.account.endpoint);
    buffer_add_string(json, ",\"schemas\":");
    json_add_strings(json, &options->schemas);
    buffer_add_string(json, ",\"module\":");
    json_add_strings(json, &options->modules);
    buffer_add_string(json, ",\"tool\":");
    json_add_strings(json, &options->tools);
    buffer_printf(json, ",\"unpack\":%s", options->engine.unpack ? "true" : "false");
    buffer_add_string(json, ",\"policy\":");
    json_add_strings(json, &options->policies);
    buffer_printf(json,
                  setup->policies.first ? ",\"policy_digest\":\"%016" PRIx64 "\"" : ",\"policy_digest\":null",
                  setup->policies.digest);
    buffer_add_string(json, ",\"digests\":[\"xxh3\"");
    for (enum digest_kind kind = DIGEST_XXH3 + 1; kind < DIGEST_COUNT; kind++) {
        if (options->engine.digests & DIGEST_BIT(kind)) {
            buffer_printf(json, ",\"%s\"", digest_name(kind));
        }
    }
    buffer_printf(json, "],\"deep\":%s,\"changed\":%s}", options->engine.examine.deep ? "true" : "false",
                  options->changed ? "true" : "false");
}

int64_t scan_setup_begin(const struct scan_setup *setup, const struct options *options,
                         const struct engine_options *engine, struct database *database)
{
    struct buffer json = {0};
    describe_options(&json, setup, options);
    struct span root = buffer_span(&setup->scope.root);
    struct scan_description description = {
        .root = span_first(root, max_u64(root.size - 1, 1)),
        .coverage = &setup->scope.coverage,
        .options = buffer_string(&json),
        .io = sources_are_remote(&setup->sources) ? "libcurl" : backend_name(engine->backend),
        .loaded = engine->examine.loaded,
        .jobs = engine->jobs ? engine->jobs : pool_cpu_count(),
    };
    bool can_resume = false;
    int64_t scan = options->resume ? scan_find_latest(database, &description, &can_resume) : 0;
    if (scan && !can_resume && !scan_is_complete(database, scan)) {
        complain("scan %" PRId64
                 " is unfinished, but was begun with other options or modules; starting a new one",
                 scan);
    } else if (can_resume && !options->quiet) {
        complain("resuming scan %" PRId64, scan);
    }
    scan = can_resume ? scan : scan_insert(database, &description);
    buffer_free(&json);
    return scan;
}
