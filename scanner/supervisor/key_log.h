/* The keys of the files that are done. They are needed only after a crash or on resuming, so all but the
 * latest lie in a temporary file. A zeroed struct is empty. */
#ifndef ASSAY_SCANNER_SUPERVISOR_KEY_LOG_H
#define ASSAY_SCANNER_SUPERVISOR_KEY_LOG_H

#include "io/base/buffer.h"
#include "report/record/path_key.h"

struct key_log {
    struct buffer latest;
    int descriptor; /* of the file, if `spilled` is not 0 */
    size_t spilled;
    bool cannot_spill;
};

void key_log_add(struct key_log *log, struct path_key key);
size_t key_log_count(const struct key_log *log);

/* Makes a table of all the keys. Returns false if the file cannot be read back. */
bool key_log_load(const struct key_log *log, struct key_table *table);

void key_log_free(struct key_log *log);

#endif
