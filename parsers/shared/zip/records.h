/* The records of a ZIP file (PKWARE's APPNOTE 6.3.10, whose sections are cited). libarchive does not compare
 * them with each other, and changes or loses names that are not ASCII. */
#ifndef ASSAY_PARSERS_SHARED_ZIP_RECORDS_H
#define ASSAY_PARSERS_SHARED_ZIP_RECORDS_H

#include "parsers/shared/container/flow.h"

#define ZIP_LOCAL_SIGNATURE "PK\3\4"
#define ZIP_CENTRAL_SIGNATURE "PK\1\2"
#define ZIP_END_SIGNATURE "PK\5\6"
#define ZIP_FLAG_ENCRYPTED 0x0001
#define ZIP_FLAG_DESCRIPTOR 0x0008
#define ZIP_STORED 0
#define ZIP_DEFLATED 8
#define ZIP64_EXTRA 0x0001

struct zip_entry {
    uint64_t offset; /* of its local header */
    uint64_t packed_size;
    uint64_t size;
    struct timespec modified;
    uint32_t crc;
    enum file_type type;
    uint16_t version; /* that is needed to extract it, times ten */
    uint16_t flags;
    uint16_t method;
    bool has_time;
    bool is_read;            /* to its end, by zip_content_open() */
    struct span stored_name; /* these two are in the arena */
    struct span name;        /* in UTF-8 if the entry has it so, and with slashes */
};

struct zip_directory {
    struct zip_entry *entries; /* in the arena, by their offsets */
    size_t count;
    uint64_t offset;
    uint64_t end_offset; /* of the end records */
    bool is_zip64;
    struct reader comment;
};

enum zip_search {
    ZIP_FOUND,
    ZIP_LOST, /* which has been reported; the local headers may still be there */
    ZIP_REFUSED,
};

enum zip_search zip_read_directory(struct context *context, struct reader file,
                                   struct zip_directory *directory);

/* Each reads the header that comes next. Returns false if there is none, or if it is cut. */
bool zip_read_central(struct context *context, struct reader *file, struct zip_entry *entry);
bool zip_read_local(struct context *context, struct reader *file, struct zip_entry *entry);

/* Gives an entry's names back to the arena. */
void zip_entry_free(struct context *context, struct zip_entry *entry);

/* Sets the flaw if the local header tells of another member than the directory does. */
void zip_compare(const struct zip_entry *central, const struct zip_entry *local, struct flaw *flaw);

/* Sets the flaw if the entry gives another CRC. */
void zip_check_crc(uint32_t crc, const struct zip_entry *entry, struct flaw *flaw);

/* Consumes the data descriptor that follows the entry's data, if it has the entry's sizes; and gives its CRC.
 */
bool zip_read_descriptor(struct reader *file, const struct zip_entry *entry, uint32_t *crc);

/* Without a directory: takes the entry's sizes from the first descriptor that fits the data before it. */
bool zip_find_descriptor(struct reader data, struct zip_entry *entry);

#endif
