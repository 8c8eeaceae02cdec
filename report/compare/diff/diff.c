#include "report/compare/diff/diff.h"

#include "io/os/clock.h"
#include "report/store/stored.h"

#include <stdlib.h>

/* So many old files are held at a time; more take several passes. */
#define FILES_IN_A_PART 1100000

struct matching {
    struct diff *diff;
    struct key_table old_by_path;
    struct loader old_loader;
    struct loader new_loader;
    bool are_replicas;
    struct buffer paired; /* this part's changes that have an old file, whose index is about to shift */
    size_t next_paired;
    size_t next_old;
};

const char *change_name(enum change_kind kind)
{
    static const char *const names[] = {"corrupted", "unreadable", "removed", "modified",
                                        "verdict",   "moved",      "added",   "unchanged"};
    return names[kind];
}

struct file_facts facts_of_record(const struct record *record)
{
    struct span content =
        record->type == ENTRY_SYMLINK ? record->properties : digest_value(&record->digests, DIGEST_XXH3);
    return (struct file_facts){record->type,     record->status, record->size,
                               record->modified, content,        span_of_string(record->kind.mime)};
}

static bool is_unread(const struct file_facts *facts)
{
    return facts->status == STATUS_ERROR && facts->content.size == 0;
}

enum change_kind change_between(const struct file_facts *old, const struct file_facts *new, bool are_replicas)
{
    int64_t unit = are_replicas ? NANOSECONDS : 1;
    bool looks_the_same =
        old->type == new->type && old->size == new->size && old->modified / unit == new->modified / unit;
    if (is_unread(new)) {
        return CHANGE_UNREADABLE;
    }
    if (is_unread(old)) {
        return looks_the_same || old->modified == 0 ? CHANGE_VERDICT : CHANGE_MODIFIED;
    }
    if (old->type != new->type || !span_equals(old->content, new->content)) {
        return looks_the_same && new->type == ENTRY_FILE ? CHANGE_CORRUPTED : CHANGE_MODIFIED;
    }
    /* A crash or a timeout leaves no type, which is no change of type. */
    return old->status != new->status || (old->status != STATUS_ERROR && !span_equals(old->mime, new->mime))
               ? CHANGE_VERDICT
               : CHANGE_NONE;
}

static struct file_facts facts_of(const struct side *side, const struct diff_file *file,
                                  struct loader *loader)
{
    const struct record *link = file->type == ENTRY_SYMLINK ? loader_get(loader, file->state) : NULL;
    if (link) {
        return facts_of_record(link);
    }
    return (struct file_facts){file->type,
                               file->status,
                               file->size,
                               file->modified,
                               span_of(file->xxh3, file->has_digest ? XXH3_SIZE : 0),
                               span_of_string(side_kind(side, file)->mime)};
}

static void add_change(struct buffer *changes, struct change change)
{
    buffer_append(changes, span_of(&change, sizeof change));
}

static void index_old(void *self, struct path_key key)
{
    struct matching *matching = self;
    struct side *old = &matching->diff->old;
    if (old->files[old->file_count - 1].type == ENTRY_DIRECTORY) {
        side_drop_last(old); /* That it could not be listed then is no news now. */
    } else {
        key_table_add(&matching->old_by_path, key, (int64_t)old->file_count - 1);
    }
}

static void match_new(void *self, struct path_key key)
{
    struct matching *matching = self;
    struct diff *diff = matching->diff;
    const int64_t *found = key_table_find(&matching->old_by_path, key);
    uint32_t index = (uint32_t)diff->new.file_count - 1;
    struct diff_file *new = &diff->new.files[index];
    struct file_facts new_facts = facts_of(&diff->new, new, &matching->new_loader);
    new->is_paired = found || is_unread(&new_facts);
    if (!found) {
        if (new->is_paired) {
            add_change(&diff->changes, (struct change){CHANGE_UNREADABLE, NO_FILE, index});
        }
        return;
    }
    struct diff_file *old = &diff->old.files[*found];
    struct file_facts old_facts = facts_of(&diff->old, old, &matching->old_loader);
    enum change_kind kind = change_between(&old_facts, &new_facts, matching->are_replicas);
    old->is_paired = true;
    if (kind == CHANGE_NONE) {
        side_drop_last(&diff->new);
    } else {
        add_change(&matching->paired, (struct change){kind, (uint32_t)*found, index});
    }
}

