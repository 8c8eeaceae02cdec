#include "tests/support/rule_log.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_stopped; /* Each test has a process of its own. */

void rule_log_add(const char *id)
{
    const char *path = getenv("ASSAY_RULE_LOG");
    if (path && !is_stopped) {
        FILE *log = fopen(path, "a");
        cr_assert(log && fprintf(log, "%s\n", id) > 0 && fclose(log) == 0);
    }
}

void rule_log_stop(void)
{
    is_stopped = true;
}
