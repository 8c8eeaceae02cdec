/* Short forms for the tests of this folder. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_JPEG_EXPECT_H
#define ASSAY_TESTS_PARSERS_FORMATS_JPEG_EXPECT_H

#include "tests/parsers/formats/jpeg/builders.h"
#include "tests/support/outcome.h"

static inline const struct context *check_jpeg(const struct bytes *file)
{
    return check_bytes(file, "a.jpg");
}

static inline const struct context *decode_jpeg(const struct bytes *file)
{
    return check_bytes_deep(file, "a.jpg");
}

/* At both depths. */
static inline void expect_sound_jpeg(const struct bytes *file)
{
    expect_clean(check_jpeg(file));
    expect_clean(decode_jpeg(file));
}

/* At both depths, the rule fires with a message that has `part` in it. */
static inline void expect_jpeg(const struct bytes *file, enum status status, const char *id, const char *part)
{
    const struct context *outcome = check_jpeg(file);
    expect_status(outcome, status);
    expect_message(outcome, id, part);
    expect_finding(decode_jpeg(file), status, id);
}

#endif
