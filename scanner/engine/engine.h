/* Walks trees, and reads, hashes and examines their files on a pool of threads. What becomes of the records
 * is the client's business. One thread creates an engine, adds its targets and waits for it. */
#ifndef ASSAY_SCANNER_ENGINE_ENGINE_H
#define ASSAY_SCANNER_ENGINE_ENGINE_H

#include "io/read/backend.h"
#include "report/record/record.h"
#include "scanner/engine/directory.h"
#include "scanner/engine/watch.h"

#define JOBS_LIMIT 1024

struct tools;

struct engine_options {
    struct examine_options examine;
    unsigned digests; /* DIGEST_BITs */
    unsigned jobs;    /* 0 for one on each CPU */
    enum backend_kind backend;
    unsigned depth;            /* the files that each ring is opening or reading at once; 0 for the default */
    uint64_t rate;             /* the most bytes to read in a second; 0 for no cap */
    bool is_direct;            /* keep what is read out of the page cache */
    bool skip_examining;       /* digests alone */
    bool skips_rest;           /* without digests, read no more of a file than examining it takes */
    bool unpack;               /* take the members of containers too */
    bool one_at_a_time;        /* a worker has only one file in flight */
    bool in_calling_thread;    /* start no thread: engine_wait() does the work. For a single target */
    size_t chunk_size;         /* 0 for the default; else files larger than this stream in such chunks */
    struct watch *watches;     /* one for each of `jobs`; NULL for the engine's own */
    struct watch *feeder;      /* for the thread that adds the targets; or NULL */
    const struct tools *tools; /* or NULL */
};

/* Called from the workers' threads, several at once. */
struct engine_client {
    void *self;
    /* Whether to take the entry, or go into the directory. May be NULL. */
    bool (*select)(void *self, const struct directory *directory, const char *name, bool is_directory);
    /* `target` counts the calls of engine_add() from 0. The record dies with the call. */
    void (*deliver)(void *self, const struct record *record, size_t target);
    /* As in struct host; may be NULL. */
    void (*outline)(void *self, uint64_t offset, uint64_t size, const char *name);
    void (*frame_decoded)(void *self, const struct decoded_frame *frame);
    /* Called once, by the last worker to end. May be NULL. */
    void (*finished)(void *self);
};

/* A file or tree to take in. */
struct target {
    const char *path;
    const char *shown_path; /* what records call it; "" for the top of the tree */
    unsigned depth;      /* of the tree, or of the file's directory, below the top of what is being scanned */
    bool skip_directory; /* take it only if it is not one */
};

struct engine;

/* Starts the workers. NULL, with errno set, if the system gives no thread. If the caller is under a recovery
 * point (io/base/recovery.h), so are they, and they work in the "C" locale. */
struct engine *engine_start(const struct engine_options *options, struct engine_client client);

/* A symbolic link is followed only if it is the target itself and leads to a directory. May wait for the
 * workers. */
void engine_add(struct engine *engine, struct target target);

/* Publishes that the adding thread is looking a path up, which lasts until its next engine_add() is done with
 * the file system. */
void engine_looks_up(struct engine *engine, struct span path);

/* No more targets will be added. */
void engine_close(struct engine *engine);

/* Closes the engine, and waits until all is delivered. After it, the engine can be destroyed. */
void engine_wait(struct engine *engine);
void engine_destroy(struct engine *engine);

/* For any thread. After it, no more records are delivered. */
void engine_cancel(struct engine *engine);

/* Whether a worker came to its recovery point, and cancelled the engine. */
bool engine_ran_out_of_memory(const struct engine *engine);

#endif
