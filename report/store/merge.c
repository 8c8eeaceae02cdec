#include "report/store/merge.h"

#include "report/record/path_key.h"
#include "report/store/safety/soundness.h"
#include "report/store/scans.h"
#include "report/store/store.h"
#include "report/store/stored.h"

#include <inttypes.h>
#include <stdlib.h>

#define MISSING_NAMED 10

/* The first four must be the same in all shards. */
enum fact {
    ROOT,
    OPTIONS,
    MODULES,
    SHARD_COUNT,
    HOST,
    IO,
    FACT_COUNT
};

struct shard_file {
    const char *path;
    int64_t scan;
    uint64_t index;
    int64_t started;
    int64_t finished;
    double seconds;
    unsigned jobs;
    struct path_key identity; /* of all that its scan says of itself, down to its running time */
};

struct merge {
    struct buffer facts[FACT_COUNT]; /* of the first shard, but that HOST lists every host */
    struct map hosts;
    struct coverage coverage;
    size_t count;
    struct shard_file shards[];
};

static void take_facts(struct merge *merge, struct database *database, sqlite3_stmt *row)
{
    static const char *const differences[] = {"another root", "other options", "other module versions",
                                              "another number of shards"};
    for (int fact = 0; fact < FACT_COUNT; fact++) {
        struct span value = column_bytes(row, fact);
        if (fact == HOST && !map_find(&merge->hosts, value)) {
            buffer_add_string(&merge->facts[HOST], merge->hosts.count ? " " : "");
            buffer_append(&merge->facts[HOST], value);
            map_get(&merge->hosts, value);
        } else if (fact != HOST && merge->count == 0) {
            buffer_append(&merge->facts[fact], value);
        } else if (fact < HOST && !span_equals(value, buffer_span(&merge->facts[fact]))) {
            database_fail(database, "does not match %s: it has %s (%s, against %s)", merge->shards[0].path,
                          differences[fact], column_string(row, fact), buffer_string(&merge->facts[fact]));
        }
    }
}

static void add_shard(struct merge *merge, struct database *database)
{
    enum {
        INDEX = FACT_COUNT,
        STARTED,
        FINISHED,
        SECONDS,
        JOBS
    };
    int64_t scan = scan_choose(database, 0);
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT root, options, modules, shards, host, io, shard, started, "
                                       "finished, seconds, jobs FROM scan WHERE id = ?1",
                                       scan);
    if (!database_step(database, row)) {
        return;
    }
    struct shard_file shard = {database->path,
                               scan,
                               column_unsigned(row, INDEX),
                               sqlite3_column_int64(row, STARTED),
                               sqlite3_column_int64(row, FINISHED),
                               sqlite3_column_double(row, SECONDS),
                               (unsigned)sqlite3_column_int(row, JOBS),
                               {0}};
    for (int column = 0; column <= JOBS; column++) {
        shard.identity = path_key_with(shard.identity, column_bytes(row, column));
    }
    take_facts(merge, database, row);
    if (!shard.finished) {
        database_fail(database, "shard %" PRIu64 "/%s is unfinished; finish it with 'assay scan --resume'",
                      shard.index, column_string(row, SHARD_COUNT));
    }
    for (size_t index = 0; index < merge->count; index++) {
        if (merge->shards[index].index == shard.index) {
            database_fail(database, "shard %" PRIu64 "/%s is given twice: %s holds it too", shard.index,
                          column_string(row, SHARD_COUNT), merge->shards[index].path);
        }
    }
    if (merge->count == 0) {
        coverage_load(database, scan, &merge->coverage);
    }
    merge->shards[merge->count++] = shard;
}

static int by_index(const void *left, const void *right)
{
    uint64_t left_index = ((const struct shard_file *)left)->index;
    uint64_t right_index = ((const struct shard_file *)right)->index;
    return (left_index > right_index) - (left_index < right_index);
}

static void name_missing(struct merge *merge, struct buffer *error)
{
    qsort(merge->shards, merge->count, sizeof merge->shards[0], by_index);
    uint64_t count = merge->coverage.shard.count;
    size_t named = 0;
    for (uint64_t index = 0, present = 0; index < count && named < MISSING_NAMED; index++) {
        if (present < merge->count && merge->shards[present].index == index) {
            present++;
        } else {
            buffer_printf(error, "%s shard %" PRIu64 "/%" PRIu64, named++ ? "," : "missing:", index, count);
        }
    }
    if (count > merge->count + named) {
        buffer_printf(error, ", and %s more", GROUPED(count - merge->count - named));
    }
}

