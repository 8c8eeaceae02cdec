/* Opening and listing directories. Errors are returned as in file.h. */
#ifndef ASSAY_IO_OS_FOLDER_H
#define ASSAY_IO_OS_FOLDER_H

#include "io/base/string_list.h"
#include "io/os/file.h"

enum folder_use {
    FOLDER_TO_PASS, /* only to open what lies in it, which needs no permission to read it */
    FOLDER_TO_LIST, /* its access time is left alone, as a file's is */
};

/* Takes a path of any length, and follows links. An empty path is the working directory. */
int folder_open(const char *path, enum folder_use use);

/* Does not follow a link. */
int folder_open_child(int parent, const char *name, enum folder_use use);

/* Makes a directory, and those above it, unless they are there. */
int folder_create_all(const char *path);

struct folder_entry {
    const char *name;
    uint64_t inode;
    enum file_type type; /* some file systems leave it unknown */
};

#define FOLDER_PAGE_SIZE (64 * KIB)
#define FOLDER_PAGE_ENTRIES (FOLDER_PAGE_SIZE / 24) /* at the most */

/* As many entries of a listing as fit. */
struct folder_page {
    bool is_last;
    size_t size;
    size_t position;
    uint8_t bytes[FOLDER_PAGE_SIZE];
};

/* Reads on from the page before. After an error, the page holds the entries that came before it. */
int folder_read_page(int descriptor, struct folder_page *page);

/* Passes over "." and "..". The name lies in the page. Returns false at the end of the page. */
bool folder_page_next(struct folder_page *page, struct folder_entry *entry);

/* Adds all the names in a directory, and sorts the list. */
int folder_list_names(const char *path, struct string_list *names);

/* Visits the regular files at or under a path, through links, but none that a name with a leading dot hides.
 * Numbers in names are ordered by value. */
void folder_visit_files(const char *path, void (*visit)(void *self, const char *path), void *self);

#endif
