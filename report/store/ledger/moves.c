#include "report/store/ledger/moves.h"

#include <stdlib.h>

/* A content by which a missing file would be known: that of its last read, or its baseline. */
struct wanted_content {
    uint64_t key;
    int64_t seen;
    int64_t state;       /* of the file's entry */
    size_t next_untaken; /* as a distance from this one, where a search starts here */
};

/* One pass over the new files. Copies find their own partners, as equal names are tried first. */
struct move_search {
    struct occasion *occasion;
    bool is_by_name;
    bool takes_earlier_removals;
    unsigned digests; /* the DIGEST_BITs that the keys were made from */
    int64_t first_seen;
    struct buffer wanted;
};

/* Returns false if the content can tell no file from another. All empty files are alike but for their names.
 */
static bool key_of(const struct move_search *search, const struct content *content, enum digest_kind kind,
                   struct path_key name, uint64_t *key)
{
    struct span digest = digest_value(&content->digests, kind);
    *key = path_key_with(search->is_by_name ? name : (struct path_key){0}, digest).low;
    return digest.size && (search->is_by_name || content->size != 0);
}

static void want(struct move_search *search, const struct ledger_entry *entry, const struct content *content,
                 struct path_key name)
{
    if (!content->digests.present) {
        return;
    }
    enum digest_kind kind = (enum digest_kind)__builtin_ctz(content->digests.present);
    struct wanted_content wanted = {.seen = entry->seen, .state = entry->state};
    if (key_of(search, content, kind, name, &wanted.key)) {
        buffer_append(&search->wanted, span_of(&wanted, sizeof wanted));
        search->digests |= DIGEST_BIT(kind);
        search->first_seen = entry->seen < search->first_seen ? entry->seen : search->first_seen;
    }
}

static void want_missing(void *self, struct ledger_entry *entry)
{
    struct move_search *search = self;
    bool was_removed = entry->alarms & ALARM_BIT(EVENT_REMOVED);
    if (!entry->baseline || was_removed != search->takes_earlier_removals) {
        return;
    }
    struct content content;
    content_load(search->occasion->database, entry->state, &content);
    struct path_key name = content.name;
    want(search, entry, &content, name);
    if (entry->alarms & ALARMS_OF_DAMAGE) {
        content_load(search->occasion->database, entry->baseline, &content);
        want(search, entry, &content, name);
    }
}

static int by_key_and_age(const void *left_item, const void *right_item)
{
    const struct wanted_content *left = left_item;
    const struct wanted_content *right = right_item;
    if (left->key != right->key) {
        return left->key < right->key ? -1 : 1;
    }
    if (left->seen != right->seen) {
        return left->seen > right->seen ? -1 : 1;
    }
    return (left->state > right->state) - (left->state < right->state);
}

/* Gives the missing file of that key that was seen last before the occasion `added`. */
static bool find_partner(struct move_search *search, uint64_t key, int64_t added,
                         struct ledger_entry *partner)
{
    struct wanted_content *wanted = (struct wanted_content *)search->wanted.data;
    size_t count = search->wanted.size / sizeof *wanted;
    size_t first = 0;
    for (size_t end = count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (wanted[middle].key < key || (wanted[middle].key == key && wanted[middle].seen >= added)) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    for (; first < count && first + wanted[first].next_untaken < count; wanted[first].next_untaken++) {
        const struct wanted_content *next = &wanted[first + wanted[first].next_untaken];
        if (next->key != key) {
            return false;
        }
        /* One that has moved has no entry at its old state. */
        if (entries_get(&search->occasion->entries, next->state, partner)) {
            return true;
        }
    }
    return false;
}

static bool move(struct occasion *occasion, struct ledger_entry *old, const struct ledger_entry *new,
                 const struct content *found)
{
    struct content baseline;
    struct content last;
    content_load(occasion->database, old->baseline, &baseline);
    content_load(occasion->database, old->state, &last);
    bool matches = contents_agree(&baseline, found);
    if (!matches && !contents_agree(&last, found)) {
        return false;
    }
    occasion_record(occasion, EVENT_MOVED, old, new->state);
    if (old->alarms & ALARMS_OF_DAMAGE) {
        occasion_record(occasion, matches ? EVENT_RESTORED : EVENT_FAILED, old, new->state);
    }
    entries_remove(&occasion->entries, old->state);
    if (matches) {
        entry_take_match(old, &baseline, found, new->matched);
        occasion->verified += new->matched == occasion->id;
    }
    old->state = new->state;
    old->role = new->role;
    old->seen = new->seen;
    old->read = new->read;
    old->alarms &= ~ALARMS_OF_ABSENCE;
    old->folder = 0;
    occasion_raise(occasion, old, EVENT_MOVED);
    entries_replace(&occasion->entries, new->state, old);
    return true;
}

/* Returns whether a missing file has taken the new one's place. `new` is then that file's entry. */
static bool take_partner(struct move_search *search, struct ledger_entry *new, const struct content *found)
{
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        uint64_t key = 0;
        struct ledger_entry old;
        if (search->digests & DIGEST_BIT(kind) && key_of(search, found, kind, found->name, &key) &&
            find_partner(search, key, new->based, &old) && move(search->occasion, &old, new, found)) {
            *new = old;
            return true;
        }
    }
    return false;
}

