/* All of a file's digests, fed once and in order. Those that run in lanes are only queued: they are done when
 * the hasher is not busy.
 */
#ifndef ASSAY_IO_DIGEST_HASHER_H
#define ASSAY_IO_DIGEST_HASHER_H

#include "io/digest/kinds.h"
#include "io/digest/lanes.h"

struct hasher;

/* The lanes that a thread's hashers share, for each digest that they want. */
struct digest_lanes {
    struct lanes by_digest[DIGEST_COUNT];
    enum digest_kind kinds[DIGEST_COUNT]; /* of those in use */
    size_t count;
    unsigned wanted;
};

/* `wanted` holds DIGEST_BITs; xxh3 is always added. */
void digest_lanes_init(struct digest_lanes *lanes, unsigned wanted);

/* As many files as gain from being hashed together; 1 if none do. */
size_t digest_lanes_capacity(const struct digest_lanes *lanes);

/* Each hashes for a short while, and returns whether there was anything to do: the first in lanes that are
 * full, and the second in any. */
bool digest_lanes_run_full(struct digest_lanes *lanes);
bool digest_lanes_run(struct digest_lanes *lanes);

/* A hasher is reused from file to file. */
struct hasher *hasher_create(struct digest_lanes *lanes, struct waker *waker);
void hasher_destroy(struct hasher *hasher);

void hasher_begin(struct hasher *hasher);

/* Every piece but the last is a whole number of LARGEST_BLOCKs, and stays in place while the hasher is busy.
 */
void hasher_feed(struct hasher *hasher, struct span piece, bool is_last);
bool hasher_is_busy(const struct hasher *hasher);

/* After the last piece, when it is no longer busy. */
void hasher_finish(struct hasher *hasher, struct digests *digests);

#endif
