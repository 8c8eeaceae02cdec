#include "report/compare/manifest/stored_scan.h"

#include "io/base/numbers.h"
#include "report/store/directories.h"
#include "report/store/exclusion.h"
#include "report/store/scans.h"

#include <inttypes.h>
#include <stdlib.h>

/* Workers take turns, so rows come from a few directories at a time. */
#define CACHED_DIRECTORIES 1024

enum argument {
    ARGUMENT_DIRECTORY,
    ARGUMENT_NAME,
    ARGUMENT_TYPE,
    ARGUMENT_SIZE,
    ARGUMENT_STATUS,
    ARGUMENT_KIND,
    ARGUMENT_FIRST_DIGEST,
};

struct cached_directory {
    int64_t id;
    bool is_inside;     /* the manifest's root */
    struct buffer path; /* from there */
};

struct waiting_row {
    struct found found;
    struct buffer path;
    struct digests digests;
};

struct reading {
    struct stored_scan *scan;
    struct comparison *comparison;
    const struct string_list *exclusions;
    unsigned digests; /* that each row gives */
    struct map mime_types;
    uint64_t row_count;
    struct waiting_row waiting[LOOKAHEAD];
    struct cached_directory directories[CACHED_DIRECTORIES];
};

bool stored_scan_open(struct stored_scan *scan, struct database *database, int64_t wanted)
{
    *scan = (struct stored_scan){.database = database, .id = scan_choose(database, wanted)};
    if (!scan_is_complete(database, scan->id)) {
        database_fail(database, "scan %" PRId64 " is unfinished, so it cannot show that a manifest is met",
                      scan->id);
    }
    sqlite3_stmt *row = DATABASE_QUERY(database, "SELECT root FROM scan WHERE id = ?1", scan->id);
    if (database_step(database, row)) {
        struct span root = column_bytes(row, 0);
        buffer_append(&scan->root, root);
        buffer_add_string(&scan->root, span_equals(root, SPAN("/")) ? "" : "/");
    }
    row = DATABASE_QUERY(
        database, "SELECT item.value FROM scan, json_each(options, '$.digests') item WHERE scan.id = ?1",
        scan->id);
    while (database_step(database, row)) {
        enum digest_kind kind = DIGEST_XXH3;
        scan->digests |= digest_from_name(column_bytes(row, 0), &kind) ? DIGEST_BIT(kind) : 0;
    }
    coverage_load(database, scan->id, &scan->coverage);
    return !database->failed;
}

void stored_scan_close(struct stored_scan *scan)
{
    buffer_free(&scan->root);
    buffer_free(&scan->manifest_root);
    buffer_free(&scan->scratch);
    coverage_free(&scan->coverage);
}

/* Turns a path from one root into one from another, if it lies there. Valid until the next call. */
static bool reroot(struct stored_scan *scan, struct span *path, const struct buffer *from,
                   const struct buffer *to)
{
    scan->scratch.size = 0;
    buffer_append(&scan->scratch, buffer_span(from));
    buffer_append(&scan->scratch, *path);
    *path = span_from(buffer_span(&scan->scratch), to->size);
    return span_starts_with(buffer_span(&scan->scratch), buffer_span(to));
}

static const char *gap_at(void *self, struct span path)
{
    struct stored_scan *scan = self;
    bool is_covered = reroot(scan, &path, &scan->manifest_root, &scan->root) &&
                      coverage_holds(&scan->coverage, path_directory(path), path_name(path));
    return is_covered ? NULL : "it lies outside what the scan covered";
}

/* A scan knows only the directories that hold files. */
static bool is_directory(void *self, struct span path)
{
    struct stored_scan *scan = self;
    if (!reroot(scan, &path, &scan->manifest_root, &scan->root)) {
        return false;
    }
    buffer_add_byte(&scan->scratch, '/');
    int64_t id = directory_find(scan->database, span_from(buffer_span(&scan->scratch), scan->root.size));
    return id &&
           database_integer(scan->database,
                            DATABASE_QUERY(scan->database,
                                           "SELECT 1 FROM directory_total WHERE scan = ?1 AND directory = ?2",
                                           scan->id, id));
}

