/* Finds where a walk can go on after damage. */
#ifndef ASSAY_PARSERS_SHARED_EBML_RESYNC_H
#define ASSAY_PARSERS_SHARED_EBML_RESYNC_H

#include "parsers/shared/ebml/element.h"

/* Moves to the next master element that has a four-byte id and starts with a child of its own, which chance
 * rarely imitates; or to the reader's end. No fetch starts past the place where it stops. */
void ebml_resync(struct ebml_schema *schema, struct reader *reader);

#endif
