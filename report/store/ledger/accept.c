#include "report/store/ledger/accept.h"

#include "report/store/ledger/missing.h"

struct accepting {
    const struct acceptance *acceptance;
    struct occasion occasion; /* has no id until a file is chosen */
    struct buffer path;
    uint64_t count;
};

static void accept_if_chosen(void *self, struct ledger_entry *entry)
{
    struct accepting *accepting = self;
    const struct acceptance *acceptance = accepting->acceptance;
    struct database *database = accepting->occasion.database;
    path_of_state(database, entry->state, &accepting->path);
    struct alarmed_file file = {buffer_span(&accepting->path), alarm_kind_of(entry->alarms, entry->folder),
                                entry->state};
    if (!acceptance->chooses(acceptance->self, &file)) {
        return;
    }
    if (!accepting->occasion.id) {
        struct occasion_description description = {
            .collection = acceptance->collection, .who = acceptance->who, .note = acceptance->note};
        occasion_load(&accepting->occasion, database, occasion_insert(database, &description));
    }
    occasion_accept(&accepting->occasion, entry, ORIGIN_PERSON);
    accepting->count++;
}

uint64_t ledger_accept(struct database *database, const struct acceptance *acceptance)
{
    struct accepting accepting = {.acceptance = acceptance, .occasion.database = database};
    struct entries entries = {database, acceptance->collection};
    struct buffer alarmed = {0};
    entries_collect(&entries,
                    DATABASE_QUERY(database, "SELECT first, last FROM entry WHERE collection = ?1 AND alarms",
                                   acceptance->collection),
                    &alarmed);
    entries_each(&entries, &alarmed, accept_if_chosen, &accepting);
    if (accepting.count) {
        entries_join(&entries);
    }
    buffer_free(&alarmed);
    buffer_free(&accepting.path);
    return accepting.count;
}
