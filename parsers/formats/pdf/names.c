#include "parsers/formats/pdf/names.h"

#include "parsers/formats/pdf/limits.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#define FIRST_SLOT_COUNT 2048U

#define X(name) {(const uint8_t *)#name, sizeof #name - 1},
static const struct span known_names[] = {PDF_KNOWN_NAMES(X)};
#undef X

/* The seed is an address, which a file cannot foresee and so cannot choose names that collide. Ids do not
 * depend on it. */
static uint32_t *slot_of(const struct pdf_names *names, struct span text)
{
    size_t index = XXH3_64bits_withSeed(text.data, text.size, (uintptr_t)names);
    for (;; index++) {
        uint32_t *slot = &names->slots[index & (names->slot_count - 1)];
        if (*slot == NAME_NONE || span_equals(pdf_name_text(names, *slot), text)) {
            return slot;
        }
    }
}

static bool resize(struct pdf_names *names, size_t slot_count)
{
    struct context *context = names->pool.context;
    struct pdf_name *items = arena_resize(context, names->items, slot_count / 2, sizeof *items);
    if (!items) {
        return false;
    }
    names->items = items;
    uint32_t *slots = arena_allocate(context, slot_count, sizeof *slots);
    if (!slots) {
        return false;
    }
    arena_free(context, names->slots);
    names->slots = slots;
    names->slot_count = slot_count;
    for (uint32_t id = 1; id < names->count; id++) {
        *slot_of(names, pdf_name_text(names, id)) = id;
    }
    return true;
}

static void add(struct pdf_names *names, uint32_t *slot, struct span text)
{
    names->items[names->count] = (struct pdf_name){.data = text.data, .size = (uint16_t)text.size};
    *slot = names->count++;
}

bool pdf_names_begin(struct pdf_names *names, struct context *context)
{
    *names = (struct pdf_names){.pool.context = context};
    if (!resize(names, FIRST_SLOT_COUNT)) {
        return false;
    }
    names->items[names->count++] = (struct pdf_name){.data = SPAN("").data};
    for (size_t index = 0; index < COUNT_OF(known_names); index++) {
        add(names, slot_of(names, known_names[index]), known_names[index]);
    }
    return true;
}

uint32_t pdf_name_find(const struct pdf_names *names, struct span text)
{
    return *slot_of(names, text);
}

uint32_t pdf_name_intern(struct pdf_names *names, struct span text)
{
    if (names->count == names->slot_count / 2 && !resize(names, names->slot_count * 2)) {
        return NAME_NONE;
    }
    uint32_t *slot = slot_of(names, text);
    if (*slot != NAME_NONE) {
        return *slot;
    }
    if (names->count == PDF_NAME_LIMIT) {
        limit_exceeded(names->pool.context, NO_OFFSET, "the file has more than %s distinct names",
                       GROUPED(PDF_NAME_LIMIT));
        return NAME_NONE;
    }
    uint8_t *copy = pdf_pool_take(&names->pool, text.size);
    if (copy) {
        memcpy(copy, text.data, text.size);
        add(names, slot, span_of(copy, text.size));
    }
    return *slot;
}
