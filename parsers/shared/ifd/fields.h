/* What the specifications say of each tag: its name, types, count and range. */
#ifndef ASSAY_PARSERS_SHARED_IFD_FIELDS_H
#define ASSAY_PARSERS_SHARED_IFD_FIELDS_H

#include "io/base/span.h"
#include "parsers/shared/ifd/tags.h"

enum ifd_kind {
    IFD_IMAGE,
    IFD_EXIF,
    IFD_GPS,
    IFD_INTEROPERABILITY,
    IFD_GLOBAL_PARAMETERS,
};

enum ifd_type {
    IFD_BYTE = 1,
    IFD_ASCII,
    IFD_SHORT,
    IFD_LONG,
    IFD_RATIONAL,
    IFD_SBYTE,
    IFD_UNDEFINED,
    IFD_SSHORT,
    IFD_SLONG,
    IFD_SRATIONAL,
    IFD_FLOAT,
    IFD_DOUBLE,
    IFD_POINTER,
    IFD_LONG8 = 16,
    IFD_SLONG8,
    IFD_POINTER8,
    IFD_TYPE_END,
    IFD_UTF8 = 129, /* Exif 3.0; the walk gives it as IFD_ASCII */
};

#define IFD_TYPE_BIT(type) ((uint32_t)1 << (type))
#define IFD_SIGNED_TYPES \
    (IFD_TYPE_BIT(IFD_SBYTE) | IFD_TYPE_BIT(IFD_SSHORT) | IFD_TYPE_BIT(IFD_SLONG) | IFD_TYPE_BIT(IFD_SLONG8))
#define IFD_INTEGER_TYPES                                                                           \
    (IFD_SIGNED_TYPES | IFD_TYPE_BIT(IFD_BYTE) | IFD_TYPE_BIT(IFD_SHORT) | IFD_TYPE_BIT(IFD_LONG) | \
     IFD_TYPE_BIT(IFD_POINTER) | IFD_TYPE_BIT(IFD_LONG8) | IFD_TYPE_BIT(IFD_POINTER8))

enum ifd_role {
    IFD_DESCRIPTIVE,
    IFD_ESSENTIAL, /* integers without which the image cannot be decoded rightly */
    IFD_DATE,
};

struct ifd_field {
    uint16_t tag;
    const char *name;
    uint32_t types; /* of IFD_TYPE_BIT() */
    uint16_t count; /* 0 if it varies */
    enum ifd_role role;
    uint16_t least; /* the range of the first value, if `most` is not 0 */
    uint16_t most;
};

/* NULL for a tag that is private, or that we do not know. */
const struct ifd_field *ifd_field(enum ifd_kind kind, uint16_t tag);

/* For a type that has a size. */
const char *ifd_type_name(uint16_t type);

/* 0 for an unknown type. */
static inline size_t ifd_type_size(uint16_t type)
{
    static const uint8_t sizes[IFD_TYPE_END] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    return type < IFD_TYPE_END ? sizes[type] : 0;
}

static inline bool ifd_type_in(uint16_t type, uint32_t types)
{
    return type < IFD_TYPE_END && (types & IFD_TYPE_BIT(type));
}

#endif
