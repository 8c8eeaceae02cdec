#include "scanner/engine/directory.h"

#include "io/base/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define PASSING_FLAGS (O_PATH | O_DIRECTORY | O_CLOEXEC)

static int open_for_listing(int parent, const char *name, int flags)
{
    flags |= O_RDONLY | O_DIRECTORY | O_CLOEXEC;
    /* Only the owner may ask for the access time to be left alone. */
    int descriptor = openat(parent, name, flags | O_NOATIME);
    return descriptor < 0 && errno == EPERM ? openat(parent, name, flags) : descriptor;
}

/* Replaces `*descriptor` by the directory `name` in it, or by -1 with errno set. */
static void step_into(int *descriptor, const char *name, int flags)
{
    int next = openat(*descriptor, name, PASSING_FLAGS | flags);
    int error = errno;
    if (*descriptor >= 0) {
        close(*descriptor);
    }
    *descriptor = next;
    errno = error;
}

/* Takes a path of any length, in parts that the kernel accepts. */
static int open_path(const char *path, bool for_listing)
{
    int parent = AT_FDCWD;
    for (const char *slash;
         parent != -1 && strlen(path) >= PATH_MAX && (slash = memrchr(path, '/', PATH_MAX - 1));) {
        char part[PATH_MAX] = "";
        memcpy(part, path, (size_t)(slash - path) + 1);
        step_into(&parent, part, 0);
        path = slash + strspn(slash, "/");
    }
    if (parent == -1) {
        return -1;
    }
    path = path[0] ? path : ".";
    int descriptor = for_listing ? open_for_listing(parent, path, 0) : openat(parent, path, PASSING_FLAGS);
    int error = errno;
    if (parent >= 0) {
        close(parent);
    }
    errno = error;
    return descriptor;
}

static struct directory *create(int descriptor, struct span prefix, struct span name)
{
    int error = descriptor < 0 ? errno : 0;
    struct directory *directory = must_allocate(sizeof *directory + prefix.size + name.size + 1);
    uint8_t *path = (uint8_t *)(directory + 1);
    memcpy(path, prefix.data, prefix.size);
    memcpy(path + prefix.size, name.data, name.size);
    size_t size = prefix.size + name.size;
    if (size && path[size - 1] != '/') {
        path[size++] = '/';
    }
    directory->holders = 1;
    directory->descriptor = descriptor;
    directory->error = error;
    directory->path = span_of(path, size);
    return directory;
}

struct directory *directory_open(const char *path, struct span shown_path, bool for_listing)
{
    return create(open_path(path, for_listing), shown_path, SPAN(""));
}

struct directory *directory_open_child(const struct directory *parent, const char *name)
{
    struct directory *child =
        create(open_for_listing(parent->descriptor, name, O_NOFOLLOW), parent->path, span_of_string(name));
    child->depth = parent->depth + 1;
    child->target = parent->target;
    return child;
}

struct directory *directory_hold(struct directory *directory)
{
    atomic_fetch_add_explicit(&directory->holders, 1, memory_order_relaxed);
    return directory;
}

void directory_release(struct directory *directory)
{
    if (directory && --directory->holders == 0) {
        if (directory->descriptor >= 0) {
            close(directory->descriptor);
        }
        free(directory);
    }
}

void directory_split(const struct directory *directory, struct span *parent, struct span *name)
{
    struct span path = directory->path;
    path = path.size ? span_first(path, max_u64(path.size - 1, 1)) : SPAN(".");
    *parent = path_directory(path);
    *name = span_from(path, parent->size);
}

static int open_regular(int parent, const char *name)
{
    struct stat status;
    if (fstatat(parent, name, &status, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(status.st_mode)) {
        return -1;
    }
    int flags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
    int descriptor = openat(parent, name, flags | O_NOATIME);
    return descriptor < 0 && errno == EPERM ? openat(parent, name, flags) : descriptor;
}

int directory_open_neighbour(const struct directory *directory, const char *path)
{
    int parent = path[0] == '/' ? -1 : openat(directory->descriptor, ".", PASSING_FLAGS);
    long depth = directory->depth;
    for (const char *slash; parent >= 0 && (slash = strchr(path, '/')); path = slash + 1) {
        char name[NAME_MAX + 1] = ".";
        size_t length = (size_t)(slash - path);
        memcpy(name, path, min_u64(length, NAME_MAX));
        depth += strcmp(name, "..") == 0 ? -1 : strcmp(name, ".") != 0;
        if (depth < 0 || length > NAME_MAX) {
            close(parent);
            return -1;
        }
        step_into(&parent, name, O_NOFOLLOW);
    }
    if (parent < 0) {
        return -1;
    }
    int descriptor = open_regular(parent, path);
    close(parent);
    return descriptor;
}

int directory_stat(const struct directory *directory, const char *name, struct stat *status)
{
    if (directory->only_entry) {
        *status = *directory->only_entry;
        return 0;
    }
    if (directory->error) {
        return directory->error;
    }
    return fstatat(directory->descriptor, name, status, AT_SYMLINK_NOFOLLOW) == 0 ? 0 : errno;
}
