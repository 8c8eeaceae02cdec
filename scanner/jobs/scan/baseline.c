#include "scanner/jobs/scan/baseline.h"

#include "io/os/file.h"

/* So many of its paths, spread over the manifest, are looked up to learn where they start. */
#define SAMPLED_PATHS 200

struct baseline_counts {
    uint64_t outcomes[BASELINE_UNCOMPARED + 1];
    uint64_t outside;
    uint64_t without_digest;
};

struct entry_walk {
    struct baseline_manifest *baseline;
    struct loaded loaded;
    struct buffer path;
};

static bool is_there(struct buffer *path, struct span start, struct span listed)
{
    path->size = 0;
    buffer_append(path, start);
    buffer_append(path, listed);
    struct file_status status;
    return file_status_at(WORKING_DIRECTORY, buffer_string(path), &status) == 0;
}

static uint64_t count_found(struct baseline_manifest *baseline, struct span start)
{
    struct manifest *manifest = &baseline->input.manifest;
    struct loaded loaded = {0};
    struct buffer path = {0};
    uint64_t found = 0;
    for (uint64_t number = 0; number < manifest->count; number += manifest->count / SAMPLED_PATHS + 1) {
        const struct listing *listing = manifest_load(manifest, (uint32_t)number, &loaded);
        found += loaded.is_inside && is_there(&path, start, listing->path) &&
                 span_starts_with(buffer_span(&path), buffer_span(&baseline->setup->scope.root));
    }
    buffer_free(&path);
    loaded_free(&loaded);
    return found;
}

/* People make a list inside the folder or beside it, and keep it anywhere. */
static bool find_start(struct baseline_manifest *baseline, struct messages *messages)
{
    const struct verify_places *places = &baseline->input.places;
    struct span root = buffer_span(&baseline->setup->scope.root);
    const struct span starts[] = {buffer_span(&places->root), root, buffer_span(&places->home),
                                  path_directory(span_first(root, root.size - 1))};
    if (baseline->setup->sources.address_count) {
        buffer_append(&baseline->start, root);
        return true;
    }
    uint64_t most = 0;
    for (size_t index = 0; index < COUNT_OF(starts); index++) {
        uint64_t found = count_found(baseline, starts[index]);
        if (found > most) {
            most = found;
            baseline->start.size = 0;
            buffer_append(&baseline->start, starts[index]);
        }
    }
    if (!most) {
        return messages_fail(messages,
                             "none of the files that %s lists was found in %.*s, so it is no baseline for it",
                             baseline->request.path, (int)root.size, (const char *)root.data);
    }
    return true;
}

static void tell_of_fault(void *self, const struct result *result, const char *message)
{
    struct baseline_manifest *baseline = self;
    if (!result->is_warning && baseline->job.messages->errors.count == 0) {
        messages_fail(baseline->job.messages,
                      "cannot take baselines from %s: line %s: %s; 'assay verify' lists all its faults",
                      baseline->request.path, GROUPED(result->line), message);
    }
}

bool baseline_read(struct baseline_manifest *baseline, struct scan_setup *setup, struct messages *messages)
{
    const struct scan_request *request = setup->request;
    if (!request->baseline) {
        return true;
    }
    baseline->setup = setup;
    baseline->request = (struct verify_request){.path = request->baseline,
                                                .encoding = request->encoding,
                                                .columns = request->columns,
                                                .engine = request->engine,
                                                .timeout = request->timeout};
    baseline->job =
        (struct verify_job){.request = &baseline->request, .result = &baseline->result, .messages = messages};
    struct results *results = &baseline->result.results;
    results_open(results);
    if (!manifest_input_read(&baseline->input, &baseline->job, buffer_span(&setup->scope.root))) {
        return false;
    }
    for (size_t index = 0; index < results->notes.count; index++) {
        messages_warn(messages, "%s", results->notes.items[index]);
    }
    if (results_error_count(results)) {
        results_each(results, tell_of_fault, baseline);
        return false;
    }
    if (!(baseline->input.manifest.digests & ~DIGEST_BIT(DIGEST_XXH3))) {
        return messages_fail(messages, "%s holds no checksum that can be a baseline", request->baseline);
    }
    return find_start(baseline, messages);
}

void baseline_free(struct baseline_manifest *baseline)
{
    if (baseline->setup) {
        manifest_input_free(&baseline->input);
        verify_result_free(&baseline->result);
        buffer_free(&baseline->start);
    }
}

