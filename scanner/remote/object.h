/* One remote file on its way through an inspector. A small one comes whole in one request. A large one
 * streams, with range requests for a parser that jumps, or is held first if the server offers none. */
#ifndef ASSAY_SCANNER_REMOTE_OBJECT_H
#define ASSAY_SCANNER_REMOTE_OBJECT_H

#include "scanner/engine/inspector.h"
#include "scanner/remote/fault.h"
#include "scanner/remote/network.h"

/* What the system would say of an object, were it a file. As nothing else records an overwrite within one
 * second, the fraction of the change time is a hash of the ETag. */
struct file_status object_status(uint64_t size, time_t modified, struct span etag);

/* As run() of struct origin_task. Returns the fault that the record shows, if any. */
struct fault object_inspect(struct network *network, struct span url, bool is_s3, struct inspector *inspector,
                            struct record *record, struct watch *watch);

#endif
