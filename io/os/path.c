#include "io/os/path.h"

#include "io/os/file.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

char *path_real(const char *path)
{
    return realpath(path, NULL);
}

bool path_add_real_directory(struct buffer *real, struct span path)
{
    struct buffer inside = {0};
    buffer_append(&inside, path);
    buffer_add_string(&inside, path.size ? "/." : ".");
    char *resolved = path_real(buffer_string(&inside));
    int error = errno;
    bool is_found = resolved != NULL;
    if (is_found) {
        buffer_add_string(real, resolved);
        buffer_add_string(real, resolved[1] ? "/" : "");
    }
    free(resolved);
    buffer_free(&inside);
    errno = error;
    return is_found;
}

bool path_of_descriptor(int descriptor, struct buffer *path)
{
    char link[sizeof "/proc/self/fd/-2147483648"];
    char room[PATH_LIMIT];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    struct span found = path_read_link(WORKING_DIRECTORY, link, room);
    if (found.size == 0 || found.size == sizeof room) {
        return false;
    }
    buffer_append(path, found);
    return true;
}

struct span path_read_link(int directory, const char *name, char room[PATH_LIMIT])
{
    ssize_t length = readlinkat(directory, name, room, PATH_LIMIT);
    return span_of(room, length > 0 ? (size_t)length : 0);
}

bool path_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool path_is_readable(const char *path)
{
    return access(path, R_OK) == 0;
}

bool path_is_writable(const char *path)
{
    return access(path, W_OK) == 0;
}

bool path_is_executable(const char *path)
{
    return access(path, X_OK) == 0;
}

bool paths_are_same_file(const char *left, const char *right)
{
    struct file_status left_status;
    struct file_status right_status;
    return file_status_at(WORKING_DIRECTORY, left, &left_status) == 0 &&
           file_status_at(WORKING_DIRECTORY, right, &right_status) == 0 &&
           file_is_same(&left_status, &right_status);
}

int path_remove(const char *path)
{
    return remove(path) == 0 ? 0 : errno;
}

bool pattern_matches(const char *pattern, const char *text)
{
    return fnmatch(pattern, text, 0) == 0;
}

bool pattern_matches_any_case(const char *pattern, const char *text)
{
    return fnmatch(pattern, text, FNM_CASEFOLD) == 0;
}

bool path_add_user_folder(struct buffer *path, const char *variable, const char *usual)
{
    const char *folder = getenv(variable);
    if (folder && folder[0] == '/') {
        buffer_add_string(path, folder);
        return true;
    }
    const char *home = getenv("HOME");
    if (home && home[0] == '/') {
        buffer_printf(path, "%s/%s", home, usual);
        return true;
    }
    return false;
}