struct ground stored_scan_ground(struct stored_scan *scan)
{
    return (struct ground){scan, is_directory, gap_at};
}

static const struct cached_directory *find_directory(struct reading *reading, int64_t id)
{
    struct stored_scan *scan = reading->scan;
    struct cached_directory *directory = &reading->directories[(uint64_t)id % CACHED_DIRECTORIES];
    if (directory->id == id) {
        return directory;
    }
    sqlite3_stmt *row = DATABASE_QUERY(scan->database, "SELECT path FROM directory WHERE id = ?1", id);
    if (!database_step(scan->database, row)) {
        database_fail(scan->database, "the database is damaged: a file has no directory");
    }
    struct span path = column_bytes(row, 0);
    directory->id = id;
    directory->is_inside = reroot(scan, &path, &scan->root, &scan->manifest_root);
    directory->path.size = 0;
    buffer_append(&directory->path, path);
    return directory;
}

static const char *find_mime(struct reading *reading, int64_t kind)
{
    char *mime = map_get(&reading->mime_types, span_of(&kind, sizeof kind));
    if (!mime[0]) {
        struct database *database = reading->scan->database;
        sqlite3_stmt *row = DATABASE_QUERY(database, "SELECT mime FROM kind WHERE id = ?1", kind);
        snprintf(mime, LONGEST_MIME + 1, "%s", database_step(database, row) ? column_string(row, 0) : "");
    }
    return mime;
}

static struct span value_bytes(sqlite3_value *value)
{
    const void *bytes = sqlite3_value_blob(value);
    return bytes ? span_of(bytes, (size_t)sqlite3_value_bytes(value)) : SPAN("");
}

static void take_digests(const struct reading *reading, sqlite3_value **values, struct digests *digests)
{
    digests->present = 0;
    for (enum digest_kind kind = 0; reading->digests >> kind; kind++) {
        struct span value = reading->digests & DIGEST_BIT(kind) ? value_bytes(*values++) : SPAN("");
        if (value.size && value.size == digest_size(kind)) {
            memcpy(digests->values[kind], value.data, value.size);
            digests->present |= DIGEST_BIT(kind);
        }
    }
}

/* Frees the place of the next row. */
static void compare_oldest(struct reading *reading)
{
    struct found *found = &reading->waiting[++reading->row_count % LOOKAHEAD].found;
    if (found->digests) {
        comparison_add(reading->comparison, found);
        found->digests = NULL;
    }
}

/* A function of SQL, which gets a row's values without leaving and entering the query for each row. */
static void take_row(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    struct reading *reading = sqlite3_user_data(context);
    const struct cached_directory *directory =
        find_directory(reading, sqlite3_value_int64(values[ARGUMENT_DIRECTORY]));
    struct waiting_row *row = &reading->waiting[reading->row_count % LOOKAHEAD];
    row->path.size = 0;
    buffer_append(&row->path, buffer_span(&directory->path));
    buffer_append(&row->path, value_bytes(values[ARGUMENT_NAME]));
    if (!directory->is_inside || is_path_excluded(reading->exclusions, buffer_span(&row->path))) {
        return;
    }
    manifest_expect(reading->comparison->manifest, buffer_span(&row->path));
    take_digests(reading, values + ARGUMENT_FIRST_DIGEST, &row->digests);
    row->found = (struct found){
        .path = buffer_span(&row->path),
        .type = (enum entry_type)min_u64((uint64_t)sqlite3_value_int64(values[ARGUMENT_TYPE]), ENTRY_DEVICE),
        .size = (uint64_t)sqlite3_value_int64(values[ARGUMENT_SIZE]),
        .status = (enum status)min_u64((uint64_t)sqlite3_value_int64(values[ARGUMENT_STATUS]), STATUS_ERROR),
        .mime = reading->comparison->manifest->has_mime_types
                    ? find_mime(reading, sqlite3_value_int64(values[ARGUMENT_KIND]))
                    : "",
        .digests = &row->digests,
    };
    row->found.failure =
        row->found.status == STATUS_ERROR && !row->digests.present ? "the scan could not read it" : NULL;
    compare_oldest(reading);
}

