/* Builds TIFF structures: describe directories, link them, then lay them out with ifds_build(). */
#ifndef ASSAY_TESTS_PARSERS_SHARED_IFD_BUILDERS_H
#define ASSAY_TESTS_PARSERS_SHARED_IFD_BUILDERS_H

#include "parsers/shared/ifd/codes.h"
#include "parsers/shared/ifd/fields.h"
#include "tests/support/bytes.h"

#define DRAFT_LIMIT 48

enum ifds_layout {
    IFDS_BIG_ENDIAN = 0,
    IFDS_LITTLE_ENDIAN = 1,
    IFDS_BIGTIFF = 2,
};

struct draft_field {
    uint16_t tag;
    uint16_t type;
    size_t width;          /* of each number; a rational is two */
    struct bytes *numbers; /* big-endian */
    struct draft *child;
    size_t position; /* of the entry, once it is built */
};

struct draft {
    struct draft_field fields[DRAFT_LIMIT];
    size_t field_count;
    struct span segments[DRAFT_LIMIT];
    size_t segment_count;
    uint16_t offsets_tag; /* these two get the segments' places, unless they are set */
    uint16_t sizes_tag;
    struct draft *next;
    size_t position;      /* once it is built */
    size_t next_position; /* of the offset of the next directory */
};

struct draft *draft_new(void);

/* Each replaces an earlier field of that tag, and returns the draft. */
struct draft *draft_numbers(struct draft *draft, uint16_t tag, uint16_t type, const uint64_t *numbers,
                            size_t count);
struct draft *draft_bytes(struct draft *draft, uint16_t tag, uint16_t type, struct span bytes);
struct draft *draft_text(struct draft *draft, uint16_t tag, const char *text);
struct draft *draft_child(struct draft *draft, uint16_t tag, struct draft *child);
struct draft *draft_without(struct draft *draft, uint16_t tag);

#define DRAFT_SET(draft, tag, type, ...)                             \
    draft_numbers(draft, tag, type, (const uint64_t[]){__VA_ARGS__}, \
                  COUNT_OF(((const uint64_t[]){__VA_ARGS__})))
#define DRAFT_SHORT(draft, tag, ...) DRAFT_SET(draft, tag, IFD_SHORT, __VA_ARGS__)

/* Adds a strip, or whatever the draft's `offsets_tag` lists. */
struct draft *draft_segment(struct draft *draft, struct span content);

/* Where the tag's entry was built. */
size_t draft_entry(const struct draft *draft, uint16_t tag);

/* Each directory is followed by its values, its children and its segments, with no spare bytes. */
struct bytes *ifds_build(struct draft *first, enum ifds_layout layout);

#endif
