#include "scanner/engine/walk.h"

#include <stdlib.h>

#define BATCH_LIMIT 64

/* Each name of a batch follows a byte of these. */
#define FLAG_REGULAR 1
#define FLAG_LARGE 2

enum task_kind {
    TASK_BATCH,
    TASK_LISTING,
    TASK_SUBDIRECTORY
};

/* Every task of the walk has this form. A listing has no names, and a subdirectory has one. */
struct walk_task {
    struct task task;
    struct directory *directory;
    size_t target;
    size_t count;
    const char *next;
    char names[];
};

static struct walk_task *create_batch(enum task_kind kind, struct directory *directory, size_t names_size)
{
    struct walk_task *batch = must_allocate(sizeof *batch + names_size);
    batch->task.kind = (int)kind;
    batch->directory = directory_hold(directory);
    batch->target = directory->target;
    batch->next = batch->names;
    return batch;
}

static void free_batch(struct walk_task *batch)
{
    if (batch) {
        directory_release(batch->directory);
        free(batch);
    }
}

static size_t item_size(const char *name)
{
    return 1 + strlen(name) + 1;
}

/* Returns where the next item goes. */
static char *put_item(char *item, int flags, const char *name)
{
    item[0] = (char)flags;
    return stpcpy(item + 1, name) + 1;
}

static struct task *single_task(enum task_kind kind, const struct walk_entry *entry)
{
    struct walk_task *batch = create_batch(kind, entry->directory, item_size(entry->name));
    put_item(batch->names, (entry->is_regular ? FLAG_REGULAR : 0) | (entry->is_large ? FLAG_LARGE : 0),
             entry->name);
    batch->count = 1;
    batch->target = entry->target;
    return &batch->task;
}

struct task *walk_listing_task(struct directory *directory)
{
    return &create_batch(TASK_LISTING, directory, 0)->task;
}

struct task *walk_entry_task(const struct walk_entry *entry)
{
    return single_task(TASK_BATCH, entry);
}

void walker_put_back(struct walker *walker, const struct walk_entry *entry)
{
    pool_push(walker->pool, walker->index, walk_entry_task(entry));
}

static void descend(struct walker *walker, const struct walk_entry *entry)
{
    pool_push(walker->pool, walker->index, single_task(TASK_SUBDIRECTORY, entry));
}

static void push_files(struct walker *walker, struct directory *directory, const struct folder_entry *files,
                       size_t count)
{
    size_t size = 0;
    for (size_t index = 0; index < count; index++) {
        size += item_size(files[index].name);
    }
    struct walk_task *batch = create_batch(TASK_BATCH, directory, size);
    char *item = batch->names;
    for (; batch->count < count; batch->count++) {
        item = put_item(item, files[batch->count].type == FILE_TYPE_REGULAR ? FLAG_REGULAR : 0,
                        files[batch->count].name);
    }
    pool_push(walker->pool, walker->index, &batch->task);
}

static int by_inode(const void *left, const void *right)
{
    uint64_t left_inode = ((const struct folder_entry *)left)->inode;
    uint64_t right_inode = ((const struct folder_entry *)right)->inode;
    return (left_inode > right_inode) - (left_inode < right_inode);
}

/* Some file systems leave the type out of their listings. */
static void learn_type(const struct directory *directory, struct folder_entry *listed)
{
    struct file_status status;
    if (listed->type == FILE_TYPE_UNKNOWN && directory_stat(directory, listed->name, &status) == 0) {
        listed->type = status.type;
    }
}

static void push_listed(struct walker *walker, struct directory *directory)
{
    const struct engine_client *client = walker->client;
    struct folder_entry files[FOLDER_PAGE_ENTRIES];
    size_t count = 0;
    for (struct folder_entry listed; folder_page_next(walker->page, &listed);) {
        watch_step(walker->watch);
        learn_type(directory, &listed);
        bool is_directory = listed.type == FILE_TYPE_DIRECTORY;
        if (client->select && !client->select(client->self, directory, listed.name, is_directory)) {
            continue;
        }
        if (is_directory) {
            descend(walker, &(struct walk_entry){.directory = directory, .name = listed.name});
        } else {
            files[count++] = listed;
        }
    }
    /* Inode order is near the order on disk. The batch that is pushed last is taken first. */
    qsort(files, count, sizeof *files, by_inode);
    while (count) {
        size_t taken = min_u64(count, BATCH_LIMIT);
        count -= taken;
        push_files(walker, directory, files + count, taken);
    }
}

