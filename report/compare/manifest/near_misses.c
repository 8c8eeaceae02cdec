#include "report/compare/manifest/near_misses.h"

#include "io/base/unicode.h"
#include "report/compare/manifest/clues.h"
#include "report/compare/manifest/likeness.h"

#include <stdlib.h>
#include <xxhash.h>

/* With no digest to bear it out, a shorter name is more likely another file than the start of this one's. */
#define SHORTEST_TRUNCATED_NAME 8

enum stray_column {
    STRAY_PATH,
    STRAY_NUMBER,
    STRAY_TYPE,
    STRAY_SIZE,
    STRAY_MIME,
    STRAY_FAILURE,
    STRAY_DIGESTS,
    STRAY_COLUMNS,
};

enum name_clue {
    NAME_LITERAL,  /* the listing's other reading is the stray's path */
    NAME_SPELLING, /* the paths differ only in spelling */
    NAME_LAST,     /* the names are the same, in other directories */
    NAME_ANY,
};

/* From the surest evidence to the weakest. */
static const struct pass {
    enum name_clue name;
    bool needs_digest;
} passes[] = {
    {NAME_LITERAL, false}, {NAME_SPELLING, true}, {NAME_SPELLING, false}, {NAME_LAST, true}, {NAME_ANY, true},
};

struct pairing {
    struct comparison *comparison;
    struct manifest *manifest;
    bool *is_paired; /* for each stray */
    uint64_t strays_left;
    const struct pass *pass;
    struct clues clues;
    struct likeness likeness;
    struct loaded loaded;
};

void near_misses_begin(struct comparison *comparison)
{
    comparison->strays = scratch_table(&comparison->manifest->results->database, "stray", STRAY_COLUMNS, 1);
}

void near_misses_add_stray(struct comparison *comparison, const struct found *found)
{
    comparison->stray_digests |= found->digests->present;
    comparison->scratch.size = 0;
    digests_pack(&comparison->scratch, found->digests);
    const struct scratch_value values[STRAY_COLUMNS] = {
        [STRAY_PATH] = scratch_bytes(found->path),
        [STRAY_NUMBER] = scratch_number((int64_t)comparison->stray_count++),
        [STRAY_TYPE] = scratch_number(found->type),
        [STRAY_SIZE] = scratch_number((int64_t)found->size),
        [STRAY_MIME] = scratch_string(found->mime),
        [STRAY_FAILURE] = scratch_string(found->failure),
        [STRAY_DIGESTS] = scratch_bytes(buffer_span(&comparison->scratch)),
    };
    scratch_add(&comparison->strays, values);
}

/* Offers each stray that is not yet paired, in the order of their paths. `take` returns whether it now is. */
static void offer_strays(struct pairing *pairing,
                         bool (*take)(struct pairing *pairing, const struct found *stray))
{
    struct scratch_table *strays = &pairing->comparison->strays;
    for (struct scratch_value values[STRAY_COLUMNS]; pairing->strays_left && scratch_next(strays, values);) {
        bool *is_paired = &pairing->is_paired[values[STRAY_NUMBER].number];
        if (*is_paired) {
            continue;
        }
        struct digests digests;
        digests_unpack(values[STRAY_DIGESTS].bytes.data, &digests);
        const char *failure = scratch_string_of(values[STRAY_FAILURE]);
        struct found stray = {
            .path = values[STRAY_PATH].bytes,
            .type = (enum entry_type)values[STRAY_TYPE].number,
            .size = (uint64_t)values[STRAY_SIZE].number,
            .mime = scratch_string_of(values[STRAY_MIME]),
            .failure = failure[0] ? failure : NULL,
            .digests = &digests,
        };
        *is_paired = take(pairing, &stray);
        pairing->strays_left -= *is_paired;
    }
    scratch_rewind(strays);
}

static void report_pair(struct pairing *pairing, uint32_t entry, const struct found *stray)
{
    struct comparison *comparison = pairing->comparison;
    bool agrees = comparison_check(comparison, entry, stray);
    const struct listing *listing = manifest_load(pairing->manifest, entry, &pairing->loaded);
    bool is_accepted = span_equals(listing->literal, stray->path);
    if (!is_accepted) {
        unsigned causes = likeness_causes(&pairing->likeness, listing->path, stray->path);
        struct buffer names = {0};
        struct buffer sentence = {0};
        causes_describe(causes, &names, &sentence);
        struct result result = manifest_result(pairing->manifest, listing, RESULT_NEAR_MISS);
        result.is_warning = is_accepted =
            causes == CAUSE_NORMALISATION && comparison->tolerates_normalisation;
        result.found_path = stray->path;
        result.causes = buffer_string(&names);
        results_add(pairing->manifest->results, result, "%s%s", buffer_string(&sentence),
                    causes & CAUSE_ENCODING && !utf8_is_valid(listing->path) ? ENCODING_ADVICE : "");
        buffer_free(&names);
        buffer_free(&sentence);
    }
    if (agrees && is_accepted) {
        comparison_count_match(comparison, stray->path);
    }
}

