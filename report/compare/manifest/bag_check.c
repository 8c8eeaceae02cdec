/* What BagIt requires of a bag's manifests taken together. Sections are those of RFC 8493. */
#include "io/base/numbers.h"
#include "report/compare/manifest/bag.h"
#include "report/compare/manifest/clues.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/likeness.h"

#define SYSTEM_FILES ".DS_Store Thumbs.db ehthumbs.db desktop.ini"

struct bag_check {
    const struct bag *bag;
    struct manifest *manifest;
    struct loaded loaded;
    struct loaded other;
    struct likeness likeness;
    struct clues spellings;
};

static void report(struct bag_check *check, const struct listing *listing, bool is_warning,
                   const char *message)
{
    struct result result = manifest_result(check->manifest, listing, RESULT_BAG);
    result.is_warning = is_warning;
    results_add(check->manifest->results, result, "%s", message);
}

static uint64_t source_bit(const struct listing *listing)
{
    return (uint64_t)1 << listing->source;
}

/* Whether the file is one that its source may list. */
static void check_listing(struct bag_check *check, const struct listing *listing)
{
    bool is_payload = span_starts_with(listing->path, SPAN(BAG_PAYLOAD));
    if (!(source_bit(listing) & check->bag->tag_manifests)) {
        if (!is_payload) {
            report(check, listing, false,
                   "only files under data/ may be listed here (RFC 8493, 2.1.3 and 2.2.3)");
        }
    } else if (is_payload) {
        report(check, listing, check->bag->is_draft,
               "a tag manifest must list no payload file (RFC 8493, 2.2.1)");
    } else if (span_starts_with(listing->path, SPAN(BAG_TAG_PREFIX)) && !check->bag->is_draft) {
        report(check, listing, false, "a tag manifest must list no tag manifest (RFC 8493, 2.2.1)");
    }
}

static void report_absent_from(struct bag_check *check, struct span path, uint64_t sources,
                               const char *message)
{
    for (; sources; sources &= sources - 1) {
        const char *name = check->manifest->sources.items[__builtin_ctzll(sources)];
        results_add(check->manifest->results,
                    (struct result){RESULT_UNLISTED, .path = path, .manifest = name}, "%s", message);
    }
}

/* The bits of the sources that list the entry. */
static uint64_t sources_of(struct bag_check *check, uint32_t entry,
                           void (*visit)(struct bag_check *, const struct listing *))
{
    uint64_t sources = 0;
    for (uint32_t next = entry; next != NO_LISTING; next = check->manifest->places[next].next) {
        const struct listing *listing = manifest_load(check->manifest, next, &check->loaded);
        sources |= source_bit(listing);
        if (visit) {
            visit(check, listing);
        }
    }
    return sources;
}

static void check_entry(struct bag_check *check, uint32_t entry)
{
    const struct bag *bag = check->bag;
    uint64_t sources = sources_of(check, entry, check_listing);
    const struct listing *listing = &check->loaded.listing;
    if (!span_starts_with(listing->path, SPAN(BAG_PAYLOAD))) {
        return;
    }
    if (!bag->is_draft || !(sources & bag->payload_manifests)) {
        report_absent_from(check, listing->path, bag->payload_manifests & ~sources,
                           "a payload file that this manifest does not list (RFC 8493, 3)");
    }
    if (sources & bag->fetch_file && check->manifest->places[entry].state == STATE_UNSEEN) {
        struct result result = {RESULT_BAG, .is_warning = true, .path = listing->path,
                                .manifest = BAG_FETCH_FILE};
        results_add(check->manifest->results, result,
                    "the file is still to be fetched, which assay never does");
    }
    struct span name = path_name(listing->path);
    if (list_has_word(SYSTEM_FILES, name) || span_starts_with(name, SPAN("._"))) {
        report(check, listing, true, "an operating system makes such files, and may change or drop them");
    }
    clues_add(&check->spellings,
              likeness_hash(&check->likeness, listing->path, CAUSE_NORMALISATION | CAUSE_LETTER_CASE), entry);
}

static void check_tag_manifests(struct bag_check *check)
{
    const struct bag *bag = check->bag;
    for (uint64_t rest = bag->is_draft ? 0 : bag->payload_manifests; rest; rest &= rest - 1) {
        struct span name = span_of_string(check->manifest->sources.items[__builtin_ctzll(rest)]);
        uint64_t sources = sources_of(check, manifest_find(check->manifest, name, &check->loaded), NULL);
        report_absent_from(check, name, bag->tag_manifests & ~sources,
                           "a tag manifest must list every payload manifest (RFC 8493, 2.2.1)");
    }
}

/* 6.1.1. Two normalisation forms with one content name one file, if only one of them is there. */
static void check_twins(struct bag_check *check, uint32_t earlier, uint32_t later)
{
    const struct listing *first = manifest_load(check->manifest, earlier, &check->other);
    const struct listing *second = manifest_load(check->manifest, later, &check->loaded);
    unsigned causes = likeness_causes(&check->likeness, first->path, second->path);
    struct result result = manifest_result(check->manifest, second, RESULT_BAG);
    result.is_warning = true;
    results_add(check->manifest->results, result,
                "%.*s differs only in %s, so some file systems cannot hold both (RFC 8493, 6.1.1)",
                QUOTED(first->path), causes & CAUSE_LETTER_CASE ? "letter case" : "Unicode normalisation");
    struct listing_place *places = check->manifest->places;
    if (causes == CAUSE_NORMALISATION && places[earlier].state != places[later].state &&
        first->digests.present & second->digests.present &&
        !digests_differing(&first->digests, &second->digests)) {
        places[earlier].state = STATE_SEEN;
        places[later].state = STATE_SEEN;
        check->manifest->entry_count--;
    }
}

static void check_oxum(const struct bag *bag, const struct comparison *comparison)
{
    if (bag->has_oxum &&
        (bag->oxum_bytes != comparison->payload_bytes || bag->oxum_files != comparison->payload_files)) {
        results_add(bag->manifest->results, (struct result){RESULT_BAG, .path = SPAN(BAG_METADATA_FILE)},
                    "Payload-Oxum gives %s bytes in %s files, but the payload has %s in %s (RFC 8493, 2.2.2)",
                    GROUPED(bag->oxum_bytes), GROUPED(bag->oxum_files), GROUPED(comparison->payload_bytes),
                    GROUPED(comparison->payload_files));
    }
}

void bag_check(const struct bag *bag, const struct comparison *comparison, bool is_whole)
{
    struct bag_check check = {.bag = bag, .manifest = bag->manifest};
    for (uint32_t entry = 0; entry < bag->manifest->count; entry++) {
        if (bag->manifest->places[entry].state != STATE_NO_ENTRY) {
            check_entry(&check, entry);
        }
    }
    clues_sort(&check.spellings);
    for (size_t index = 1; index < check.spellings.count; index++) {
        const struct clue *clue = &check.spellings.items[index];
        if (clue[-1].hash == clue->hash) {
            check_twins(&check, clue[-1].entry, clue->entry);
        }
    }
    check_tag_manifests(&check);
    if (is_whole) {
        check_oxum(bag, comparison);
    }
    clues_free(&check.spellings);
    likeness_free(&check.likeness);
    loaded_free(&check.loaded);
    loaded_free(&check.other);
}
