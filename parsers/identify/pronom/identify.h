/* Names a file by the signatures in the context's options. Without any, these do nothing. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_IDENTIFY_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_IDENTIFY_H

#include "parsers/core/context.h"

/* Keeps the head of a file that is not all in memory, before a parser reads on. */
void pronom_begin(struct context *context, struct source *source);

/* Sets `context->pronom`, unless that has been done. */
void pronom_match(struct context *context, struct source *source);

/* Names the format after a match by content, if PRONOM gives that a MIME type. Returns whether it did. */
bool pronom_give_type(struct context *context);

/* Fills in what the identity still lacks. */
void pronom_complete_identity(struct context *context);

#endif