static int by_old(const void *left, const void *right)
{
    uint32_t left_old = ((const struct change *)left)->old;
    uint32_t right_old = ((const struct change *)right)->old;
    return (left_old > right_old) - (left_old < right_old);
}

/* Keeps the old files that changed or are unmatched. */
static bool keeps_old(void *self, const struct diff_file *file, size_t new_index)
{
    struct matching *matching = self;
    const struct change *paired = (const struct change *)matching->paired.data;
    size_t index = matching->next_old++;
    if (matching->next_paired < matching->paired.size / sizeof *paired &&
        paired[matching->next_paired].old == index) {
        struct change change = paired[matching->next_paired++];
        change.old = (uint32_t)new_index;
        add_change(&matching->diff->changes, change);
        return true;
    }
    return !file->is_paired;
}

static void match_by_path(struct diff *diff)
{
    struct matching matching = {.diff = diff,
                                .are_replicas =
                                    !span_equals(buffer_span(&diff->old.root), buffer_span(&diff->new.root))};
    loader_init(&matching.old_loader, diff->old.database);
    loader_init(&matching.new_loader, diff->new.database);
    uint64_t size = side_size(&diff->old);
    uint64_t parts = size / FILES_IN_A_PART + 1;
    for (uint64_t part = 0; part < parts; part++) {
        size_t first = diff->old.file_count;
        /* Keys spread evenly, so a part of a million never strays by as much as this margin. */
        key_table_init(&matching.old_by_path, parts == 1 ? size : size / parts + FILES_IN_A_PART / 16);
        side_load(&diff->old, part, parts, &matching.old_by_path, index_old, &matching);
        side_load(&diff->new, part, parts, &matching.old_by_path, match_new, &matching);
        key_table_free(&matching.old_by_path);
        if (matching.paired.size) {
            qsort(matching.paired.data, matching.paired.size / sizeof(struct change), sizeof(struct change),
                  by_old);
        }
        matching.next_old = first;
        matching.next_paired = 0;
        side_filter(&diff->old, first, keeps_old, &matching);
        matching.paired.size = 0;
    }
    buffer_free(&matching.paired);
    loader_free(&matching.old_loader);
    loader_free(&matching.new_loader);
}

/* A container in error is as a directory that cannot be listed. */
static void collect_unlistable(const struct side *side, struct map *paths)
{
    struct buffer path = {0};
    for (const struct diff_file *file = side->files; file < side->files + side->file_count; file++) {
        if (file->type == ENTRY_DIRECTORY || (side->is_unpacked && file->status == STATUS_ERROR)) {
            path.size = 0;
            buffer_append(&path, side_directory(side, file));
            buffer_append(&path, side_name(side, file));
            buffer_add_byte(&path, '/');
            map_get(paths, span_equals(buffer_span(&path), SPAN("./")) ? SPAN("") : buffer_span(&path));
        }
    }
    buffer_free(&path);
}

static bool lies_under(const struct map *paths, struct span directory)
{
    while (paths->count && directory.size && !map_find(paths, directory)) {
        directory = path_directory(span_first(directory, directory.size - 1));
    }
    return map_find(paths, directory);
}

/* An old file with no new one is removed only if the new scan would have found it. */
static void settle_unseen(struct diff *diff)
{
    struct map unlistable = {0};
    collect_unlistable(&diff->new, &unlistable);
    for (uint32_t index = 0; index < diff->old.file_count; index++) {
        struct diff_file *file = &diff->old.files[index];
        struct span directory = side_directory(&diff->old, file);
        if (file->is_paired) {
            continue;
        }
        bool is_covered = side_would_hold(&diff->new, &diff->old, file);
        if (is_covered && lies_under(&unlistable, directory)) {
            add_change(&diff->changes, (struct change){CHANGE_UNREADABLE, index, NO_FILE});
            file->is_paired = true;
        } else if (!is_covered || !diff->new.is_complete) {
            diff->uncovered++;
            file->is_paired = true;
        }
    }
    map_clear(&unlistable);
}

