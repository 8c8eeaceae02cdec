#include "report/store/stored.h"

#include "parsers/identify/loss.h"

#include <stdlib.h>

enum state_column {
    COLUMN_DIRECTORY,
    COLUMN_NAME,
    COLUMN_TYPE,
    COLUMN_SIZE,
    COLUMN_MODIFIED,
    COLUMN_CHANGED,
    COLUMN_STATUS,
    COLUMN_PROPERTIES,
    COLUMN_POLICIES,
    COLUMN_FAILS_POLICY,
    COLUMN_FINDINGS,
    COLUMN_CONTAINER_SIZE,
    COLUMN_FIRST_KIND,
    COLUMN_FIRST_DIGEST = COLUMN_FIRST_KIND + KIND_PARTS,
};

void loader_init(struct loader *loader, struct database *database)
{
    *loader = (struct loader){.database = database, .rules.value_size = sizeof(struct rule)};
}

void loader_free(struct loader *loader)
{
    for (size_t index = 0; index < loader->rules.count; index++) {
        const struct rule *rule = map_value_at(&loader->rules, index);
        const char *const texts[] = {rule->id, rule->summary, rule->clause, rule->advice, rule->aliases};
        for (size_t text = 0; text < COUNT_OF(texts); text++) {
            free((void *)texts[text]);
        }
    }
    sqlite3_finalize(loader->row);
    map_clear(&loader->rules);
    buffer_free(&loader->findings);
    buffer_free(&loader->messages);
}

static const char *copy_column(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NULL
                                                           : must_have(strdup(column_string(row, column)));
}

const struct rule *loader_rule(struct loader *loader, int64_t id)
{
    struct rule *rule = map_get(&loader->rules, span_of(&id, sizeof id));
    if (rule->id) {
        return rule;
    }
    sqlite3_stmt *row =
        DATABASE_QUERY(loader->database,
                       "SELECT name, effect, summary, clause, advice, aliases FROM rule WHERE id = ?1", id);
    if (!database_step(loader->database, row)) {
        database_fail_damaged(loader->database, "a finding has no rule");
        return NULL;
    }
    *rule = (struct rule){
        .id = copy_column(row, 0),
        .effect = column_below(loader->database, row, 1, EFFECT_FAILURE + 1),
        .summary = copy_column(row, 2),
        .clause = copy_column(row, 3),
        .advice = copy_column(row, 4),
        .aliases = copy_column(row, 5),
    };
    rule->loss = rule_loss(rule);
    return rule;
}

void loader_take_findings(struct loader *loader, int64_t state)
{
    sqlite3_stmt *row = DATABASE_QUERY(
        loader->database,
        "SELECT rule, coalesce(byte, -1), count, message FROM finding WHERE state = ?1 ORDER BY position",
        state);
    loader->findings.size = 0;
    loader->messages.size = 0;
    while (database_step(loader->database, row)) {
        struct record_finding item = {loader_rule(loader, sqlite3_column_int64(row, 0)),
                                      column_unsigned(row, 1), column_unsigned(row, 2), NULL};
        buffer_append(&loader->findings, span_of(&item, sizeof item));
        buffer_add_string(&loader->messages, column_string(row, 3));
        buffer_add_byte(&loader->messages, '\0');
    }
    struct record_finding *items = (struct record_finding *)loader->findings.data;
    loader->record.findings = items;
    loader->record.finding_count = loader->findings.size / sizeof *items;
    const char *message = buffer_string(&loader->messages);
    for (size_t index = 0; index < loader->record.finding_count; index++) {
        items[index].message = message;
        message += strlen(message) + 1;
    }
}

