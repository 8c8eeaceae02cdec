/* The directory ([MS-CFB], 2.6). Readers go by the links of its trees, so their order and colours are not
 * checked: many writers get them wrong. */
#include "parsers/shared/compound/rules.h"
#include "parsers/shared/compound/sectors.h"
#include "parsers/shared/strings/strings.h"

#include <stdlib.h>

#define ENTRY_SIZE 128
#define NAME_FIELD_SIZE 64
#define STATE_AND_TIMES_SIZE 20
#define NO_ENTRY 0xFFFFFFFFU
#define ENTRY_LIMIT 1000000

enum entry_kind {
    KIND_STORAGE = 1,
    KIND_STREAM = 2,
    KIND_ROOT = 5
};

struct directory_walk {
    struct compound_tables *tables;
    struct compound_stream stream;
    struct reader bytes;
    uint8_t *visited;  /* a byte for each entry */
    uint32_t *pending; /* the entries of the tree in hand that are still to be read */
    size_t pending_count;
    size_t pending_capacity;
    size_t entry_capacity;
};

static void add_pending(struct directory_walk *walk, uint32_t number, uint64_t offset)
{
    struct context *context = walk->tables->compound->context;
    if (number == NO_ENTRY) {
        return;
    }
    bool exists = number < reader_size(&walk->bytes) / ENTRY_SIZE;
    if (!exists || walk->visited[number]) {
        if (exists || walk->tables->directory.is_whole) {
            finding(context, &compound_rules[COMPOUND_BROKEN_DIRECTORY], offset,
                    "an entry links to entry %s, which %s", GROUPED(number),
                    exists ? "is already in the tree" : "does not exist");
        }
        return;
    }
    walk->visited[number] = true;
    uint32_t *pending = arena_reserve(context, walk->pending, &walk->pending_capacity,
                                      walk->pending_count + 1, sizeof *pending);
    if (pending) {
        walk->pending = pending;
        pending[walk->pending_count++] = number;
    }
}

static void add_entry(struct directory_walk *walk, const struct compound_entry *entry)
{
    struct compound_file *compound = walk->tables->compound;
    if (compound->entry_count == ENTRY_LIMIT) {
        limit_exceeded(compound->context, entry->offset, "the directory has over %s entries",
                       GROUPED(ENTRY_LIMIT));
        return;
    }
    struct compound_entry *entries =
        arena_reserve(compound->context, compound->entries, &walk->entry_capacity, compound->entry_count + 1,
                      sizeof *entries);
    if (entries) {
        compound->entries = entries;
        entries[compound->entry_count++] = *entry;
    }
}

static void read_name(struct reader *fields, char name[COMPOUND_NAME_SIZE])
{
    struct span field = reader_peek(fields, NAME_FIELD_SIZE + sizeof(uint16_t));
    size_t size = field.size > NAME_FIELD_SIZE ? load_le16(field.data + NAME_FIELD_SIZE) : 0;
    struct string_storage storage;
    struct span text = string_from_utf16(span_first(field, min_u64(size, NAME_FIELD_SIZE)), true, &storage);
    memcpy(name, text.data, text.size);
    reader_skip(fields, field.size);
}

