/* Turns the fields of a chunk into properties, from a table of its layout. */
#ifndef ASSAY_PARSERS_SHARED_RIFF_FIELDS_H
#define ASSAY_PARSERS_SHARED_RIFF_FIELDS_H

#include "parsers/shared/riff/walk.h"

enum riff_field_kind {
    RIFF_FIELD_UNSIGNED,
    RIFF_FIELD_SIGNED,
    RIFF_FIELD_TEXT,
    RIFF_FIELD_RESERVED,
};

/* A table of these ends with one of size 0. */
struct riff_field {
    const char *name;
    enum riff_field_kind kind;
    unsigned size;
};

uint64_t riff_fields_size(const struct riff_field *fields);

/* Reads the fields from the chunk's position. Reports it and fails if the chunk is too short. */
bool riff_describe_fields(struct context *context, struct riff_chunk *chunk, const struct riff_field *fields);

/* Reads `count` records, and adds each of their fields to a list. Reports it and fails as above. */
bool riff_describe_records(struct context *context, struct riff_chunk *chunk, const struct riff_field *fields,
                           uint64_t count);

/* The rest of the reader as a text; or as one more in a list. */
void riff_describe_text(struct context *context, const char *name, struct reader text);
void riff_add_text(struct context *context, const char *name, struct reader text);

/* Up to 64 bytes in hexadecimal; left out if all are zero. */
void riff_describe_hex(struct context *context, const char *name, struct span bytes);

/* Adds the chunk's id, or a list's type, to the list of those that the file has. */
void riff_list_chunk(struct context *context, const char *name, const struct riff_chunk *chunk);

/* The texts of a LIST INFO. */
void riff_describe_info(struct context *context, const struct riff_chunk *list);

#endif
