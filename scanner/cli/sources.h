/* What `scan` and `check` are given to read, as operands or in a list: local paths, and addresses. */
#ifndef ASSAY_SCANNER_CLI_SOURCES_H
#define ASSAY_SCANNER_CLI_SOURCES_H

#include "scanner/cli/command.h"
#include "scanner/remote/remote.h"

struct sources {
    /* A folder in S3 has a final slash. With a list, there is at most the directory that its names start
     * from. */
    struct string_list operands;
    int list;         /* a copy of --files-from that can be read again; or -1 */
    struct span base; /* the address that the list's names start from; or empty */
    struct buffer base_label;
    bool has_local;
    uint64_t address_count; /* in which a prefix counts as many */
    struct remote remote;
};

enum adding {
    ADDING_DONE,
    ADDING_FAILED,  /* a listing, and that was complained of */
    ADDING_IS_LOCAL /* and so left to the caller */
};

/* Checks every address, and asks S3 about operands. It borrows the options. Returns false after a complaint.
 * Free the sources in either case. */
bool sources_init(struct sources *sources, const struct options *options, bool decodes_paths);
void sources_free(struct sources *sources);

static inline bool sources_are_remote(const struct sources *sources)
{
    return sources->address_count && !sources->has_local;
}

/* Fits the engine to the sources: a worker has only one remote file in flight. */
void sources_tune(const struct sources *sources, struct engine_options *engine);

/* In the supervisor's child, for an operand or a name of the list. */
enum adding sources_add(struct sources *sources, struct engine *engine, struct span name);

#endif
