/* A growable list of strings that it owns, with a NULL after the last. A zeroed struct is empty. */
#ifndef ASSAY_IO_BASE_STRING_LIST_H
#define ASSAY_IO_BASE_STRING_LIST_H

#include "io/base/span.h"

struct string_list {
    const char **items; /* NULL while empty */
    size_t count;
    size_t capacity;
};

void string_list_add(struct string_list *list, struct span text);
void string_list_sort(struct string_list *list); /* by bytes */
void string_list_free(struct string_list *list);

#endif
