/* Parsed objects (ISO 32000-1, 7.3). They live in the document's pool until the file is done. */
#ifndef ASSAY_PARSERS_FORMATS_PDF_VALUE_H
#define ASSAY_PARSERS_FORMATS_PDF_VALUE_H

#include "io/base/span.h"

/* Only the start of a longer string is kept. */
#define PDF_STRING_KEPT (4 * KIB)

/* A larger dictionary is sorted by key. */
#define PDF_UNSORTED_KEYS 24

#define PDF_KEY_MASK 0xFFFFFFU

enum pdf_type {
    PDF_NULL,
    PDF_BOOLEAN,
    PDF_INTEGER,
    PDF_REAL,
    PDF_STRING,
    PDF_NAME,
    PDF_ARRAY,
    PDF_DICTIONARY,
    PDF_STREAM,
    PDF_REFERENCE,
    PDF_UNREADABLE, /* its fault has been reported, so checks pass over it */
};

/* Sets of types. */
enum {
    IS_NULL = 1 << PDF_NULL,
    IS_BOOLEAN = 1 << PDF_BOOLEAN,
    IS_INTEGER = 1 << PDF_INTEGER,
    IS_NUMBER = 1 << PDF_INTEGER | 1 << PDF_REAL,
    IS_STRING = 1 << PDF_STRING,
    IS_NAME = 1 << PDF_NAME,
    IS_ARRAY = 1 << PDF_ARRAY,
    IS_DICTIONARY = 1 << PDF_DICTIONARY,
    IS_STREAM = 1 << PDF_STREAM,
    IS_UNREADABLE = 1 << PDF_UNREADABLE,
};

struct pdf_stream;

struct pdf_value {
    unsigned type : 8;
    unsigned key : 24; /* in a dictionary */
    uint32_t count;    /* of items, or of a string's bytes; a reference's generation */
    union {
        int64_t integer; /* a boolean too */
        double real;
        uint32_t name;
        uint64_t number; /* of the object referred to */
        uint8_t *bytes;
        struct pdf_value *items; /* NULL for a long array of numbers, which keeps its count alone */
        struct pdf_stream *stream;
    };
};

enum pdf_stream_state {
    STREAM_UNMEASURED, /* its Length is still to be looked up */
    STREAM_SOUND,
    STREAM_BROKEN,
};

struct pdf_stream {
    struct pdf_value dictionary;
    uint64_t offset; /* of the data */
    uint64_t length; /* while unmeasured: up to an endstream that was seen before `bound`, or UINT64_MAX */
    uint64_t bound;  /* where the next object starts */
    uint8_t line_end_size; /* before that endstream */
    enum pdf_stream_state state;
};

/* What /BitsPerComponent may be. */
static inline bool pdf_is_sample_size(int64_t bits)
{
    return bits == 1 || bits == 2 || bits == 4 || bits == 8 || bits == 16;
}

#endif
