/* Outside checkers (--tool). Once set up they are only read, by any thread. */
#ifndef ASSAY_SCANNER_TOOLS_H
#define ASSAY_SCANNER_TOOLS_H

#include "parsers/context.h"

#include <stdatomic.h>

struct tools;

struct tool_subject {
    int directory; /* that holds the file; or -1, and the tools get a temporary copy of `source` */
    struct span name;
    struct source *source;
    atomic_uint_fast64_t *steps; /* raised while a tool runs, which has a timeout of its own */
};

/* Runs the tools that match the type which the context has just found, and adds their outcomes to it. */
void tools_apply(const struct tools *tools, struct context *context, struct tool_subject subject);

#endif