static uint64_t name_hash(struct pairing *pairing, struct span path)
{
    enum name_clue clue = pairing->pass->name;
    if (clue == NAME_ANY) {
        return 0;
    }
    if (clue == NAME_LAST) {
        return likeness_hash(&pairing->likeness, path_name(path), 0);
    }
    return likeness_hash(&pairing->likeness, path, clue == NAME_SPELLING ? CAUSES_OF_SPELLING : 0);
}

static uint64_t with_digest(uint64_t hash, const struct digests *digests, enum digest_kind kind)
{
    return XXH3_64bits_withSeed(digests->values[kind], digest_size(kind), hash);
}

static void gather_clues(struct pairing *pairing)
{
    struct manifest *manifest = pairing->manifest;
    for (uint32_t entry = 0; entry < manifest->count; entry++) {
        if (manifest->places[entry].state != STATE_UNSEEN) {
            continue;
        }
        const struct listing *listing = manifest_load(manifest, entry, &pairing->loaded);
        struct span path = pairing->pass->name == NAME_LITERAL ? listing->literal : listing->path;
        unsigned kinds = listing->digests.present & pairing->comparison->stray_digests;
        if (pairing->pass->needs_digest && kinds) {
            enum digest_kind kind = (enum digest_kind)__builtin_ctz(kinds);
            clues_add(&pairing->clues, with_digest(name_hash(pairing, path), &listing->digests, kind), entry);
        } else if (!pairing->pass->needs_digest && path.size) {
            clues_add(&pairing->clues, name_hash(pairing, path), entry);
        }
    }
    clues_sort(&pairing->clues);
}

static bool take_by_clue(struct pairing *pairing, const struct found *stray)
{
    /* All empty files have one digest. */
    if (pairing->pass->name == NAME_ANY && stray->size == 0) {
        return false;
    }
    uint64_t hash = name_hash(pairing, stray->path);
    uint32_t entry = 0;
    bool is_found = !pairing->pass->needs_digest && clues_take(&pairing->clues, hash, &entry);
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT && pairing->pass->needs_digest && !is_found; kind++) {
        is_found = (stray->digests->present & pairing->manifest->digests & DIGEST_BIT(kind)) &&
                   clues_take(&pairing->clues, with_digest(hash, stray->digests, kind), &entry);
    }
    if (is_found) {
        report_pair(pairing, entry, stray);
    }
    return is_found;
}

/* For listings with no digest, whose path is the start of the stray's. */
static bool take_by_start(struct pairing *pairing, const struct found *stray)
{
    const struct listing *listing = &pairing->loaded.listing;
    size_t shortest = path_directory(stray->path).size + SHORTEST_TRUNCATED_NAME;
    for (size_t size = stray->path.size - 1; size >= shortest && size < stray->path.size; size--) {
        uint32_t entry = manifest_find(pairing->manifest, span_first(stray->path, size), &pairing->loaded);
        if (entry != NO_LISTING && pairing->manifest->places[entry].state == STATE_UNSEEN &&
            !listing->digests.present && (!listing->has_size || listing->size == stray->size)) {
            report_pair(pairing, entry, stray);
            return true;
        }
    }
    return false;
}

static bool report_unlisted(struct pairing *pairing, const struct found *stray)
{
    bool is_warning = stray->type != ENTRY_FILE && !pairing->manifest->forbids_strays;
    results_add(pairing->manifest->results,
                (struct result){RESULT_UNLISTED, .is_warning = is_warning, .path = stray->path},
                "a %s that is not listed", entry_type_name(stray->type));
    return true;
}

void near_misses_pair(struct comparison *comparison)
{
    struct manifest *manifest = comparison->manifest;
    struct pairing pairing = {
        .comparison = comparison,
        .manifest = manifest,
        .is_paired = must_allocate(comparison->stray_count + 1),
        .strays_left = comparison->stray_count,
    };
    scratch_sort(&comparison->strays);
    for (pairing.pass = passes; pairing.pass < passes + COUNT_OF(passes) && pairing.strays_left;
         pairing.pass++) {
        gather_clues(&pairing);
        if (pairing.clues.count) {
            offer_strays(&pairing, take_by_clue);
        }
        clues_free(&pairing.clues);
    }
    if (manifest->has_listing_without_digest && comparison->seen_count < manifest->entry_count) {
        offer_strays(&pairing, take_by_start);
    }
    offer_strays(&pairing, report_unlisted);
    free(pairing.is_paired);
    likeness_free(&pairing.likeness);
    loaded_free(&pairing.loaded);
}
