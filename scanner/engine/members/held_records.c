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

void ledger_init(struct ledger *ledger)
{
    *ledger = (struct ledger){0};
    holding_init(&ledger->entries);
}

void ledger_clear(struct ledger *ledger)
{
    holding_clear(&ledger->entries);
    ledger->error = 0;
    ledger->doubts.size = 0;
}

void ledger_free(struct ledger *ledger)
{
    holding_free(&ledger->entries);
    buffer_free(&ledger->doubts);
    buffer_free(&ledger->added);
    buffer_free(&ledger->loaded);
}

void ledger_add(struct ledger *ledger, const struct record *record)
{
    size_t size = record_copy_size(record);
    ledger->added.size = 0;
    struct entry_head *head = (struct entry_head *)buffer_extend(&ledger->added, sizeof *head + size);
    *head = (struct entry_head){size, (uintptr_t)record_copy(head + 1, record)};
    ledger->error =
        ledger->error ? ledger->error : holding_add(&ledger->entries, buffer_span(&ledger->added));
}

struct record *ledger_get(struct ledger *ledger, uint64_t position)
{
    struct entry_head head = {0};
    int error = holding_read(&ledger->entries, &head, sizeof head, position);
    ledger->loaded.size = 0;
    if (!error) {
        error = holding_read(&ledger->entries, buffer_extend(&ledger->loaded, head.size), head.size,
                             position + sizeof head);
    }
    ledger->error = error ? error : ledger->error;
    return error ? NULL : record_moved(ledger->loaded.data, head.address);
}

void ledger_doubt(struct ledger *ledger, uint64_t position)
{
    const struct doubt *doubts = (const struct doubt *)ledger->doubts.data;
    size_t count = ledger->doubts.size / sizeof *doubts;
    while (count && doubts[count - 1].start >= position) {
        count--;
    }
    ledger->doubts.size = count * sizeof *doubts;
    buffer_append(&ledger->doubts, span_of(&(struct doubt){position, ledger_end(ledger)}, sizeof *doubts));
}

int ledger_replay(struct ledger *ledger, void (*visit)(void *self, const struct record *record), void *self)
{
    const struct doubt *doubts = (const struct doubt *)ledger->doubts.data;
    size_t count = ledger->doubts.size / sizeof *doubts;
    size_t next = 0;
    for (uint64_t position = 0; position < ledger_end(ledger);
         position += sizeof(struct entry_head) + ledger->loaded.size) {
        struct record *record = ledger_get(ledger, position);
        if (!record) {
            return ledger->error;
        }
        while (next < count && doubts[next].end <= position) {
            next++;
        }
        if (next < count && doubts[next].start <= position && record->digests.present) {
            record_add_finding(record, &container_rules[CONTAINER_UNVERIFIED_MEMBER],
                               "the data that it was unpacked from is damaged at an unknown place",
                               &ledger->added);
        }
        visit(self, record);
    }
    return 0;
}
