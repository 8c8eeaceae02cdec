/* The database's directories, and a scan's totals for each. What is counted here reaches the database when it
 * is flushed, which also forgets the directories, so memory follows the size of a transaction and not of the
 * tree. */
#ifndef ASSAY_REPORT_STORE_DIRECTORIES_H
#define ASSAY_REPORT_STORE_DIRECTORIES_H

#include "report/record/path_key.h"
#include "report/record/tally.h"
#include "report/store/database.h"

struct stored_directory {
    int64_t id;
    struct stored_directory *parent;
    size_t chain_bytes; /* of its path and those of its ancestors */
    struct tally own;
    struct tally below;
};

struct directories {
    struct database *database;
    struct map by_path;
    size_t longest_chain; /* in bytes */
};

void directories_init(struct directories *directories, struct database *database);

/* Adds the directory and its ancestors to the database where they are new. Valid until the next flush. */
struct stored_directory *directories_get(struct directories *directories, struct span path);

/* The memory that a flush would win. A deep file's ancestors would come straight back, so twice their size
 * does not count: else each such file would cause a flush. */
size_t directories_spare_bytes(const struct directories *directories);

void directories_flush(struct directories *directories, int64_t scan);

/* The id of a directory that the database holds, or 0. */
int64_t directory_find(struct database *database, struct span path);

/* The same, of one that the scan has files in or below. */
int64_t directory_find_in_scan(struct database *database, int64_t scan, struct span path);

/* Workers take turns, so states that follow each other come from a few directories at a time. */
#define CACHED_DIRECTORIES 1024

struct cached_directory {
    int64_t id;
    struct buffer path;
    struct path_key key; /* path_key_with() of this and a name is the key of that file's path */
};

/* A zeroed struct with `database` set is empty. */
struct directory_cache {
    struct database *database;
    struct cached_directory slots[CACHED_DIRECTORIES];
};

/* Valid until the next call. */
const struct cached_directory *directory_cache_get(struct directory_cache *cache, int64_t id);
void directory_cache_free(struct directory_cache *cache);

#endif
