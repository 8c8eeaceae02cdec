#include "report/compare/diff/diff.h"

#include "report/compare/diff/matcher.h"

/* Those before MATCH_OLD give the order. */
enum match_column {
    MATCH_KIND,
    MATCH_DIRECTORY,
    MATCH_NAME,
    MATCH_OLD,
    MATCH_NEW,
    MATCH_COLUMNS
};

static void keep_match(void *self, const struct match *match)
{
    struct diff *diff = self;
    const struct scratch_value values[MATCH_COLUMNS] = {
        [MATCH_KIND] = scratch_number(match->kind), [MATCH_DIRECTORY] = scratch_bytes(match->directory),
        [MATCH_NAME] = scratch_bytes(match->name),  [MATCH_OLD] = scratch_number(match->old),
        [MATCH_NEW] = scratch_number(match->new),
    };
    scratch_add(&diff->matches, values);
    diff->count++;
}

/* The temporary database's failure becomes the new scan's. */
static bool check_databases(struct diff *diff)
{
    if (diff->scratch.failed) {
        database_fail(diff->new.database, "%s", buffer_string(&diff->scratch.error));
    }
    return !diff->old.database->failed && !diff->new.database->failed;
}

bool diff_compare(struct diff *diff, struct database *old, int64_t old_scan, struct database *new,
                  int64_t new_scan)
{
    *diff = (struct diff){0};
    side_open(&diff->old, old, old_scan);
    side_open(&diff->new, new, new_scan);
    loader_init(&diff->old_loader, old);
    loader_init(&diff->new_loader, new);
    scratch_open(&diff->scratch, "the temporary file for its changes");
    diff->matches = scratch_table(&diff->scratch, "change", MATCH_COLUMNS, MATCH_OLD);
    struct matcher matcher = {&diff->old, &diff->new, FILES_IN_A_PART, keep_match, diff, 0};
    if (check_databases(diff)) {
        matcher_run(&matcher);
    }
    diff->uncovered = matcher.uncovered;
    return check_databases(diff);
}

static const struct record *load(struct side *side, struct loader *loader, enum change_kind kind,
                                 int64_t state)
{
    if (!state) {
        return NULL;
    }
    if (kind == CHANGE_VERDICT || kind == CHANGE_UNREADABLE) {
        return loader_get(loader, state);
    }
    side_brief_record(side, state, &loader->record);
    return &loader->record;
}

bool diff_next(struct diff *diff, struct change *change)
{
    struct scratch_value values[MATCH_COLUMNS];
    bool has_row = scratch_next(&diff->matches, values);
    if (has_row) {
        change->kind = (enum change_kind)values[MATCH_KIND].number;
        change->old = load(&diff->old, &diff->old_loader, change->kind, values[MATCH_OLD].number);
        change->new = load(&diff->new, &diff->new_loader, change->kind, values[MATCH_NEW].number);
    }
    return check_databases(diff) && has_row;
}

void diff_free(struct diff *diff)
{
    loader_free(&diff->old_loader);
    loader_free(&diff->new_loader);
    side_free(&diff->old);
    side_free(&diff->new);
    database_close(&diff->scratch);
}
