#include "report/store/directories.h"

void directories_init(struct directories *directories, struct database *database)
{
    *directories =
        (struct directories){.database = database, .by_path.value_size = sizeof(struct stored_directory)};
}

/* The length of the prefix that goes one level deeper than the first `size` bytes. */
static size_t one_deeper(struct span path, size_t size)
{
    return min_u64(size + span_find(span_from(path, size), SPAN("/")) + 1, path.size);
}

static int64_t find_child(struct database *database, int64_t parent, struct span name)
{
    sqlite3_stmt *query =
        DATABASE_QUERY(database, "SELECT id FROM directory WHERE parent = ?1 AND name = ?2", parent);
    bind_bytes(query, 2, name);
    return database_integer(database, query);
}

int64_t directory_find(struct database *database, struct span path)
{
    int64_t id = find_child(database, 0, SPAN(""));
    for (size_t size = 0; id && size < path.size; size = one_deeper(path, size)) {
        id = find_child(database, id, span_from(span_first(path, one_deeper(path, size)), size));
    }
    return id;
}

int64_t directory_find_in_scan(struct database *database, int64_t scan, struct span path)
{
    int64_t id = directory_find(database, path);
    return database_integer(
        database,
        DATABASE_QUERY(database, "SELECT directory FROM directory_total WHERE scan = ?1 AND directory = ?2",
                       scan, id));
}

const struct cached_directory *directory_cache_get(struct directory_cache *cache, int64_t id)
{
    struct cached_directory *directory = &cache->slots[(uint64_t)id % CACHED_DIRECTORIES];
    if (directory->id == id) {
        return directory;
    }
    sqlite3_stmt *row = DATABASE_QUERY(cache->database, "SELECT path FROM directory WHERE id = ?1", id);
    if (!database_step(cache->database, row)) {
        database_fail_damaged(cache->database, "a file has no directory");
    }
    directory->id = id;
    directory->path.size = 0;
    buffer_append(&directory->path, column_bytes(row, 0));
    directory->key = path_key_with((struct path_key){0}, buffer_span(&directory->path));
    return directory;
}

void directory_cache_free(struct directory_cache *cache)
{
    for (size_t index = 0; index < CACHED_DIRECTORIES; index++) {
        buffer_free(&cache->slots[index].path);
    }
}

static struct stored_directory *add(struct directories *directories, struct stored_directory *parent,
                                    struct span path, size_t name_start)
{
    struct database *database = directories->database;
    struct stored_directory *directory = map_get(&directories->by_path, path);
    int64_t parent_id = parent ? parent->id : 0;
    directory->parent = parent;
    directory->chain_bytes = (parent ? parent->chain_bytes : 0) + path.size;
    directories->longest_chain = max_u64(directories->longest_chain, directory->chain_bytes);
    directory->id = find_child(database, parent_id, span_from(path, name_start));
    if (!directory->id) {
        sqlite3_stmt *insert =
            DATABASE_QUERY(database, "INSERT INTO directory VALUES (NULL, ?1, ?2, ?3, ?4)", parent_id);
        bind_bytes(insert, 2, span_from(path, name_start));
        bind_bytes(insert, 3, path);
        bind_shown(database, insert, 4, path);
        database_step(database, insert);
        directory->id = sqlite3_last_insert_rowid(database->connection);
    }
    return directory;
}

struct stored_directory *directories_get(struct directories *directories, struct span path)
{
    size_t size = path.size;
    struct stored_directory *directory = NULL;
    while (!(directory = map_find(&directories->by_path, span_first(path, size))) && size) {
        size = path_directory(span_first(path, size - 1)).size;
    }
    directory = directory ? directory : add(directories, NULL, SPAN(""), 0);
    for (; size < path.size; size = one_deeper(path, size)) {
        directory = add(directories, directory, span_first(path, one_deeper(path, size)), size);
    }
    return directory;
}

size_t directories_spare_bytes(const struct directories *directories)
{
    return directories->by_path.bytes - min_u64(directories->by_path.bytes, 2 * directories->longest_chain);
}

static void bind_tally(sqlite3_stmt *statement, int first, const struct tally *tally)
{
    for (int status = 0; status < STATUS_COUNT; status++) {
        sqlite3_bind_int64(statement, first + status, (int64_t)tally->files[status]);
    }
    sqlite3_bind_int64(statement, first + STATUS_COUNT, (int64_t)tally->bytes);
}

void directories_flush(struct directories *directories, int64_t scan)
{
    /* A directory was added after its parent, so going backwards sums the tree from its leaves. */
    for (size_t index = directories->by_path.count; index--;) {
        struct stored_directory *directory = map_value_at(&directories->by_path, index);
        if (directory->parent) {
            tally_add(&directory->parent->below, &directory->own);
            tally_add(&directory->parent->below, &directory->below);
        }
        sqlite3_stmt *upsert = DATABASE_QUERY(
            directories->database,
            "INSERT INTO directory_total "
            "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16) "
            "ON CONFLICT (scan, directory) DO UPDATE SET o0 = o0 + ?3, o1 = o1 + ?4, o2 = o2 + ?5, "
            "o3 = o3 + ?6, o4 = o4 + ?7, o5 = o5 + ?8, o_bytes = o_bytes + ?9, b0 = b0 + ?10, b1 = b1 + ?11, "
            "b2 = b2 + ?12, b3 = b3 + ?13, b4 = b4 + ?14, b5 = b5 + ?15, b_bytes = b_bytes + ?16",
            scan, directory->id);
        bind_tally(upsert, 3, &directory->own);
        bind_tally(upsert, 3 + STATUS_COUNT + 1, &directory->below);
        database_step(directories->database, upsert);
    }
    map_clear(&directories->by_path);
    directories->longest_chain = 0;
}
