/* The groups of an RTF document that say who wrote it, when, and with what. */
#ifndef ASSAY_PARSERS_FORMATS_RTF_INFORMATION_H
#define ASSAY_PARSERS_FORMATS_RTF_INFORMATION_H

#include "parsers/core/context.h"
#include "parsers/core/reader.h"

/* Sets the property, if `word` is one that gives any. `rest` stands after the word. `word` dies here. */
void rtf_describe(struct context *context, struct span word, int64_t number, struct reader rest,
                  unsigned code_page);

#endif
