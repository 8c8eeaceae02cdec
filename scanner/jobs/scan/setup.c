#include "scanner/jobs/scan/setup.h"

#include "scanner/jobs/preparation.h"

#include <errno.h>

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

static bool init_remote_operands(struct scan_setup *setup, struct messages *messages)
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
        if (address_is_folder(&address)) {
            labels_add_folder(&label, &sources->remote.labels, &address);
        } else {
            labels_add(&label, &sources->remote.labels, &address);
        }
        string_list_add(&labels, buffer_span(&label));
        *(size_t *)map_get(&by_label, buffer_span(&label)) = index;
        has_folder = address_is_folder(&address) && !address_is_prefix(&address);
    }
    if (has_folder) {
        messages_fail(messages, "HTTP cannot list %s; name its files with --files-from",
                      buffer_string(&label));
    } else {
        scope_init_remote(&setup->scope, sources->remote.root, &labels);
        choose_addresses(&setup->scope, &sources->operands, &by_label, sources->remote.root);
    }
    buffer_free(&label);
    map_clear(&by_label);
    string_list_free(&labels);
    return !has_folder;
}

static bool init_remote_scope(struct scan_setup *setup, struct messages *messages)
{
    struct sources *sources = &setup->sources;
    sources->remote.root =
        buffer_span(sources->base.size ? &sources->base_label : &sources->remote.labels.folder);
    if (!sources->list) {
        return init_remote_operands(setup, messages);
    }
    struct string_list whole = {0};
    string_list_add(&whole, sources->remote.root);
    scope_init_remote(&setup->scope, sources->remote.root, &whole);
    string_list_free(&whole);
    return true;
}

static bool init_scope(struct scan_setup *setup, struct messages *messages)
{
    const struct sources *sources = &setup->sources;
    if (sources->base.size || sources_are_remote(sources)) {
        return init_remote_scope(setup, messages);
    }
    if (sources->address_count && !sources->list) {
        return messages_fail(messages,
                             "a scan has one root, so it takes either paths or URLs; a list may hold both");
    }
    const char *here[] = {".", NULL};
    struct string_list paths = sources->operands.count ? sources->operands : (struct string_list){here, 1, 0};
    size_t found = scope_init(&setup->scope, &paths);
    if (found < paths.count) {
        return messages_fail(messages, "cannot scan %s: %s", paths.items[found], strerror(errno));
    }
    return true;
}

bool scan_setup_init(struct scan_setup *setup, const struct scan_request *request, struct messages *messages)
{
    *setup = (struct scan_setup){.request = request, .engine = request->engine};
    struct sources_request sources = {
        .operands = &request->paths,
        .files_from = request->files_from,
        .exclusions = &request->exclusions,
        .endpoint = request->endpoint,
        .timeout = request->timeout,
        .rate = request->engine.rate,
        .decodes_paths = true,
    };
    if (scan_is_rolling(request) && (request->files_from || request->reads_changed)) {
        return messages_fail(messages, "--oldest and --for choose the files to read, so neither goes with %s",
                             request->files_from ? "--files-from" : "--changed");
    }
    if (!prepare_policies(&setup->policies, &request->policies, request->engine.examine.loaded, messages) ||
        !sources_init(&setup->sources, &sources, messages) || !init_scope(setup, messages)) {
        return false;
    }
    sources_tune(&setup->sources, &setup->engine);
    struct coverage *coverage = &setup->scope.coverage;
    coverage->shard = request->shard;
    coverage->is_listed = request->files_from || scan_is_rolling(request);
    for (size_t index = 0; index < request->exclusions.count; index++) {
        string_list_add(&coverage->exclusions, span_of_string(request->exclusions.items[index]));
    }
    return true;
}

void scan_setup_free(struct scan_setup *setup)
{
    sources_free(&setup->sources);
    scope_free(&setup->scope);
    policy_set_free(&setup->policies);
}

struct span scan_setup_root(const struct scan_setup *setup)
{
    struct span root = buffer_span(&setup->scope.root);
    return span_first(root, max_u64(root.size - 1, 1));
}

struct scan_feed {
    struct sources *sources;
    struct messages *messages;
    bool has_failed;
};

/* A failed listing leaves the scan unfinished, so no name after it is added. */
static bool add_remote(void *self, struct engine *engine, struct span name)
{
    struct scan_feed *feed = self;
    if (feed->has_failed) {
        return true;
    }
    enum adding adding = sources_add(feed->sources, engine, name, feed->messages);
    feed->has_failed = adding == ADDING_FAILED;
    return adding != ADDING_IS_LOCAL;
}

bool scan_setup_feed(struct scan_setup *setup, struct holding *list, struct engine *engine,
                     struct messages *messages)
{
    struct scan_feed feed = {.sources = &setup->sources, .messages = messages};
    setup->sources.remote.stops_at_outage = true;
    struct scope scope = setup->scope;
    scope.add_remote = add_remote;
    scope.remote = &feed;
    if (!list) {
        scope_add_paths(&scope, engine);
        return !feed.has_failed;
    }
    int error = scope_add_list(&scope, engine, list);
    if (error) {
        return messages_fail(messages, "cannot read the list of files from its temporary file: %s",
                             strerror(error));
    }
    return !feed.has_failed;
}
