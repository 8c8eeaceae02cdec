/* Files are paired three times: by path, by content and name, and by content alone. Each time the old side's
 * keys go into a table, the new side is read against it, and both sides drop the files that were judged. */
#include "report/compare/diff/matcher.h"

#include "io/base/numbers.h"
#include "report/store/packed.h"

#include <stdlib.h>

#define NONE_LEFT (-1)

struct held_file {
    int64_t state;
    struct path_key sameness;
    uint32_t position;
    uint32_t next; /* files of one key form a ring, in their order; the table has the last */
};

struct matching {
    struct matcher *matcher;
    struct side *old;
    struct side *new;
    bool are_replicas;
    struct key_table last_by_key;
    struct held_file *held;
    uint32_t held_count;
    size_t held_capacity;
    struct map unlistable; /* the old scan's directories that the new one could not look into */
    int64_t directory;     /* the last for which these two were worked out: */
    size_t outermost;      /* as packed_outermost() gives it */
    bool is_under_unlistable;
};

static void report(struct matching *matching, enum change_kind kind, int64_t old, int64_t new,
                   const struct side_file *file)
{
    struct match match = {kind, old, new, file};
    matching->matcher->take(matching->matcher->self, &match);
}

/* Two files that were read, and are alike in this, have not changed. */
static struct path_key sameness_of(const struct file_facts *facts)
{
    struct path_key key = {.low = (uint64_t)facts->type * STATUS_COUNT + facts->status};
    return path_key_with(path_key_with(key, facts->mime), facts->content);
}

static void hold_old(void *self, const struct side_file *file)
{
    struct matching *matching = self;
    if (file->facts.type == ENTRY_DIRECTORY) {
        side_mark_judged(matching->old,
                         file->position); /* That it could not be listed then is no news now. */
        return;
    }
    if (matching->held_count == matching->held_capacity) {
        /* Many copies of one content all fall in one part. */
        matching->held_capacity *= 2;
        matching->held = must_reallocate(matching->held, matching->held_capacity * sizeof *matching->held);
    }
    uint32_t index = matching->held_count++;
    struct held_file *held = matching->held;
    held[index] =
        (struct held_file){file->state.id, sameness_of(&file->facts), (uint32_t)file->position, index};
    key_table_add(&matching->last_by_key, file->key, index);
    int64_t *last = key_table_find(&matching->last_by_key, file->key);
    if (!last) {
        database_fail_damaged(matching->old->database, "its files cannot be matched");
        return;
    }
    held[index].next = held[*last].next;
    held[*last].next = index;
    *last = index;
}

/* Takes the first old file that is left of the new file's key, and marks both. NULL if there is none. */
static const struct held_file *take_partner(struct matching *matching, const struct side_file *file)
{
    int64_t *last = key_table_find(&matching->last_by_key, file->key);
    if (!last || *last == NONE_LEFT) {
        return NULL;
    }
    struct held_file *held = matching->held;
    const struct held_file *first = &held[held[*last].next];
    if (first == &held[*last]) {
        *last = NONE_LEFT;
    } else {
        held[*last].next = first->next;
    }
    side_mark_judged(matching->old, first->position);
    side_mark_judged(matching->new, file->position);
    return first;
}

static void pair_files(struct matching *matching, bool (*set_key)(struct side_file *file),
                       void (*visit_new)(void *self, const struct side_file *file))
{
    uint64_t size = runs_size(&matching->old->runs);
    uint64_t parts = size / matching->matcher->files_in_a_part + 1;
    /* Keys spread evenly, so a part never strays by as much as this margin. */
    size_t most_keys = min_u64(size, size / parts + FILES_IN_A_PART / 16);
    matching->held_capacity = most_keys + 1;
    matching->held = must_reallocate(NULL, matching->held_capacity * sizeof *matching->held);
    for (uint64_t part = 0; part < parts; part++) {
        matching->held_count = 0;
        key_table_init(&matching->last_by_key, most_keys);
        struct side_pass pass = {set_key, part, parts, &matching->last_by_key, hold_old, matching};
        side_visit(matching->old, &pass);
        pass.visit = visit_new;
        side_visit(matching->new, &pass);
        key_table_free(&matching->last_by_key);
    }
    free(matching->held);
    side_drop_judged(matching->old);
    side_drop_judged(matching->new);
}

static bool set_path_key(struct side_file *file)
{
    file->key = path_key_with(file->directory->key, file->state.name);
    return true;
}

/* A container in error is as a directory that cannot be listed. */
static void note_if_unlistable(struct matching *matching, const struct side_file *file)
{
    bool may_be_container = matching->new->is_unpacked && file->facts.status == STATUS_ERROR;
    if (file->facts.type != ENTRY_DIRECTORY && !may_be_container) {
        return;
    }
    struct buffer path = {0};
    buffer_append(&path, buffer_span(&file->directory->path));
    if (!span_equals(file->state.name, SPAN("."))) {
        buffer_append(&path, file->state.name);
        buffer_add_byte(&path, '/');
    }
    if (directory_find(matching->old->database, buffer_span(&path))) {
        map_get(&matching->unlistable, buffer_span(&path));
    }
    buffer_free(&path);
}

