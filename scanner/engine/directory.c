#include "scanner/engine/directory.h"

#include "io/base/buffer.h"
#include "io/os/folder.h"
#include "io/os/path.h"

#include <errno.h>
#include <stdlib.h>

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
    return create(folder_open(path, for_listing ? FOLDER_TO_LIST : FOLDER_TO_PASS), shown_path, SPAN(""));
}

struct directory *directory_open_child(const struct directory *parent, const char *name)
{
    struct directory *child = create(folder_open_child(parent->descriptor, name, FOLDER_TO_LIST),
                                     parent->path, span_of_string(name));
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
        file_close(directory->descriptor);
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
    struct file_status status;
    if (file_link_status_at(parent, name, &status) != 0 || status.type != FILE_TYPE_REGULAR) {
        return -1;
    }
    return file_open_input(parent, name, INPUT_ENTRY);
}

int directory_open_neighbour(const struct directory *directory, const char *path)
{
    int parent = path[0] == '/' ? -1 : folder_open_child(directory->descriptor, ".", FOLDER_TO_PASS);
    long depth = directory->depth;
    for (const char *slash; parent >= 0 && (slash = strchr(path, '/')); path = slash + 1) {
        char name[FILE_NAME_LIMIT + 1] = ".";
        size_t length = (size_t)(slash - path);
        memcpy(name, path, min_u64(length, FILE_NAME_LIMIT));
        if (strcmp(name, "..") == 0) {
            depth--;
        } else if (strcmp(name, ".") != 0) {
            depth++;
        }
        if (depth < 0 || length > FILE_NAME_LIMIT) {
            file_close(parent);
            return -1;
        }
        int child = folder_open_child(parent, name, FOLDER_TO_PASS);
        file_close(parent);
        parent = child;
    }
    if (parent < 0) {
        return -1;
    }
    int descriptor = open_regular(parent, path);
    file_close(parent);
    return descriptor;
}

int directory_stat(const struct directory *directory, const char *name, struct file_status *status)
{
    if (directory->only_entry) {
        *status = *directory->only_entry;
        return 0;
    }
    if (directory->error) {
        return directory->error;
    }
    return file_link_status_at(directory->descriptor, name, status);
}
