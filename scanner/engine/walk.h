/* The walk, as tasks of the pool: listing a directory yields batches of its files and a task for each
 * subdirectory. A listing reads one bufferful at a time, so memory does not grow with a directory's size. */
#ifndef ASSAY_SCANNER_ENGINE_WALK_H
#define ASSAY_SCANNER_ENGINE_WALK_H

#include "io/os/folder.h"
#include "scanner/engine/origin_task.h"

/* A name that is not known to be a directory. */
struct walk_entry {
    struct directory *directory;
    const char *name;
    size_t target;
    bool is_regular; /* as listed; otherwise it must be looked at before it is opened */
    bool is_large;   /* it has been opened once, and put back for a worker with room for it */
};

struct walk_task;

/* One worker's view of the walk. */
struct walker {
    struct pool *pool;
    unsigned index;
    const struct engine_client *client;
    const atomic_bool *cancelled;
    struct watch *watch;
    /* Told of a directory that cannot be opened or listed. */
    void (*on_failure)(struct walker *walker, const struct directory *directory, int error);
    void (*on_origin_task)(struct walker *walker, struct origin_task *origin_task);
    struct walk_task *batch;
    struct folder_page *page;
};

/* Gives the next entry, which is valid until the next call, and runs other tasks on the way. Without `wait`,
 * false means none for now; with it, that the walk is over. */
bool walker_next(struct walker *walker, struct walk_entry *entry, bool wait);

/* Hands an entry back to the pool, for any worker. */
void walker_put_back(struct walker *walker, const struct walk_entry *entry);

/* Hands back all that the worker has not begun, before it turns to something long. */
void walker_set_aside(struct walker *walker);
void walker_free(struct walker *walker);

/* Tasks for pool_submit(). Each takes a hold of its own on the directory. */
struct task *walk_listing_task(struct directory *directory);
struct task *walk_entry_task(const struct walk_entry *entry);

#endif