static void judge_by_path(void *self, const struct side_file *file)
{
    struct matching *matching = self;
    const struct held_file *old = take_partner(matching, file);
    enum change_kind kind = CHANGE_NONE;
    if (facts_are_unread(&file->facts)) {
        kind = CHANGE_UNREADABLE;
        side_mark_judged(matching->new, file->position);
    } else if (old && !path_key_equals(old->sameness, sameness_of(&file->facts))) {
        struct file_facts before = side_facts(matching->old, side_state(matching->old, old->state));
        kind = change_between(&before, &file->facts, matching->are_replicas);
    }
    if (kind != CHANGE_NONE) {
        report(matching, kind, old ? old->state : 0, file->state.id, file);
    }
    if (kind != CHANGE_NONE || !old) {
        note_if_unlistable(matching, file);
    }
}

static bool lies_under(const struct map *paths, struct span directory)
{
    while (paths->count && directory.size && !map_find(paths, directory)) {
        directory = path_directory(span_first(directory, directory.size - 1));
    }
    return map_find(paths, directory);
}

/* An old file with no new one is gone only if the new scan would have found it. */
static void judge_if_unseen(void *self, const struct side_file *file)
{
    struct matching *matching = self;
    struct side *old = matching->old;
    struct span directory = buffer_span(&file->directory->path);
    if (matching->directory != file->directory->id) {
        matching->directory = file->directory->id;
        matching->outermost =
            old->is_unpacked ? packed_outermost(old->database, old->scan, matching->directory) : 0;
        matching->is_under_unlistable = lies_under(&matching->unlistable, directory);
    }
    bool is_covered = side_covers(matching->new, directory, matching->outermost, file->state.name);
    if (is_covered && matching->is_under_unlistable) {
        report(matching, CHANGE_UNREADABLE, file->state.id, 0, file);
        side_mark_judged(old, file->position);
    } else if (!is_covered || !matching->new->is_complete) {
        matching->matcher->uncovered++;
        side_mark_judged(old, file->position);
    }
}

static bool set_digest_key(struct side_file *file)
{
    if (file->facts.type == ENTRY_SYMLINK || file->facts.content.size != XXH3_SIZE) {
        return false;
    }
    file->key = path_key_with((struct path_key){0}, file->facts.content);
    return true;
}

static bool set_content_and_name_key(struct side_file *file)
{
    if (!set_digest_key(file)) {
        return false;
    }
    file->key = path_key_with(file->key, file->state.name);
    return true;
}

/* All empty files are alike, so only the name can tell that one has moved. */
static bool set_content_key(struct side_file *file)
{
    return file->facts.size > 0 && set_digest_key(file);
}

static void judge_if_moved(void *self, const struct side_file *file)
{
    const struct held_file *old = take_partner(self, file);
    if (old) {
        report(self, CHANGE_MOVED, old->state, file->state.id, file);
    }
}

static void pair_moves(struct matching *matching, bool (*set_key)(struct side_file *file))
{
    if (matching->old->runs.count && matching->new->runs.count) {
        pair_files(matching, set_key, judge_if_moved);
    }
}

static void report_removed(void *self, const struct side_file *file)
{
    report(self, CHANGE_REMOVED, file->state.id, 0, file);
}

static void report_added(void *self, const struct side_file *file)
{
    report(self, CHANGE_ADDED, 0, file->state.id, file);
}

void matcher_run(struct matcher *matcher)
{
    struct side *old = matcher->old;
    struct side *new = matcher->new;
    struct matching matching = {
        .matcher = matcher,
        .old = old,
        .new = new,
        .are_replicas = !span_equals(buffer_span(&old->root), buffer_span(&new->root)),
    };
    if (old->database == new->database) {
        sides_drop_shared(old, new);
    }
    if (runs_size(&old->runs) > UINT32_MAX) {
        database_fail(old->database, "scans of more than %s files cannot be compared", GROUPED(UINT32_MAX));
        return;
    }
    pair_files(&matching, set_path_key, judge_by_path);
    if (!side_is_whole(new) || matching.unlistable.count || (old->is_unpacked && !new->is_unpacked)) {
        side_visit(old, &(struct side_pass){.visit = judge_if_unseen, .self = &matching});
        side_drop_judged(old);
    }
    map_clear(&matching.unlistable);
    pair_moves(&matching, set_content_and_name_key);
    pair_moves(&matching, set_content_key);
    side_visit(old, &(struct side_pass){.visit = report_removed, .self = &matching});
    side_visit(new, &(struct side_pass){.visit = report_added, .self = &matching});
}
