/* Container signatures: the names and the content of members of a ZIP or OLE2 file. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_CONTAINERS_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_CONTAINERS_H

#include "parsers/core/context.h"
#include "parsers/identify/pronom/search.h"

/* Returns, for each container signature, how many of its members match; in the arena, or NULL. Faults of the
 * container are not reported. */
const uint32_t *containers_match(struct context *context, struct search *search, enum container_kind kind);

#endif
