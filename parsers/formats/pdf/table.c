/* The table of objects: one entry for each number in use, and their order in the file. */
#include "parsers/formats/pdf/load.h"

#include <stdlib.h>

bool pdf_entries_add(struct pdf_document *document, struct pdf_entries *entries, struct pdf_entry entry)
{
    if (entries->count == PDF_ENTRY_LIMIT) {
        limit_exceeded(document->context, NO_OFFSET, "the cross-reference has more than %s entries",
                       GROUPED(PDF_ENTRY_LIMIT));
        return false;
    }
    if (entries->count == entries->capacity) {
        struct pdf_entry *items = arena_reserve(document->context, entries->items, &entries->capacity,
                                                entries->count + 1, sizeof entry);
        if (!items) {
            return false;
        }
        entries->items = items;
    }
    entries->items[entries->count++] = entry;
    return true;
}

static int compare(uint64_t left, uint64_t right)
{
    return (left > right) - (left < right);
}

/* By number, the best first. */
static int compare_numbers(const void *left_entry, const void *right_entry)
{
    const struct pdf_entry *left = left_entry;
    const struct pdf_entry *right = right_entry;
    if (left->number != right->number) {
        return compare(left->number, right->number);
    }
    if (left->rank != right->rank) {
        return compare(right->rank, left->rank);
    }
    return compare(right->offset, left->offset);
}

static int compare_offsets(const void *left_pointer, const void *right_pointer)
{
    const struct pdf_entry *left = *(struct pdf_entry *const *)left_pointer;
    const struct pdf_entry *right = *(struct pdf_entry *const *)right_pointer;
    return left->offset != right->offset ? compare(left->offset, right->offset)
                                         : compare(left->number, right->number);
}

static void sort_unless_sorted(void *items, size_t count, size_t size,
                               int (*order)(const void *, const void *))
{
    for (size_t index = 1; index < count; index++) {
        const char *item = (const char *)items + index * size;
        if (order(item - size, item) > 0) {
            qsort(items, count, size, order);
            return;
        }
    }
}

void pdf_table_settle(struct pdf_document *document)
{
    struct pdf_entries *table = &document->table;
    sort_unless_sorted(table->items, table->count, sizeof *table->items, compare_numbers);
    size_t kept = 0;
    uint32_t previous = 0; /* object 0 is never in use (7.5.4) */
    for (size_t index = 0; index < table->count; index++) {
        struct pdf_entry entry = table->items[index];
        if (entry.number != previous && !(entry.marks & MARK_FREE)) {
            table->items[kept++] = entry;
        }
        previous = entry.number;
    }
    table->count = kept;

    arena_free(document->context, document->in_order);
    document->in_order = arena_resize(document->context, NULL, kept, sizeof(struct pdf_entry *));
    document->in_order_count = 0;
    for (size_t index = 0; index < kept && document->in_order; index++) {
        if (!(table->items[index].marks & MARK_COMPRESSED)) {
            document->in_order[document->in_order_count++] = &table->items[index];
        }
    }
    sort_unless_sorted(document->in_order, document->in_order_count, sizeof(struct pdf_entry *),
                       compare_offsets);
}
