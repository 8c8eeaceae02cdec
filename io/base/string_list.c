#include "io/base/string_list.h"

#include "io/base/buffer.h"

#include <stdlib.h>

void string_list_add(struct string_list *list, struct span text)
{
    if (list->count + 1 >= list->capacity) {
        list->capacity = 2 * list->capacity + 8;
        list->items = must_reallocate(list->items, list->capacity * sizeof(char *));
    }
    list->items[list->count++] = must_have(strndup(text.size ? (const char *)text.data : "", text.size));
    list->items[list->count] = NULL;
}

static int by_bytes(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

void string_list_sort(struct string_list *list)
{
    if (list->count) {
        qsort(list->items, list->count, sizeof(char *), by_bytes);
    }
}

void string_list_free(struct string_list *list)
{
    for (size_t index = 0; index < list->count; index++) {
        free((void *)list->items[index]);
    }
    free(list->items);
    *list = (struct string_list){0};
}
