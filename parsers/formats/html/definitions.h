/* The document type definitions of HTML 3.2, 4.0 and 4.01, as tables. Lists are separated by spaces; a word
 * that starts with % names a group. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_DEFINITIONS_H
#define ASSAY_PARSERS_FORMATS_HTML_DEFINITIONS_H

#include "io/base/span.h"

enum html_dialect {
    HTML_32,
    HTML_40_STRICT,
    HTML_40_TRANSITIONAL,
    HTML_40_FRAMESET,
    HTML_401_STRICT,
    HTML_401_TRANSITIONAL,
    HTML_401_FRAMESET,
    HTML_DIALECT_COUNT
};

enum html_element_flag {
    HTML_START_OPTIONAL = 1,
    HTML_END_OPTIONAL = 2,
    HTML_EMPTY = 4,
    HTML_RAW_TEXT = 8, /* CDATA */
};

enum html_value_type {
    HTML_TEXT,
    HTML_NUMBER,
    HTML_NAME,
    HTML_TOKEN,
    HTML_ID,
    HTML_IDREF,
    HTML_IDREFS,
    HTML_CHOICE,
    HTML_VERSION, /* fixed to the public identifier */
};

/* In every table, `dialects` has a bit for each one that the row holds for, and a row of zeros ends it. */
struct html_group_row {
    unsigned dialects;
    const char *name;
    const char *members; /* those that a dialect does not define are left out */
};

/* A model is a sequence of terms, or several with / between them. A term is names joined by |, and perhaps
 * one of ? * +. Text is #text. */
struct html_element_row {
    unsigned dialects;
    const char *names;
    unsigned flags;
    const char *model;
    const char *exclusions;
    const char *inclusions;
};

struct html_attribute_row {
    unsigned dialects;
    const char *elements;
    const char *names; /* a ! in front marks a required one */
    enum html_value_type type;
    const char *choices;
};

extern const struct html_group_row html_group_rows[];
extern const struct html_element_row html_element_rows[];
extern const struct html_attribute_row html_attribute_rows[];

#endif
