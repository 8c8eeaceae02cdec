#include "io/os/file.h"

#include "io/os/open_flags.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#if WORKING_DIRECTORY != AT_FDCWD
#error "WORKING_DIRECTORY is passed to the system as it is"
#endif

enum file_type file_type_of_unix_mode(uint32_t mode)
{
    switch (mode & S_IFMT) {
    case S_IFREG:
        return FILE_TYPE_REGULAR;
    case S_IFDIR:
        return FILE_TYPE_DIRECTORY;
    case S_IFLNK:
        return FILE_TYPE_LINK;
    case S_IFIFO:
        return FILE_TYPE_FIFO;
    case S_IFSOCK:
        return FILE_TYPE_SOCKET;
    case S_IFCHR:
        return FILE_TYPE_CHARACTER_DEVICE;
    case S_IFBLK:
        return FILE_TYPE_BLOCK_DEVICE;
    default:
        return FILE_TYPE_UNKNOWN;
    }
}

static int take_status(int result, const struct stat *found, struct file_status *status)
{
    if (result != 0) {
        *status = (struct file_status){0};
        return errno;
    }
    *status = (struct file_status){
        .type = file_type_of_unix_mode(found->st_mode),
        .permissions = found->st_mode & ACCESSPERMS,
        .size = (uint64_t)found->st_size,
        .link_count = found->st_nlink,
        .modified = found->st_mtim,
        .changed = found->st_ctim,
        .device = found->st_dev,
        .inode = found->st_ino,
    };
    return 0;
}

int file_status_of(int descriptor, struct file_status *status)
{
    struct stat found;
    return take_status(fstat(descriptor, &found), &found, status);
}

int file_status_at(int directory, const char *path, struct file_status *status)
{
    struct stat found;
    return take_status(fstatat(directory, path, &found, 0), &found, status);
}

int file_link_status_at(int directory, const char *path, struct file_status *status)
{
    struct stat found;
    return take_status(fstatat(directory, path, &found, AT_SYMLINK_NOFOLLOW), &found, status);
}

int open_attempt_flags(struct open_attempt attempt)
{
    int flags = O_RDONLY | O_NOCTTY | O_CLOEXEC;
    if (attempt.kind == INPUT_ENTRY) {
        flags |= O_NOFOLLOW;
    }
    if (attempt.kind != INPUT_STREAM && !attempt.waits_for_lease) {
        flags |= O_NONBLOCK;
    }
    if (!attempt.sets_access_time) {
        flags |= O_NOATIME;
    }
    return flags;
}

int file_try_open(int directory, const char *path, struct open_attempt attempt)
{
    return openat(directory, path, open_attempt_flags(attempt));
}

bool open_attempt_relax(struct open_attempt *attempt, int error)
{
    if (error == EPERM && !attempt->sets_access_time) {
        /* Only a file's owner may ask for its access time to be left alone. */
        attempt->sets_access_time = true;
        return true;
    }
    if (error == EWOULDBLOCK && !attempt->waits_for_lease) {
        /* A file server holds a lease on it, and has now been asked to give that up. */
        attempt->waits_for_lease = true;
        return true;
    }
    return error == EINTR;
}

int file_open_input(int directory, const char *path, enum input_kind kind)
{
    struct open_attempt attempt = {.kind = kind};
    int descriptor = -1;
    do {
        descriptor = file_try_open(directory, path, attempt);
    } while (descriptor < 0 && open_attempt_relax(&attempt, errno));
    return descriptor;
}

int file_open_for_update(const char *path, bool may_create)
{
    return open(path, O_RDWR | O_CLOEXEC | (may_create ? O_CREAT : 0), DEFFILEMODE);
}

