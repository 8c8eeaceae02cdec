/* The text of a sequence or a fragment, in PRONOM's notation and in that of the container file. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_PATTERN_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_PATTERN_H

#include "parsers/identify/pronom/image.h"

/* Consumes the gaps that come next ("??", "{4}", "{2-8}", "{2-*}", "*"), and gives their sum. */
struct byte_gap pattern_take_gap(struct span *text);

/* Consumes the text up to the next gap, and adds a choice for each way in which it can be read. They all get
 * the gaps of `model`. Returns false if there is none, or if the text cannot be understood. */
bool pattern_take_choices(struct image_draft *draft, struct span *text, struct step_choice model,
                          bool is_little_endian);

#endif
