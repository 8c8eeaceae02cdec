/* Opening an archive, and finding its entries by name. */
#include "io/base/unicode.h"
#include "parsers/shared/zip/zip.h"

#include <stdlib.h>

void zip_open(struct zip_archive *zip, struct context *context, struct reader file)
{
    *zip = (struct zip_archive){.context = context, .file = file};
    zip->file.little_endian = true;
    zip->search = zip_read_directory(context, zip->file, &zip->directory);
}

static int compare_any_case(struct span left, struct span right)
{
    for (size_t index = 0; index < left.size && index < right.size; index++) {
        if (left.data[index] == right.data[index]) {
            continue;
        }
        int order = ascii_lower(left.data[index]) - ascii_lower(right.data[index]);
        if (order) {
            return order;
        }
    }
    return (left.size > right.size) - (left.size < right.size);
}

static int compare_names(struct span left, struct span right)
{
    int order = compare_any_case(left, right);
    return order ? order : span_compare(left, right);
}

static int by_name(const void *left_item, const void *right_item)
{
    const struct zip_entry *left = *(struct zip_entry *const *)left_item;
    const struct zip_entry *right = *(struct zip_entry *const *)right_item;
    int order = compare_names(left->name, right->name);
    return order ? order : (left > right) - (left < right);
}

static bool sort_names(struct zip_archive *zip)
{
    size_t count = zip->directory.count;
    if (!zip->by_name && count) {
        zip->by_name = arena_allocate(zip->context, count, sizeof(struct zip_entry *));
        for (size_t index = 0; zip->by_name && index < count; index++) {
            zip->by_name[index] = &zip->directory.entries[index];
        }
        if (zip->by_name) {
            qsort(zip->by_name, count, sizeof(struct zip_entry *), by_name);
        }
    }
    return zip->by_name != NULL;
}

struct zip_entry *zip_find(struct zip_archive *zip, struct span name)
{
    if (!sort_names(zip)) {
        return NULL;
    }
    size_t low = 0;
    for (size_t high = zip->directory.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_names(zip->by_name[middle]->name, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low < zip->directory.count && span_equals_any_case(zip->by_name[low]->name, name)) {
        return zip->by_name[low];
    }
    return low > 0 && span_equals_any_case(zip->by_name[low - 1]->name, name) ? zip->by_name[low - 1] : NULL;
}
