#include "report/store/filter.h"

#include "io/os/path.h"
#include "parsers/identify/registry.h"
#include "report/store/directories.h"
#include "report/store/scans.h"
#include "report/write/json_writer.h"

#include <inttypes.h>
#include <stdlib.h>

enum parameter {
    PARAMETER_STATUSES = 11,
    PARAMETER_KINDS,
    PARAMETER_RULES,
    PARAMETER_FOLDERS,
};

/* No row has the id 0, so a list of it alone chooses nothing. */
static void add_id(struct buffer *ids, int64_t id)
{
    buffer_append(ids, span_of(&id, sizeof id));
}

bool filter_add_status(struct filter *filter, const char *name)
{
    enum status status;
    if (!status_from_name(span_of_string(name), &status)) {
        return false;
    }
    filter->statuses |= 1U << status;
    return true;
}

bool filter_add_type(struct filter *filter, const char *pattern)
{
    bool is_found = false;
    add_id(&filter->kinds, 0);
    sqlite3_stmt *row = DATABASE_QUERY(
        filter->database,
        "SELECT id, mime FROM kind WHERE NOT ?1 OR id IN (SELECT kind FROM kind_total WHERE scan = ?1)",
        filter->scan);
    while (database_step(filter->database, row)) {
        if (pattern_matches_any_case(pattern, column_string(row, 1))) {
            add_id(&filter->kinds, sqlite3_column_int64(row, 0));
            is_found = true;
        }
    }
    return is_found;
}

bool filter_add_rule(struct filter *filter, const char *name)
{
    bool is_known = false;
    add_id(&filter->rules, 0);
    string_list_add(&filter->rule_names, span_of_string(name));
    sqlite3_stmt *row = database_statement(filter->database, "SELECT id, name, aliases FROM rule");
    while (database_step(filter->database, row)) {
        if (rule_is_named(&(struct rule){.id = column_string(row, 1), .aliases = column_string(row, 2)},
                          name)) {
            add_id(&filter->rules, sqlite3_column_int64(row, 0));
            is_known = true;
        }
    }
    for (size_t index = 0; !is_known && registry_rule(index); index++) {
        is_known = rule_is_named(registry_rule(index), name);
    }
    return is_known;
}

/* The id of a directory that the scan has files in or below, or 0. */
static int64_t find_folder(const struct filter *filter, struct span path)
{
    struct buffer tidy = {0};
    buffer_add_string(&tidy, span_starts_with(path, SPAN("/")) ? "/" : "");
    for (struct span name; path.size; path = span_from(path, name.size + 1)) {
        name = span_first(path, span_find(path, SPAN("/")));
        if (name.size && !span_equals(name, SPAN("."))) {
            buffer_append(&tidy, name);
            buffer_add_byte(&tidy, '/');
        }
    }
    int64_t id = directory_find_in_scan(filter->database, filter->scan, buffer_span(&tidy));
    buffer_free(&tidy);
    return id;
}

static int64_t find_absolute_folder(const struct filter *filter, const char *path)
{
    struct buffer whole = {0};
    buffer_printf(&whole, "%s/", path);
    struct buffer root = {0};
    scan_add_root_directory(filter->database, filter->scan, &root);
    int64_t id = 0;
    if (span_starts_with(buffer_span(&whole), buffer_span(&root))) {
        id = find_folder(filter, span_from(buffer_span(&whole), root.size));
    }
    buffer_free(&root);
    buffer_free(&whole);
    return id;
}

/* From the scan's root; or else as the shell would take it. */
bool filter_add_folder(struct filter *filter, const char *path)
{
    int64_t id = find_absolute_folder(filter, path);
    id = id ? id : find_folder(filter, span_of_string(path));
    char *real = id ? NULL : path_real(path);
    id = real ? find_absolute_folder(filter, real) : id;
    free(real);
    add_id(&filter->folders, id);
    return id != 0;
}

void filter_free(struct filter *filter)
{
    buffer_free(&filter->kinds);
    buffer_free(&filter->rules);
    buffer_free(&filter->folders);
    buffer_free(&filter->wording);
    string_list_free(&filter->rule_names);
}

void bind_ids(sqlite3_stmt *statement, int parameter, const int64_t *ids, size_t count)
{
    if (count == 0) {
        sqlite3_bind_null(statement, parameter);
        return;
    }
    struct buffer text = {0};
    struct json_writer json = {.output = &text};
    json_begin_array(&json, NULL);
    for (size_t index = 0; index < count; index++) {
        json_integer(&json, NULL, ids[index]);
    }
    json_end(&json);
    sqlite3_bind_text(statement, parameter, (const char *)text.data, (int)text.size, SQLITE_TRANSIENT);
    buffer_free(&text);
}

static void bind_chosen(sqlite3_stmt *statement, enum parameter parameter, const struct buffer *ids)
{
    bind_ids(statement, (int)parameter, (const int64_t *)ids->data, ids->size / sizeof(int64_t));
}

struct query filter_query(const struct filter *filter, struct database *database, const char *sql,
                          int64_t scan, int64_t limit)
{
    sqlite3_stmt *statement = DATABASE_QUERY(database, sql, scan, limit);
    static const struct filter all = {0};
    filter = filter ? filter : &all;
    sqlite3_bind_null(statement, PARAMETER_STATUSES);
    if (filter->statuses) {
        sqlite3_bind_int64(statement, PARAMETER_STATUSES, filter->statuses);
    }
    bind_chosen(statement, PARAMETER_KINDS, &filter->kinds);
    bind_chosen(statement, PARAMETER_RULES, &filter->rules);
    bind_chosen(statement, PARAMETER_FOLDERS, &filter->folders);
    return (struct query){database, statement};
}

bool filter_chooses(const struct filter *filter, int64_t state)
{
    static const char sql[] = "SELECT 1 FROM state s WHERE s.id = ?1 AND " SQL_CHOSEN;
    return !filter ||
           database_integer(filter->database, filter_query(filter, filter->database, sql, state, 0).row);
}

bool filter_has_rules(const struct filter *filter)
{
    return filter && filter->rule_names.count;
}

bool filter_names_rule(const struct filter *filter, const struct rule *rule)
{
    for (size_t index = 0; filter && index < filter->rule_names.count; index++) {
        if (rule_is_named(rule, filter->rule_names.items[index])) {
            return true;
        }
    }
    return false;
}

void filter_each(const struct filter *filter, struct database *database, int64_t scan,
                 bool (*visit)(void *self, const struct record *record), void *self)
{
    if (!filter) {
        stored_each(database, scan, visit, self);
        return;
    }
    struct loader loader;
    loader_init(&loader, database);
    static const char sql[] = "SELECT s.id, s.carried FROM " SQL_CHOSEN_STATES " s "
                              "CROSS JOIN directory d ON d.id = s.directory ORDER BY d.path, s.name";
    sqlite3_stmt *row = filter_query(filter, database, sql, scan, 0).row;
    for (bool goes_on = true; goes_on && database_step(database, row);) {
        const struct record *record = loader_get(&loader, sqlite3_column_int64(row, 0));
        loader.record.is_carried = sqlite3_column_int(row, 1);
        goes_on = record && visit(self, record);
    }
    loader_free(&loader);
}
