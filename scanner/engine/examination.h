/* The one way in which a file's bytes meet the parsers, the unpacker and the outside tools, whether they come
 * from a disk, a container, a URL or a buffer. */
#ifndef ASSAY_SCANNER_ENGINE_EXAMINATION_H
#define ASSAY_SCANNER_ENGINE_EXAMINATION_H

#include "scanner/engine/engine.h"

struct unpacker;

struct examination {
    const struct engine_options *options;
    struct context *context;     /* which gets the outcome */
    struct unpacker *unpacker;   /* which gets the members of a container; or NULL */
    int directory;               /* that holds the file; or -1 */
    atomic_uint_fast64_t *steps; /* raised while an outside tool runs */
    struct watch *watch;         /* told of the phase in `slot`; or NULL */
    size_t slot;
};

/* The record gives the file's path. The context is left empty if the source has failed already, or if only
 * digests are wanted. */
void examine_bytes(const struct examination *examination, struct source *source, const struct record *record);

#endif
