/* Paths, and patterns that match names. */
#ifndef ASSAY_IO_OS_PATH_H
#define ASSAY_IO_OS_PATH_H

#include "io/base/buffer.h"

/* The longest path that the system takes in one piece, with its final NUL, and the longest name in one. */
#define PATH_LIMIT 4096
#define FILE_NAME_LIMIT 255

/* The absolute path with no link in it, which the caller frees; or NULL, with errno set. "." gives the
 * working directory. */
char *path_real(const char *path);

/* Appends the same of a directory, with a final slash. An empty path is the working directory. Returns false,
 * with errno set, if it leads to no directory. */
bool path_add_real_directory(struct buffer *real, struct span path);

/* Appends one of the user's folders: what the variable names, or else `usual` in the home folder. A relative
 * path does not count, as the working directory may be a scanned tree. Returns false if there is none. */
bool path_add_user_folder(struct buffer *path, const char *variable, const char *usual);

/* Appends the present path of an open file or directory. Returns false if the system does not tell it. */
bool path_of_descriptor(int descriptor, struct buffer *path);

/* What a symbolic link holds, as a part of `room`; empty if it cannot be read. */
struct span path_read_link(int directory, const char *name, char room[PATH_LIMIT]);

/* These follow links, and set errno if the answer is no. */
bool path_exists(const char *path);
bool path_is_readable(const char *path);
bool path_is_writable(const char *path);
bool path_is_executable(const char *path);

/* Whether both exist, and lead to one file. */
bool paths_are_same_file(const char *left, const char *right);

/* Removes a file or an empty directory. Returns 0 or an errno value. */
int path_remove(const char *path);

/* A pattern is the shell's, but a star also matches a slash. */
bool pattern_matches(const char *pattern, const char *text);
bool pattern_matches_any_case(const char *pattern, const char *text);

#endif
