/* The open elements of a page that is validated: content models, exceptions and omitted tags (ISO 8879, 7.3.1
 * and 11.2). */
#ifndef ASSAY_PARSERS_FORMATS_HTML_STRUCTURE_H
#define ASSAY_PARSERS_FORMATS_HTML_STRUCTURE_H

#include "parsers/formats/html/grammar.h"

#define HTML_DEPTH_LIMIT 100000

struct html_frame {
    html_set exclusions; /* its own and those of the elements around it */
    html_set inclusions;
    uint32_t state;
    unsigned element;
};

struct html_structure {
    struct html_lexer *lexer;
    const struct html_grammar *grammar;
    struct html_frame *frames; /* from the arena; the first is the document's */
    size_t depth;              /* the index of the innermost */
    size_t capacity;
    uint32_t open_counts[HTML_NUMBERS];
};

/* Returns false if there is no memory. */
bool html_structure_begin(struct html_structure *structure, struct html_lexer *lexer,
                          const struct html_grammar *grammar);

/* For a start tag of a known element, or HTML_CHARACTERS for text. */
void html_structure_add(struct html_structure *structure, unsigned element);
void html_structure_end_tag(struct html_structure *structure, unsigned element);

/* At the end of the page. Returns an open element whose end tag is required, or 0. */
unsigned html_structure_finish(struct html_structure *structure);

static inline unsigned html_structure_innermost(const struct html_structure *structure)
{
    return structure->frames[structure->depth].element;
}

#endif
