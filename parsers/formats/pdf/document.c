#include "parsers/formats/pdf/document.h"

/* An object whose value is another reference is not provided for, but readers follow a few. */
#define LONGEST_REFERENCE_CHAIN 8

const struct pdf_value pdf_null = {.type = PDF_NULL};

/* Null, with the count of 1 by which messages tell it from a plain one. */
static const struct pdf_value dangling = {.type = PDF_NULL, .count = 1};

struct pdf_entry *pdf_find_entry(const struct pdf_document *document, uint64_t number)
{
    struct pdf_entry *items = document->table.items;
    size_t high = document->table.count;
    if (number - 1 < high && items[number - 1].number == number) {
        return &items[number - 1];
    }
    for (size_t low = 0; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (items[middle].number == number) {
            return &items[middle];
        }
        if (items[middle].number < number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

/* 7.3.10: a reference to no object is null. */
static struct pdf_node resolve(const struct pdf_document *document, struct pdf_node node)
{
    for (unsigned hops = 0; node.value->type == PDF_REFERENCE; hops++) {
        struct pdf_entry *entry = pdf_find_entry(document, node.value->number);
        if (!entry || !entry->value || entry->generation != node.value->count ||
            hops == LONGEST_REFERENCE_CHAIN) {
            return (struct pdf_node){&dangling, node.owner};
        }
        node = pdf_node_of(entry);
    }
    return node;
}

const struct pdf_value *pdf_written(const struct pdf_value *dictionary, uint32_t key)
{
    if (dictionary->type == PDF_STREAM) {
        dictionary = &dictionary->stream->dictionary;
    } else if (dictionary->type != PDF_DICTIONARY) {
        return &pdf_null;
    }
    uint32_t low = 0;
    uint32_t high = dictionary->count;
    while (high - low > PDF_UNSORTED_KEYS) {
        uint32_t middle = low + (high - low) / 2;
        *(dictionary->items[middle].key <= key ? &low : &high) = middle;
    }
    for (; low < high; low++) {
        if (dictionary->items[low].key == key) {
            return &dictionary->items[low];
        }
    }
    return &pdf_null;
}

struct pdf_node pdf_get(const struct pdf_document *document, struct pdf_node dictionary, uint32_t key)
{
    return resolve(document, (struct pdf_node){pdf_written(dictionary.value, key), dictionary.owner});
}

struct pdf_node pdf_item(const struct pdf_document *document, struct pdf_node container, uint32_t index)
{
    bool is_kept = index < pdf_count(container) && container.value->items;
    return resolve(document,
                   (struct pdf_node){is_kept ? &container.value->items[index] : &pdf_null, container.owner});
}

uint32_t pdf_get_name(const struct pdf_document *document, struct pdf_node dictionary, uint32_t key)
{
    return pdf_name(pdf_get(document, dictionary, key));
}

uint32_t pdf_list_count(struct pdf_node list)
{
    return pdf_is(list, IS_ARRAY) ? list.value->count : !pdf_is(list, IS_NULL);
}

struct pdf_node pdf_list_item(const struct pdf_document *document, struct pdf_node list, uint32_t index)
{
    if (pdf_is(list, IS_ARRAY)) {
        return pdf_item(document, list, index);
    }
    return index == 0 ? list : pdf_nothing();
}

bool pdf_is_numbers(const struct pdf_document *document, struct pdf_node array, uint32_t count)
{
    if (!pdf_is(array, IS_ARRAY) || array.value->count != count) {
        return false;
    }
    for (uint32_t index = 0; index < count; index++) {
        if (!pdf_is(pdf_item(document, array, index), IS_NUMBER | IS_UNREADABLE)) {
            return false;
        }
    }
    return true;
}

bool pdf_nodes_add(struct pdf_document *document, struct pdf_nodes *nodes, struct pdf_node node)
{
    struct pdf_node *items =
        arena_reserve(document->context, nodes->items, &nodes->capacity, nodes->count + 1, sizeof node);
    if (items) {
        nodes->items = items;
        items[nodes->count++] = node;
    }
    return items != NULL;
}

bool pdf_spend(struct pdf_document *document, uint64_t bytes)
{
    if (bytes > document->work_left) {
        document->work_left = 0;
        limit_exceeded(document->context, NO_OFFSET,
                       "the file unpacks to more than %zu MiB plus %s times its own size",
                       PDF_WORK_BASE / MIB, GROUPED(PDF_WORK_RATIO));
        return false;
    }
    document->work_left -= bytes;
    return true;
}