/* Joins all the listings of an entry. The path is absolute, and lies in the walk. */
static struct listed_baseline load_entry(struct entry_walk *walk, uint32_t entry)
{
    struct manifest *manifest = &walk->baseline->input.manifest;
    struct span start = buffer_span(&walk->baseline->start);
    const struct listing *listing = manifest_load(manifest, entry, &walk->loaded);
    if (!listing->literal.size || !is_there(&walk->path, start, listing->literal)) {
        walk->path.size = 0;
        buffer_append(&walk->path, start);
        buffer_append(&walk->path, listing->path);
    }
    struct listed_baseline listed = {.path = buffer_span(&walk->path)};
    for (uint32_t number = entry; number != NO_LISTING; number = manifest->places[number].next) {
        listing = manifest_load(manifest, number, &walk->loaded);
        listed.size = listing->has_size ? listing->size : listed.size;
        listed.has_size |= listing->has_size;
        for (enum digest_kind kind = DIGEST_XXH3 + 1; kind < DIGEST_COUNT; kind++) {
            if (listing->digests.present & DIGEST_BIT(kind)) {
                memcpy(listed.digests.values[kind], listing->digests.values[kind], digest_size(kind));
                listed.digests.present |= DIGEST_BIT(kind);
            }
        }
    }
    return listed;
}

/* The same for the same files and digests, whatever the manifest is called and wherever the root lies. */
static struct path_key identity_of(struct baseline_manifest *baseline)
{
    struct manifest *manifest = &baseline->input.manifest;
    struct loaded loaded = {0};
    struct buffer bytes = {0};
    struct path_key identity = {0};
    for (uint32_t number = 0; number < manifest->count; number++) {
        const struct listing *listing = manifest_load(manifest, number, &loaded);
        bytes.size = 0;
        digests_pack(&bytes, &listing->digests);
        identity = path_key_with(path_key_with(identity, listing->path), buffer_span(&bytes));
    }
    buffer_free(&bytes);
    loaded_free(&loaded);
    return identity;
}

static struct baseline_counts take_entries(struct baseline_manifest *baseline, struct baselines *baselines)
{
    const struct manifest *manifest = &baseline->input.manifest;
    const struct scope *scope = &baseline->setup->scope;
    struct entry_walk walk = {.baseline = baseline};
    struct baseline_counts counts = {0};
    for (uint32_t entry = 0; entry < manifest->count; entry++) {
        if (manifest->places[entry].state == STATE_NO_ENTRY) {
            continue;
        }
        struct listed_baseline listed = load_entry(&walk, entry);
        bool is_inside = span_starts_with(listed.path, buffer_span(&scope->root));
        listed.path = span_from(listed.path, scope->root.size);
        struct span directory = path_directory(listed.path);
        if (!is_inside) {
            counts.outside++;
        } else if (!listed.digests.present) {
            counts.without_digest++;
        } else if (shard_holds(scope->coverage.shard, directory, span_from(listed.path, directory.size))) {
            counts.outcomes[baselines_take(baselines, &listed)]++;
        }
    }
    loaded_free(&walk.loaded);
    buffer_free(&walk.path);
    return counts;
}

static void warn_of(const struct baseline_manifest *baseline, uint64_t count, const char *what)
{
    if (count) {
        messages_warn(baseline->job.messages, "%s: %s: %s", baseline->request.path, what, GROUPED(count));
    }
}

/* Returns the step that the manifest was at, and takes it if that is `step`. */
static enum baselines_step take_step(struct baseline_manifest *baseline, struct database *database,
                                     enum baselines_step step, struct baseline_counts *counts)
{
    struct path_key identity = identity_of(baseline);
    struct baselines *baselines =
        baselines_open(database, baseline->collection, span_of_string(baseline->request.path),
                       span_of(&identity, sizeof identity));
    enum baselines_step found = baselines_step(baselines);
    if (found == step) {
        *counts = take_entries(baseline, baselines);
        baselines_end_step(baselines);
    }
    baselines_close(baselines);
    if (baseline->input.manifest.held_error) {
        database_fail(database, "nothing was taken from %s, as a temporary file failed: %s",
                      baseline->request.path, strerror(baseline->input.manifest.held_error));
    }
    return found;
}

void baseline_set(struct baseline_manifest *baseline, struct database *database, int64_t collection)
{
    if (!baseline->setup) {
        return;
    }
    baseline->collection = collection;
    baseline->setup->engine.digests |= baseline->input.manifest.digests;
    struct baseline_counts counts = {0};
    if (take_step(baseline, database, BASELINES_TO_SET, &counts) == BASELINES_DONE) {
        messages_warn(baseline->job.messages,
                      "the collection has taken %s in before, so it sets no baseline now",
                      baseline->request.path);
    }
    warn_of(baseline, counts.outside, "listed files that lie outside the root, and get no baseline");
    warn_of(baseline, counts.without_digest,
            "listed files that have no checksum, and start from their first read");
    warn_of(baseline, counts.outcomes[BASELINE_KEPT],
            "listed files that keep the baseline which they already had");
}

void baseline_compare(struct baseline_manifest *baseline, struct database *database)
{
    if (!baseline->setup) {
        return;
    }
    struct baseline_counts counts = {0};
    database_begin(database);
    take_step(baseline, database, BASELINES_TO_COMPARE, &counts);
    database_commit(database);
    warn_of(baseline, counts.outcomes[BASELINE_DISPUTED],
            "listed files whose baseline it disputes, each with an alarm");
    warn_of(baseline, counts.outcomes[BASELINE_UNCOMPARED],
            "listed files whose baseline has none of its digests, so that they were not compared");
}