static void read_files(struct reading *reading)
{
    struct database *database = reading->scan->database;
    struct buffer query = {0};
    buffer_add_string(&query, "SELECT count(take_row(s.directory, s.name, s.type, s.size, s.status, s.kind");
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (reading->digests & DIGEST_BIT(kind)) {
            buffer_printf(&query, ", s.%s", digest_name(kind));
        }
    }
    buffer_printf(&query,
                  ")) FROM member m CROSS JOIN state s ON s.id BETWEEN m.first AND m.last "
                  "WHERE s.container = 0 AND m.scan = %" PRId64,
                  reading->scan->id);
    sqlite3_create_function(database->connection, "take_row", -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, reading,
                            take_row, NULL, NULL);
    database_run(database, buffer_string(&query));
    buffer_free(&query);
    for (size_t index = 0; index < LOOKAHEAD; index++) {
        compare_oldest(reading);
        buffer_free(&reading->waiting[reading->row_count % LOOKAHEAD].path);
    }
}

static void check_digests(struct stored_scan *scan, struct manifest *manifest, bool needs_all)
{
    unsigned lacking = manifest->digests & ~scan->digests;
    struct buffer names = {0};
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (lacking & DIGEST_BIT(kind)) {
            buffer_printf(&names, "%s%s", names.size ? "," : "", digest_name(kind));
        }
    }
    /* A CRC is too weak to stand in for a digest. */
    if (lacking && (needs_all || !(manifest->digests & scan->digests & ~DIGEST_BIT(DIGEST_CRC32)))) {
        database_fail(scan->database,
                      "scan %" PRId64 " holds no %s, which the manifest uses; scan again with --digest %s",
                      scan->id, buffer_string(&names), buffer_string(&names));
    } else if (lacking) {
        results_add(manifest->results, (struct result){RESULT_UNVERIFIED, .is_warning = true},
                    "the scan holds no %s, so only the manifest's other digests were compared",
                    buffer_string(&names));
    }
    buffer_free(&names);
}

static void warn_of_limits(struct stored_scan *scan, struct results *results)
{
    struct result warning = {RESULT_UNVERIFIED, .is_warning = true};
    if (gap_at(scan, SPAN("")) || scan->coverage.exclusions.count || scan->coverage.shard.count > 1) {
        results_add(results, warning,
                    "the scan may have left out a part of the root, and unlisted files there");
    }
    int64_t carried = database_integer(
        scan->database,
        DATABASE_QUERY(scan->database, "SELECT sum(last - first + 1) FROM member WHERE scan = ?1 AND carried",
                       scan->id));
    if (carried) {
        results_add(results, warning,
                    "the scan carried %s files over from an earlier one, without reading them",
                    GROUPED((uint64_t)carried));
    }
}

bool stored_scan_compare(struct stored_scan *scan, struct comparison *comparison, struct span root,
                         const struct string_list *exclusions, bool needs_all)
{
    struct manifest *manifest = comparison->manifest;
    buffer_append(&scan->manifest_root, root);
    if (!span_starts_with(root, buffer_span(&scan->root)) &&
        !span_starts_with(buffer_span(&scan->root), root)) {
        database_fail(scan->database, "scan %" PRId64 " is of %s, and holds nothing of %s", scan->id,
                      buffer_string(&scan->root), buffer_string(&scan->manifest_root));
    }
    check_digests(scan, manifest, needs_all);
    if (scan->database->failed) {
        return false;
    }
    warn_of_limits(scan, manifest->results);
    struct reading *reading = must_allocate(sizeof *reading);
    reading->scan = scan;
    reading->comparison = comparison;
    reading->exclusions = exclusions;
    /* A digest also shows that the file was read. */
    reading->digests = manifest->digests ? manifest->digests & scan->digests : DIGEST_BIT(DIGEST_XXH3);
    reading->mime_types.value_size = LONGEST_MIME + 1;
    read_files(reading);

    for (size_t index = 0; index < CACHED_DIRECTORIES; index++) {
        buffer_free(&reading->directories[index].path);
    }
    map_clear(&reading->mime_types);

    free(reading);
    return !scan->database->failed;
}
