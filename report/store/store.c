#include "report/store/store.h"

#include "report/store/directories.h"
#include "report/store/ledger/intake.h"
#include "report/store/packed.h"
#include "report/store/stored.h"

#include <stdlib.h>

/* Documents are shared while they are in this cache, and stored again once they have dropped out of it.
 */
#define DOCUMENT_CACHE_BYTES (4 * MIB)
#define HELD_BYTES (8 * MIB)

/* An SQL condition on `member`: the run of the scan ?1 that holds the state ?2. */
#define SQL_RUN_OF "scan = ?1 AND first = (SELECT max(first) FROM member WHERE scan = ?1 AND first <= ?2)"

struct stored_kind {
    int64_t id;
    uint64_t files[STATUS_COUNT];
    uint64_t bytes[STATUS_COUNT];
};

struct stored_rule {
    int64_t id;
    uint64_t files;
};

struct store {
    struct database *database;
    int64_t scan;
    bool may_repeat;
    bool has_earlier_states;
    struct directories directories;
    struct map kinds;
    struct map rules;
    struct map documents;
    /* The ids of the states that are yet to be put into runs: those read, and those carried. */
    struct buffer pending[2];
    struct buffer
        new_runs[2]; /* the same, as a struct state_range for each run that the ledger has yet to take */
    bool has_ledger;
    struct intake intake;
    uint64_t policy_failures;
    struct packed_totals packed;
    struct loader loader;
    struct buffer scratch;
};

struct store *store_open(struct database *database, int64_t scan, bool may_repeat)
{
    struct store *store = must_allocate(sizeof *store);
    store->database = database;
    store->scan = scan;
    store->may_repeat = may_repeat;
    store->has_earlier_states =
        database_integer(database, database_statement(database, "SELECT max(id) FROM state"));
    directories_init(&store->directories, database);
    loader_init(&store->loader, database);
    store->kinds.value_size = sizeof(struct stored_kind);
    store->rules.value_size = sizeof(struct stored_rule);
    store->documents.value_size = sizeof(int64_t);
    int64_t occasion = occasion_of_scan(database, scan);
    store->has_ledger = occasion != 0;
    if (store->has_ledger) {
        intake_begin(&store->intake, database, occasion);
    }
    return store;
}

void store_close(struct store *store)
{
    map_clear(&store->directories.by_path);
    map_clear(&store->kinds);
    map_clear(&store->rules);
    map_clear(&store->documents);
    buffer_free(&store->pending[0]);
    buffer_free(&store->pending[1]);
    buffer_free(&store->new_runs[0]);
    buffer_free(&store->new_runs[1]);
    loader_free(&store->loader);
    buffer_free(&store->scratch);
    free(store);
}

static struct stored_kind *intern_kind(struct store *store, const struct kind *kind)
{
    store->scratch.size = 0;
    for (size_t index = 0; index < KIND_PARTS; index++) {
        buffer_append(&store->scratch, span_of(kind->parts[index], strlen(kind->parts[index]) + 1));
    }
    struct stored_kind *stored = map_get(&store->kinds, buffer_span(&store->scratch));
    if (!stored->id) {
        sqlite3_stmt *insert = database_statement(
            store->database, "INSERT OR IGNORE INTO kind VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7)");
        sqlite3_stmt *find = database_statement(
            store->database, "SELECT id FROM kind WHERE (mime, format, version, puid, module, "
                             "module_version, profiles) = (?1, ?2, ?3, ?4, ?5, ?6, ?7)");
        for (int index = 0; index < KIND_PARTS; index++) {
            bind_string(insert, index + 1, kind->parts[index]);
            bind_string(find, index + 1, kind->parts[index]);
        }
        database_step(store->database, insert);
        stored->id = database_integer(store->database, find);
    }
    return stored;
}

static struct stored_rule *intern_rule(struct store *store, const struct rule *rule)
{
    struct stored_rule *stored = map_get(&store->rules, span_of(&rule, sizeof(const struct rule *)));
    if (!stored->id) {
        sqlite3_stmt *upsert = DATABASE_QUERY(
            store->database,
            "INSERT INTO rule VALUES (NULL, ?2, ?1, ?3, ?4, ?5, ?6, ?7) "
            "ON CONFLICT (name, effect) DO UPDATE SET summary = ?4, clause = ?5, advice = ?6, aliases = ?7",
            rule->effect);
        const char *const texts[] = {
            rule->id, effect_level(rule->effect), rule->summary, rule->clause, rule->advice, rule->aliases};
        for (size_t index = 0; index < COUNT_OF(texts); index++) {
            bind_string(upsert, (int)index + 2, texts[index]);
        }
        database_step(store->database, upsert);
        sqlite3_stmt *find = DATABASE_QUERY(
            store->database, "SELECT id FROM rule WHERE effect = ?1 AND name = ?2", rule->effect);
        bind_string(find, 2, rule->id);
        stored->id = database_integer(store->database, find);
    }
    return stored;
}

