/* Builds ZIP archives. */
#ifndef ASSAY_TESTS_PARSERS_SHARED_ZIP_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_ZIP_BUILDERS_H

#include "tests/support/bytes.h"

struct zip_item {
    const char *name;
    const struct bytes *content;
    unsigned method;
    const struct bytes *packed; /* or NULL, for a stored or deflated item */
    unsigned flags;             /* bit 3 puts the sizes and the CRC into a data descriptor */
    bool is_zip64;
};

struct bytes *zip_of_items(const struct zip_item *items, size_t count);

#define ZIP_OF(...) \
    zip_of_items((const struct zip_item[]){__VA_ARGS__}, COUNT_OF(((const struct zip_item[]){__VA_ARGS__})))

#endif