static void read_entry(struct directory_walk *walk, uint32_t number)
{
    struct compound_file *compound = walk->tables->compound;
    struct reader fields = reader_slice(&walk->bytes, (uint64_t)number * ENTRY_SIZE, ENTRY_SIZE);
    struct compound_entry entry = {.offset = compound_stream_offset(&walk->stream, fields.start)};
    read_name(&fields, entry.name);
    unsigned kind = reader_u8(&fields);
    reader_u8(&fields); /* the colour */
    uint32_t left = reader_u32(&fields);
    uint32_t right = reader_u32(&fields);
    uint32_t child = reader_u32(&fields);
    reader_copy(&fields, entry.class_id, sizeof entry.class_id);
    reader_skip(&fields, STATE_AND_TIMES_SIZE);
    entry.start = reader_u32(&fields);
    /* Old writers leave the upper half of the size unset. */
    entry.size = compound->sector_size == COMPOUND_LARGEST_SECTOR ? reader_u64(&fields) : reader_u32(&fields);
    if (number == 0 ? kind != KIND_ROOT : kind != KIND_STORAGE && kind != KIND_STREAM) {
        finding(compound->context, &compound_rules[COMPOUND_BROKEN_DIRECTORY], entry.offset,
                "entry %s has the type %u; expected %s", GROUPED(number), kind,
                number ? "a storage or a stream" : "the root");
        return;
    }
    if (number == 0) {
        compound_follow_mini_stream(walk->tables, &entry);
    } else {
        add_pending(walk, left, entry.offset);
        add_pending(walk, right, entry.offset);
    }
    entry.is_storage = kind != KIND_STREAM;
    entry.start = entry.is_storage ? child : entry.start;
    add_entry(walk, &entry);
}

static int compare_entries(const void *left, const void *right)
{
    const struct compound_entry *first = left;
    const struct compound_entry *second = right;
    int order = compound_compare_names(span_of_string(first->name), span_of_string(second->name));
    return order ? order : (first->offset > second->offset) - (first->offset < second->offset);
}

static void read_pending(struct directory_walk *walk)
{
    while (walk->pending_count && !context_stopped(walk->tables->compound->context)) {
        read_entry(walk, walk->pending[--walk->pending_count]);
    }
}

static void read_children(struct directory_walk *walk, size_t parent)
{
    struct compound_file *compound = walk->tables->compound;
    size_t first = compound->entry_count;
    add_pending(walk, compound->entries[parent].start, compound->entries[parent].offset);
    read_pending(walk);
    compound->entries[parent].first_child = first;
    compound->entries[parent].child_count = compound->entry_count - first;
    qsort(compound->entries + first, compound->entry_count - first, sizeof *compound->entries,
          compare_entries);
    for (size_t index = first + 1; index < compound->entry_count; index++) {
        const struct compound_entry *entry = &compound->entries[index];
        if (compound_compare_names(span_of_string(entry[-1].name), span_of_string(entry->name)) == 0) {
            finding(compound->context, &compound_rules[COMPOUND_REPEATED_NAME], entry->offset,
                    "a storage has two entries named '%s'", entry->name);
        }
    }
}

static void read_directory(struct compound_tables *tables)
{
    struct compound_file *compound = tables->compound;
    struct compound_entry readable = tables->directory;
    readable.is_whole = true;
    struct directory_walk walk = {.tables = tables};
    walk.bytes = compound_stream_open(&walk.stream, compound, &readable);
    walk.visited = arena_allocate(compound->context, readable.size / ENTRY_SIZE + 1, 1);
    if (!walk.visited) {
        compound_stream_close(&walk.stream);
        return;
    }
    add_pending(&walk, 0, compound->file.start);
    read_pending(&walk);
    for (size_t index = 0; index < compound->entry_count && !context_stopped(compound->context); index++) {
        if (compound->entries[index].is_storage) {
            read_children(&walk, index);
        } else {
            compound_follow_stream(tables, &compound->entries[index]);
        }
    }
    compound_stream_close(&walk.stream);
    arena_free(compound->context, walk.visited);
    arena_free(compound->context, walk.pending);
}

bool compound_open(struct compound_file *compound, struct context *context, struct reader file)
{
    file.little_endian = true;
    *compound = (struct compound_file){.context = context, .file = file};
    struct compound_tables tables = {.compound = compound};
    if (compound_read_tables(&tables)) {
        read_directory(&tables);
        compound_check_end(&tables);
    }
    arena_free(context, tables.fat.taken);
    arena_free(context, tables.mini_fat.taken);
    return compound->entry_count && !context_stopped(context);
}
