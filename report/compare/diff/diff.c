#include "report/compare/diff/diff.h"

#include "report/compare/diff/matcher.h"

/* Those before MATCH_FILES give the order. */
enum match_column {
    MATCH_KIND,
    MATCH_DIRECTORY,
    MATCH_NAME,
    MATCH_FILES, /* the old kept_file, the new one, and for a move the old path */
    MATCH_COLUMNS
};

/* Enough of a state for most changes, so that it need not be looked up again in the order of the paths. */
struct kept_file {
    int64_t state; /* 0 if there is none */
    int64_t kind;
    uint64_t size;
    int64_t modified;
    uint32_t status;
    uint32_t digests; /* DIGEST_BITs */
    uint8_t xxh3[XXH3_SIZE];
};

static void keep_file(struct buffer *files, const struct brief_state *state)
{
    struct kept_file file = {0};
    if (state) {
        file =
            (struct kept_file){state->id, state->kind, state->size, state->modified, state->status, 0, {0}};
    }
    if (state && state->type != ENTRY_SYMLINK && state->content.size == XXH3_SIZE) {
        file.digests = DIGEST_BIT(DIGEST_XXH3);
        memcpy(file.xxh3, state->content.data, XXH3_SIZE);
    }
    buffer_append(files, span_of(&file, sizeof file));
}

static void keep_match(void *self, const struct match *match)
{
    struct diff *diff = self;
    const struct brief_state *old = &match->file->state;
    const struct brief_state *new = NULL;
    if (match->new) {
        old = match->old ? side_state(&diff->old, match->old) : NULL;
        new = &match->file->state;
    }
    diff->files.size = 0;
    keep_file(&diff->files, old);
    keep_file(&diff->files, new);
    if (old && match->kind == CHANGE_MOVED) {
        buffer_append(&diff->files,
                      buffer_span(&directory_cache_get(diff->old.directories, old->directory)->path));
        buffer_append(&diff->files, old->name);
    }
    const struct scratch_value values[MATCH_COLUMNS] = {
        [MATCH_KIND] = scratch_number(match->kind),
        [MATCH_DIRECTORY] = scratch_bytes(buffer_span(&match->file->directory->path)),
        [MATCH_NAME] = scratch_bytes(match->file->state.name),
        [MATCH_FILES] = scratch_bytes(buffer_span(&diff->files)),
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
    diff->matches = scratch_table(&diff->scratch, "change", MATCH_COLUMNS, MATCH_FILES);
    struct matcher matcher = {&diff->old, &diff->new, FILES_IN_A_PART, keep_match, diff, 0};
    if (check_databases(diff)) {
        matcher_run(&matcher);
    }
    diff->uncovered = matcher.uncovered;
    return check_databases(diff);
}

static const struct record *record_of(struct side *side, struct loader *loader, enum change_kind kind,
                                      const struct kept_file *file, struct span directory, struct span name)
{
    if (!file->state) {
        return NULL;
    }
    if (kind == CHANGE_VERDICT || kind == CHANGE_UNREADABLE) {
        return loader_get(loader, file->state);
    }
    loader->record = (struct record){
        .directory = directory,
        .name = name,
        .size = file->size,
        .modified = file->modified,
        .status = (enum status)file->status,
        .kind = *side_kind(side, file->kind),
        .digests.present = file->digests,
    };
    memcpy(loader->record.digests.values[DIGEST_XXH3], file->xxh3, XXH3_SIZE);
    return &loader->record;
}

bool diff_next(struct diff *diff, struct change *change)
{
    struct scratch_value values[MATCH_COLUMNS];
    if (!scratch_next(&diff->matches, values)) {
        check_databases(diff);
        return false;
    }
    struct kept_file files[2];
    memcpy(files, values[MATCH_FILES].bytes.data, sizeof files);
    struct span directory = values[MATCH_DIRECTORY].bytes;
    struct span name = values[MATCH_NAME].bytes;
    change->kind = (enum change_kind)values[MATCH_KIND].number;
    change->new = record_of(&diff->new, &diff->new_loader, change->kind, &files[1], directory, name);
    if (change->kind == CHANGE_MOVED) {
        struct span path = span_from(values[MATCH_FILES].bytes, sizeof files);
        directory = path_directory(path);
        name = span_from(path, directory.size);
    }
    change->old = record_of(&diff->old, &diff->old_loader, change->kind, &files[0], directory, name);
    return check_databases(diff);
}

void diff_free(struct diff *diff)
{
    loader_free(&diff->old_loader);
    loader_free(&diff->new_loader);
    side_free(&diff->old);
    side_free(&diff->new);
    buffer_free(&diff->files);
    database_close(&diff->scratch);
}
