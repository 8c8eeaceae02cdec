/* One dialect's definitions, compiled for quick look-up. A context compiles each dialect once. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_GRAMMAR_H
#define ASSAY_PARSERS_FORMATS_HTML_GRAMMAR_H

#include "parsers/formats/html/definitions.h"
#include "parsers/formats/html/lexer.h"
#include "parsers/formats/html/page.h"

/* Elements and attributes are each numbered below this; 0 is any that the dialect lacks. */
#define HTML_NUMBERS 128
#define HTML_NAME_SLOTS 512
#define HTML_TERM_LIMIT 20
#define HTML_KEY_SIZE 16

enum html_pseudo_element {
    HTML_UNKNOWN,
    HTML_CHARACTERS,
    HTML_ROOT,
};

/* A bit for each element, or for each attribute. */
typedef unsigned __int128 html_set;

#define HTML_BIT(number) ((html_set)1 << (number))

/* The state of a content model has a bit for each term that may match next, and this one if it may end. */
#define HTML_MAY_END (UINT32_C(1) << 31)

struct html_element {
    unsigned flags;
    enum html_role role;
    html_set exclusions;
    html_set inclusions;
    html_set required;                /* attributes */
    uint8_t attributes[HTML_NUMBERS]; /* for each, 1 + its row; or 0 */

    uint32_t first_state;
    uint32_t terms_of[HTML_NUMBERS];   /* those that each child matches */
    uint32_t follows[HTML_TERM_LIMIT]; /* the state after each term */
    uint8_t demands[HTML_TERM_LIMIT];  /* the one element of a term that is not optional; or 0 */
    uint32_t optional_terms;
};

struct html_names {
    size_t count;
    char keys[HTML_NUMBERS][HTML_KEY_SIZE];
    uint8_t slots[HTML_NAME_SLOTS];
};

struct html_grammar {
    enum html_dialect dialect;
    struct html_names element_names;
    struct html_names attribute_names;
    struct html_element elements[HTML_NUMBERS];
};

const struct html_grammar *html_grammar_get(struct context *context, enum html_dialect dialect);

static inline size_t html_first_slot(const char key[HTML_KEY_SIZE])
{
    uint64_t start = load_le64((const uint8_t *)key);
    return (size_t)(start * UINT64_C(0x9E3779B97F4A7C15) >> 40) % HTML_NAME_SLOTS;
}

/* The number of a name in lower case and padded with zeros, or 0. */
static inline unsigned html_number_of(const struct html_names *names, const char key[HTML_KEY_SIZE])
{
    size_t slot = html_first_slot(key);
    while (names->slots[slot] && memcmp(names->keys[names->slots[slot]], key, HTML_KEY_SIZE) != 0) {
        slot = (slot + 1) % HTML_NAME_SLOTS;
    }
    return names->slots[slot];
}

/* The state after a child, or 0 if the model does not allow it. */
static inline uint32_t html_next_state(const struct html_element *element, uint32_t state, unsigned child)
{
    uint32_t next = 0;
    for (uint32_t matched = state & element->terms_of[child]; matched; matched &= matched - 1) {
        next |= element->follows[__builtin_ctz(matched)];
    }
    return next;
}

/* The element that must come next, optional ones apart (ISO 8879, 7.3.1.1); or 0. */
unsigned html_required_child(const struct html_element *element, uint32_t state);

#endif
