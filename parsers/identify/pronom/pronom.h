/* A set of PRONOM signatures, from DROID's signature file and its container file. Once made, it never
 * changes, and any number of threads may use it. */
#ifndef ASSAY_PARSERS_IDENTIFY_PRONOM_PRONOM_H
#define ASSAY_PARSERS_IDENTIFY_PRONOM_PRONOM_H

#include "io/base/messages.h"
#include "io/base/span.h"

#define SIGNATURE_FILE_LIMIT (64 * MIB)

struct pronom;

enum signature_file_kind {
    SIGNATURE_FILE_BINARY,
    SIGNATURE_FILE_CONTAINER,
    SIGNATURE_FILE_OTHER
};

#define SIGNATURE_FILE_KINDS 2

struct signature_file {
    const char *name; /* for messages; NULL if there is no such file */
    struct span text;
};

struct pronom_release {
    const char *version; /* as "122" */
    const char *date;
    const char *container_version; /* "" without a container file */
    size_t format_count;
    uint64_t digest;                   /* of both files' content */
    char *paths[SIGNATURE_FILE_KINDS]; /* NULL unless it was read from a folder */
};

/* Goes by the name of the root element, in the first bytes. */
enum signature_file_kind signature_file_kind(struct span text);

/* Maps a file, which may be empty, until signature_file_close(). */
bool signature_file_open(struct signature_file *file, const char *path, struct messages *messages);
void signature_file_close(struct signature_file *file);

/* The container file may be absent. Returns NULL after an error. */
struct pronom *pronom_compile(const struct signature_file files[SIGNATURE_FILE_KINDS],
                              struct messages *messages);

/* From the pair in a folder. The compiled form is sought in `cache`, and is kept there if that can be done;
 * NULL stands for the user's cache folder. Returns NULL after an error. */
struct pronom *pronom_load(const char *folder, const char *cache, struct messages *messages);

void pronom_free(struct pronom *set);

const struct pronom_release *pronom_release(const struct pronom *set);

#endif
