/* Tables of files that break a rule, each beside a near twin that does not. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_MATROSKA_TWINS_H
#define ASSAY_TESTS_PARSERS_FORMATS_MATROSKA_TWINS_H

#include "tests/parsers/formats/matroska/builders.h"
#include "tests/support/outcome.h"

struct twins {
    const char *rule;
    enum status status;
    const struct bytes *faulty;
    const struct bytes *sound;
};

static inline void expect_twins(const struct twins *table, size_t count, const char *name)
{
    for (const struct twins *row = table; row < table + count; row++) {
        expect_finding(check_bytes_deep(row->faulty, name), row->status, row->rule);
        const struct context *outcome = check_bytes_deep(row->sound, name);
        expect_clean(outcome);
        expect_no_finding(outcome, row->rule);
    }
}

#endif
