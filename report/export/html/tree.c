/* The directories as a tree, each with the counts of all that lies under it. */
#include "report/export/html/bar.h"

#include <stdlib.h>

#define FOLDER_LIMIT 3000
#define DEPTH_LIMIT 40 /* far below the nesting at which browsers flatten a page */

/* Its own, those of its files and of the folders that are left out, and one for the markup round them. */
#define ROWS_OF_A_PARENT 4

static const char template[] = {
#include "report/export/html/tree.html.inc"
};

struct folder {
    struct buffer name;
    struct tally own;
    struct tally all;
    struct tally listed; /* of the folders in it that the page shows */
    size_t depth;
    struct folder *first_child;
    struct folder *next;
};

enum {
    ID,
    PARENT,
    NAME,
    OWN,
    BELOW = OWN + STATUS_COUNT + 1
};

/* Folders with problems come before the rest; of each, the top two levels, then those with the most problems
 * and files. No folder has more of either than its parent, or a lower id, so each comes after its parent. */
static const char query[] =
    "SELECT d.id, d.parent, d.name, o0, o1, o2, o3, o4, o5, o_bytes, b0, b1, b2, b3, b4, b5, b_bytes "
    "FROM directory_total t CROSS JOIN directory d ON d.id = t.directory WHERE t.scan = ?1 "
    "ORDER BY o2 + o3 + o5 + b2 + b3 + b5 = 0, d.parent NOT IN (0, (SELECT id FROM directory WHERE parent = "
    "0)), "
    "o2 + o3 + o5 + b2 + b3 + b5 DESC, o0 + o1 + o4 + b0 + b1 + b4 DESC, d.id LIMIT ?2";

static void add_row(struct page *page, struct buffer *output, const char *part, struct span name,
                    const struct tally *tally)
{
    struct buffer label = {0};
    struct buffer bar = {0};
    FILL(page, &label, part, TEXT("name", name));
    FILL(page, output, "folder-row", MARKUP("label", buffer_span(&label)),
         NUMBER("files", tally_files(tally)), NUMBER("bytes", tally->bytes),
         NUMBER("problems", tally_problems(tally)),
         MARKUP("bar", bar_draw(page, &bar, tally, tally_files(tally))));
    buffer_free(&label);
    buffer_free(&bar);
}

static void adopt(struct folder *parent, struct folder *child)
{
    struct folder **place = &parent->first_child;
    while (*place && span_compare(buffer_span(&(*place)->name), buffer_span(&child->name)) < 0) {
        place = &(*place)->next;
    }
    child->next = *place;
    *place = child;
    child->depth = parent->depth + 1;
    tally_add(&parent->listed, &child->all);
}

/* Takes folders for as long as their rows fit the allowance. */
static void choose(struct page *page, struct map *folders)
{
    struct buffer trial = {0};
    size_t end = page->text.size;
    sqlite3_stmt *row = DATABASE_QUERY(page->database, query, page->scan, FOLDER_LIMIT);
    while (end < page->end && database_step(page->database, row)) {
        int64_t id = sqlite3_column_int64(row, ID);
        int64_t parent_id = sqlite3_column_int64(row, PARENT);
        struct folder *parent = map_find(folders, span_of(&parent_id, sizeof parent_id));
        if (folders->count && (!parent || parent->depth == DEPTH_LIMIT)) {
            continue;
        }
        struct folder *folder = map_get(folders, span_of(&id, sizeof id));
        buffer_append(&folder->name, column_bytes(row, NAME));
        folder->own = column_tally(row, OWN);
        folder->all = column_tally(row, BELOW);
        bool has_folders = tally_files(&folder->all);
        tally_add(&folder->all, &folder->own);
        if (parent) {
            adopt(parent, folder);
        }
        trial.size = 0;
        FILL(page, &trial, "leaf");
        add_row(page, &trial, "folder-name", buffer_span(&folder->name), &folder->all);
        FILL(page, &trial, "leaf-end");
        end += trial.size * (has_folders ? ROWS_OF_A_PARENT : 1);
    }
    buffer_free(&trial);
}

static void put_remainder(struct page *page, const char *part, const struct tally *tally)
{
    if (tally_files(tally)) {
        PUT(page, "remainder");
        add_row(page, &page->text, part, SPAN(""), tally);
        PUT(page, "remainder-end");
    }
}

static void put_folder(struct page *page, const struct folder *folder)
{
    struct tally unlisted = {.bytes = folder->all.bytes - folder->own.bytes - folder->listed.bytes};
    for (enum status status = 0; status < STATUS_COUNT; status++) {
        unlisted.files[status] =
            folder->all.files[status] - folder->own.files[status] - folder->listed.files[status];
    }
    bool is_leaf = !folder->first_child && !tally_files(&unlisted);
    PUT(page, is_leaf ? "leaf" : "branch", NUMBER("depth", folder->depth));
    add_row(page, &page->text, "folder-name", buffer_span(&folder->name), &folder->all);
    if (is_leaf) {
        PUT(page, "leaf-end");
        return;
    }
    PUT(page, "children");
    for (const struct folder *child = folder->first_child; child; child = child->next) {
        put_folder(page, child);
    }
    PUT(page, "children-end");
    put_remainder(page, "unlisted-folders", &unlisted);
    put_remainder(page, "own-files", &folder->own);
    PUT(page, "branch-end");
}

static void write_tree(struct page *page)
{
    struct map folders = {.value_size = sizeof(struct folder)};
    choose(page, &folders);
    uint64_t total = (uint64_t)database_integer(
        page->database,
        DATABASE_QUERY(page->database, "SELECT count(*) FROM directory_total WHERE scan = ?1", page->scan));
    PUT(page, "tree", NUMBER("folders", folders.count));
    if (folders.count) {
        put_folder(page, map_value_at(&folders, 0));
    }
    PUT(page, "tree-end", NUMBER("folders", folders.count), NUMBER("rest", total - folders.count));
    for (size_t index = 0; index < folders.count; index++) {
        buffer_free(&((struct folder *)map_value_at(&folders, index))->name);
    }
    map_clear(&folders);
}

const struct section tree_section = {template, 1500 * KIB, write_tree};
