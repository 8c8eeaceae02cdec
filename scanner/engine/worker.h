/* One of the engine's threads: it sets up a pipeline, and serves its walk and its parsers. */
#ifndef ASSAY_SCANNER_ENGINE_WORKER_H
#define ASSAY_SCANNER_ENGINE_WORKER_H

#include "io/read/throttle.h"
#include "scanner/engine/engine.h"
#include "scanner/engine/pool.h"

/* What all workers share. It does not change while they run, but for the atomics. */
struct worker_setup {
    struct engine_options options;
    struct engine_client client;
    struct pool *pool;
    size_t buffer_size;  /* of each worker's pool of read buffers */
    unsigned file_limit; /* the most files that one worker has open */
    atomic_bool cancelled;
    struct throttle throttle;
};

/* Returns when the pool has no more work. */
void worker_run(struct worker_setup *setup, unsigned index);

#endif
