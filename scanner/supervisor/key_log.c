#include "scanner/supervisor/key_log.h"

#include "io/os/temporary.h"
#include "io/read/backend.h"

#include <unistd.h>

#define HELD_SIZE (2 * MIB)
#define KEYS_AT_A_TIME 4096

/* If the disk is full, the keys stay in memory. */
static void spill(struct key_log *log)
{
    int descriptor = log->spilled ? log->descriptor : temporary_file();
    log->cannot_spill = pwrite(descriptor, log->latest.data, log->latest.size, (off_t)log->spilled) !=
                        (ssize_t)log->latest.size;
    if (!log->cannot_spill) {
        log->descriptor = descriptor;
        log->spilled += log->latest.size;
        log->latest.size = 0;
    } else if (!log->spilled && descriptor >= 0) {
        close(descriptor);
    }
}

void key_log_add(struct key_log *log, struct path_key key)
{
    buffer_append(&log->latest, span_of(&key, sizeof key));
    if (log->latest.size >= HELD_SIZE && !log->cannot_spill) {
        spill(log);
    }
}

size_t key_log_count(const struct key_log *log)
{
    return (log->spilled + log->latest.size) / sizeof(struct path_key);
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
    for (size_t offset = 0, received = 0; offset < log->spilled; offset += received) {
        size_t size = min_u64(sizeof keys, log->spilled - offset);
        if (read_fully(log->descriptor, (uint8_t *)keys, size, offset, &received) != 0 || received < size) {
            return false;
        }
        add_all(table, keys, size);
    }
    return true;
}

void key_log_free(struct key_log *log)
{
    if (log->spilled) {
        close(log->descriptor);
    }
    buffer_free(&log->latest);
}
