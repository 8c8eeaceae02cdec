/* Gathers FFV1 frames, decodes their slices side by side, and reports on them in order. One frame has too few
 * slices to keep a pool busy. Where a batch ends depends on the frames alone, never on the threads. */
#ifndef ASSAY_PARSERS_SHARED_FFV1_BATCH_H
#define ASSAY_PARSERS_SHARED_FFV1_BATCH_H

#include "parsers/shared/ffv1/picture.h"
#include "parsers/shared/tracks/damage.h"

struct ffv1_batch;

/* `parameters` and `damage` must outlive the batch. The parameters may change only right after a flush. */
struct ffv1_batch *ffv1_batch_create(struct context *context, const struct ffv1_parameters *parameters,
                                     struct ffv1_size size, struct damage *damage);

/* Queues a sound frame, whose bytes are copied. A frame that is no keyframe must follow a sound one. */
void ffv1_batch_add(struct ffv1_batch *batch, const struct ffv1_frame *frame,
                    const struct frame_place *place);

/* Queues a frame that cannot be decoded, so that it is accounted for in its turn. */
void ffv1_batch_add_lost(struct ffv1_batch *batch, const struct frame_place *place, bool is_damaged);

void ffv1_batch_flush(struct ffv1_batch *batch);

/* Accepts NULL. */
void ffv1_batch_free(struct ffv1_batch *batch);

#endif
