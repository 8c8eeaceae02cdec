/* Compound files. The sectors come in this order: FAT, DIFAT, directory, mini FAT, mini stream, and then each
 * long stream, so that a test can tell where they lie. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_COMPOUND_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_COMPOUND_BUILDERS_H

#include "tests/support/outcome.h"

/* `content` is NULL for a storage. `parent` counts the parts from 1, and is 0 for the root. */
struct compound_part {
    const char *name; /* NULL ends a list */
    const struct bytes *content;
    unsigned parent;
};

/* With `fat_sectors` of FAT. */
struct bytes *compound_with(unsigned shift, unsigned fat_sectors, const struct compound_part *parts);
#define PARTS_OF(...) ((const struct compound_part[]){__VA_ARGS__, {NULL, NULL, 0}})
#define COMPOUND_OF(...) compound_with(9, 1, PARTS_OF(__VA_ARGS__))

/* As UTF-16. */
struct bytes *wide_text(const char *ascii);

#endif
