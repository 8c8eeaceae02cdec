#include "io/os/folder.h"

#include "io/os/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdlib.h>
#include <sys/stat.h>

static int open_folder(int parent, const char *name, enum folder_use use, int flags)
{
    flags |= O_DIRECTORY | O_CLOEXEC;
    if (use == FOLDER_TO_PASS) {
        return openat(parent, name, flags | O_PATH);
    }
    int descriptor = openat(parent, name, flags | O_RDONLY | O_NOATIME);
    return descriptor < 0 && errno == EPERM ? openat(parent, name, flags | O_RDONLY) : descriptor;
}

int folder_open(const char *path, enum folder_use use)
{
    int parent = WORKING_DIRECTORY;
    for (const char *slash; strlen(path) >= PATH_LIMIT && (slash = memrchr(path, '/', PATH_LIMIT - 1));) {
        char part[PATH_LIMIT] = "";
        memcpy(part, path, (size_t)(slash - path) + 1);
        int next = open_folder(parent, part, FOLDER_TO_PASS, 0);
        file_close(parent);
        if (next < 0) {
            return -1;
        }
        parent = next;
        path = slash + strspn(slash, "/");
    }
    int descriptor = open_folder(parent, path[0] ? path : ".", use, 0);
    file_close(parent);
    return descriptor;
}

int folder_open_child(int parent, const char *name, enum folder_use use)
{
    return open_folder(parent, name, use, O_NOFOLLOW);
}

int folder_read_page(int descriptor, struct folder_page *page)
{
    page->is_last = false;
    page->size = 0;
    page->position = 0;
    while (!page->is_last && FOLDER_PAGE_SIZE - page->size >= 2 * sizeof(struct dirent64)) {
        ssize_t added = getdents64(descriptor, page->bytes + page->size, FOLDER_PAGE_SIZE - page->size);
        if (added < 0 && errno != EINTR) {
            page->is_last = true;
            return errno;
        }
        page->is_last = added == 0;
        page->size += added > 0 ? (size_t)added : 0;
    }
    return 0;
}

bool folder_page_next(struct folder_page *page, struct folder_entry *entry)
{
    while (page->position < page->size) {
        const struct dirent64 *listed = (const struct dirent64 *)(page->bytes + page->position);
        page->position += listed->d_reclen;
        if (strcmp(listed->d_name, ".") != 0 && strcmp(listed->d_name, "..") != 0) {
            *entry = (struct folder_entry){listed->d_name, listed->d_ino,
                                           file_type_of_unix_mode(DTTOIF((uint32_t)listed->d_type))};
            return true;
        }
    }
    return false;
}

int folder_list_names(const char *path, struct string_list *names)
{
    int descriptor = folder_open(path, FOLDER_TO_LIST);
    if (descriptor < 0) {
        return errno;
    }
    struct folder_page *page = must_reallocate(NULL, sizeof *page);
    int error = 0;
    do {
        error = folder_read_page(descriptor, page);
        for (struct folder_entry entry; folder_page_next(page, &entry);) {
            string_list_add(names, span_of_string(entry.name));
        }
    } while (!page->is_last);
    free(page);
    file_close(descriptor);
    string_list_sort(names);
    return error;
}

static int by_version(const FTSENT **left, const FTSENT **right)
{
    return strverscmp((*left)->fts_name, (*right)->fts_name);
}

void folder_visit_files(const char *path, void (*visit)(void *self, const char *path), void *self)
{
    char *roots[] = {(char *)path, NULL};
    FTS *tree = fts_open(roots, FTS_LOGICAL | FTS_NOCHDIR, by_version);
    if (!tree) {
        return;
    }
    for (FTSENT *entry; (entry = fts_read(tree));) {
        if (entry->fts_level > 0 && entry->fts_name[0] == '.') {
            fts_set(tree, entry, FTS_SKIP);
        } else if (entry->fts_info == FTS_F) {
            visit(self, entry->fts_path);
        }
    }
    fts_close(tree);
}

int folder_create_all(const char *path)
{
    struct buffer partial = {0};
    int error = 0;
    for (size_t size = 1; !error && size <= strlen(path); size++) {
        if (path[size] == '/' || path[size] == '\0') {
            partial.size = 0;
            buffer_append(&partial, span_of(path, size));
            error = mkdir(buffer_string(&partial), ACCESSPERMS) == 0 || errno == EEXIST ? 0 : errno;
        }
    }
    buffer_free(&partial);
    return error;
}
