#include "report/export/html/comparison.h"

#include "report/store/directories.h"
#include "report/store/packed.h"
#include "report/store/scans.h"

#include <stdlib.h>

#define STATE_BITS 40
#define NAME_BITS 24

enum {
    OLD,
    NEW,
    SIDES
};

struct run {
    int64_t first;
    int64_t last;
};

/* A file at a path that the other scan lacks: it has moved, or was removed or added. */
struct stray {
    uint64_t content;
    uint64_t name : NAME_BITS;   /* a hash, which decides no count, but only which copies pair */
    uint64_t state : STATE_BITS; /* 0 once it is paired */
};

/* The directory of the last old file that the new scan lacked. */
struct place {
    int64_t id;
    struct buffer path;
    size_t outermost; /* as packed_outermost() gives it */
    bool is_unlistable;
};

struct comparison {
    struct database *database;
    struct changes *changes;
    struct side scans[SIDES]; /* for what they cover; no file is loaded into them */
    struct place place;
    struct map unlistable;
    struct buffer runs[SIDES];
    struct buffer strays[SIDES];
    sqlite3_stmt *rows[SIDES];
};

static void open_scan(struct comparison *comparison, size_t side, int64_t scan)
{
    side_open(&comparison->scans[side], comparison->database, scan);
    sqlite3_stmt *row = DATABASE_QUERY(comparison->database,
                                       "SELECT first, last FROM member WHERE scan = ?1 ORDER BY first", scan);
    while (database_step(comparison->database, row)) {
        struct run run = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1)};
        buffer_append(&comparison->runs[side], span_of(&run, sizeof run));
    }
}

static int by_run(const void *key, const void *item)
{
    const struct run *run = item;
    return (*(const int64_t *)key > run->last) - (*(const int64_t *)key < run->first);
}

static bool runs_hold(const struct buffer *runs, int64_t state)
{
    return runs->size &&
           bsearch(&state, runs->data, runs->size / sizeof(struct run), sizeof(struct run), by_run);
}

/* These are news for as long as they last, even if both scans share the state. A container in error is as a
 * directory that cannot be listed. */
static void find_unreadable(struct comparison *comparison)
{
    const struct side *new = &comparison->scans[NEW];
    sqlite3_stmt *row = DATABASE_QUERY(
        comparison->database,
        "SELECT s.id, s.xxh3 IS NULL AND s.type != ?3, s.type = ?4, "
        "iif(s.name = x'2e', '', d.path || s.name || '/') FROM member m "
        "CROSS JOIN state s ON s.id BETWEEN m.first AND m.last CROSS JOIN directory d ON d.id = s.directory "
        "WHERE m.scan = ?1 AND s.status = ?2",
        new->scan, STATUS_ERROR, ENTRY_SYMLINK, ENTRY_DIRECTORY);
    while (database_step(comparison->database, row)) {
        if (sqlite3_column_int(row, 1)) {
            capped_list_add(&comparison->changes->lists[CHANGE_UNREADABLE],
                            (struct listed){sqlite3_column_int64(row, 0), 0});
        }
        struct span path = column_bytes(row, 3);
        if (sqlite3_column_int(row, 2) || (new->is_unpacked &&directory_find(comparison->database, path))) {
            map_get(&comparison->unlistable, path);
        }
    }
}

/* They last until the next call for that side. */
static struct file_facts load_facts(struct comparison *comparison, size_t side, int64_t state)
{
    struct database *database = comparison->database;
    sqlite3_stmt *row =
        database_own_statement(database, &comparison->rows[side],
                               "SELECT type, status, size, modified, iif(type = ?2, (SELECT json FROM "
                               "document WHERE id = properties), xxh3), "
                               "(SELECT mime FROM kind WHERE id = kind) FROM state WHERE id = ?1");
    sqlite3_bind_int64(row, 1, state);
    sqlite3_bind_int(row, 2, ENTRY_SYMLINK);
    database_step(database, row);
    return (struct file_facts){column_below(database, row, 0, ENTRY_TYPE_COUNT),
                               column_below(database, row, 1, STATUS_COUNT),
                               column_unsigned(row, 2),
                               sqlite3_column_int64(row, 3),
                               column_bytes(row, 4),
                               column_bytes(row, 5)};
}