static bool can_move(const struct diff_file *file, bool by_name)
{
    /* All empty files are alike, so only the name can tell that one has moved. */
    return !file->is_paired && file->has_digest && (by_name || file->size > 0);
}

static struct path_key content_key(const struct side *side, const struct diff_file *file, bool by_name)
{
    struct path_key key = {load_le64(file->xxh3), load_le64(file->xxh3 + sizeof key.low)};
    return by_name ? path_key_with(key, side_name(side, file)) : key;
}

/* Files of the same content are chained, so that each of several copies finds its own partner. */
static void pair_moves(struct diff *diff, bool by_name)
{
    size_t count = 0;
    for (size_t index = 0; index < diff->old.file_count; index++) {
        count += can_move(&diff->old.files[index], by_name);
    }
    struct key_table first_by_content;
    key_table_init(&first_by_content, count);
    uint32_t *next = must_allocate(diff->old.file_count * sizeof *next);
    for (uint32_t index = (uint32_t)diff->old.file_count; index--;) {
        if (can_move(&diff->old.files[index], by_name)) {
            struct path_key key = content_key(&diff->old, &diff->old.files[index], by_name);
            key_table_add(&first_by_content, key, NO_FILE);
            int64_t *first = key_table_find(&first_by_content, key);
            next[index] = (uint32_t)*first;
            *first = index;
        }
    }
    for (uint32_t index = 0; index < diff->new.file_count &&count; index++) {
        struct diff_file *file = &diff->new.files[index];
        int64_t *first = can_move(file, by_name)
                             ? key_table_find(&first_by_content, content_key(&diff->new, file, by_name))
                             : NULL;
        if (first && *first != NO_FILE) {
            add_change(&diff->changes, (struct change){CHANGE_MOVED, (uint32_t)*first, index});
            file->is_paired = true;
            diff->old.files[*first].is_paired = true;
            *first = next[*first];
        }
    }
    free(next);
    key_table_free(&first_by_content);
}

static int by_kind_and_path(const void *left_item, const void *right_item, void *argument)
{
    const struct change *pair[] = {left_item, right_item};
    if (pair[0]->kind != pair[1]->kind) {
        return (int)pair[0]->kind - (int)pair[1]->kind;
    }
    const struct side *sides[2];
    const struct diff_file *files[] = {change_file(argument, pair[0], &sides[0]),
                                       change_file(argument, pair[1], &sides[1])};
    bool shares_directory = sides[0] == sides[1] && files[0]->directory == files[1]->directory;
    int order = shares_directory
                    ? 0
                    : span_compare(side_directory(sides[0], files[0]), side_directory(sides[1], files[1]));
    return order ? order : span_compare(side_name(sides[0], files[0]), side_name(sides[1], files[1]));
}

void diff_compare(struct diff *diff)
{
    if (diff->old.database == diff->new.database) {
        sides_drop_shared(&diff->old, &diff->new);
    }
    match_by_path(diff);
    settle_unseen(diff);
    pair_moves(diff, true);
    pair_moves(diff, false);
    for (uint32_t index = 0; index < diff->old.file_count; index++) {
        if (!diff->old.files[index].is_paired) {
            add_change(&diff->changes, (struct change){CHANGE_REMOVED, index, NO_FILE});
        }
    }
    for (uint32_t index = 0; index < diff->new.file_count; index++) {
        if (!diff->new.files[index].is_paired) {
            add_change(&diff->changes, (struct change){CHANGE_ADDED, NO_FILE, index});
        }
    }
    struct change *changes = (struct change *)diff->changes.data;
    size_t count = diff->changes.size / sizeof *changes;
    if (count) {
        qsort_r(changes, count, sizeof *changes, by_kind_and_path, diff);
    }
    for (size_t index = 0; index < count; index++) {
        diff->counts[changes[index].kind]++;
    }
}

void diff_free(struct diff *diff)
{
    side_free(&diff->old);
    side_free(&diff->new);
    buffer_free(&diff->changes);
}
