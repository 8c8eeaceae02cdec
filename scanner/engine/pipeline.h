/* A worker's pipeline: it keeps many files in flight, each somewhere between being opened and being
 * delivered. */
#ifndef ASSAY_SCANNER_ENGINE_PIPELINE_H
#define ASSAY_SCANNER_ENGINE_PIPELINE_H

#include "io/read/stream.h"
#include "scanner/engine/turn_taker.h"
#include "scanner/engine/walk.h"
#include "scanner/engine/worker.h"

/* So many large files may be in the middle of being parsed, so that their digests advance together. */
#define PAUSED_PARSER_LIMIT 8

enum file_state {
    FILE_IS_FREE,
    FILE_IS_OPENING,
    FILE_IS_WAITING, /* for buffers */
    FILE_IS_READING, /* its first chunk */
    FILE_IS_PARSED,  /* by a parser that has paused for the next chunk */
    FILE_IS_DRAINING,
};

struct pausing_parser {
    struct worker *worker;
    struct open_file *file; /* NULL while it is free */
    struct turn_taker turns;
    struct context *context;
    struct stream_window window;
    double seconds; /* that it has spent on the file */
};

struct open_file {
    struct waker waker;
    enum file_state state;
    struct open_file *next; /* among the free or the waiting */
    struct walk_entry entry;
    struct buffer name;
    struct request open;
    int descriptor;
    struct file_status status;
    struct stream stream;
    bool is_incoming;
    struct pausing_parser *parser; /* while it is FILE_IS_PARSED */
    struct record record;
    struct buffer outcome;
};

struct worker {
    struct walker walker;
    const struct worker_setup *setup;
    struct context *context;
    struct inspector *inspector; /* for origin tasks; made at the first */
    struct unpacker *unpacker;   /* under `unpack` */
    size_t member_target;
    struct stream_group group;
    struct ready_queue ready;
    struct open_file *files;
    size_t file_count; /* of those that have been used */
    struct open_file *free_files;
    struct open_file *first_waiting;
    struct open_file *last_waiting;
    const struct open_file *examined;
    unsigned depth;
    unsigned active;
    unsigned incoming; /* not yet examined, or by a parser that is not known to be quick */
    unsigned large;
    unsigned large_incoming;
    bool may_pause_parsers;
    struct pausing_parser parsers[PAUSED_PARSER_LIMIT];
};

/* Returns when the pool has no more work. */
void pipeline_run(struct worker *worker);

/* These hand a record to the client, unless the run is cancelled. The second takes the worker as `self`. */
void pipeline_deliver(const struct worker *worker, const struct record *record, size_t target);
void pipeline_deliver_member(void *self, const struct record *record);

/* Lets go of the files in flight, wherever they were when memory ran out. */
void pipeline_abandon(struct worker *worker);

#endif
