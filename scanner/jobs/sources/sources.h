/* What a job is given to read, as operands or in a list: local paths, and addresses. */
#ifndef ASSAY_SCANNER_JOBS_SOURCES_SOURCES_H
#define ASSAY_SCANNER_JOBS_SOURCES_SOURCES_H

#include "io/base/messages.h"
#include "scanner/remote/remote.h"

/* All in it is borrowed for as long as the sources live. */
struct sources_request {
    const struct string_list *operands;
    const char *files_from; /* a list of names; "-" for standard input; or NULL */
    const struct string_list *exclusions;
    const char *endpoint; /* of S3; or NULL */
    int64_t timeout;
    uint64_t rate;
    bool decodes_paths; /* in the labels of addresses */
};

struct sources {
    /* A folder in S3 has a final slash. With a list, there is at most the directory that its names start
     * from. */
    struct string_list operands;
    struct holding *list; /* a copy of --files-from that can be read again; or NULL */
    struct span base;     /* the address that the list's names start from; or empty */
    struct buffer base_label;
    bool has_local;
    uint64_t address_count; /* in which a prefix counts as many */
    struct remote remote;
};

enum adding {
    ADDING_DONE,
    ADDING_FAILED,  /* a listing; an error was added */
    ADDING_IS_LOCAL /* and so left to the caller */
};

/* Checks every address, and asks S3 about operands. Free the sources even after a failure. */
bool sources_init(struct sources *sources, const struct sources_request *request, struct messages *messages);
void sources_free(struct sources *sources);

static inline bool sources_are_remote(const struct sources *sources)
{
    return sources->address_count && !sources->has_local;
}

/* Fits the engine to the sources: a worker has only one remote file in flight. */
void sources_tune(const struct sources *sources, struct engine_options *engine);

/* In the supervisor's child, for an operand or a name of the list. */
enum adding sources_add(struct sources *sources, struct engine *engine, struct span name,
                        struct messages *messages);

#endif
