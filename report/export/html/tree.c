/* The directories as a tree, each with the counts of all that lies under it. */
#include "report/export/html/bar.h"

#include "report/store/totals.h"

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

static void add_child(struct folder *parent, struct folder *child)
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
    struct query totals = totals_by_branch(page->database, page->scan, FOLDER_LIMIT);
    for (struct branch_total branch; end < page->end && totals_next_branch(&totals, &branch);) {
        struct folder *parent = map_find(folders, span_of(&branch.parent, sizeof branch.parent));
        if (folders->count && (!parent || parent->depth == DEPTH_LIMIT)) {
            continue;
        }
        struct folder *folder = map_get(folders, span_of(&branch.id, sizeof branch.id));
        buffer_append(&folder->name, branch.name);
        folder->own = branch.own;
        folder->all = branch.below;
        bool has_folders = tally_files(&folder->all);
        tally_add(&folder->all, &folder->own);
        if (parent) {
            add_child(parent, folder);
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
    uint64_t total = totals_count_directories(page->database, page->scan);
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
