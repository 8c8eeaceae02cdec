/* Tables of small changes to the plain page, and what must come of each. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_PDF_CASES_H
#define ASSAY_TESTS_PARSERS_FORMATS_PDF_CASES_H

#include "tests/parsers/formats/pdf/builders.h"
#include "tests/support/outcome.h"

#include <stdio.h>

#define CLEAN STATUS_VALID, NULL
#define WARNS(id) STATUS_VALID, id
#define INVALID(id) STATUS_INVALID, id
#define MALFORMED(id) STATUS_MALFORMED, id

/* Places in pdf_body() after which an entry can be added. */
#define IN_CATALOG(entries) "/Type/Catalog", "/Type/Catalog" entries
#define IN_PAGE(entries) "/Contents 4 0 R", "/Contents 4 0 R" entries
#define IN_RESOURCES(entries) "/Resources<<", "/Resources<<" entries
#define AS_FONT(entries) "/Subtype/Type1/BaseFont/Helvetica", entries

struct pdf_case {
    enum status status;
    const char *id; /* of the one rule that fires; or NULL */
    const char *old;
    const char *replacement;
    const char *more; /* objects */
};

static inline const struct context *check_pdf(const struct bytes *file)
{
    return check_bytes(file, "a.pdf");
}

static inline const struct context *check_pdf_deep(const struct bytes *file)
{
    return check_bytes_deep(file, "a.pdf");
}

/* That rule fired and no other did. */
static inline void expect_only(const struct context *outcome, enum status status, const char *id,
                               const char *label)
{
    bool holds =
        outcome->status == status && (id ? find_finding(outcome, id) != NULL : outcome->findings.count == 0);
    for (size_t index = 0; holds && index < outcome->findings.count; index++) {
        holds = strcmp(outcome->findings.items[index].rule->id, id) == 0;
    }
    expect_of(outcome, holds, id ? id : "no finding", label);
}

static inline void expect_cases(const struct pdf_case *cases, size_t count, bool deep)
{
    for (const struct pdf_case *row = cases; row < cases + count; row++) {
        struct bytes *file = pdf_with_table(pdf_body_with(row->old, row->replacement, row->more), "");
        expect_only(deep ? check_pdf_deep(file) : check_pdf(file), row->status, row->id,
                    row->more ? row->more : row->replacement);
    }
}

/* The same, but the change is made to a finished file. */
static inline void expect_edits(const struct bytes *file, const struct pdf_case *cases, size_t count)
{
    for (const struct pdf_case *row = cases; row < cases + count; row++) {
        expect_only(check_pdf(pdf_edited(file, row->old, row->replacement)), row->status, row->id,
                    row->replacement);
    }
}

#endif
