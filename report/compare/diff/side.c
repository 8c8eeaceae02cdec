#include "report/compare/diff/side.h"

#include "report/store/exclusion.h"
#include "report/store/packed.h"
#include "report/store/scans.h"

#include <stdlib.h>

struct run {
    int64_t first;
    int64_t last;
};

static void add_run(struct buffer *runs, int64_t first, int64_t last)
{
    if (first <= last) {
        buffer_append(runs, span_of(&(struct run){first, last}, sizeof(struct run)));
    }
}

static const struct run *runs_end(const struct buffer *runs)
{
    return (const struct run *)(buffer_span(runs).data + runs->size);
}

static const struct run *runs_begin(const struct buffer *runs)
{
    return (const struct run *)buffer_span(runs).data;
}

void side_open(struct side *side, struct database *database, int64_t scan)
{
    *side = (struct side){
        .database = database,
        .scan = scan,
        .directories.value_size = sizeof(struct diff_directory),
        .kinds.value_size = sizeof(struct diff_kind),
    };
    sqlite3_stmt *row =
        DATABASE_QUERY(database,
                       "SELECT root_bytes, started, complete, json_extract(options, "
                       "'$.deep'), carried, json_extract(options, '$.unpack') FROM scans WHERE scan_id = ?1",
                       scan);
    while (database_step(database, row)) {
        buffer_append(&side->root, column_bytes(row, 0));
        buffer_append(&side->started, column_bytes(row, 1));
        side->is_complete = sqlite3_column_int(row, 2);
        side->is_deep = sqlite3_column_int(row, 3);
        side->is_unpacked = sqlite3_column_int(row, 5);
        side->carried = column_unsigned(row, 4);
    }
    coverage_load(database, scan, &side->coverage);
    row = DATABASE_QUERY(database, "SELECT first, last FROM member WHERE scan = ?1 ORDER BY first", scan);
    int64_t highest = database_integer(database, database_statement(database, "SELECT max(id) FROM state"));
    for (int64_t previous = 0; database_step(database, row); previous = sqlite3_column_int64(row, 1)) {
        if (sqlite3_column_int64(row, 0) <= previous || sqlite3_column_int64(row, 1) > highest) {
            database_fail(database, "the database is damaged: a scan's files are out of order");
        } else {
            add_run(&side->runs, sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1));
        }
    }
}

void side_free(struct side *side)
{
    for (size_t index = 0; index < side->directories.count; index++) {
        buffer_free(&((struct diff_directory *)map_value_at(&side->directories, index))->path);
    }
    for (size_t index = 0; index < side->kinds.count; index++) {
        struct diff_kind *kind = map_value_at(&side->kinds, index);
        free(kind->mime);
        free(kind->module);
        free(kind->module_version);
    }
    map_clear(&side->directories);
    map_clear(&side->kinds);
    coverage_free(&side->coverage);
    buffer_free(&side->root);
    buffer_free(&side->started);
    buffer_free(&side->runs);
    buffer_free(&side->names);
    free(side->files);
}

static struct buffer subtract(const struct buffer *runs, const struct buffer *taken)
{
    struct buffer left = {0};
    const struct run *next = runs_begin(taken);
    for (const struct run *run = runs_begin(runs); run < runs_end(runs); run++) {
        int64_t first = run->first;
        for (; next < runs_end(taken) && next->first <= run->last; next++) {
            add_run(&left, first, next->first - 1);
            first = next->last >= first ? next->last + 1 : first;
            if (next->last > run->last) {
                break;
            }
        }
        add_run(&left, first, run->last);
    }
    return left;
}

/* The scan's runs, without the states whose file could not be read. */
static struct buffer runs_that_were_read(struct side *side)
{
    struct buffer failures = {0};
    if (scan_tally(side->database, side->scan).files[STATUS_ERROR]) {
        sqlite3_stmt *row =
            DATABASE_QUERY(side->database,
                           "SELECT s.id FROM member m CROSS JOIN state s ON s.id BETWEEN m.first AND m.last "
                           "WHERE m.scan = ?1 AND s.status = ?2 AND s.xxh3 IS NULL ORDER BY 1",
                           side->scan, STATUS_ERROR);
        while (database_step(side->database, row)) {
            add_run(&failures, sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 0));
        }
    }
    struct buffer runs = subtract(&side->runs, &failures);
    buffer_free(&failures);
    return runs;
}

void sides_drop_shared(struct side *old, struct side *new)
{
    struct buffer old_read = runs_that_were_read(old);
    struct buffer only_old = subtract(&old->runs, &new->runs);
    struct buffer only_new = subtract(&new->runs, &old_read);
    buffer_free(&old_read);
    buffer_free(&old->runs);
    buffer_free(&new->runs);
    old->runs = only_old;
    new->runs = only_new;
}

uint64_t side_size(const struct side *side)
{
    uint64_t size = 0;
    for (const struct run *run = runs_begin(&side->runs); run < runs_end(&side->runs); run++) {
        size += (uint64_t)(run->last - run->first + 1);
    }
    return size;
}

static const struct diff_directory *load_directory(struct side *side, int64_t id)
{
    struct diff_directory *directory = map_get(&side->directories, span_of(&id, sizeof id));
    if (!directory->number) {
        directory->number = (uint32_t)side->directories.count;
        sqlite3_stmt *row = DATABASE_QUERY(side->database, "SELECT path FROM directory WHERE id = ?1", id);
        while (database_step(side->database, row)) {
            buffer_append(&directory->path, column_bytes(row, 0));
        }
        directory->outermost = side->is_unpacked ? packed_outermost(side->database, side->scan, id) : 0;
        directory->key = path_key_with((struct path_key){0}, buffer_span(&directory->path));
    }
    return directory;
}

