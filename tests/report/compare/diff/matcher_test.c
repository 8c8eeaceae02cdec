#include "report/compare/diff/matcher.h"
#include "report/store/scans.h"
#include "report/store/store.h"
#include "tests/support/scratch.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define FOLDERS 4
#define NAMES 12
#define PATHS (FOLDERS * NAMES)
#define CONTENTS 14
#define TREES 12
#define EMPTY 1

/* The content of each path, or 0 where there is no file. */
struct model_tree {
    int contents[PATHS];
};

/* For each path, how often it was reported as each kind of change. */
struct model_changes {
    int counts[PATHS][CHANGE_NONE];
};

static int64_t store_tree(struct database *database, const struct model_tree *tree)
{
    struct coverage coverage = {.shard = {0, 1}};
    string_list_add(&coverage.paths, SPAN(""));
    int64_t scan = scan_insert(
        database, &(struct scan_description){
                      .root = SPAN("/tree"), .coverage = &coverage, .options = "{}", .io = "pread"});
    struct store *store = store_open(database, scan, false);
    for (int path = 0; path < PATHS; path++) {
        const char directory[] = {(char)('a' + path / NAMES), '/'};
        const char name = (char)('a' + path % NAMES);
        struct record record = {
            .directory = span_of(directory, sizeof directory),
            .name = span_of(&name, 1),
            .size = (uint64_t)tree->contents[path] - EMPTY,
            .kind.parts = {"text/plain", "", "", "", "", "", "[]"},
            .properties = SPAN("{}"),
            .policies = SPAN(""),
            .digests.present = DIGEST_BIT(DIGEST_XXH3),
        };
        record.digests.values[DIGEST_XXH3][0] = (uint8_t)tree->contents[path];
        if (tree->contents[path]) {
            store_add(store, &record);
        }
    }
    store_commit(store, 0, &(struct scan_ending){0});
    store_close(store);
    coverage_free(&coverage);
    return scan;
}

static void count_match(void *self, const struct match *match)
{
    struct model_changes *changes = self;
    int folder = match->file->directory->path.data[0] - 'a';
    int name = match->file->state.name.data[0] - 'a';
    changes->counts[folder * NAMES + name][match->kind]++;
}

static void model_moves(struct model_tree *old, struct model_tree *new, bool by_name,
                        struct model_changes *changes)
{
    for (int to = 0; to < PATHS; to++) {
        for (int from = 0; from < PATHS && new->contents[to]; from++) {
            bool may_pair = by_name ? from % NAMES == to % NAMES : new->contents[to] != EMPTY;
            if (may_pair && old->contents[from] == new->contents[to]) {
                changes->counts[to][CHANGE_MOVED]++;
                old->contents[from] = 0;
                new->contents[to] = 0;
            }
        }
    }
}

static struct model_changes model(struct model_tree old, struct model_tree new)
{
    struct model_changes changes = {0};
    for (int path = 0; path < PATHS; path++) {
        if (old.contents[path] && new.contents[path]) {
            changes.counts[path][CHANGE_MODIFIED] = old.contents[path] != new.contents[path];
            old.contents[path] = 0;
            new.contents[path] = 0;
        }
    }
    model_moves(&old, &new, true, &changes);
    model_moves(&old, &new, false, &changes);
    for (int path = 0; path < PATHS; path++) {
        changes.counts[path][CHANGE_REMOVED] = old.contents[path] != 0;
        changes.counts[path][CHANGE_ADDED] = new.contents[path] != 0;
    }
    return changes;
}

/* Each tree has a database of its own, so that its states come in the order of its paths, as in the model. */
Test(matcher, copies_pair_as_in_a_model_in_any_number_of_parts)
{
    unsigned seed = 1;
    struct model_tree trees[TREES];
    struct database databases[TREES];
    struct buffer paths[TREES] = {0};
    for (int index = 0; index < TREES; index++) {
        for (int path = 0; path < PATHS; path++) {
            trees[index].contents[path] = rand_r(&seed) % 2 ? EMPTY + rand_r(&seed) % (CONTENTS - index) : 0;
        }
        buffer_printf(&paths[index], "%s-%d", scratch_path("tree"), index);
        cr_assert(database_open(&databases[index], buffer_string(&paths[index]), DATABASE_CREATE));
        cr_assert_eq(store_tree(&databases[index], &trees[index]), 1);
    }
    static const uint64_t part_sizes[] = {1, 7, FILES_IN_A_PART};
    for (int index = 1; index < TREES; index++) {
        struct model_changes expected = model(trees[index - 1], trees[index]);
        for (size_t size = 0; size < COUNT_OF(part_sizes); size++) {
            struct model_changes found = {0};
            struct side old;
            struct side new;
            side_open(&old, &databases[index - 1], 1);
            side_open(&new, &databases[index], 1);
            matcher_run(&(struct matcher){&old, &new, part_sizes[size], count_match, &found, 0});
            cr_expect_arr_eq(&found, &expected, sizeof found, "tree %d, part size %zu", index, size);
            side_free(&old);
            side_free(&new);
        }
    }
    for (int index = 0; index < TREES; index++) {
        cr_expect_not(databases[index].failed);
        database_close(&databases[index]);
        buffer_free(&paths[index]);
    }
}
