/* Sets of files with the same xxh3-128, by the space that their spare copies take. Empty files are left out.
 */
#include "report/export/html/capped_list.h"

#include "report/record/path_key.h"
#include "report/store/states.h"

#include <stdlib.h>

#define SET_LIMIT 500
#define COPY_LIMIT 10

static const char template[] = {
#include "report/export/html/duplicates.html.inc"
};

struct listed_set {
    struct path_key content;
    uint64_t spare_bytes;
    struct capped_list copies;
};

struct largest_sets {
    struct listed_set largest[SET_LIMIT + 1]; /* in order; the last place is for the one that drops out */
    size_t count;
    uint64_t sets;
    uint64_t spare_files;
    uint64_t spare_bytes;
};

static struct path_key key_of(const struct state_content *file)
{
    return (struct path_key){load_le64(file->xxh3), load_le64(file->xxh3 + sizeof(uint64_t))};
}

static bool comes_before(const struct listed_set *left, const struct listed_set *right)
{
    return left->spare_bytes != right->spare_bytes ? left->spare_bytes > right->spare_bytes
                                                   : left->content.low < right->content.low;
}

static void add_set(struct largest_sets *duplicates, struct listed_set set)
{
    size_t place = duplicates->count;
    for (; place && comes_before(&set, &duplicates->largest[place - 1]); place--) {
        duplicates->largest[place] = duplicates->largest[place - 1];
    }
    duplicates->largest[place] = set;
    duplicates->count += duplicates->count < SET_LIMIT;
    duplicates->sets++;
}

static void find_sets(struct page *page, struct largest_sets *duplicates)
{
    struct key_table spare_bytes;
    key_table_init(&spare_bytes, runs_count_files(page->database, page->scan));
    struct query files = states_with_content(page->database, page->scan, NULL);
    for (struct state_content file; states_next_content(&files, &file);) {
        struct path_key content = key_of(&file);
        int64_t *bytes = key_table_find(&spare_bytes, content);
        if (bytes) {
            *bytes = (int64_t)((uint64_t)*bytes + file.size);
            duplicates->spare_files++;
            duplicates->spare_bytes += file.size;
        } else {
            key_table_add(&spare_bytes, content, 0);
        }
    }
    for (const struct key_slot *slot = spare_bytes.slots; slot < spare_bytes.slots + spare_bytes.size;
         slot++) {
        if (slot->value) {
            add_set(duplicates, (struct listed_set){slot->key, (uint64_t)slot->value, {.limit = COPY_LIMIT}});
        }
    }
    key_table_free(&spare_bytes);
}

static void find_copies(struct page *page, struct largest_sets *duplicates)
{
    struct key_table places;
    key_table_init(&places, SET_LIMIT * 4);
    for (size_t place = 0; place < duplicates->count; place++) {
        key_table_add(&places, duplicates->largest[place].content, (int64_t)place);
    }
    struct query files = states_with_content(page->database, page->scan, NULL);
    for (struct state_content file; duplicates->count && states_next_content(&files, &file);) {
        const int64_t *place = key_table_find(&places, key_of(&file));
        if (place) {
            capped_list_add_once(&duplicates->largest[*place].copies, file.state);
        }
    }
    key_table_free(&places);
}

static void put_set(struct page *page, struct listed_set *set)
{
    size_t count = 0;
    const struct listed *copies = capped_list_sort(page, &set->copies, &count);
    struct buffer path = {0};
    uint64_t size = 0;
    PUT(page, "set");
    for (size_t index = 0; index < count; index++) {
        const struct record *record = loader_get(&page->loader, copies[index].state);
        if (record) {
            path.size = 0;
            record_add_path(&path, record);
            size = record->size;
            PUT(page, "copy", TEXT("path", buffer_span(&path)));
        }
    }
    PUT(page, "set-end", NUMBER("rest", set->copies.total - count), NUMBER("copies", set->copies.total),
        NUMBER("size", size), NUMBER("spare", set->spare_bytes));
    buffer_free(&path);
}

static void write_duplicates(struct page *page)
{
    struct largest_sets *duplicates = must_allocate(sizeof *duplicates);
    find_sets(page, duplicates);
    find_copies(page, duplicates);
    PUT(page, "duplicates", NUMBER("sets", duplicates->sets), NUMBER("files", duplicates->spare_files),
        NUMBER("bytes", duplicates->spare_bytes));
    uint64_t rest = duplicates->sets;
    bool lacks_copies = false;
    for (struct listed_set *set = duplicates->largest; set < duplicates->largest + duplicates->count; set++) {
        if (!page_is_full(page)) {
            put_set(page, set);
            rest--;
            lacks_copies |= set->copies.total > COPY_LIMIT;
        }
        buffer_free(&set->copies.kept);
    }
    PUT(page, "duplicates-end", NUMBER("sets", duplicates->sets), NUMBER("rest", rest),
        NUMBER("cut", rest || lacks_copies));
    FILL(page, &page->glance, "duplicates-glance", NUMBER("files", duplicates->spare_files),
         NUMBER("bytes", duplicates->spare_bytes));
    free(duplicates);
}

const struct section duplicates_section = {template, 500 * KIB, write_duplicates};
