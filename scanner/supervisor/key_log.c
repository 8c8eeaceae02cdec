#include "scanner/supervisor/key_log.h"

#include <stdlib.h>

#define KEYS_IN_MEMORY_SIZE (2 * MIB)
#define KEYS_AT_A_TIME 4096

void key_log_add(struct key_log *log, struct path_key key)
{
    buffer_append(&log->latest, span_of(&key, sizeof key));
    if (log->latest.size < KEYS_AT_A_TIME * sizeof key) {
        return;
    }
    if (!log->earlier) {
        log->earlier = must_allocate(sizeof *log->earlier);
        holding_init(log->earlier);
        log->earlier->memory_limit = KEYS_IN_MEMORY_SIZE;
    }
    holding_add(log->earlier, buffer_span(&log->latest));
    log->latest.size = 0;
}

static uint64_t earlier_size(const struct key_log *log)
{
    return log->earlier ? holding_size(log->earlier) : 0;
}

size_t key_log_count(const struct key_log *log)
{
    return (earlier_size(log) + log->latest.size) / sizeof(struct path_key);
}

static void add_all(struct key_table *table, const struct path_key *keys, size_t size)
{
    for (size_t index = 0; index < size / sizeof *keys; index++) {
        key_table_add(table, keys[index], 0);
    }
}

bool key_log_load(const struct key_log *log, struct key_table *table)
{
    *table = (struct key_table){0};
    if (key_log_count(log) == 0) {
        return true;
    }
    key_table_init(table, key_log_count(log));
    add_all(table, (const struct path_key *)log->latest.data, log->latest.size);
    struct path_key keys[KEYS_AT_A_TIME];
    for (uint64_t offset = 0; offset < earlier_size(log); offset += sizeof keys) {
        if (holding_read(log->earlier, keys, sizeof keys, offset) != 0) {
            return false;
        }
        add_all(table, keys, sizeof keys);
    }
    return true;
}

void key_log_free(struct key_log *log)
{
    if (log->earlier) {
        holding_free(log->earlier);
        free(log->earlier);
    }
    buffer_free(&log->latest);
}