static uint32_t load_kind(struct side *side, int64_t id)
{
    struct diff_kind *kind = map_get(&side->kinds, span_of(&id, sizeof id));
    if (!kind->number) {
        kind->number = (uint32_t)side->kinds.count;
        sqlite3_stmt *row =
            DATABASE_QUERY(side->database, "SELECT mime, module, module_version FROM kind WHERE id = ?1", id);
        database_step(side->database, row);
        kind->mime = must_have(strdup(column_string(row, 0)));
        kind->module = must_have(strdup(column_string(row, 1)));
        kind->module_version = must_have(strdup(column_string(row, 2)));
    }
    return kind->number - 1;
}

enum file_column {
    DIRECTORY,
    NAME,
    TYPE,
    SIZE,
    MODIFIED,
    STATUS,
    KIND,
    XXH3,
    STATE
};

static void add_file(struct side *side, sqlite3_stmt *row, const struct diff_directory *directory,
                     struct span name)
{
    struct span xxh3 = column_bytes(row, XXH3);
    struct diff_file *file = &side->files[side->file_count++];
    *file = (struct diff_file){
        .state = sqlite3_column_int64(row, STATE),
        .size = column_unsigned(row, SIZE),
        .modified = sqlite3_column_int64(row, MODIFIED),
        .name = side->names.size,
        .name_size = (uint32_t)name.size,
        .directory = directory->number - 1,
        .kind = load_kind(side, sqlite3_column_int64(row, KIND)),
        .type = (uint8_t)column_below(side->database, row, TYPE, ENTRY_TYPE_COUNT),
        .status = (uint8_t)column_below(side->database, row, STATUS, STATUS_COUNT),
        .has_digest = xxh3.size == XXH3_SIZE,
    };
    memcpy(file->xxh3, xxh3.data, file->has_digest ? XXH3_SIZE : 0);
    buffer_append(&side->names, name);
}

/* Pages that are never touched cost nothing, so the first guess is generous, and saves copying. */
static void make_room(struct side *side, uint64_t parts)
{
    if (side->file_count == side->file_capacity) {
        side->file_capacity = max_u64(2 * side->file_capacity, side_size(side) / parts + 1);
        side->files = must_reallocate(side->files, side->file_capacity * sizeof(struct diff_file));
    }
}

void side_load(struct side *side, uint64_t part, uint64_t parts, const struct key_table *table,
               void (*visit)(void *self, struct path_key key), void *self)
{
    const struct diff_directory *directory = NULL;
    int64_t directory_id = 0;
    for (const struct run *run = runs_begin(&side->runs); run < runs_end(&side->runs); run++) {
        sqlite3_stmt *row = DATABASE_QUERY(side->database,
                                           "SELECT directory, name, type, size, modified, status, kind, "
                                           "xxh3, id FROM state WHERE id BETWEEN ?1 AND ?2",
                                           run->first, run->last);
        for (bool has_row = database_step(side->database, row); has_row;) {
            int64_t id = sqlite3_column_int64(row, DIRECTORY);
            directory = directory && id == directory_id ? directory : load_directory(side, id);
            directory_id = id;
            struct span name = column_bytes(row, NAME);
            struct path_key key = path_key_with(directory->key, name);
            bool is_wanted = parts == 1 || key.low % parts == part;
            if (is_wanted) {
                key_table_prefetch(table, key);
                make_room(side, parts);
                add_file(side, row, directory, name);
            }
            /* The table's slot arrives from memory while the next row is fetched. */
            has_row = database_step(side->database, row);
            if (is_wanted) {
                visit(self, key);
            }
        }
    }
}

void side_drop_last(struct side *side)
{
    side->names.size = side->files[--side->file_count].name;
}

void side_filter(struct side *side, size_t first,
                 bool (*keeps)(void *self, const struct diff_file *file, size_t new_index), void *self)
{
    size_t count = side->file_count;
    side->file_count = first;
    side->names.size = first < count ? side->files[first].name : side->names.size;
    for (size_t index = first; index < count; index++) {
        struct diff_file file = side->files[index];
        if (keeps(self, &file, side->file_count)) {
            memmove(side->names.data + side->names.size, side->names.data + file.name, file.name_size);
            file.name = side->names.size;
            side->names.size += file.name_size;
            side->files[side->file_count++] = file;
        }
    }
}

bool side_covers(const struct side *side, struct span directory, size_t outermost, struct span name)
{
    if (!outermost) {
        return coverage_holds(&side->coverage, directory, name);
    }
    struct span container = span_first(directory, outermost);
    struct span parent = path_directory(container);
    return side->is_unpacked && coverage_holds(&side->coverage, parent, span_from(container, parent.size)) &&
           !is_path_excluded(&side->coverage.exclusions, directory) &&
           !is_excluded(&side->coverage.exclusions, directory, name, false);
}

bool side_would_hold(const struct side *side, const struct side *home, const struct diff_file *file)
{
    const struct diff_directory *directory = map_value_at(&home->directories, file->directory);
    return side_covers(side, buffer_span(&directory->path), directory->outermost, side_name(home, file));
}

struct span side_directory(const struct side *side, const struct diff_file *file)
{
    return buffer_span(
        &((const struct diff_directory *)map_value_at(&side->directories, file->directory))->path);
}

struct span side_name(const struct side *side, const struct diff_file *file)
{
    return span_of(side->names.data + file->name, file->name_size);
}

const struct diff_kind *side_kind(const struct side *side, const struct diff_file *file)
{
    return map_value_at(&side->kinds, file->kind);
}
