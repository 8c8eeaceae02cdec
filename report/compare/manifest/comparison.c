#include "report/compare/manifest/comparison.h"

#include "io/base/escape.h"
#include "io/base/numbers.h"
#include "io/base/unicode.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/near_misses.h"

#include <inttypes.h>

#define NUMBER_SIZE 24

/* A barrier is what the walk could not or would not go into. Its path is counted under one of these. */
enum barrier {
    BARRIER_LINK,
    BARRIER_DIRECTORY,
};

static struct database *database_of(const struct comparison *comparison)
{
    return &comparison->manifest->results->database;
}

void comparison_begin(struct comparison *comparison)
{
    struct manifest *manifest = comparison->manifest;
    near_misses_begin(comparison);
    for (uint32_t entry = 0; entry < manifest->count && manifest->has_mime_types; entry++) {
        if (manifest->places[entry].state == STATE_UNSEEN) {
            const struct listing *listing = manifest_load(manifest, entry, &comparison->loaded);
            mime_table_add_listed(&comparison->mime_table, listing->path, listing->mime);
        }
    }
    if (!manifest->promises_digests && manifest->count) {
        results_add(
            manifest->results,
            (struct result){RESULT_UNVERIFIED, .is_warning = true, .manifest = manifest->sources.items[0]},
            "the manifest gives no digests, so no file's content was compared");
    }
}

void comparison_free(struct comparison *comparison)
{
    mime_table_free(&comparison->mime_table);
    loaded_free(&comparison->loaded);
    buffer_free(&comparison->scratch);
}

static bool check_size(struct manifest *manifest, const struct listing *listing, const struct found *found)
{
    if (!listing->has_size || listing->size == found->size) {
        return true;
    }
    char expected[NUMBER_SIZE];
    char actual[NUMBER_SIZE];
    snprintf(expected, sizeof expected, "%" PRIu64, listing->size);
    snprintf(actual, sizeof actual, "%" PRIu64, found->size);
    struct result result = manifest_result(manifest, listing, RESULT_WRONG_SIZE);
    result.expected = expected;
    result.actual = actual;
    results_add(manifest->results, result, "the size is %s bytes, not %s", GROUPED(found->size),
                GROUPED(listing->size));
    return false;
}

static bool check_digests(struct manifest *manifest, const struct listing *listing, const struct found *found)
{
    unsigned differing = digests_differing(&listing->digests, found->digests);
    for (enum digest_kind kind = 0; differing >> kind; kind++) {
        if (!(differing & DIGEST_BIT(kind))) {
            continue;
        }
        struct buffer expected = {0};
        struct buffer actual = {0};
        escape_as_hex(&expected, digest_value(&listing->digests, kind));
        escape_as_hex(&actual, digest_value(found->digests, kind));
        struct result result = manifest_result(manifest, listing, RESULT_WRONG_DIGEST);
        result.algorithm = digest_name(kind);
        result.expected = buffer_string(&expected);
        result.actual = buffer_string(&actual);
        results_add(manifest->results, result, "the %s is %s, not %s", result.algorithm, result.actual,
                    result.expected);
        buffer_free(&expected);
        buffer_free(&actual);
    }
    return differing == 0;
}

static void check_type(struct comparison *comparison, const struct listing *listing,
                       const struct found *found)
{
    struct manifest *manifest = comparison->manifest;
    if (listing->mime.size == 0 || found->size == 0 || !found->mime[0] ||
        !mime_contradicts(&comparison->mime_table, listing->mime, found->mime)) {
        return;
    }
    char declared[LONGEST_MIME + 1] = "";
    memcpy(declared, listing->mime.data, listing->mime.size);
    struct result result = manifest_result(manifest, listing, RESULT_WRONG_TYPE);
    result.is_warning = true;
    result.expected = declared;
    result.actual = found->mime;
    results_add(manifest->results, result, "the content is %s, not %s", found->mime, declared);
}

static bool check_is_readable(struct manifest *manifest, const struct listing *listing,
                              const struct found *found)
{
    if (found->failure) {
        results_add(manifest->results, manifest_result(manifest, listing, RESULT_UNREADABLE), "%s",
                    found->failure);
    } else if (found->type != ENTRY_FILE) {
        results_add(manifest->results, manifest_result(manifest, listing, RESULT_NOT_REGULAR),
                    "it is a %s, which was not %s", entry_type_name(found->type),
                    found->type == ENTRY_SYMLINK ? "followed" : "opened");
    }
    return !found->failure && found->type == ENTRY_FILE;
}

/* The entry's first listing is loaded. */
static bool check_loaded(struct comparison *comparison, uint32_t entry, const struct found *found)
{
    struct manifest *manifest = comparison->manifest;
    const struct listing *listing = &comparison->loaded.listing;
    manifest->places[entry].state = STATE_SEEN;
    comparison->seen_count++;
    if (!check_is_readable(manifest, listing, found)) {
        return false;
    }
    bool agrees = true;
    unsigned listed = 0;
    for (uint32_t next = manifest->places[entry].next;; next = manifest->places[next].next) {
        agrees &= check_size(manifest, listing, found);
        agrees &= check_digests(manifest, listing, found) && !listing->is_faulty;
        check_type(comparison, listing, found);
        listed |= listing->digests.present;
        if (next == NO_LISTING) {
            break;
        }
        manifest_load(manifest, next, &comparison->loaded);
    }
    comparison->compared_count += (listed & found->digests->present) != 0;
    if (agrees && manifest->promises_digests && !(listed & found->digests->present)) {
        results_add(manifest->results, manifest_result(manifest, listing, RESULT_UNVERIFIED),
                    "its content was not compared, as %s",
                    listed ? "the scan holds none of the digests that are listed" : "no digest is listed");
        return false;
    }
    return agrees;
}

