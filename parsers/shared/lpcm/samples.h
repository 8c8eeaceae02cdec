/* What --deep can learn from the samples themselves. Each function reads them once, forwards. */
#ifndef ASSAY_PARSERS_SHARED_LPCM_SAMPLES_H
#define ASSAY_PARSERS_SHARED_LPCM_SAMPLES_H

#include "parsers/core/reader.h"
#include "parsers/shared/lpcm/lpcm.h"

/* Gets a run of whole blocks, and its offset in the file. */
typedef void lpcm_visitor(struct context *context, const void *self, struct span blocks, uint64_t offset);

/* Looks for zeroed disk blocks in audio of any coding, and shows it to `visit` unless that is NULL.
 * `block_size` is from 1 to 65,535. */
void lpcm_scan(struct context *context, struct reader audio, size_t block_size, lpcm_visitor *visit,
               const void *self);

/* That, and floating-point samples that are not finite. */
void lpcm_check_samples(struct context *context, const struct lpcm_format *format, struct reader samples);

#endif
