/* The image file directories of TIFF 6, BigTIFF and Exif: one walk that reads each directory once, checks its
 * entries against the field tables, and shows it to a visitor. */
#ifndef ASSAY_PARSERS_SHARED_IFD_IFD_H
#define ASSAY_PARSERS_SHARED_IFD_IFD_H

#include "parsers/core/context.h"
#include "parsers/core/reader.h"
#include "parsers/shared/ifd/fields.h"

#define IFD_COUNT_LIMIT 2000000
#define IFD_DEPTH_LIMIT 16
#define IFD_INLINE_SIZE 8

struct ifd_entry {
    uint16_t tag;
    uint16_t type;
    bool is_readable; /* of a known type, with all its values inside the file */
    bool is_inline;
    uint8_t inline_bytes[IFD_INLINE_SIZE];
    uint64_t count;
    uint64_t position;             /* of the values, from the header */
    uint64_t offset;               /* of the entry, for findings */
    const struct ifd_field *field; /* NULL for a private tag */
};

/* It lives while it and the directories under it are visited. */
struct ifd {
    struct ifd_file *file;
    const struct ifd *parent; /* NULL in the main chain */
    enum ifd_kind kind;
    uint64_t index;    /* in its chain, from 0 */
    uint64_t position; /* from the header */
    uint64_t offset;   /* for findings */
    uint64_t size;
    uint64_t next;
    uint32_t chain;
    bool is_damaged;           /* so that what it lacks says nothing more */
    struct ifd_entry *entries; /* in the order of their tags */
    size_t count;
};

struct ifd_seen;

/* The caller sets the first four members and zeroes the rest. */
struct ifd_file {
    struct context *context;
    struct reader reader; /* from the header on */
    void (*visit)(const struct ifd *ifd);
    void *visitor;

    bool is_big;
    bool has_high_words; /* as NDPI has, to reach past 4 GiB with the entries of classic TIFF */
    uint64_t header_size;
    uint64_t first;           /* the first directory's position */
    uint64_t directory_bytes; /* of all that were read */
    uint64_t work;            /* see ifd_spend() */
    uint32_t chains;
    struct ifd_seen *seen;
    size_t seen_count;
    size_t seen_capacity;
};

/* Reads the header, and sets the reader's byte order. Reports why not, if there is none. */
bool ifd_read_header(struct ifd_file *file);

/* Visits every directory that the header leads to, each before those under it. */
void ifd_walk(struct ifd_file *file);

/* Directories may share values, so a visitor that reads all of an array or payload declares it here. False,
 * with a limit reported, once the sum is out of all proportion to the file. */
bool ifd_spend(struct ifd_file *file, uint64_t bytes);

struct ifd_name {
    char text[64];
};

struct ifd_name ifd_name(const struct ifd *ifd);
struct ifd_name ifd_entry_name(const struct ifd_entry *entry);

/* For "%s": "IFD 0", "the GPS IFD of IFD 2"; "ImageWidth (256)", "tag 65000". */
#define IFD_NAME(ifd) (ifd_name(ifd).text)
#define IFD_ENTRY_NAME(entry) (ifd_entry_name(entry).text)

#endif
