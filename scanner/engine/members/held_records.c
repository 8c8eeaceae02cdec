#include "scanner/engine/members/held_records.h"

#include "parsers/shared/container/rules.h"

struct entry_head {
    size_t size; /* of the record's copy, which follows */
    uintptr_t address;
};

struct doubt {
    uint64_t start;
    uint64_t end;
};

void held_records_init(struct held_records *held)
{
    *held = (struct held_records){0};
    holding_init(&held->entries);
}

void held_records_clear(struct held_records *held)
{
    holding_clear(&held->entries);
    held->error = 0;
    held->doubts.size = 0;
}

void held_records_free(struct held_records *held)
{
    holding_free(&held->entries);
    buffer_free(&held->doubts);
    buffer_free(&held->added);
    buffer_free(&held->loaded);
}

void held_records_add(struct held_records *held, const struct record *record)
{
    size_t size = record_copy_size(record);
    held->added.size = 0;
    struct entry_head *head = (struct entry_head *)buffer_extend(&held->added, sizeof *head + size);
    *head = (struct entry_head){size, (uintptr_t)record_copy(head + 1, record)};
    held->error = held->error ? held->error : holding_add(&held->entries, buffer_span(&held->added));
}

struct record *held_records_get(struct held_records *held, uint64_t position)
{
    struct entry_head head = {0};
    int error = holding_read(&held->entries, &head, sizeof head, position);
    held->loaded.size = 0;
    if (!error) {
        error = holding_read(&held->entries, buffer_extend(&held->loaded, head.size), head.size,
                             position + sizeof head);
    }
    held->error = error ? error : held->error;
    return error ? NULL : record_moved(held->loaded.data, head.address);
}

void held_records_doubt(struct held_records *held, uint64_t position)
{
    const struct doubt *doubts = (const struct doubt *)held->doubts.data;
    size_t count = held->doubts.size / sizeof *doubts;
    while (count && doubts[count - 1].start >= position) {
        count--;
    }
    held->doubts.size = count * sizeof *doubts;
    buffer_append(&held->doubts, span_of(&(struct doubt){position, held_records_end(held)}, sizeof *doubts));
}

int held_records_replay(struct held_records *held, void (*visit)(void *self, const struct record *record),
                        void *self)
{
    const struct doubt *doubts = (const struct doubt *)held->doubts.data;
    size_t count = held->doubts.size / sizeof *doubts;
    size_t next = 0;
    for (uint64_t position = 0; position < held_records_end(held);
         position += sizeof(struct entry_head) + held->loaded.size) {
        struct record *record = held_records_get(held, position);
        if (!record) {
            return held->error;
        }
        while (next < count && doubts[next].end <= position) {
            next++;
        }
        if (next < count && doubts[next].start <= position && record->digests.present) {
            record_add_finding(record, &container_rules[CONTAINER_UNVERIFIED_MEMBER],
                               "the data that it was unpacked from is damaged at an unknown place",
                               &held->added);
        }
        visit(self, record);
    }
    return 0;
}
