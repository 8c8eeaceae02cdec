#include "scanner/jobs/check/sorter.h"

#include <stdlib.h>

#define ROOM (48 * MIB) /* which costs nothing until it is used */

struct sorted_record {
    size_t target;
    const struct record *record;
};

static int by_target_and_path(const void *left_item, const void *right_item)
{
    const struct sorted_record *left = left_item;
    const struct sorted_record *right = right_item;
    if (left->target != right->target) {
        return left->target < right->target ? -1 : 1;
    }
    int order = span_compare(left->record->directory, right->record->directory);
    return order ? order : span_compare(left->record->name, right->record->name);
}

void record_sorter_release(struct record_sorter *sorter)
{
    struct sorted_record *held = (struct sorted_record *)sorter->held.data;
    size_t count = sorter->held.size / sizeof *held;
    if (count) {
        qsort(held, count, sizeof *held, by_target_and_path);
    }
    for (size_t index = 0; index < count; index++) {
        sorter->take(sorter->self, held[index].record);
    }
    sorter->held.size = 0;
    sorter->copies_size = 0;
}

void record_sorter_add(struct record_sorter *sorter, const struct record *record, size_t target)
{
    size_t size = record_copy_size(record);
    if (size > ROOM - sorter->copies_size) {
        record_sorter_release(sorter);
    }
    if (size > ROOM) {
        sorter->take(sorter->self, record);
        return;
    }
    if (!sorter->copies) {
        sorter->copies = must_reallocate(NULL, ROOM);
    }
    struct sorted_record held = {target, record_copy(sorter->copies + sorter->copies_size, record)};
    sorter->copies_size += size;
    buffer_append(&sorter->held, span_of(&held, sizeof held));
}

void record_sorter_free(struct record_sorter *sorter)
{
    buffer_free(&sorter->held);
    free(sorter->copies);
}