const struct record *loader_get(struct loader *loader, int64_t state)
{
    struct database *database = loader->database;
    sqlite3_stmt *row = database_own_statement(
        database, &loader->row,
        "SELECT d.path, s.name, s.type, s.size, s.modified, s.changed, s.status, p.json, "
        "(SELECT json FROM document WHERE id = s.policies), s.fails_policy, s.findings, "
        "iif(s.container, (SELECT length(path) - 1 FROM directory WHERE id = s.container), 0), "
        "k.mime, k.format, k.version, k.puid, k.module, k.module_version, k.profiles, "
        "s.xxh3, s.md5, s.sha1, s.sha224, s.sha256, s.sha384, s.sha512, s.crc32 "
        "FROM state s JOIN directory d ON d.id = s.directory JOIN kind k ON k.id = s.kind "
        "JOIN document p ON p.id = s.properties WHERE s.id = ?1");
    sqlite3_bind_int64(row, 1, state);
    if (!database_step(database, row)) {
        database_fail_damaged(database, "a file's row is missing or incomplete");
        return NULL;
    }
    struct record *record = &loader->record;
    *record = (struct record){
        .directory = column_bytes(row, COLUMN_DIRECTORY),
        .name = column_bytes(row, COLUMN_NAME),
        .container_size =
            min_u64(column_unsigned(row, COLUMN_CONTAINER_SIZE), column_bytes(row, COLUMN_DIRECTORY).size),
        .type = column_below(database, row, COLUMN_TYPE, ENTRY_TYPE_COUNT),
        .size = column_unsigned(row, COLUMN_SIZE),
        .has_times = sqlite3_column_type(row, COLUMN_MODIFIED) != SQLITE_NULL,
        .modified = sqlite3_column_int64(row, COLUMN_MODIFIED),
        .changed = sqlite3_column_int64(row, COLUMN_CHANGED),
        .status = column_below(database, row, COLUMN_STATUS, STATUS_COUNT),
        .properties = column_bytes(row, COLUMN_PROPERTIES),
        .policies = column_bytes(row, COLUMN_POLICIES),
        .fails_policy = sqlite3_column_int(row, COLUMN_FAILS_POLICY),
    };
    for (int index = 0; index < KIND_PARTS; index++) {
        record->kind.parts[index] = column_string(row, COLUMN_FIRST_KIND + index);
    }
    column_digests(row, COLUMN_FIRST_DIGEST, &record->digests);
    if (column_unsigned(row, COLUMN_FINDINGS)) {
        loader_take_findings(loader, state);
    }
    return database->failed ? NULL : record;
}

void stored_each(struct database *database, int64_t scan,
                 bool (*visit)(void *self, const struct record *record), void *self)
{
    struct loader loader;
    loader_init(&loader, database);
    sqlite3_stmt *directories = DATABASE_QUERY(database,
                                               "SELECT d.id FROM directory_total t JOIN directory d ON d.id "
                                               "= t.directory WHERE t.scan = ?1 ORDER BY d.path",
                                               scan);
    bool goes_on = true;
    while (goes_on && database_step(database, directories)) {
        sqlite3_stmt *states = DATABASE_QUERY(database,
                                              "SELECT s.id, m.carried FROM state s CROSS JOIN member m ON "
                                              "m.scan = ?1 AND m.last >= s.id AND m.first = "
                                              "(SELECT max(first) FROM member WHERE scan = ?1 AND first <= "
                                              "s.id) WHERE s.directory = ?2 ORDER BY s.name",
                                              scan, sqlite3_column_int64(directories, 0));
        while (goes_on && database_step(database, states)) {
            const struct record *record = loader_get(&loader, sqlite3_column_int64(states, 0));
            loader.record.is_carried = sqlite3_column_int(states, 1);
            goes_on = record && visit(self, record);
        }
    }
    loader_free(&loader);
}

void stored_each_path(struct database *database, int64_t scan,
                      void (*visit)(void *self, struct span directory, struct span name), void *self)
{
    sqlite3_stmt *row = DATABASE_QUERY(database,
                                       "SELECT d.path, s.name FROM " SQL_STATES " "
                                       "CROSS JOIN directory d ON d.id = s.directory WHERE m.scan = ?1",
                                       scan);
    while (database_step(database, row)) {
        visit(self, column_bytes(row, 0), column_bytes(row, 1));
    }
}

int64_t stored_find(struct database *database, int64_t scan, int64_t directory, struct span name)
{
    sqlite3_stmt *query =
        DATABASE_QUERY(database,
                       "SELECT s.id FROM state s WHERE s.directory = ?2 AND s.name = ?3 AND " SQL_IN_SCAN
                       " ORDER BY s.id DESC",
                       scan, directory);
    bind_bytes(query, 3, name);
    return database_integer(database, query);
}
