/* All of a file's digests, fed once and in order. MD5 is only queued: it is done when the hasher is not busy.
 */
#ifndef ASSAY_IO_DIGEST_HASHER_H
#define ASSAY_IO_DIGEST_HASHER_H

#include "io/digest/kinds.h"
#include "io/digest/md5_lanes.h"

struct hasher;

/* `wanted` holds DIGEST_BITs; xxh3 is always added. A hasher is reused from file to file. */
struct hasher *hasher_create(unsigned wanted, struct md5_lanes *lanes, struct waker *waker);
void hasher_destroy(struct hasher *hasher);

void hasher_begin(struct hasher *hasher);

/* Every piece but the last is a whole number of MD5 blocks, and stays in place while the hasher is busy. */
void hasher_feed(struct hasher *hasher, struct span piece, bool is_last);
bool hasher_is_busy(const struct hasher *hasher);

/* After the last piece, when it is no longer busy. */
void hasher_finish(struct hasher *hasher, struct digests *digests);

#endif