bool comparison_check(struct comparison *comparison, uint32_t entry, const struct found *found)
{
    manifest_load(comparison->manifest, entry, &comparison->loaded);
    return check_loaded(comparison, entry, found);
}

void comparison_count_match(struct comparison *comparison, struct span path)
{
    comparison->matched_count++;
    if (comparison->reports_matches) {
        results_add(comparison->manifest->results, (struct result){RESULT_OK, .path = path}, "as listed");
    }
}

static void add_barrier(struct comparison *comparison, const struct found *found)
{
    enum barrier barrier = found->type == ENTRY_SYMLINK ? BARRIER_LINK : BARRIER_DIRECTORY;
    scratch_count(database_of(comparison), 0, found->path, (int)barrier, 1);
    comparison->barrier_count++;
}

void comparison_add(struct comparison *comparison, const struct found *found)
{
    struct manifest *manifest = comparison->manifest;
    if (found->type == ENTRY_SYMLINK || found->type == ENTRY_DIRECTORY) {
        add_barrier(comparison, found);
    }
    if (found->type == ENTRY_DIRECTORY) {
        results_add(manifest->results, (struct result){RESULT_UNREADABLE, .path = found->path}, "%s",
                    found->failure ? found->failure : "cannot list the directory");
        return;
    }
    bool is_payload = span_starts_with(found->path, comparison->payload);
    comparison->payload_files += is_payload;
    comparison->payload_bytes += is_payload ? found->size : 0;
    uint32_t entry = manifest_find(manifest, found->path, &comparison->loaded);
    if (entry == NO_LISTING &&
        (!is_payload || comparison->allows_unlisted || manifest_owns(manifest, found->path))) {
        return;
    }
    if (manifest->has_mime_types) {
        mime_table_add_found(&comparison->mime_table, found->mime, found->status);
    }
    if (entry == NO_LISTING) {
        near_misses_add_stray(comparison, found);
    } else if (manifest->places[entry].state == STATE_UNSEEN && check_loaded(comparison, entry, found)) {
        comparison_count_match(comparison, found->path);
    }
}

void comparison_find_directories(struct comparison *comparison, struct path_lookup lookup)
{
    struct manifest *manifest = comparison->manifest;
    for (uint32_t entry = 0; entry < manifest->count && manifest->has_listing_without_digest; entry++) {
        if (manifest->places[entry].state != STATE_UNSEEN || manifest->places[entry].next != NO_LISTING) {
            continue;
        }
        const struct listing *listing = manifest_load(manifest, entry, &comparison->loaded);
        if (!listing->digests.present && !listing->is_faulty &&
            lookup.is_directory(lookup.self, listing->path)) {
            manifest->places[entry].state = STATE_SEEN;
            comparison->seen_count++;
            comparison_count_match(comparison, listing->path);
        }
    }
}

/* Returns whether the path lies behind a barrier, and then has reported it. */
static bool report_if_barred(struct comparison *comparison, const struct listing *listing)
{
    struct manifest *manifest = comparison->manifest;
    struct span above = listing->path;
    while (comparison->barrier_count && above.size) {
        above = span_first(above, max_u64(path_directory(above).size, 1) - 1);
        uint64_t barriers[SCRATCH_COUNTERS];
        scratch_counts_of(database_of(comparison), 0, above.size ? above : SPAN("."), barriers);
        if (barriers[BARRIER_LINK]) {
            results_add(manifest->results, manifest_result(manifest, listing, RESULT_NOT_REGULAR),
                        "it lies behind the symbolic link %.*s, which was not followed", QUOTED(above));
            return true;
        }
        if (barriers[BARRIER_DIRECTORY]) {
            results_add(manifest->results, manifest_result(manifest, listing, RESULT_UNREADABLE),
                        "it lies in a directory that cannot be listed");
            return true;
        }
    }
    return false;
}

void comparison_report_missing(struct comparison *comparison, struct path_lookup lookup)
{
    struct manifest *manifest = comparison->manifest;
    for (uint32_t entry = 0; entry < manifest->count; entry++) {
        if (manifest->places[entry].state != STATE_UNSEEN) {
            continue;
        }
        const struct listing *listing = manifest_load(manifest, entry, &comparison->loaded);
        const char *gap = lookup.gap ? lookup.gap(lookup.self, listing->path) : NULL;
        if (gap) {
            results_add(manifest->results, manifest_result(manifest, listing, RESULT_UNVERIFIED), "%s", gap);
        } else if (!report_if_barred(comparison, listing)) {
            results_add(manifest->results, manifest_result(manifest, listing, RESULT_MISSING),
                        "listed, but not found%s", utf8_is_valid(listing->path) ? "" : ENCODING_ADVICE);
        }
    }
}
