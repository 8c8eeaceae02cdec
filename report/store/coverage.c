#include "report/store/coverage.h"

#include "report/record/path_key.h"
#include "report/store/exclusion.h"

bool shard_holds(struct shard shard, struct span directory, struct span name)
{
    return shard.count <= 1 || path_key_shard(path_key_of(directory, name), shard.count) == shard.index;
}

/* No path of the list lies inside another, so only the last one that does not sort after `path` can hold it.
 */
static bool is_under_paths(const struct string_list *paths, const char *path)
{
    size_t low = 0;
    for (size_t high = paths->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(paths->items[middle], path) <= 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == 0) {
        return false;
    }
    struct span top = span_of_string(paths->items[low - 1]);
    bool is_directory = path_directory(top).size == top.size;
    return span_starts_with(span_of_string(path), top) && (is_directory || !path[top.size]);
}

bool coverage_holds(const struct coverage *coverage, struct span directory, struct span name)
{
    struct buffer path = {0};
    buffer_append(&path, directory);
    buffer_append(&path, name);
    bool holds = !coverage->is_listed && shard_holds(coverage->shard, directory, name) &&
                 is_under_paths(&coverage->paths, buffer_string(&path)) &&
                 !is_path_excluded(&coverage->exclusions, buffer_span(&path));
    buffer_free(&path);
    return holds;
}

static void store_list(struct database *database, int64_t scan, bool is_exclusion,
                       const struct string_list *list)
{
    for (size_t index = 0; index < list->count; index++) {
        sqlite3_stmt *insert = DATABASE_QUERY(database, "INSERT OR IGNORE INTO coverage VALUES (?1, ?2, ?3)",
                                              scan, is_exclusion);
        bind_bytes(insert, 3, span_of_string(list->items[index]));
        database_step(database, insert);
    }
}

void coverage_store(struct database *database, int64_t scan, const struct coverage *coverage)
{
    database_step(
        database,
        DATABASE_QUERY(database, "UPDATE scan SET shard = ?2, shards = ?3, listed = ?4 WHERE id = ?1", scan,
                       (int64_t)coverage->shard.index, (int64_t)coverage->shard.count, coverage->is_listed));
    store_list(database, scan, false, &coverage->paths);
    store_list(database, scan, true, &coverage->exclusions);
}

void coverage_load(struct database *database, int64_t scan, struct coverage *coverage)
{
    *coverage = (struct coverage){0};
    sqlite3_stmt *row =
        DATABASE_QUERY(database, "SELECT shard, shards, listed FROM scan WHERE id = ?1", scan);
    while (database_step(database, row)) {
        coverage->shard = (struct shard){column_unsigned(row, 0), column_unsigned(row, 1)};
        coverage->is_listed = sqlite3_column_int(row, 2);
    }
    row = DATABASE_QUERY(database,
                         "SELECT excludes, text FROM coverage WHERE scan = ?1 ORDER BY excludes, text", scan);
    while (database_step(database, row)) {
        string_list_add(sqlite3_column_int(row, 0) ? &coverage->exclusions : &coverage->paths,
                        column_bytes(row, 1));
    }
}

void coverage_free(struct coverage *coverage)
{
    string_list_free(&coverage->paths);
    string_list_free(&coverage->exclusions);
}