static int64_t intern_document(struct store *store, struct span json)
{
    if (store->documents.bytes > DOCUMENT_CACHE_BYTES) {
        map_clear(&store->documents);
    }
    int64_t *id = map_get(&store->documents, json);
    if (!*id) {
        sqlite3_stmt *insert = database_statement(store->database, "INSERT INTO document VALUES (NULL, ?1)");
        sqlite3_bind_text(insert, 1, (const char *)json.data, (int)json.size, SQLITE_STATIC);
        database_step(store->database, insert);
        *id = sqlite3_last_insert_rowid(store->database->connection);
    }
    return *id;
}

static void insert_findings(struct store *store, int64_t state, const struct record *record)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct record_finding *item = &record->findings[index];
        sqlite3_stmt *insert = DATABASE_QUERY(
            store->database, "INSERT INTO finding VALUES (?1, ?2, ?3, nullif(?4, -1), ?5, ?6)", state,
            (int64_t)index, intern_rule(store, item->rule)->id, (int64_t)item->offset, (int64_t)item->count);
        bind_string(insert, 6, item->message);
        database_step(store->database, insert);
    }
}

static int64_t insert_state(struct store *store, const struct record *record, int64_t directory, int64_t kind,
                            int64_t fingerprint)
{
    enum {
        MODIFIED = 11,
        CHANGED,
        NAME,
        SHOWN,
        FIRST_DIGEST,
        CONTAINER = FIRST_DIGEST + DIGEST_COUNT
    };
    struct span inside = span_first(record->directory, record->container_size + 1);
    int64_t container = record->container_size ? directories_get(&store->directories, inside)->id : 0;
    int64_t properties = intern_document(store, record->properties);
    int64_t policies = record->policies.size ? intern_document(store, record->policies) : 0;
    sqlite3_stmt *insert =
        DATABASE_QUERY(store->database,
                       "INSERT OR FAIL INTO state VALUES (NULL, ?1, ?13, ?14, ?2, ?3, ?11, ?12, ?4, ?5, ?6, "
                       "?7, ?8, ?9, ?10, "
                       "?15, ?16, ?17, ?18, ?19, ?20, ?21, ?22, ?23)",
                       directory, record->type, (int64_t)record->size, record->status, kind, properties,
                       policies, record->fails_policy, (int64_t)record->finding_count, fingerprint);
    if (record->has_times) {
        sqlite3_bind_int64(insert, MODIFIED, record->modified);
        sqlite3_bind_int64(insert, CHANGED, record->changed);
    } else {
        sqlite3_bind_null(insert, MODIFIED);
        sqlite3_bind_null(insert, CHANGED);
    }
    sqlite3_bind_int64(insert, CONTAINER, container);
    bind_bytes(insert, NAME, record->name);
    bind_shown(store->database, insert, SHOWN, record->name);
    for (enum digest_kind digest = 0; digest < DIGEST_COUNT; digest++) {
        struct span value = digest_value(&record->digests, digest);
        sqlite3_bind_blob(insert, FIRST_DIGEST + (int)digest, value.size ? value.data : NULL, (int)value.size,
                          SQLITE_STATIC);
    }
    database_step(store->database, insert);
    int64_t state = sqlite3_last_insert_rowid(store->database->connection);
    insert_findings(store, state, record);
    return state;
}

static int64_t find_equal_state(struct store *store, int64_t directory, struct span name, int64_t fingerprint)
{
    sqlite3_stmt *query = DATABASE_QUERY(
        store->database,
        "SELECT id FROM state WHERE directory = ?1 AND name = ?3 AND fingerprint = ?2 ORDER BY id DESC",
        directory, fingerprint);
    bind_bytes(query, 3, name);
    return database_integer(store->database, query);
}

static int by_id(const void *left, const void *right)
{
    return (*(const int64_t *)left > *(const int64_t *)right) -
           (*(const int64_t *)left < *(const int64_t *)right);
}

