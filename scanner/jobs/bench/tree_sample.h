/* A timed walk that counts a tree's regular files and bytes, and draws an even sample of the files. */
#ifndef ASSAY_SCANNER_JOBS_BENCH_TREE_SAMPLE_H
#define ASSAY_SCANNER_JOBS_BENCH_TREE_SAMPLE_H

#include "io/base/string_list.h"
#include "scanner/jobs/bench/meter.h"

/* A scan reads a file of up to this size whole, and streams a larger one. */
#define SMALL_FILE_LIMIT (4 * MIB)

enum size_class {
    SIZE_SMALL,
    SIZE_LARGE,
    SIZE_CLASS_COUNT
};

struct population {
    uint64_t files;
    uint64_t bytes;
    struct string_list sample; /* paths, in such an order that any first part is a fair sample too */
};

struct tree_sample {
    struct measurement walk;
    struct population classes[SIZE_CLASS_COUNT];
};

struct tree_sample tree_sample_take(const char *path, unsigned jobs, double seconds, double give_up_at);
void tree_sample_free(struct tree_sample *tree);

#endif
