/* The keys of the files that are done. They are needed only after a crash or on resuming, so most lie in a
 * temporary file; if the disk is full, they stay in memory. A zeroed struct is empty. */
#ifndef ASSAY_SCANNER_SUPERVISOR_KEY_LOG_H
#define ASSAY_SCANNER_SUPERVISOR_KEY_LOG_H

#include "io/read/holding.h"
#include "report/record/path_key.h"

struct key_log {
    struct buffer latest;
    struct holding *earlier; /* NULL in a short run */
};

void key_log_add(struct key_log *log, struct path_key key);
size_t key_log_count(const struct key_log *log);

/* Makes a table of all the keys. Returns false if the file cannot be read back. */
bool key_log_load(const struct key_log *log, struct key_table *table);

void key_log_free(struct key_log *log);

#endif
