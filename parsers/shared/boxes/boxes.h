/* The box of JPEG 2000 and of the ISO base media file format, which QuickTime calls an atom: a length, a type
 * and a body that may hold more boxes. */
#ifndef ASSAY_PARSERS_SHARED_BOXES_BOXES_H
#define ASSAY_PARSERS_SHARED_BOXES_BOXES_H

#include "parsers/core/module.h"

#define BOX_HEADER_SIZE 8
#define BOX_UUID_SIZE 16
#define BOX_DEPTH_LIMIT 64

/* A type from a string literal. Not a constant expression: tables hold the literal itself. */
#define BOX_TYPE(text) FOURCC((text)[0] & 0xFF, (text)[1] & 0xFF, (text)[2] & 0xFF, (text)[3] & 0xFF)

struct box {
    uint32_t type;
    uint64_t offset;    /* of its header, in the source */
    uint64_t size;      /* as declared, with the header */
    struct reader body; /* as much of it as the parent holds */
    bool is_open_ended; /* its length is 0: it runs to the end of its parent */
    bool is_cut;        /* it runs past the end of its parent */
};

enum box_state {
    BOX_WHOLE,
    BOX_CUT,
    BOX_NO_MORE,
    BOX_NO_HEADER,  /* bytes remain, but too few for a header */
    BOX_BAD_LENGTH, /* shorter than its own header */
    BOX_ZEROED,     /* length and type are both zero */
};

/* Reads the next box, and reports nothing. The parent moves past it, or to its end if there is no box. */
enum box_state box_read(struct reader *parent, struct box *box);

/* Reads the next box, and reports what is wrong with its header. A cut box is still returned.
 * `parent_type` is for messages, and 0 for the file. */
bool box_next_unlisted(struct context *context, struct reader *parent, uint32_t parent_type, struct box *box);

/* The same, and outlines it: for a parser that enters each box before it reads the next. */
bool box_next(struct context *context, struct reader *parent, uint32_t parent_type, struct box *box);

/* Finds the first box of a type among those that remain, and reports nothing. */
bool box_find(struct reader parent, const char *type, struct box *box);

static inline bool box_is(const struct box *box, const char *type)
{
    return box->type == BOX_TYPE(type);
}

/* Whether a list of types, written with nothing between them ("moovmdat"), holds this one. */
bool box_type_among(uint32_t type, const char *types);

/* Whether the body held all the fields that were read from it; reports it if not. */
bool box_held_fields(struct context *context, const struct box *box);

/* Whether the fields that were read are exactly the body; reports it if not. */
bool box_held_exactly(struct context *context, const struct box *box);

/* Whether a box at this depth may be entered; reports the limit if not. */
bool box_may_nest(struct context *context, const struct box *box, unsigned depth);

/* The File Type box. */
struct brands {
    uint32_t major;
    uint32_t minor_version;
    uint32_t compatible[32]; /* the first so many */
    size_t count;
};

/* Reads it, and sets PREFIX.brand, PREFIX.minor_version and PREFIX.compatible_brands. */
bool box_read_brands(struct context *context, struct box *box, const char *prefix, struct brands *brands);

bool brands_include(const struct brands *brands, const char *types);

#endif
