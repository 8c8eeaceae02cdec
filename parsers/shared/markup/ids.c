#include "parsers/shared/markup/ids.h"

#include <xxhash.h>

#define FIRST_CAPACITY 64
#define NAMES_LIMIT MIB
#define NAME_LIMIT 100
#define DECLARED 0
#define NAME_NOT_KEPT UINT32_MAX

struct markup_id {
    uint64_t hash; /* 0 in a free slot */
    uint32_t line; /* of the first reference, or DECLARED */
    uint32_t name; /* where it starts in `names` */
};

static struct markup_id *slot_of(const struct markup_ids *ids, uint64_t hash)
{
    size_t index = (size_t)(hash * ids->multiplier >> 32) & (ids->capacity - 1);
    while (ids->slots[index].hash && ids->slots[index].hash != hash) {
        index = (index + 1) & (ids->capacity - 1);
    }
    return &ids->slots[index];
}

static bool grow(struct markup_ids *ids, struct context *context)
{
    struct markup_ids old = *ids;
    size_t capacity = old.capacity ? old.capacity * 2 : FIRST_CAPACITY;
    struct markup_id *slots = arena_allocate(context, capacity, sizeof *slots);
    if (!slots) {
        return false;
    }
    ids->slots = slots;
    ids->capacity = capacity;
    /* From an address, so that no file can aim its names at one slot. No result depends on it. */
    ids->multiplier = XXH3_64bits(&slots, sizeof(void *)) | 1;
    for (size_t index = 0; index < old.capacity; index++) {
        if (old.slots[index].hash) {
            *slot_of(ids, old.slots[index].hash) = old.slots[index];
        }
    }
    arena_free(context, old.slots);
    return true;
}

/* The name's slot, which is added if need be; or NULL if the set is full. */
static struct markup_id *find(struct markup_ids *ids, struct context *context, struct span name, bool *is_new)
{
    if (ids->count == MARKUP_ID_LIMIT || (ids->count >= ids->capacity / 4 * 3 && !grow(ids, context))) {
        ids->is_full = true;
        return NULL;
    }
    uint64_t hash = max_u64(XXH3_64bits(name.data, name.size), 1);
    struct markup_id *slot = slot_of(ids, hash);
    *is_new = slot->hash == 0;
    ids->count += *is_new;
    slot->hash = hash;
    return slot;
}

bool markup_ids_declare(struct markup_ids *ids, struct context *context, struct span name)
{
    bool is_new = false;
    struct markup_id *slot = find(ids, context, name, &is_new);
    if (!slot) {
        return true;
    }
    bool is_first = is_new || slot->line != DECLARED;
    slot->line = DECLARED;
    return is_first;
}

void markup_ids_refer(struct markup_ids *ids, struct context *context, struct span name, uint64_t line)
{
    bool is_new = false;
    struct markup_id *slot = find(ids, context, name, &is_new);
    if (!slot || !is_new) {
        return;
    }
    slot->line = (uint32_t)min_u64(max_u64(line, 1), UINT32_MAX);
    slot->name = NAME_NOT_KEPT;
    if (ids->names.size < NAMES_LIMIT) {
        slot->name = (uint32_t)ids->names.size;
        buffer_append(&ids->names, span_first(name, NAME_LIMIT));
        buffer_add_byte(&ids->names, '\0');
    }
}

struct markup_dangling markup_ids_dangling(const struct markup_ids *ids)
{
    struct markup_dangling dangling = {0};
    uint64_t first = UINT64_MAX;
    for (size_t index = 0; index < ids->capacity && !ids->is_full; index++) {
        const struct markup_id *slot = &ids->slots[index];
        if (slot->hash && slot->line != DECLARED) {
            dangling.count++;
            first = min_u64(first, (uint64_t)slot->line << 32 | slot->name);
        }
    }
    uint32_t name = (uint32_t)first;
    dangling.line = first >> 32;
    dangling.name = name == NAME_NOT_KEPT ? "..." : (const char *)ids->names.data + name;
    return dangling;
}

void markup_ids_free(struct markup_ids *ids, struct context *context)
{
    arena_free(context, ids->slots);
    buffer_free(&ids->names);
    *ids = (struct markup_ids){0};
}
