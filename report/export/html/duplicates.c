/* Sets of files with the same xxh3-128, by the space that their spare copies take. Empty files are left out.
 */
#include "report/export/html/capped_list.h"

#include "report/record/path_key.h"

#include <stdlib.h>

#define SET_LIMIT 500
#define COPY_LIMIT 10

static const char template[] = {
#include "report/export/html/duplicates.html.inc"
};

struct set {
    struct path_key content;
    uint64_t spare_bytes;
    struct capped_list copies;
};

struct duplicates {
    struct set largest[SET_LIMIT + 1]; /* in order; the last place is for the one that drops out */
    size_t count;
    uint64_t sets;
    uint64_t spare_files;
    uint64_t spare_bytes;
};

enum {
    CONTENT,
    SIZE,
    STATE
};

static sqlite3_stmt *all_files(struct page *page)
{
    return DATABASE_QUERY(
        page->database,
        "SELECT s.xxh3, s.size, s.id FROM member m CROSS JOIN state s ON s.id BETWEEN m.first AND m.last "
        "WHERE m.scan = ?1 AND s.size > 0",
        page->scan);
}

static bool next_file(struct page *page, sqlite3_stmt *row, struct path_key *content)
{
    while (database_step(page->database, row)) {
        struct span xxh3 = column_bytes(row, CONTENT);
        if (xxh3.size == sizeof *content) {
            memcpy(content, xxh3.data, sizeof *content);
            return true;
        }
    }
    return false;
}

static bool comes_before(const struct set *left, const struct set *right)
{
    return left->spare_bytes != right->spare_bytes ? left->spare_bytes > right->spare_bytes
                                                   : left->content.low < right->content.low;
}

static void add_set(struct duplicates *duplicates, struct set set)
{
    size_t place = duplicates->count;
    for (; place && comes_before(&set, &duplicates->largest[place - 1]); place--) {
        duplicates->largest[place] = duplicates->largest[place - 1];
    }
    duplicates->largest[place] = set;
    duplicates->count += duplicates->count < SET_LIMIT;
    duplicates->sets++;
}

static void find_sets(struct page *page, struct duplicates *duplicates)
{
    struct key_table spare_bytes;
    int64_t states =
        database_integer(page->database, database_statement(page->database, "SELECT count(*) FROM state"));
    /* The totals may have been edited by hand. */
    key_table_init(&spare_bytes, min_u64(tally_files(&page->all), (uint64_t)states));
    sqlite3_stmt *row = all_files(page);
    for (struct path_key content; next_file(page, row, &content);) {
        int64_t *bytes = key_table_find(&spare_bytes, content);
        if (bytes) {
            *bytes = (int64_t)((uint64_t)*bytes + column_unsigned(row, SIZE));
            duplicates->spare_files++;
            duplicates->spare_bytes += column_unsigned(row, SIZE);
        } else {
            key_table_add(&spare_bytes, content, 0);
        }
    }
    for (const struct key_slot *slot = spare_bytes.slots; slot < spare_bytes.slots + spare_bytes.size;
         slot++) {
        if (slot->value) {
            add_set(duplicates, (struct set){slot->key, (uint64_t)slot->value, {.limit = COPY_LIMIT}});
        }
    }
    key_table_free(&spare_bytes);
}

static void find_copies(struct page *page, struct duplicates *duplicates)
{
    struct key_table places;
    key_table_init(&places, SET_LIMIT * 4);
    for (size_t place = 0; place < duplicates->count; place++) {
        key_table_add(&places, duplicates->largest[place].content, (int64_t)place);
    }
    sqlite3_stmt *row = all_files(page);
    for (struct path_key content; duplicates->count && next_file(page, row, &content);) {
        const int64_t *place = key_table_find(&places, content);
        if (place) {
            capped_list_add_once(&duplicates->largest[*place].copies, sqlite3_column_int64(row, STATE));
        }
    }
    key_table_free(&places);
}

static void put_set(struct page *page, struct set *set)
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
    struct duplicates *duplicates = must_allocate(sizeof *duplicates);
    find_sets(page, duplicates);
    find_copies(page, duplicates);
    PUT(page, "duplicates", NUMBER("sets", duplicates->sets), NUMBER("files", duplicates->spare_files),
        NUMBER("bytes", duplicates->spare_bytes));
    uint64_t rest = duplicates->sets;
    bool lacks_copies = false;
    for (struct set *set = duplicates->largest; set < duplicates->largest + duplicates->count; set++) {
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
