/* Builds a draft and checks it. */
#ifndef ASSAY_TESTS_PARSERS_FORMATS_TIFF_CHECKS_H
#define ASSAY_TESTS_PARSERS_FORMATS_TIFF_CHECKS_H

#include "tests/parsers/formats/tiff/builders.h"
#include "tests/support/outcome.h"

static inline const struct context *check_tiff(struct draft *first)
{
    return check_bytes(tiff_build(first), "a.tif");
}

static inline const struct context *check_tiff_deep(struct draft *first)
{
    return check_bytes_deep(tiff_build(first), "a.tif");
}

static inline const struct context *check_patched(const struct bytes *file, size_t offset, uint64_t value,
                                                  size_t width)
{
    struct bytes *copy = bytes_of(bytes_span(file));
    copy->little_endian = file->little_endian;
    patch_unsigned(copy, offset, value, width);
    return check_bytes(copy, "a.tif");
}

#endif
