/* The compiled form of the signatures: a header and flat tables that refer to each other by row numbers, so
 * that a file of it can be mapped and used as it lies. It is in this machine's byte order. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_IMAGE_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_IMAGE_H

#include "io/base/buffer.h"
#include "parsers/identify/pronom/pronom.h"

/* Raise it with any change to the rows or to what the compiler puts in them. */
#define IMAGE_LAYOUT 4

#define UNBOUNDED UINT32_MAX
#define STEP_LIMIT 512 /* in one sequence */
#define CHOICE_SIZE_LIMIT 4096
#define KEY_SIZE 8
#define INDEXED_HEAD (128 * KIB)
#define BYTE_SET_SIZE 32
#define PAIR_HASHES 8192

/* Rows of another table. */
struct rows {
    uint32_t first;
    uint32_t count;
};

struct byte_gap {
    uint32_t least;
    uint32_t most;
};

enum atom_kind {
    ATOM_LITERAL,
    ATOM_SET,   /* one byte of a set, which has a bit for each value */
    ATOM_RANGE, /* a number between two others, which both have the atom's size */
    ATOM_KIND_COUNT
};

struct atom {
    uint8_t kind;
    uint8_t is_inverted; /* these two are of a range */
    uint8_t is_little_endian;
    uint8_t unused;
    uint32_t size;
    uint32_t bytes;
};

/* Atoms that lie side by side. "Before" and "after" are meant in the direction of the search. */
struct step_choice {
    struct byte_gap before;
    struct byte_gap after;
    struct rows atoms;
    uint32_t size;
    uint32_t twin;           /* the first choice that is the same literal; or itself */
    uint16_t mark_places[2]; /* two of its rarest literal bytes, by which it is sought */
    uint8_t marks[2];
    uint16_t has_marks;
};

/* It matches if one choice of each of its steps does, in order. */
struct byte_sequence {
    struct rows steps;
    uint8_t is_from_end;
    uint8_t pointer_size; /* unless 0, the search starts at an offset that the file holds */
    uint8_t is_pointer_from_end;
    uint8_t is_pointer_little_endian;
    uint32_t pointer_offset;
};

/* It matches if all its sequences do. */
struct signature {
    struct rows sequences;
    uint32_t format; /* 0 in a container signature */
};

enum container_kind {
    CONTAINER_NONE,
    CONTAINER_ZIP,
    CONTAINER_OLE2
};

/* Texts are offsets into the table of bytes. */
struct pronom_format {
    uint32_t puid;
    uint32_t name;
    uint32_t version;
    uint32_t mime_types;
    uint32_t extensions; /* in lower case, with spaces between them */
    uint32_t opens;      /* the kind of container to look into when it matches */
    struct rows outranked;
};

/* A format that has no signature, under one of its extensions. Sorted by name. */
struct extension_row {
    uint32_t name;
    uint32_t format;
};

/* It matches if all its members do. */
struct container_signature {
    uint32_t kind;
    uint32_t format;
    uint32_t member_count;
    uint32_t evidence;
};

/* It matches if it is there and, where it has signatures, one of them matches it. Sorted by path. */
struct wanted_member {
    uint32_t path;
    uint32_t container;
    struct rows signatures;
};

/* Bytes without which a signature cannot match. Those of a post or a zone are sorted by their first byte. */
struct index_key {
    uint64_t value; /* the first byte is the lowest */
    struct byte_gap offsets;
    uint32_t size;
    uint32_t signature;
};

/* The keys that lie at one offset. Sorted by it. */
struct index_post {
    uint32_t offset;
    struct rows keys;
    uint8_t first_bytes[BYTE_SET_SIZE];
};

/* The keys that float in a stretch of the head or the tail. A key may start where the rows of `nibbles` for
 * the low and the high half of a byte, and then of the next byte, share a bit. */
struct index_zone {
    uint32_t is_from_end;
    struct byte_gap offsets;
    struct rows keys;
    uint8_t nibbles[4][16];
    uint8_t pairs[PAIR_HASHES / 8]; /* a finer test of the same two bytes, by pair_hash() */
};

/* Each table's row type and name. */
#define IMAGE_TABLES(TABLE)                       \
    TABLE(uint8_t, bytes)                         \
    TABLE(struct atom, atoms)                     \
    TABLE(struct step_choice, choices)            \
    TABLE(struct rows, steps)                     \
    TABLE(struct byte_sequence, sequences)        \
    TABLE(struct signature, signatures)           \
    TABLE(struct pronom_format, formats)          \
    TABLE(uint32_t, outranked)                    \
    TABLE(struct extension_row, extensions)       \
    TABLE(struct container_signature, containers) \
    TABLE(struct wanted_member, members)          \
    TABLE(struct index_key, keys)                 \
    TABLE(struct index_post, posts)               \
    TABLE(struct index_zone, zones)               \
    TABLE(uint32_t, unkeyed)

#define TABLE_VIEW(type, name) \
    struct {                   \
        const type *at;        \
        size_t count;          \
    }(name);
#define TABLE_BUFFER(type, name) struct buffer name;

struct pronom {
    IMAGE_TABLES(TABLE_VIEW)
    struct pronom_release release;
    struct buffer memory; /* the image, unless it is mapped */
    struct span mapping;
};

/* An image in the making. Its table of bytes starts with these texts, each with its NUL: an empty one, the
 * signature file's version and date, and the container file's version. */
struct image_draft {
    IMAGE_TABLES(TABLE_BUFFER)
};

#define ROW_COUNT(buffer, type) ((uint32_t)((buffer).size / sizeof(type)))
#define ADD_ROW(buffer, row) buffer_append(&(buffer), span_of(&(row), sizeof(row)))

/* `source` is a hash of what it was compiled from. */
void image_write(const struct image_draft *draft, uint64_t source, struct buffer *image);
void image_draft_free(struct image_draft *draft);

/* Points the tables into the image, which is aligned to 8 bytes. Returns false unless it is whole, comes from
 * that source, and has every reference in range. */
bool image_open(struct pronom *set, struct span image, uint64_t source);

static inline const char *image_text(const struct pronom *set, uint32_t offset)
{
    return (const char *)set->bytes.at + offset;
}

static inline bool byte_set_has(const uint8_t *set, unsigned byte)
{
    return set[byte / 8] >> byte % 8 & 1;
}

static inline void byte_set_add(uint8_t *set, unsigned byte)
{
    set[byte / 8] |= (uint8_t)(1U << byte % 8);
}

static inline unsigned pair_hash(unsigned first, unsigned second)
{
    return (first * 97 + second) % PAIR_HASHES;
}

static inline struct byte_gap gap_sum(struct byte_gap left, struct byte_gap right)
{
    return (struct byte_gap){(uint32_t)min_u64((uint64_t)left.least + right.least, UNBOUNDED),
                             (uint32_t)min_u64((uint64_t)left.most + right.most, UNBOUNDED)};
}

#endif
