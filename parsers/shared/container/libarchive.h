/* libarchive, set up for one format and no filter, and reading from a flow or from a source. */
#ifndef ASSAY_PARSERS_SHARED_CONTAINER_LIBARCHIVE_H
#define ASSAY_PARSERS_SHARED_CONTAINER_LIBARCHIVE_H

#include "io/os/locale.h"
#include "parsers/shared/container/unpacking.h"

#include <archive.h>

#define TAR_BLOCK_SIZE 512

enum library_format {
    LIBRARY_TAR,
    LIBRARY_SEVEN_ZIP,
    LIBRARY_ZIP,
};

/* Set the first fields, and zero the rest. It must not move while it is open. */
struct library_reader {
    struct flow content; /* of the entry at hand; the holes of a sparse file are zeros */

    struct flow *input; /* or NULL, for `file` */
    struct span prefix; /* comes before the input */
    struct reader file;

    struct archive *archive;
    struct locale *locale;
    uint64_t start; /* the input's offset at first */
    size_t lent;    /* of the input, and not yet consumed */
    bool has_met_end;
    bool is_broken; /* the library can read no more */
    bool may_have_holes;
    uint64_t size;     /* of the entry, if it is known; else 0 */
    uint64_t produced; /* of the entry */
    uint64_t hole_end;
    struct span after_hole;
    bool is_entry_over;
};

/* For LIBRARY_ZIP, the input is one member. The reader must be closed even if this fails. */
bool library_open(struct library_reader *reader, enum library_format format, struct flaw *flaw);

/* Leaves the input after what the library has used of it. */
void library_close(struct library_reader *reader);

/* Returns false at the end, or on a flaw that ends the reading. The member lasts until the next call. */
bool library_next(struct library_reader *reader, struct member *member, struct flaw *flaw);

/* Passes over the entry's data. A flaw goes to `content`. */
void library_skip(struct library_reader *reader);

/* Offsets of the input: how far the library has come, and where it began on the last header. */
uint64_t library_offset(const struct library_reader *reader);
uint64_t library_header_offset(const struct library_reader *reader);

#endif
