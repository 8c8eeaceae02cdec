/* Builds packages from a sound list of parts, and changes to it. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_PACKAGE_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_PACKAGE_BUILDERS_H

#include "tests/support/outcome.h"

/* A list ends with a zeroed one. As a change, it replaces the part of its name or is added; with no text, it
 * removes that part. */
struct test_part {
    const char *name;
    const char *text;
};

/* The first part is stored, and the others are deflated. */
struct bytes *package_of(const struct test_part *parts, const struct test_part *changes);

#define PACKAGE_WITH(parts, ...) package_of(parts, (const struct test_part[]){__VA_ARGS__, {0}})

/* The text of one of the parts, with one change. */
const char *part_edited(const struct test_part *parts, const char *name, const char *old,
                        const char *replacement);

#define PACKAGE_EDITED(parts, name, old, replacement) \
    PACKAGE_WITH(parts, {name, part_edited(parts, name, old, replacement)})

/* Without the directory and the end of the last part. */
struct bytes *package_cut(const struct test_part *parts);

#endif