/* The partner may itself be a file that had moved, and that a partial scan took for new. */
static void pair_new_file(void *self, struct ledger_entry *new)
{
    struct move_search *search = self;
    struct content found;
    content_load(search->occasion->database, new->state, &found);
    bool may_have_moved = true;
    while (may_have_moved) {
        may_have_moved = take_partner(search, new, &found) && new->origin == ORIGIN_FIRST_READ &&
                         !(new->alarms &USUAL_ALARMS);
    }
}

/* The sound files that were first read after the occasion `after`, and that this scan does not miss. */
static void collect_new_files(const struct occasion *occasion, int64_t after, struct buffer *ranges)
{
    entries_collect(
        &occasion->entries,
        DATABASE_QUERY(occasion->database,
                       "SELECT first, last FROM entry WHERE collection = ?1 AND based > ?2 AND "
                       "origin = ?3 AND baseline_shift IS NOT NULL AND NOT alarms & ?4 AND seen >= ?5",
                       occasion->entries.collection, after, ORIGIN_FIRST_READ, USUAL_ALARMS, occasion->id),
        ranges);
}

static void pair(struct move_search search, const struct buffer *missing, int64_t after)
{
    const struct occasion *occasion = search.occasion;
    search.first_seen = INT64_MAX;
    entries_each(&occasion->entries, missing, want_missing, &search);
    if (search.wanted.size) {
        qsort(search.wanted.data, search.wanted.size / sizeof(struct wanted_content),
              sizeof(struct wanted_content), by_key_and_age);
        struct buffer new_files = {0};
        collect_new_files(occasion, search.first_seen > after ? search.first_seen : after, &new_files);
        entries_each(&occasion->entries, &new_files, pair_new_file, &search);
        buffer_free(&new_files);
    }
    buffer_free(&search.wanted);
}

/* Files that were added before the last scan was concluded have already been tried against those removals. */
static void follow_earlier_removals(struct occasion *occasion)
{
    struct database *database = occasion->database;
    int64_t collection = occasion->entries.collection;
    int64_t concluded = database_integer(
        database,
        DATABASE_QUERY(
            database,
            "SELECT max(id) FROM occasion WHERE collection = ?1 AND scan AND is_finished AND id < ?2",
            collection, occasion->id));
    struct buffer removed = {0};
    if (database_integer(database,
                         DATABASE_QUERY(database,
                                        "SELECT 1 FROM occasion o JOIN event v ON v.occasion = o.id "
                                        "WHERE o.collection = ?1 AND o.id > ?2 AND v.kind = ?3",
                                        collection, concluded, EVENT_ADDED))) {
        entries_collect(&occasion->entries,
                        DATABASE_QUERY(database,
                                       "SELECT first, last FROM entry WHERE collection = ?1 AND alarms AND "
                                       "alarms & ?2 AND seen < ?3",
                                       collection, ALARM_BIT(EVENT_REMOVED), occasion->id),
                        &removed);
    }
    struct move_search search = {.occasion = occasion, .is_by_name = true, .takes_earlier_removals = true};
    pair(search, &removed, concluded);
    search.is_by_name = false;
    pair(search, &removed, concluded);
    buffer_free(&removed);
}

void moves_follow(struct occasion *occasion, const struct buffer *missing)
{
    pair((struct move_search){.occasion = occasion, .is_by_name = true}, missing, 0);
    pair((struct move_search){.occasion = occasion}, missing, 0);
    follow_earlier_removals(occasion);
}
