/* Records that are written once and read in any order. The first lie in memory, and the rest in a temporary
 * file, so that no manifest is too long. A zeroed struct with `memory_limit` set is empty. */
#ifndef ASSAY_REPORT_COMPARE_MANIFEST_SPOOL_H
#define ASSAY_REPORT_COMPARE_MANIFEST_SPOOL_H

#include "io/base/buffer.h"

struct spool_page;

struct spool {
    size_t memory_limit;
    uint8_t *memory;
    size_t in_memory;
    bool has_file;
    int descriptor;
    uint64_t in_file;
    struct buffer unwritten;
    struct spool_page *pages; /* a cache, as neighbours are mostly read together */
    int error;                /* the errno value of the first failure, after which records read as zeros */
};

/* Returns the record's offset. */
uint64_t spool_add(struct spool *spool, struct span record);

/* Valid until `scratch` changes. */
const uint8_t *spool_get(struct spool *spool, uint64_t offset, size_t size, struct buffer *scratch);

/* As must_reallocate(NULL, size), for memory that is large and is used at random. */
void *allocate_huge_pages(size_t size);

void spool_free(struct spool *spool);

#endif
