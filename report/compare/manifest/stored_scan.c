#include "report/compare/manifest/stored_scan.h"

#include "io/base/numbers.h"
#include "report/store/directories.h"
#include "report/store/exclusion.h"
#include "report/store/scans.h"
#include "report/store/states.h"

#include <inttypes.h>
#include <stdlib.h>

struct waiting_row {
    struct found found;
    struct buffer path;
    struct digests digests;
};

struct scan_reading {
    struct stored_scan *scan;
    struct comparison *comparison;
    const struct string_list *exclusions;
    struct map mime_types;
    uint64_t row_count;
    struct waiting_row waiting[LOOKAHEAD];
    struct directory_cache directories;
    int64_t directory;  /* of the last row */
    bool is_inside;     /* the manifest's root */
    struct buffer path; /* of that directory, from there */
};

bool stored_scan_open(struct stored_scan *scan, struct database *database, int64_t wanted)
{
    *scan = (struct stored_scan){.database = database, .id = scan_choose(database, wanted)};
    if (!scan_is_complete(database, scan->id)) {
        database_fail(database, "scan %" PRId64 " is unfinished, so it cannot show that a manifest is met",
                      scan->id);
    }
    scan_add_root_directory(database, scan->id, &scan->root);
    scan->digests = scan_digests(database, scan->id);
    coverage_load(database, scan->id, &scan->coverage);
    return !database->failed;
}

void stored_scan_close(struct stored_scan *scan)
{
    buffer_free(&scan->root);
    buffer_free(&scan->manifest_root);
    buffer_free(&scan->scratch);
    coverage_free(&scan->coverage);
}

/* Turns a path from one root into one from another, if it lies there. Valid until the next call. */
static bool reroot(struct stored_scan *scan, struct span *path, const struct buffer *from,
                   const struct buffer *to)
{
    scan->scratch.size = 0;
    buffer_append(&scan->scratch, buffer_span(from));
    buffer_append(&scan->scratch, *path);
    *path = span_from(buffer_span(&scan->scratch), to->size);
    return span_starts_with(buffer_span(&scan->scratch), buffer_span(to));
}

static const char *gap_at(void *self, struct span path)
{
    struct stored_scan *scan = self;
    bool is_covered = reroot(scan, &path, &scan->manifest_root, &scan->root) &&
                      coverage_holds(&scan->coverage, path_directory(path), path_name(path));
    return is_covered ? NULL : "it lies outside what the scan covered";
}

/* A scan knows only the directories that hold files. */
static bool is_directory(void *self, struct span path)
{
    struct stored_scan *scan = self;
    if (!reroot(scan, &path, &scan->manifest_root, &scan->root)) {
        return false;
    }
    buffer_add_byte(&scan->scratch, '/');
    return directory_find_in_scan(scan->database, scan->id,
                                  span_from(buffer_span(&scan->scratch), scan->root.size));
}

struct path_lookup stored_scan_lookup(struct stored_scan *scan)
{
    return (struct path_lookup){scan, is_directory, gap_at};
}

static void enter_directory(struct scan_reading *reading, int64_t id)
{
    struct stored_scan *scan = reading->scan;
    struct span path = buffer_span(&directory_cache_get(&reading->directories, id)->path);
    reading->directory = id;
    reading->is_inside = reroot(scan, &path, &scan->root, &scan->manifest_root);
    reading->path.size = 0;
    buffer_append(&reading->path, path);
}

static const char *find_mime(struct scan_reading *reading, int64_t kind)
{
    char *mime = map_get(&reading->mime_types, span_of(&kind, sizeof kind));
    if (!mime[0]) {
        snprintf(mime, LONGEST_MIME + 1, "%s", states_kind(reading->scan->database, kind).mime);
    }
    return mime;
}

static void take_digests(const struct span *values, struct digests *digests)
{
    digests->present = 0;
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        struct span value = values[kind];
        if (value.size && value.size == digest_size(kind)) {
            memcpy(digests->values[kind], value.data, value.size);
            digests->present |= DIGEST_BIT(kind);
        }
    }
}

/* Frees the place of the next row. */
static void compare_oldest(struct scan_reading *reading)
{
    struct found *found = &reading->waiting[++reading->row_count % LOOKAHEAD].found;
    if (found->digests) {
        comparison_add(reading->comparison, found);
        found->digests = NULL;
    }
}

