/* Conditions on a directory's fields, as the tables of a profile's specification list them. */
#ifndef ASSAY_PARSERS_FORMATS_TIFF_CONDITIONS_H
#define ASSAY_PARSERS_FORMATS_TIFF_CONDITIONS_H

#include "parsers/shared/ifd/ifd.h"

#define CONDITION_VALUE_LIMIT 8

enum condition_kind {
    CONDITION_PRESENT,
    CONDITION_ABSENT,
    CONDITION_ONE_OF,    /* the field is there, and has only these values */
    CONDITION_DEFAULTED, /* the same, but its default will do, so it may be absent */
};

/* A list of these ends in one with tag 0. */
struct condition {
    uint16_t tag;
    enum condition_kind kind;
    uint16_t values[CONDITION_VALUE_LIMIT];
    size_t value_count;
};

#define CONDITION(tag, kind, ...)                                             \
    {                                                                         \
        tag, kind, {__VA_ARGS__}, COUNT_OF(((const uint16_t[]){__VA_ARGS__})) \
    }
#define HAS(tag) CONDITION(tag, CONDITION_PRESENT, 0)
#define LACKS(tag) CONDITION(tag, CONDITION_ABSENT, 0)
#define IS(tag, ...) CONDITION(tag, CONDITION_ONE_OF, __VA_ARGS__)
#define MAY_BE(tag, ...) CONDITION(tag, CONDITION_DEFAULTED, __VA_ARGS__)
#define CONDITIONS(...) ((const struct condition[]){__VA_ARGS__, {0}})

/* NULL is an empty list. */
bool tiff_conditions_hold(const struct ifd *ifd, const struct condition *conditions);

#endif
