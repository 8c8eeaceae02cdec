/* Manifests and bags: read, compared with files that are made up from their own listings, and printed. No
 * path may leave the root, and no changed file may pass. */
#include "report/compare/manifest/bag.h"
#include "report/compare/manifest/near_misses.h"
#include "report/compare/manifest/readers.h"
#include "tests/fuzz/targets.h"
#include "tests/support/seeds.h"

#include <stdlib.h>

#define MEMORY_LIMIT (4 * KIB) /* so that longer inputs reach the temporary file */

static const struct string_list nothing = {0};
static const char *const bag_files[] = {SEED_BAG_FILES};

/* Each entry has the next of these. */
enum fate {
    FATE_CHANGED,
    FATE_RESPELT,
    FATE_KEPT,
    FATE_RENAMED,
    FATE_LINKED,
    FATE_LOST,
    FATE_COUNT
};

static void require_inside_root(struct span path)
{
    struct buffer fenced = {0};
    buffer_add_byte(&fenced, '/');
    buffer_append(&fenced, path);
    buffer_add_byte(&fenced, '/');
    struct span text = buffer_span(&fenced);
    require(span_find(text, SPAN("/../")) == text.size && !span_starts_with(path, SPAN("/")),
            "an entry's path stays inside the root", path);
    buffer_free(&fenced);
}

static void add_changed_file(struct comparison *comparison, struct found found)
{
    struct digests digests = *found.digests;
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        digests.values[kind][0] ^= 1;
    }
    found.digests = &digests;
    const uint64_t *wrong = &comparison->manifest->results->errors[RESULT_WRONG_DIGEST];
    uint64_t wrong_before = *wrong;
    uint64_t matched_before = comparison->matched_count;
    comparison_add(comparison, &found);
    require(!digests.present || (*wrong > wrong_before && comparison->matched_count == matched_before),
            "a changed file is reported", found.path);
}

static void add_file(struct comparison *comparison, const struct listing *listing, enum fate fate)
{
    struct buffer path = {0};
    buffer_append(&path, listing->path);
    buffer_add_string(&path, fate == FATE_RESPELT ? " " : fate == FATE_RENAMED ? ".old" : "");
    struct found found = {
        .path = buffer_span(&path),
        .type = fate == FATE_LINKED ? ENTRY_SYMLINK : ENTRY_FILE,
        .size = listing->size,
        .mime = "image/tiff",
        .digests = &listing->digests,
    };
    if (fate == FATE_CHANGED) {
        add_changed_file(comparison, found);
    } else if (fate != FATE_LOST) {
        comparison_add(comparison, &found);
    }
    buffer_free(&path);
}

static void add_files(struct comparison *comparison)
{
    struct manifest *manifest = comparison->manifest;
    struct loaded loaded = {0};
    struct loaded again = {0};
    for (uint32_t entry = 0; entry < manifest->count; entry++) {
        if (manifest->places[entry].state == STATE_UNSEEN) {
            const struct listing *listing = manifest_load(manifest, entry, &loaded);
            require_inside_root(listing->path);
            require(manifest_find(manifest, listing->path, &again) == entry, "an entry is found by its path",
                    listing->path);
            add_file(comparison, listing, (enum fate)(entry % FATE_COUNT));
        }
    }
    loaded_free(&loaded);
    loaded_free(&again);
}

static bool is_directory(void *self, struct span path)
{
    (void)self;
    return path.size % 2;
}

static void require_printable_types(const struct mime_table *table)
{
    char *output = NULL;
    size_t size = 0;
    FILE *stream = must_have(open_memstream(&output, &size));
    mime_table_print(table, stream);
    fclose(stream);
    require_plain_text(span_of(output, size));
    free(output);
}

/* In the order of `assay verify`. `bag` may be NULL. */
static void compare(struct manifest *manifest, const struct bag *bag)
{
    manifest_index(manifest, &nothing);
    struct comparison comparison = {
        .manifest = manifest,
        .payload = bag ? SPAN(BAG_PAYLOAD) : SPAN(""),
        .reports_matches = true,
        .tolerates_normalisation = bag != NULL,
    };
    struct path_lookup lookup = {.is_directory = is_directory};
    comparison_begin(&comparison);
    add_files(&comparison);
    comparison_find_directories(&comparison, lookup);
    near_misses_pair(&comparison);
    if (bag) {
        bag_check(bag, &comparison, true);
    }
    comparison_report_missing(&comparison, lookup);
    require(comparison.matched_count == manifest->entry_count || results_error_count(manifest->results),
            "an entry that does not match gives an error", SPAN(""));
    require_printable_results(manifest->results);
    if (manifest->has_mime_types) {
        require_printable_types(&comparison.mime_table);
    }
    comparison_free(&comparison);
}

/* The content tells the format. Later parts of the input are --column options. */
void fuzz_manifest(struct span input)
{
    FILE *stream = stream_of(next_part(&input));
    struct string_list columns = {0};
    while (input.size) {
        string_list_add(&columns, next_part(&input));
    }
    struct results results;
    struct manifest manifest;
    results_open(&results);
    manifest_init(&manifest, &results, MEMORY_LIMIT);
    if (manifest_read(&manifest, stream, "list.md5", (struct reading_options){.columns = &columns})) {
        manifest_settle(&manifest, SPAN("/archive/box/"), NULL);
        compare(&manifest, NULL);
    }
    fclose(stream);
    manifest_free(&manifest);
    results_close(&results);
    string_list_free(&columns);
}

static FILE *open_tag_file(void *texts, const char *name)
{
    for (size_t index = 0; index < COUNT_OF(bag_files); index++) {
        if (strcmp(bag_files[index], name) == 0) {
            return stream_of(((const struct span *)texts)[index]);
        }
    }
    return NULL;
}

void fuzz_bag(struct span input)
{
    struct span texts[COUNT_OF(bag_files)];
    struct bag_folder folder = {.self = texts, .open = open_tag_file, .has_payload_directory = true};
    for (size_t index = 0; index < COUNT_OF(bag_files); index++) {
        texts[index] = next_part(&input);
        if (texts[index].size) {
            string_list_add(&folder.names, span_of_string(bag_files[index]));
        }
    }
    string_list_sort(&folder.names);
    struct results results;
    struct manifest manifest;
    struct bag bag;
    results_open(&results);
    manifest_init(&manifest, &results, MEMORY_LIMIT);
    bag_read(&bag, &manifest, &folder);
    if (manifest.error.size == 0) {
        compare(&manifest, &bag);
    }
    manifest_free(&manifest);
    results_close(&results);
    string_list_free(&folder.names);
}