static void add_unpaired(struct comparison *comparison, size_t side, int64_t state)
{
    capped_list_add(&comparison->changes->lists[side == OLD ? CHANGE_REMOVED : CHANGE_ADDED],
                    (struct listed){state, 0});
}

static void add_stray(struct comparison *comparison, size_t side, int64_t state,
                      const struct file_facts *facts, struct span name)
{
    if (facts->type == ENTRY_SYMLINK || facts->content.size != XXH3_SIZE) {
        add_unpaired(comparison, side, state);
        return;
    }
    /* All empty files are alike, so only the name can tell that one has moved. */
    struct path_key by_name = path_key_with((struct path_key){0}, name);
    struct stray stray = {facts->size ? load_le64(facts->content.data) : by_name.low,
                          by_name.high & ((1U << NAME_BITS) - 1),
                          (uint64_t)state & ((1ULL << STATE_BITS) - 1)};
    buffer_append(&comparison->strays[side], span_of(&stray, sizeof stray));
}

static void enter_directory(struct comparison *comparison, int64_t id)
{
    struct place *place = &comparison->place;
    if (place->id == id) {
        return;
    }
    sqlite3_stmt *row = DATABASE_QUERY(comparison->database, "SELECT path FROM directory WHERE id = ?1", id);
    database_step(comparison->database, row);
    struct span path = column_bytes(row, 0);
    place->id = id;
    place->path.size = 0;
    buffer_append(&place->path, path);
    while (comparison->unlistable.count && path.size && !map_find(&comparison->unlistable, path)) {
        path = path_directory(span_first(path, path.size - 1));
    }
    place->is_unlistable = map_find(&comparison->unlistable, path);
    const struct side *old = &comparison->scans[OLD];
    place->outermost = old->is_unpacked ? packed_outermost(comparison->database, old->scan, id) : 0;
}

/* An old file with no new one is gone only if the new scan would have found it. */
static void settle_old(struct comparison *comparison, int64_t state, int64_t directory, struct span name)
{
    struct file_facts facts = load_facts(comparison, OLD, state);
    if (facts.type == ENTRY_DIRECTORY) {
        return;
    }
    enter_directory(comparison, directory);
    const struct place *place = &comparison->place;
    bool is_covered = side_covers(&comparison->scans[NEW], buffer_span(&place->path), place->outermost, name);
    if (is_covered && place->is_unlistable) {
        capped_list_add(&comparison->changes->lists[CHANGE_UNREADABLE], (struct listed){state, state});
    } else if (is_covered && comparison->scans[NEW].is_complete) {
        add_stray(comparison, OLD, state, &facts, name);
    } else {
        comparison->changes->uncovered++;
    }
}

/* Judges one path. A state is 0 where that scan lacks the path, or shares it with the other. */
static void settle(struct comparison *comparison, const int64_t states[SIDES], int64_t directory,
                   struct span name)
{
    if (!states[NEW]) {
        if (states[OLD]) {
            settle_old(comparison, states[OLD], directory, name);
        }
        return;
    }
    struct file_facts new = load_facts(comparison, NEW, states[NEW]);
    struct file_facts old = states[OLD] ? load_facts(comparison, OLD, states[OLD]) : new;
    enum change_kind kind = change_between(&old, &new, false);
    if (kind == CHANGE_UNREADABLE) {
        return;
    }
    if (!states[OLD] || old.type == ENTRY_DIRECTORY) {
        add_stray(comparison, NEW, states[NEW], &new, name);
    } else if (kind != CHANGE_NONE) {
        capped_list_add(&comparison->changes->lists[kind], (struct listed){states[NEW], states[OLD]});
    }
}

