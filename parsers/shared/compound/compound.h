/* Reads a compound file ([MS-CFB]): lists its storages and streams, and opens a stream. All its memory is
 * the arena's. Faults are reported as findings; a caller that only wants to look can drop them with an
 * embedding. */
#ifndef ASSAY_PARSERS_SHARED_COMPOUND_COMPOUND_H
#define ASSAY_PARSERS_SHARED_COMPOUND_COMPOUND_H

#include "parsers/core/context.h"
#include "parsers/core/reader.h"

#define COMPOUND_SIGNATURE SPAN("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")
#define COMPOUND_HEADER_SIZE 512
#define COMPOUND_NAME_SIZE (32 * 3 + 1)

/* A run of a stream's bytes that lie together in the file. It ends where the next one starts. */
struct compound_extent {
    uint64_t position; /* in the stream */
    uint64_t offset;   /* in the file */
};

struct compound_entry {
    char name[COMPOUND_NAME_SIZE]; /* in UTF-8 */
    bool is_storage;
    bool is_whole;   /* of a stream: all its sectors are there */
    uint64_t offset; /* of the entry itself, for findings */
    uint64_t size;
    uint8_t class_id[16];
    uint32_t start;     /* a stream's first sector, or the directory's number for a storage's child */
    size_t first_child; /* a storage's children lie together in `entries`, sorted by name */
    size_t child_count;
    size_t first_extent;
    size_t extent_count;
};

struct compound_file {
    struct context *context;
    struct reader file;
    unsigned version;
    uint32_t sector_size;
    struct compound_entry *entries; /* the root comes first, and a storage before its children */
    size_t entry_count;
    struct compound_extent *extents;
    size_t extent_count;
};

/* Checks the header, the allocation tables, the directory and the chain of every stream. Returns false if
 * not even the root could be read. */
bool compound_open(struct compound_file *compound, struct context *context, struct reader file);

/* The entry at a path such as "Macros/VBA", in any letter case; or NULL. `storage` is NULL for the root. */
const struct compound_entry *compound_find(const struct compound_file *compound,
                                           const struct compound_entry *storage, const char *path);

/* The order of a storage's children. */
int compound_compare_names(struct span left, struct span right);

/* A stream as a source. It has a window of its own, so that several can be read side by side. */
struct compound_stream {
    struct source source;
    const struct compound_file *compound;
    const struct compound_entry *entry;
    uint8_t *window;
    size_t capacity;
};

/* A little-endian reader of the stream, whose offsets count from the stream's start. It is empty and failed
 * if `entry` is NULL, a storage or not whole. `stream` must stay in place while it is read. */
struct reader compound_stream_open(struct compound_stream *stream, const struct compound_file *compound,
                                   const struct compound_entry *entry);
void compound_stream_close(struct compound_stream *stream);

/* Where a position in the stream lies in the file; past the end, where its entry does. */
uint64_t compound_stream_offset(const struct compound_stream *stream, uint64_t position);

#endif
