/* Runs the parsers on a test's bytes, and checks what comes out. Every input is examined in memory and again
 * through tiny windows that are freed at each fetch, and the outcomes must be equal. Their properties must be
 * declared. */
#ifndef ASSAY_TESTS_SUPPORT_OUTCOME_H
#define ASSAY_TESTS_SUPPORT_OUTCOME_H

#include "parsers/core/context.h"
#include "tests/support/bytes.h"

#include <criterion/criterion.h>

/* `name` gives the extension: "a.jpg". An outcome lives until the test's process ends. */
const struct context *check_bytes(const struct bytes *bytes, const char *name);
const struct context *check_bytes_deep(const struct bytes *bytes, const char *name);
const struct context *check_bytes_with(const struct bytes *bytes, const char *name,
                                       struct examine_options options, struct host host);

/* The whole record as JSON, for messages. */
const char *outcome_json(const struct context *outcome);

/* A rule that these two find counts as tested (rule_log.h), also through the functions below. */
const struct finding *find_finding(const struct context *outcome, const char *id);
bool has_message(const struct context *outcome, const char *id, const char *part);
bool has_profile(const struct context *outcome, const char *profile);
bool is_clean(const struct context *outcome);

/* As JSON: 640, "RGB", [8,8,8]; or "absent", without quotes. */
const char *property_json(const struct context *outcome, const char *name);

/* Appends a line for each property that no table declares, or that has another type than its table says. */
void describe_undeclared_properties(const struct context *outcome, struct buffer *faults);

/* Fails the test, and shows the record, unless `holds`. */
void expect_of(const struct context *outcome, bool holds, const char *what, const char *detail);

void expect_status(const struct context *outcome, enum status status);
/* Valid, with no finding above info. */
void expect_clean(const struct context *outcome);
/* That rule fired, and the verdict is `status`. */
void expect_finding(const struct context *outcome, enum status status, const char *id);
void expect_no_finding(const struct context *outcome, const char *id);
void expect_message(const struct context *outcome, const char *id, const char *part);
void expect_property(const struct context *outcome, const char *name, const char *json);
void expect_profile(const struct context *outcome, const char *profile);
/* NULL accepts any. */
void expect_identity(const struct context *outcome, const char *mime, const char *version, const char *puid);

/* Every prefix of a sound file (a seeded sample of them, if there are thousands) is invalid or malformed. */
void expect_every_cut_flagged(const struct bytes *bytes, const char *name);

/* Seeded changes of a few bytes neither crash, at either depth, nor make the outcome depend on the window. */
void expect_flips_survived(const struct bytes *bytes, const char *name, unsigned rounds);

#endif