/* The index brings the states of a path together, so none need be held. */
static void match_by_path(struct comparison *comparison)
{
    sqlite3_stmt *row = database_statement(comparison->database,
                                           "SELECT id, directory, name FROM state ORDER BY directory, name");
    int64_t states[SIDES] = {0};
    int64_t directory = 0;
    struct buffer name = {0};
    while (database_step(comparison->database, row)) {
        int64_t state = sqlite3_column_int64(row, 0);
        bool is_new = runs_hold(&comparison->runs[NEW], state);
        if (is_new == runs_hold(&comparison->runs[OLD], state)) {
            continue;
        }
        if (directory != sqlite3_column_int64(row, 1) ||
            !span_equals(buffer_span(&name), column_bytes(row, 2))) {
            settle(comparison, states, directory, buffer_span(&name));
            memset(states, 0, sizeof states);
            directory = sqlite3_column_int64(row, 1);
            name.size = 0;
            buffer_append(&name, column_bytes(row, 2));
        }
        states[is_new] = state;
    }
    settle(comparison, states, directory, buffer_span(&name));
    buffer_free(&name);
}

static int by_content(const void *left_item, const void *right_item)
{
    const struct stray *left = left_item;
    const struct stray *right = right_item;
    return (left->content > right->content) - (left->content < right->content);
}

static int by_content_and_name(const void *left, const void *right)
{
    int order = by_content(left, right);
    return order ? order : (int)((const struct stray *)left)->name - (int)((const struct stray *)right)->name;
}

static void pair_moves(struct comparison *comparison, int (*compare)(const void *, const void *))
{
    struct stray *old = (struct stray *)comparison->strays[OLD].data;
    struct stray *new = (struct stray *)comparison->strays[NEW].data;
    const struct stray *old_end = old + comparison->strays[OLD].size / sizeof *old;
    const struct stray *new_end = new + comparison->strays[NEW].size / sizeof *new;
    while (old < old_end && new < new_end) {
        int order = !old->state ? -1 : !new->state ? 1 : compare(old, new);
        if (order == 0) {
            capped_list_add(&comparison->changes->lists[CHANGE_MOVED],
                            (struct listed){(int64_t) new->state, (int64_t)old->state});
            old->state = 0;
            new->state = 0;
        }
        old += order <= 0;
        new += order >= 0;
    }
}

static void settle_strays(struct comparison *comparison)
{
    if (comparison->strays[OLD].size && comparison->strays[NEW].size) {
        for (size_t side = OLD; side < SIDES; side++) {
            qsort(comparison->strays[side].data, comparison->strays[side].size / sizeof(struct stray),
                  sizeof(struct stray), by_content_and_name);
        }
        pair_moves(comparison, by_content_and_name);
        pair_moves(comparison, by_content);
    }
    for (size_t side = OLD; side < SIDES; side++) {
        const struct stray *strays = (const struct stray *)comparison->strays[side].data;
        for (size_t index = 0; index < comparison->strays[side].size / sizeof *strays; index++) {
            if (strays[index].state) {
                add_unpaired(comparison, side, (int64_t)strays[index].state);
            }
        }
    }
}

void changes_find(struct changes *changes, struct database *database, int64_t old_scan, int64_t new_scan)
{
    struct comparison comparison = {.database = database, .changes = changes};
    open_scan(&comparison, OLD, old_scan);
    open_scan(&comparison, NEW, new_scan);
    if (scan_tally(database, new_scan).files[STATUS_ERROR]) {
        find_unreadable(&comparison);
    }
    match_by_path(&comparison);
    settle_strays(&comparison);
    for (size_t side = OLD; side < SIDES; side++) {
        side_free(&comparison.scans[side]);
        buffer_free(&comparison.runs[side]);
        buffer_free(&comparison.strays[side]);
        sqlite3_finalize(comparison.rows[side]);
    }
    map_clear(&comparison.unlistable);
    buffer_free(&comparison.place.path);
}