struct merge *merge_plan(const struct string_list *paths, struct buffer *error)
{
    struct merge *merge = must_allocate(sizeof *merge + paths->count * sizeof merge->shards[0]);
    for (size_t index = 0; index < paths->count && !error->size; index++) {
        struct database database;
        database_open(&database, paths->items[index], DATABASE_READ);
        add_shard(merge, &database);
        buffer_append(error, buffer_span(&database.error));
        database_close(&database);
    }
    if (!error->size) {
        name_missing(merge, error);
    }
    if (error->size) {
        merge_free(merge);
        return NULL;
    }
    return merge;
}

static bool copy_record(void *store, const struct record *record)
{
    store_add(store, record);
    if (store_is_full(store)) {
        store_flush(store);
    }
    return true;
}

static void copy_shard(const struct shard_file *shard, struct store *store, struct database *output)
{
    struct database database;
    database_open(&database, shard->path, DATABASE_READ);
    /* No checksum vouches for a shard that another program has written to. An old one has just been checked.
     */
    if (database.format == DATABASE_FORMAT && !database.is_sealed) {
        soundness_check(&database);
    }
    if (!scan_is_complete(&database, shard->scan)) {
        database_fail(&database, "its scan was dropped while the shards were being merged");
    }
    stored_each(&database, shard->scan, copy_record, store);
    store_flush(store); /* It knows rules by their addresses, which the next shard's may take over. */
    if (database.failed) {
        database_fail(output, "nothing was merged: %s", buffer_string(&database.error));
    }
    database_close(&database);
}

static void claim_shard(const struct shard_file *shard, int64_t scan, struct database *output)
{
    struct span identity = span_of(&shard->identity, sizeof shard->identity);
    sqlite3_stmt *find = database_statement(output, "SELECT scan FROM merged_shard WHERE identity = ?1");
    bind_bytes(find, 1, identity);
    int64_t earlier = database_integer(output, find);
    if (earlier) {
        database_fail(output,
                      "nothing was merged: the shard in %s was merged before, into scan %" PRId64
                      "; scan that shard again",
                      shard->path, earlier);
    }
    sqlite3_stmt *insert = DATABASE_QUERY(output, "INSERT INTO merged_shard VALUES (?2, ?1)", scan);
    bind_bytes(insert, 2, identity);
    database_step(output, insert);
}

int64_t merge_into(struct merge *merge, struct collection_choice choice, struct database *output)
{
    struct shard_file whole = merge->shards[0];
    for (const struct shard_file *shard = merge->shards + 1; shard < merge->shards + merge->count; shard++) {
        whole.started = shard->started < whole.started ? shard->started : whole.started;
        whole.finished = shard->finished > whole.finished ? shard->finished : whole.finished;
        whole.seconds = shard->seconds > whole.seconds ? shard->seconds : whole.seconds;
        whole.jobs += shard->jobs;
    }
    merge->coverage.shard = (struct shard){0, 1};
    database_begin(output);
    choice.root = buffer_span(&merge->facts[ROOT]);
    int64_t collection = collection_take(output, &choice);
    bool is_outdated = whole.finished < collection_last_scanned(output, collection);
    int64_t scan = scan_insert(output, &(struct scan_description){
                                           .collection = collection,
                                           .started = whole.started,
                                           .root = buffer_span(&merge->facts[ROOT]),
                                           .coverage = &merge->coverage,
                                           .options = buffer_string(&merge->facts[OPTIONS]),
                                           .modules = buffer_string(&merge->facts[MODULES]),
                                           .host = buffer_string(&merge->facts[HOST]),
                                           .io = buffer_string(&merge->facts[IO]),
                                           .jobs = whole.jobs,
                                       });
    for (size_t index = 0; index < merge->count; index++) {
        claim_shard(&merge->shards[index], scan, output);
    }
    if (is_outdated) {
        database_fail(output, "nothing was merged: the collection has been scanned since these shards were "
                              "made; merge them into another database");
    }
    struct store *store = store_open(output, scan, false);
    for (size_t index = 0; index < merge->count && !output->failed; index++) {
        copy_shard(&merge->shards[index], store, output);
    }
    store_commit(store, whole.seconds, &(struct scan_ending){.may_look_at_folders = true});
    store_close(store);
    return scan;
}

void merge_free(struct merge *merge)
{
    for (size_t fact = 0; fact < FACT_COUNT; fact++) {
        buffer_free(&merge->facts[fact]);
    }
    map_clear(&merge->hosts);
    coverage_free(&merge->coverage);
    free(merge);
}