static void flush_runs(struct store *store, bool are_carried)
{
    int64_t *ids = (int64_t *)store->pending[are_carried].data;
    size_t count = store->pending[are_carried].size / sizeof *ids;
    if (count && store->has_earlier_states) {
        qsort(ids, count, sizeof *ids, by_id);
    }
    for (size_t first = 0, next = 1; first < count; first = next++) {
        while (next < count && ids[next] == ids[next - 1] + 1) {
            next++;
        }
        ranges_add(&store->new_runs[are_carried], ids[first], ids[next - 1]);
        /* Joining the run before it keeps a scan in few pieces, however often it is flushed. */
        const int64_t run[] = {store->scan, ids[first], ids[next - 1], are_carried};
        database_step(
            store->database,
            database_query_with(
                store->database,
                "UPDATE member SET last = ?3 WHERE scan = ?1 AND last = ?2 - 1 AND carried = ?4 AND first = "
                "(SELECT max(first) FROM member WHERE scan = ?1 AND first < ?2)",
                run, COUNT_OF(run)));
        if (sqlite3_changes(store->database->connection) == 0) {
            database_step(store->database,
                          database_query_with(store->database, "INSERT INTO member VALUES (?1, ?2, ?3, ?4)",
                                              run, COUNT_OF(run)));
        }
    }
    store->pending[are_carried].size = 0;
}

static void flush_pending(struct store *store)
{
    flush_runs(store, false);
    flush_runs(store, true);
}

/* `files` is 1, or -1 to take the record out again. */
static void count(struct store *store, const struct record *record, struct stored_directory *directory,
                  struct stored_kind *kind, int64_t files)
{
    uint64_t step = (uint64_t)files;
    directory->own.files[record->status] += step;
    directory->own.bytes += step * record->size;
    kind->files[record->status] += step;
    kind->bytes[record->status] += step * record->size;
    store->policy_failures += record->fails_policy ? step : 0;
    store->packed.members += record->container_size ? step : 0;
    store->packed.bytes += record->container_size ? step * record->size : 0;
    for (size_t index = 0; index < record->finding_count; index++) {
        intern_rule(store, record->findings[index].rule)->files +=
            record_repeats_rule(record, index) ? 0 : step;
    }
}

/* `state` is 0 unless the record is known to be stored. */
static void add(struct store *store, const struct record *record, int64_t state)
{
    database_begin(store->database);
    struct stored_directory *directory = directories_get(&store->directories, record->directory);
    if (store->may_repeat) {
        flush_pending(store);
        if (stored_find(store->database, store->scan, directory->id, record->name)) {
            return;
        }
    }
    struct stored_kind *kind = intern_kind(store, &record->kind);
    if (!state) {
        int64_t fingerprint = (int64_t)record_fingerprint(record, &store->scratch);
        state =
            store->has_earlier_states ? find_equal_state(store, directory->id, record->name, fingerprint) : 0;
        state = state ? state : insert_state(store, record, directory->id, kind->id, fingerprint);
    }
    buffer_append(&store->pending[record->is_carried], span_of(&state, sizeof state));
    count(store, record, directory, kind, 1);
}

void store_add(struct store *store, const struct record *record)
{
    add(store, record, 0);
}

int64_t store_add_outside_scan(struct store *store, const struct record *record)
{
    return insert_state(store, record, directories_get(&store->directories, record->directory)->id,
                        intern_kind(store, &record->kind)->id, 0);
}

void store_pass_over(struct store *store, int64_t first, int64_t last)
{
    database_begin(store->database);
    intake_take(&store->intake, (struct state_range){first, last}, SIGHTING_PASSED);
}

const struct record *store_carry(struct store *store, int64_t state)
{
    database_begin(store->database);
    const struct record *record = loader_get(&store->loader, state);
    if (record) {
        store->loader.record.is_carried = true;
        add(store, record, state);
    }
    return record;
}

bool store_is_full(const struct store *store)
{
    size_t pending = store->pending[0].size + store->pending[1].size;
    return directories_spare_bytes(&store->directories) + pending > HELD_BYTES;
}

