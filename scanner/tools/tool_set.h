/* The outside checkers that --tool names: what each is, and running them on a file. */
#ifndef ASSAY_SCANNER_TOOLS_TOOL_SET_H
#define ASSAY_SCANNER_TOOLS_TOOL_SET_H

#include "io/base/messages.h"
#include "scanner/engine/tools.h"

struct tool {
    struct tool *next;
    struct string_list types; /* patterns */
    struct string_list words;
    struct buffer program; /* the first word, as it was found */
};

/* A zeroed set is empty. */
struct tool_set {
    struct tools tools;
    struct tool *first;
    int64_t timeout; /* for each run, in seconds; 0 for none */
};

/* Takes MIME=COMMAND. */
bool tool_set_add(struct tool_set *set, const char *text, bool allows_relative_path,
                  struct messages *messages);
void tool_set_free(struct tool_set *set);

/* As apply() of struct tools, which is the start of a set. */
void tool_set_apply(const struct tools *tools, struct context *context, struct tool_subject subject);

#endif
