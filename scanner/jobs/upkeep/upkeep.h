/* The jobs that look after a database. Each returns false with an error in `messages`. */
#ifndef ASSAY_SCANNER_JOBS_UPKEEP_UPKEEP_H
#define ASSAY_SCANNER_JOBS_UPKEEP_UPKEEP_H

#include "io/base/messages.h"

/* What protects a database that has passed its check. */
enum protection {
    PROTECTION_SEALED,
    PROTECTION_RESEALED,   /* another program had written to it */
    PROTECTION_UNSEALED,   /* the same, and it has been left so */
    PROTECTION_OLD_FORMAT, /* its pages have no checksums */
};

bool check_database(const char *path, enum protection *protection, struct messages *messages);

/* `target` is replaced only by a copy that has passed the same check. */
bool back_up_database(const char *path, const char *target, struct messages *messages);

#endif
