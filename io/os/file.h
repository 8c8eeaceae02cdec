/* Open files, and what the system knows of a file. A function that gives a descriptor returns -1 with errno
 * set if it fails; any other that returns an int gives 0 or an errno value. No child inherits a descriptor.
 */
#ifndef ASSAY_IO_OS_FILE_H
#define ASSAY_IO_OS_FILE_H

#include "io/base/span.h"

#include <time.h>

#define STANDARD_INPUT_DESCRIPTOR 0

/* In place of the descriptor of the directory that a path starts from. */
#define WORKING_DIRECTORY (-100)

#define IO_PAGE (4 * KIB)

static inline size_t whole_pages(size_t size)
{
    return (size + IO_PAGE - 1) / IO_PAGE * IO_PAGE;
}

enum file_type {
    FILE_TYPE_UNKNOWN,
    FILE_TYPE_REGULAR,
    FILE_TYPE_DIRECTORY,
    FILE_TYPE_LINK,
    FILE_TYPE_FIFO,
    FILE_TYPE_SOCKET,
    FILE_TYPE_CHARACTER_DEVICE,
    FILE_TYPE_BLOCK_DEVICE,
};

struct file_status {
    enum file_type type;
    unsigned permissions;
    uint64_t size;
    uint64_t link_count;
    struct timespec modified;
    struct timespec changed; /* its content or its attributes */
    uint64_t device;
    uint64_t inode;
};

/* The type in a Unix mode, as tar and ZIP files store it. */
enum file_type file_type_of_unix_mode(uint32_t mode);

/* After a failure, the status is all zeros. The first takes an open file. The second follows a symbolic link,
 * and the third describes the link itself. */
int file_status_of(int descriptor, struct file_status *status);
int file_status_at(int directory, const char *path, struct file_status *status);
int file_link_status_at(int directory, const char *path, struct file_status *status);

static inline bool file_is_same(const struct file_status *left, const struct file_status *right)
{
    return left->device == right->device && left->inode == right->inode;
}

enum input_kind {
    INPUT_ENTRY,  /* found by a walk: a symbolic link is not followed, and a FIFO is not waited for */
    INPUT_NAMED,  /* named by the user: a link is followed */
    INPUT_STREAM, /* the same, but it is read in order and may be a pipe, whose writer is waited for */
};

/* Opens an input for reading. Its access time is left alone wherever the system allows that. */
int file_open_input(int directory, const char *path, enum input_kind kind);

/* The steps of file_open_input(), for a back end that makes each attempt in its own time. */
struct open_attempt {
    enum input_kind kind;
    bool sets_access_time;
    bool waits_for_lease;
};

int file_try_open(int directory, const char *path, struct open_attempt attempt);

/* Asks for less, if that may overcome the error. Returns whether to try again. */
bool open_attempt_relax(struct open_attempt *attempt, int error);

/* Opens a file of our own, such as a database, for reading and writing. */
int file_open_for_update(const char *path, bool may_create);

/* Makes a file that only this user can read. Fails if the name is taken. */
int file_create_private(const char *path);

/* A descriptor of -1 is passed over. errno is left as it was. */
int file_close(int descriptor);

bool file_is_open(int descriptor);

/* For a descriptor that a library has opened. */
void file_hide_from_children(int descriptor);

/* Reads until `size` bytes, the end of the file or an error. */
int read_fully(int descriptor, uint8_t *buffer, size_t size, uint64_t offset, size_t *received);

/* The same, into a buffer of whole pages, all of which may be written to. */
int read_pages(int descriptor, uint8_t *buffer, size_t size, uint64_t offset, size_t *received);

/* Waits for the next bytes of a file or a pipe. At its end, none are received. */
int read_next(int descriptor, uint8_t *buffer, size_t size, size_t *received);

int write_fully(int descriptor, struct span bytes);
int write_fully_at(int descriptor, struct span bytes, uint64_t offset);
int file_set_size(int descriptor, uint64_t size);

/* From now on, reads pass the system's cache by. Returns false if the file system cannot do that. */
bool file_bypass_cache(int descriptor);
void file_expect_sequential_reads(int descriptor);

/* A size of 0 stands for the rest of the file. */
void file_drop_from_cache(int descriptor, uint64_t offset, uint64_t size);

/* Locks one byte until the descriptor is closed. Gives EAGAIN if somebody else holds it. The second kind of
 * lock can be held by many at once, and needs no right to write. */
int file_lock_byte(int descriptor, uint64_t offset);
int file_share_byte(int descriptor, uint64_t offset);
void file_unlock_byte(int descriptor, uint64_t offset);

/* Whether somebody else holds either kind. */
bool file_byte_is_locked(int descriptor, uint64_t offset);

/* Whether this user owns the file, or is the administrator. */
bool file_is_ours(int descriptor);

/* Whether the file lies on a file system that other hosts may have mounted too. */
bool file_is_on_network(int descriptor);

#endif
