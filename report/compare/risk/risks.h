/* What may keep a file from being used later, though it is sound. risks.c has the table of risks, and the
 * table of the properties and findings that show them. */
#ifndef ASSAY_REPORT_COMPARE_RISK_RISKS_H
#define ASSAY_REPORT_COMPARE_RISK_RISKS_H

#include "report/store/filter.h"

/* The most pressing first. */
enum risk {
    RISK_ENCRYPTED,
    RISK_UNIDENTIFIED,
    RISK_OUTSIDE_FILES,
    RISK_ACTIVE_CONTENT,
    RISK_UNEMBEDDED_FONTS,
    RISK_RESTRICTED,
    RISK_MISNAMED,
    RISK_UNUSUAL_EXTENSION,
    RISK_COUNT
};

#define RISK_BIT(risk) (1U << (risk))

struct risk_description {
    const char *id; /* in CSV; stable for good */
    const char *title;
    const char *danger;
    const char *advice;
    unsigned yields_to; /* RISK_BITs: a file that has one of those is not listed here too */
};

extern const struct risk_description risk_descriptions[RISK_COUNT];

/* Its RISK_BITs. */
unsigned record_risks(const struct record *record);

/* Says in a few words what shows the risk in this file, in place of the buffer's content. */
struct span risk_evidence(struct buffer *text, const struct record *record, enum risk risk);

struct risk_totals {
    uint64_t files_at_risk; /* a file may have several risks */
    uint64_t files[RISK_COUNT];
    uint64_t bytes[RISK_COUNT];
};

/* Calls `note` for each risk of each chosen file, in no order. */
struct risk_totals risks_count(struct database *database, int64_t scan, const struct filter *filter,
                               void (*note)(void *self, enum risk risk, int64_t state), void *self);

/* What the table reads, so that a test can tell that it exists. Either may be NULL. Returns false past the
 * last row. */
bool risk_sign_at(size_t index, const char **property, const char **rule);

#endif
