/* Examines bytes through windows of a given size. The unit tests and the fuzz targets share this. */
#ifndef ASSAY_TESTS_SUPPORT_CHUNKED_H
#define ASSAY_TESTS_SUPPORT_CHUNKED_H

#include "parsers/core/context.h"

void examine_in_chunks(struct context *context, struct span content, const char *name, size_t chunk);

/* Appends the outcome as a record's JSON. */
void describe_outcome(const struct context *outcome, struct buffer *json);

#endif