static void take_state(void *self, const struct brief_state *state, const struct span *digests)
{
    struct scan_reading *reading = self;
    if (state->directory != reading->directory) {
        enter_directory(reading, state->directory);
    }
    struct waiting_row *row = &reading->waiting[reading->row_count % LOOKAHEAD];
    row->path.size = 0;
    buffer_append(&row->path, buffer_span(&reading->path));
    buffer_append(&row->path, state->name);
    if (!reading->is_inside || is_path_excluded(reading->exclusions, buffer_span(&row->path))) {
        return;
    }
    manifest_expect(reading->comparison->manifest, buffer_span(&row->path));
    take_digests(digests, &row->digests);
    row->found = (struct found){
        .path = buffer_span(&row->path),
        .type = state->type,
        .size = state->size,
        .status = state->status,
        .mime = reading->comparison->manifest->has_mime_types ? find_mime(reading, state->kind) : "",
        .digests = &row->digests,
    };
    row->found.failure =
        row->found.status == STATUS_ERROR && !row->digests.present ? "the scan could not read it" : NULL;
    compare_oldest(reading);
}

static void read_files(struct scan_reading *reading, unsigned digests)
{
    states_each_on_disk(reading->scan->database, reading->scan->id, digests, take_state, reading);
    for (size_t index = 0; index < LOOKAHEAD; index++) {
        compare_oldest(reading);
        buffer_free(&reading->waiting[reading->row_count % LOOKAHEAD].path);
    }
}

static void check_digests(struct stored_scan *scan, struct manifest *manifest, bool needs_all)
{
    unsigned lacking = manifest->digests & ~scan->digests;
    struct buffer names = {0};
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (lacking & DIGEST_BIT(kind)) {
            buffer_printf(&names, "%s%s", names.size ? "," : "", digest_name(kind));
        }
    }
    /* A CRC is too weak to stand in for a digest. */
    if (lacking && (needs_all || !(manifest->digests & scan->digests & ~DIGEST_BIT(DIGEST_CRC32)))) {
        database_fail(scan->database,
                      "scan %" PRId64 " holds no %s, which the manifest uses; scan again with --digest %s",
                      scan->id, buffer_string(&names), buffer_string(&names));
    } else if (lacking) {
        results_add(manifest->results, (struct result){RESULT_UNVERIFIED, .is_warning = true},
                    "the scan holds no %s, so only the manifest's other digests were compared",
                    buffer_string(&names));
    }
    buffer_free(&names);
}

static void warn_of_limits(struct stored_scan *scan, struct results *results)
{
    struct result warning = {RESULT_UNVERIFIED, .is_warning = true};
    if (gap_at(scan, SPAN("")) || scan->coverage.exclusions.count || scan->coverage.shard.count > 1) {
        results_add(results, warning,
                    "the scan may have left out a part of the root, and unlisted files there");
    }
    uint64_t carried = runs_count_carried(scan->database, scan->id);
    if (carried) {
        results_add(results, warning,
                    "the scan carried %s files over from an earlier one, without reading them",
                    GROUPED(carried));
    }
}

bool stored_scan_compare(struct stored_scan *scan, struct comparison *comparison, struct span root,
                         const struct string_list *exclusions, bool needs_all)
{
    struct manifest *manifest = comparison->manifest;
    buffer_append(&scan->manifest_root, root);
    if (!span_starts_with(root, buffer_span(&scan->root)) &&
        !span_starts_with(buffer_span(&scan->root), root)) {
        database_fail(scan->database, "scan %" PRId64 " is of %s, and holds nothing of %s", scan->id,
                      buffer_string(&scan->root), buffer_string(&scan->manifest_root));
    }
    check_digests(scan, manifest, needs_all);
    if (scan->database->failed) {
        return false;
    }
    warn_of_limits(scan, manifest->results);
    struct scan_reading *reading = must_allocate(sizeof *reading);
    reading->scan = scan;
    reading->comparison = comparison;
    reading->exclusions = exclusions;
    reading->directories.database = scan->database;
    reading->mime_types.value_size = LONGEST_MIME + 1;
    /* A digest also shows that the file was read. */
    read_files(reading, manifest->digests ? manifest->digests & scan->digests : DIGEST_BIT(DIGEST_XXH3));
    directory_cache_free(&reading->directories);
    buffer_free(&reading->path);
    map_clear(&reading->mime_types);
    free(reading);
    return !scan->database->failed;
}