int file_create_private(const char *path)
{
    return open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

int file_close(int descriptor)
{
    int before = errno;
    int error = descriptor >= 0 && close(descriptor) != 0 ? errno : 0;
    errno = before;
    return error;
}

bool file_is_open(int descriptor)
{
    return fcntl(descriptor, F_GETFD) >= 0;
}

void file_hide_from_children(int descriptor)
{
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

static int read_at_least(int descriptor, uint8_t *buffer, size_t size, size_t room, uint64_t offset,
                         size_t *received)
{
    for (*received = 0; *received < size;) {
        ssize_t count = pread(descriptor, buffer + *received, room - *received, (off_t)(offset + *received));
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            return errno;
        }
        *received += count > 0 ? (size_t)count : 0;
    }
    *received = min_u64(*received, size);
    return 0;
}

int read_fully(int descriptor, uint8_t *buffer, size_t size, uint64_t offset, size_t *received)
{
    return read_at_least(descriptor, buffer, size, size, offset, received);
}

int read_pages(int descriptor, uint8_t *buffer, size_t size, uint64_t offset, size_t *received)
{
    return read_at_least(descriptor, buffer, size, whole_pages(size), offset, received);
}

int read_next(int descriptor, uint8_t *buffer, size_t size, size_t *received)
{
    *received = 0;
    for (;;) {
        ssize_t count = read(descriptor, buffer, size);
        if (count >= 0) {
            *received = (size_t)count;
            return 0;
        }
        if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
}

int write_fully(int descriptor, struct span bytes)
{
    while (bytes.size) {
        ssize_t count = write(descriptor, bytes.data, bytes.size);
        if (count < 0 && errno != EINTR) {
            return errno;
        }
        bytes = span_from(bytes, count > 0 ? (size_t)count : 0);
    }
    return 0;
}

int write_fully_at(int descriptor, struct span bytes, uint64_t offset)
{
    for (size_t written = 0; written < bytes.size;) {
        ssize_t count =
            pwrite(descriptor, bytes.data + written, bytes.size - written, (off_t)(offset + written));
        if (count < 0 && errno != EINTR) {
            return errno;
        }
        written += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

int file_set_size(int descriptor, uint64_t size)
{
    return ftruncate(descriptor, (off_t)size) == 0 ? 0 : errno;
}

bool file_bypass_cache(int descriptor)
{
    return fcntl(descriptor, F_SETFL, fcntl(descriptor, F_GETFL) | O_DIRECT) == 0;
}

void file_expect_sequential_reads(int descriptor)
{
    posix_fadvise(descriptor, 0, 0, POSIX_FADV_SEQUENTIAL);
}

void file_drop_from_cache(int descriptor, uint64_t offset, uint64_t size)
{
    posix_fadvise(descriptor, (off_t)offset, (off_t)size, POSIX_FADV_DONTNEED);
}

static struct flock byte_lock(short type, uint64_t offset)
{
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = (off_t)offset, .l_len = 1};
}

static int set_lock(int descriptor, struct flock lock)
{
    if (fcntl(descriptor, F_OFD_SETLK, &lock) == 0) {
        return 0;
    }
    return errno == EACCES ? EAGAIN : errno;
}

int file_lock_byte(int descriptor, uint64_t offset)
{
    return set_lock(descriptor, byte_lock(F_WRLCK, offset));
}

int file_share_byte(int descriptor, uint64_t offset)
{
    return set_lock(descriptor, byte_lock(F_RDLCK, offset));
}

void file_unlock_byte(int descriptor, uint64_t offset)
{
    set_lock(descriptor, byte_lock(F_UNLCK, offset));
}

bool file_byte_is_locked(int descriptor, uint64_t offset)
{
    struct flock lock = byte_lock(F_WRLCK, offset);
    return fcntl(descriptor, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool file_is_ours(int descriptor)
{
    struct stat status;
    return geteuid() == 0 || (fstat(descriptor, &status) == 0 && status.st_uid == geteuid());
}

bool file_is_on_network(int descriptor)
{
    static const uint32_t types[] = {
        0x6969 /* NFS */,        0xFF534D42 /* CIFS */,   0xFE534D42 /* SMB2 */, 0x517B /* SMB */,
        0x65735546 /* FUSE */,   0x0BD00BD0 /* Lustre */, 0x47504653 /* GPFS */, 0x00C36400 /* Ceph */,
        0x19830326 /* BeeGFS */, 0x5346414F /* AFS */,    0x01021997 /* 9P */,   0x01161970 /* GFS2 */,
        0x7461636F /* OCFS2 */,
    };
    struct statfs system = {0};
    fstatfs(descriptor, &system);
    for (size_t index = 0; index < COUNT_OF(types); index++) {
        if ((uint32_t)system.f_type == types[index]) {
            return true;
        }
    }
    return false;
}
