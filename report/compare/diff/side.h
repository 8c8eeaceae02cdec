/* One of the two scans that are compared, and which of its files are yet to be judged. It holds no file, but
 * reads them from the database as often as they are wanted. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_SIDE_H
#define ASSAY_REPORT_COMPARE_DIFF_SIDE_H

#include "report/compare/diff/change.h"
#include "report/store/coverage.h"
#include "report/store/directories.h"
#include "report/store/states.h"

struct side {
    struct database *database;
    int64_t scan;
    struct buffer root;
    bool is_complete;
    bool is_unpacked;
    struct coverage coverage;
    struct runs runs;   /* of the states to compare */
    uint8_t *is_judged; /* a bit for each of them */
    struct directory_cache *directories;
    struct map kinds; /* copies, by their ids */
    sqlite3_stmt *rows;
    sqlite3_stmt *single_row;
    struct brief_state single; /* which borrows from that row */
};

struct side_file {
    struct brief_state state;
    uint64_t position; /* in the side's runs */
    const struct cached_directory *directory;
    struct file_facts facts;
    struct path_key key;
};

void side_open(struct side *side, struct database *database, int64_t scan);
void side_free(struct side *side);

/* For two scans in one database: leaves out the states that they share, but for failures, which stay news. */
void sides_drop_shared(struct side *old, struct side *new);

/* One reading of a side's files, in the order of their states. */
struct side_pass {
    /* Sets the file's key, or returns false to pass the file over. NULL takes all. */
    bool (*set_key)(struct side_file *file);
    uint64_t part; /* only keys that fall in this one of `parts` are visited; 0 of 0 takes all */
    uint64_t parts;
    const struct key_table *table; /* in which `visit` will look the key up; or NULL */
    void (*visit)(void *self, const struct side_file *file);
    void *self;
};

void side_visit(struct side *side, const struct side_pass *pass);

/* A file that is marked stays in the runs, and the positions hold, until side_drop_judged(). */
void side_mark_judged(struct side *side, uint64_t position);
void side_drop_judged(struct side *side);

/* It lasts until another is asked for. */
const struct brief_state *side_state(struct side *side, int64_t id);

/* It lasts as long as the side. */
const struct kind *side_kind(struct side *side, int64_t id);
struct file_facts side_facts(struct side *side, const struct brief_state *state);

/* Whether the scan is complete, and was meant to hold every file on disk under its root. */
bool side_is_whole(const struct side *side);

/* Whether the scan was meant to hold the path. `outermost` is as packed_outermost() gives it. */
bool side_covers(const struct side *side, struct span directory, size_t outermost, struct span name);

#endif
