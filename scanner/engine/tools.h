/* The engine's view of the outside checkers (--tool). The program supplies them, so that the library holds no
 * code that starts a process. */
#ifndef ASSAY_SCANNER_ENGINE_TOOLS_H
#define ASSAY_SCANNER_ENGINE_TOOLS_H

#include "parsers/core/context.h"

#include <stdatomic.h>

struct tool_subject {
    int directory; /* that holds the file; or -1, and the tools get a temporary copy of `source` */
    struct span name;
    struct source *source;
    atomic_uint_fast64_t *steps; /* raised while a tool runs, which has a timeout of its own */
};

struct tools {
    /* Runs the tools that match the type which the context has just found, and adds their outcomes to it. For
     * any thread. */
    void (*apply)(const struct tools *tools, struct context *context, struct tool_subject subject);
};

#endif