static void flush_totals(struct store *store)
{
    struct database *database = store->database;
    for (size_t index = 0; index < store->kinds.count; index++) {
        const struct stored_kind *kind = map_value_at(&store->kinds, index);
        for (enum status status = 0; status < STATUS_COUNT; status++) {
            if (kind->files[status]) {
                database_step(database,
                              DATABASE_QUERY(database,
                                             "INSERT INTO kind_total VALUES (?1, ?2, ?3, ?4, ?5) "
                                             "ON CONFLICT (scan, kind, status) "
                                             "DO UPDATE SET files = files + ?4, bytes = bytes + ?5",
                                             store->scan, kind->id, status, (int64_t)kind->files[status],
                                             (int64_t)kind->bytes[status]));
            }
        }
    }
    for (size_t index = 0; index < store->rules.count; index++) {
        const struct stored_rule *rule = map_value_at(&store->rules, index);
        database_step(database, DATABASE_QUERY(database,
                                               "INSERT INTO rule_total VALUES (?1, ?2, ?3) "
                                               "ON CONFLICT (scan, rule) DO UPDATE SET files = files + ?3",
                                               store->scan, rule->id, (int64_t)rule->files));
    }
    map_clear(&store->kinds);
    map_clear(&store->rules);
    directories_flush(&store->directories, store->scan);
}

static void flush_to_ledger(struct store *store, enum sighting sighting)
{
    struct buffer *runs = &store->new_runs[sighting == SIGHTING_CARRIED];
    for (size_t index = 0; index < ranges_count(runs) && store->has_ledger; index++) {
        intake_take(&store->intake, ranges_at(runs, index), sighting);
    }
    runs->size = 0;
}

void store_flush(struct store *store)
{
    database_begin(store->database);
    flush_pending(store);
    flush_totals(store);
    flush_to_ledger(store, SIGHTING_READ);
    flush_to_ledger(store, SIGHTING_CARRIED);
    if (store->has_ledger) {
        intake_flush(&store->intake);
    }
}

static void take_out(struct store *store, int64_t state)
{
    static const char *const steps[] = {
        "INSERT INTO member SELECT scan, ?2 + 1, last, carried FROM member WHERE " SQL_RUN_OF
        " AND last > ?2",
        ("UPDATE member SET last = ?2 - 1 WHERE " SQL_RUN_OF),
        "DELETE FROM member WHERE scan = ?1 AND first = ?2",
    };
    const struct record *record = loader_get(&store->loader, state);
    if (record) {
        count(store, record, directories_get(&store->directories, record->directory),
              intern_kind(store, &record->kind), -1);
    }
    for (size_t index = 0; index < COUNT_OF(steps); index++) {
        database_step(store->database, DATABASE_QUERY(store->database, steps[index], store->scan, state));
    }
}

void store_drop_orphans(struct store *store)
{
    static const char *const sweeps[] = {
        "DELETE FROM kind_total WHERE scan = ?1 AND files = 0",
        "DELETE FROM rule_total WHERE scan = ?1 AND files = 0",
        ("DELETE FROM directory_total WHERE scan = ?1 AND "
         "o0 + o1 + o2 + o3 + o4 + o5 + b0 + b1 + b2 + b3 + b4 + b5 = 0"),
    };
    struct buffer states = {0};
    packed_add_orphans(store->database, store->scan, &states);
    if (states.size) {
        database_begin(store->database);
        for (size_t index = states.size / sizeof(int64_t); index--;) {
            take_out(store, ((const int64_t *)states.data)[index]);
        }
        store_flush(store);
        for (size_t index = 0; index < COUNT_OF(sweeps); index++) {
            database_step(store->database, DATABASE_QUERY(store->database, sweeps[index], store->scan));
        }
        store_commit(store, 0, NULL);
    }
    buffer_free(&states);
}

void store_commit(struct store *store, double seconds, const struct scan_ending *ending)
{
    store_flush(store);
    if (ending && store->has_ledger) {
        conclude_scan(&store->intake.occasion, store->scan, ending);
    }
    sqlite3_stmt *update = DATABASE_QUERY(
        store->database,
        "UPDATE scan SET finished = iif(?2, strftime('%s'), NULL), policy_failures = policy_failures + ?3, "
        "members = members + ?4, member_bytes = member_bytes + ?5, seconds = seconds + ?6 WHERE id = ?1",
        store->scan, ending != NULL, (int64_t)store->policy_failures, (int64_t)store->packed.members,
        (int64_t)store->packed.bytes);
    sqlite3_bind_double(update, 6, seconds);
    database_step(store->database, update);
    store->policy_failures = 0;
    store->packed = (struct packed_totals){0};
    database_commit(store->database);
}
