/* A record as lines for people. */
#ifndef ASSAY_REPORT_VIEWS_TEXT_H
#define ASSAY_REPORT_VIEWS_TEXT_H

#include "report/record/record.h"

struct text_options {
    bool colour;
    bool digests;
    bool details; /* identifiers, profiles and properties */
};

void text_add_record(struct buffer *text, const struct record *record, struct text_options options);

/* One line, without its indent. */
void text_add_finding(struct buffer *text, const struct record_finding *item, bool colour);

#endif
