/* One digest across files. A single message cannot be hashed any faster, but sixteen take little longer than
 * a few, so pieces of files wait here until the lanes are full or nothing else is left to do. One thread owns
 * the lanes. */
#ifndef ASSAY_IO_DIGEST_LANES_H
#define ASSAY_IO_DIGEST_LANES_H

#include "io/base/ready.h"
#include "io/digest/algorithm.h"

struct lane_message {
    bool is_busy; /* until this is false, the bytes that were fed must stay in place */
    struct waker *waker;
    uint64_t state[STATE_WORDS];
    uint64_t length;
    const uint8_t *data;
    size_t blocks;
    size_t tail_blocks; /* the padded end, which follows `data` */
    uint8_t tail[2 * LARGEST_BLOCK];
    struct lane_message *next;
};

struct lanes {
    union lane_states states;
    const struct digest_algorithm *algorithm;
    struct lane_kernels kernels;
    size_t capacity; /* as many messages as gain from being hashed together */
    struct lane_message *messages[LANE_COUNT];
    struct lane_message *first_waiting;
    struct lane_message *last_waiting;
    size_t count; /* of the busy messages, in a lane or waiting for one */
};

void lanes_init(struct lanes *lanes, const struct digest_algorithm *algorithm);

void lanes_begin_message(const struct lanes *lanes, struct lane_message *message, struct waker *waker);

/* Every piece but the last is a whole number of blocks, and not empty. The waker is woken once it is hashed.
 */
void lanes_feed(struct lanes *lanes, struct lane_message *message, struct span piece, bool is_last);

/* Hashes for a short while: until one message's piece is done, at the latest. */
void lanes_run(struct lanes *lanes);

/* The first `size` bytes of the digest. */
void lanes_result(const struct lanes *lanes, const struct lane_message *message, uint8_t *digest,
                  size_t size);

#endif
