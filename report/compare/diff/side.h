/* One of the two scans that a diff compares, and its files in a compact form. */
#ifndef ASSAY_REPORT_COMPARE_DIFF_SIDE_H
#define ASSAY_REPORT_COMPARE_DIFF_SIDE_H

#include "report/record/path_key.h"
#include "report/record/record.h"
#include "report/store/coverage.h"

#define XXH3_SIZE 16

struct diff_file {
    int64_t state;
    uint64_t size;
    int64_t modified;
    uint8_t xxh3[XXH3_SIZE];
    uint64_t name; /* where it starts in the side's `names` */
    uint32_t name_size;
    uint32_t directory; /* an index into the side's `directories` */
    uint32_t kind;      /* the same for `kinds` */
    uint8_t type;
    uint8_t status;
    bool has_digest;
    bool is_paired;
};

struct diff_directory {
    uint32_t number; /* its index, plus 1 */
    struct path_key key;
    struct buffer path;
    size_t outermost; /* the length of the path of the file on disk that it lies in; or 0 */
};

struct diff_kind {
    uint32_t number;
    char *mime;
    char *module;
    char *module_version;
};

struct side {
    struct database *database;
    int64_t scan;
    struct buffer root;
    struct buffer started;
    bool is_complete;
    bool is_deep;
    bool is_unpacked;
    uint64_t carried;
    struct coverage coverage;
    struct buffer runs; /* of the states to compare */
    struct map directories;
    struct map kinds;
    struct diff_file *files;
    size_t file_count;
    size_t file_capacity;
    struct buffer names;
};

void side_open(struct side *side, struct database *database, int64_t scan);
void side_free(struct side *side);

/* For two scans in one database: leaves out the states that they share, but for failures, which stay news. */
void sides_drop_shared(struct side *old, struct side *new);

/* The most files that side_load() can give. */
uint64_t side_size(const struct side *side);

/* Appends each file whose key falls in that part of `parts` to side->files, and then calls `visit`, which may
 * take it off again with side_drop_last(). `table` is where `visit` will look the key up. */
void side_load(struct side *side, uint64_t part, uint64_t parts, const struct key_table *table,
               void (*visit)(void *self, struct path_key key), void *self);
void side_drop_last(struct side *side);

/* Drops the files from `first` on for which `keeps` says no. */
void side_filter(struct side *side, size_t first,
                 bool (*keeps)(void *self, const struct diff_file *file, size_t new_index), void *self);

/* Whether the side's scan was meant to hold a file of the side `home`. */
bool side_would_hold(const struct side *side, const struct side *home, const struct diff_file *file);

/* The same for any path. `outermost` is as packed_outermost() gives it. */
bool side_covers(const struct side *side, struct span directory, size_t outermost, struct span name);

struct span side_directory(const struct side *side, const struct diff_file *file);
struct span side_name(const struct side *side, const struct diff_file *file);
const struct diff_kind *side_kind(const struct side *side, const struct diff_file *file);

#endif
