/* What one worker has in hand, published so that another process can tell which file it died or stalled on.
 * Only that worker writes to it. */
#ifndef ASSAY_SCANNER_ENGINE_WATCH_H
#define ASSAY_SCANNER_ENGINE_WATCH_H

#include "report/record/path_key.h"

#include <stdatomic.h>

#define WATCHED_FILES 96
#define WATCHED_PREFIX 228

enum watch_phase {
    WATCH_FREE,
    WATCH_READING,
    WATCH_EXAMINING,
    WATCH_LISTING
};

/* The key names the path. The start of its directory lets a walk go straight to it. */
struct watched_path {
    struct path_key key;
    uint32_t directory_size; /* may exceed WATCHED_PREFIX */
    uint8_t directory[WATCHED_PREFIX];
};

struct watch_slot {
    atomic_int phase;
    struct watched_path path;
};

/* The innermost member that is being checked, of the container that a slot names. */
struct watched_member {
    bool is_in_hand;
    struct path_key key;
};

/* A file or a member on which a process has died or stalled. */
struct fatal_file {
    const struct rule *rule;
    char message[128];
};

struct watch {
    const struct map
        *fatal_members; /* members that are to be hashed alone, by key; or NULL. Set before the start. */
    struct watched_member member;
    atomic_uint_fast64_t steps; /* grows while the worker gets anywhere */
    atomic_uint_fast64_t bytes_read;
    void (*observe)(void *observer, size_t slot, enum watch_phase phase); /* each change of phase; or NULL */
    void *observer;
    struct watch_slot slots[WATCHED_FILES + 1]; /* the last is for a listing or an origin task */
};

static inline void watch_step(struct watch *watch)
{
    atomic_store_explicit(&watch->steps, atomic_load_explicit(&watch->steps, memory_order_relaxed) + 1,
                          memory_order_relaxed);
}

static inline void watch_enter(struct watch *watch, size_t slot, enum watch_phase phase)
{
    atomic_store_explicit(&watch->slots[slot].phase, (int)phase, memory_order_release);
    watch_step(watch);
    if (watch->observe) {
        watch->observe(watch->observer, slot, phase);
    }
}

static inline void watch_begin(struct watch *watch, size_t slot, struct span directory, struct span name,
                               enum watch_phase phase)
{
    struct watched_path *path = &watch->slots[slot].path;
    path->key = path_key_of(directory, name);
    path->directory_size = (uint32_t)directory.size;
    memcpy(path->directory, directory.data, min_u64(directory.size, WATCHED_PREFIX));
    watch_enter(watch, slot, phase);
}

#endif