static void list(struct walker *walker, struct directory *directory)
{
    if (directory->error) {
        walker->on_failure(walker, directory, directory->error);
        return;
    }
    if (!walker->page) {
        walker->page = must_allocate(sizeof *walker->page);
    }
    int error = folder_read_page(directory->descriptor, walker->page);
    if (error) {
        walker->on_failure(walker, directory, error);
    } else if (!walker->page->is_last) {
        pool_push(walker->pool, walker->index, walk_listing_task(directory));
    }
    push_listed(walker, directory);
}

/* Gives the later half of the batch to a worker that has nothing. */
static void share(struct walker *walker, struct walk_task *batch)
{
    size_t kept = batch->count / 2;
    const char *middle = batch->next;
    const char *end = batch->next;
    for (size_t index = 0; index < batch->count; index++) {
        end += item_size(end + 1);
        middle = index < kept ? end : middle;
    }
    struct walk_task *half = create_batch(TASK_BATCH, batch->directory, (size_t)(end - middle));
    memcpy(half->names, middle, (size_t)(end - middle));
    half->count = batch->count - kept;
    batch->count = kept;
    pool_push(walker->pool, walker->index, &half->task);
}

static void list_watched(struct walker *walker, struct walk_task *task)
{
    bool is_open = task->task.kind == TASK_LISTING;
    struct span parent = task->directory->path;
    struct span name = is_open ? SPAN("") : span_of_string(task->names + 1);
    if (is_open) {
        directory_split(task->directory, &parent, &name);
    }
    watch_begin(walker->watch, WATCHED_FILES, parent, name, WATCH_LISTING);
    struct directory *directory =
        is_open ? directory_hold(task->directory) : directory_open_child(task->directory, task->names + 1);
    free_batch(task);
    list(walker, directory);
    directory_release(directory);
    watch_enter(walker->watch, WATCHED_FILES, WATCH_FREE);
}

static void run(struct walker *walker, struct task *task)
{
    if (task->kind == TASK_HELP) {
        pool_help(task);
        return;
    }
    if (task->kind == TASK_ORIGIN) {
        struct origin_task *origin_task = (struct origin_task *)task;
        if (!*walker->cancelled) {
            walker->on_origin_task(walker, origin_task);
        }
        origin_task->destroy(origin_task);
        return;
    }
    struct walk_task *batch = (struct walk_task *)task;
    if (*walker->cancelled) {
        free_batch(batch);
    } else if (task->kind == TASK_BATCH) {
        walker->batch = batch;
    } else {
        list_watched(walker, batch);
    }
}

bool walker_next(struct walker *walker, struct walk_entry *entry, bool wait)
{
    while (!walker->batch || walker->batch->count == 0) {
        free_batch(walker->batch);
        walker->batch = NULL;
        struct task *task = pool_take(walker->pool, walker->index, wait);
        if (!task) {
            return false;
        }
        run(walker, task);
    }
    struct walk_task *batch = walker->batch;
    if (batch->count > 1 && pool_has_idle_worker(walker->pool)) {
        share(walker, batch);
    }
    *entry = (struct walk_entry){batch->directory, batch->next + 1, batch->target,
                                 batch->next[0] & FLAG_REGULAR, batch->next[0] & FLAG_LARGE};
    batch->next += item_size(entry->name);
    batch->count--;
    return true;
}

void walker_set_aside(struct walker *walker)
{
    if (walker->batch && walker->batch->count) {
        pool_push(walker->pool, walker->index, &walker->batch->task);
        walker->batch = NULL;
    }
}

void walker_free(struct walker *walker)
{
    free_batch(walker->batch);
    free(walker->page);
}
