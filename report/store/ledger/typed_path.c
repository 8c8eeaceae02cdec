#include "report/store/ledger/typed_path.h"

#include "io/os/path.h"
#include "report/record/path_key.h"

/* Appends the names with a slash after each, but for those that say nothing. */
static void add_names(struct buffer *path, struct span names)
{
    for (struct span name; names.size; names = span_from(names, name.size + 1)) {
        name = span_first(names, span_find(names, SPAN("/")));
        if (name.size && !span_equals(name, SPAN("."))) {
            buffer_append(path, name);
            buffer_add_byte(path, '/');
        }
    }
}

void typed_path_from_root(const char *typed, struct buffer *path)
{
    path->size = 0;
    if (typed[0] == '/' || strstr(typed, "://")) {
        buffer_add_string(path, typed);
        return;
    }
    add_names(path, span_of_string(typed));
    path->size -= path->size > 0;
}

/* `whole` ends in a slash. */
static bool take_root_off(struct span whole, struct span root, struct buffer *path)
{
    root.size -= root.size && root.data[root.size - 1] == '/';
    if (!span_starts_with(whole, root) || !span_starts_with(span_from(whole, root.size), SPAN("/"))) {
        return false;
    }
    path->size = 0;
    add_names(path, span_from(whole, root.size));
    path->size -= path->size > 0;
    return true;
}

/* Resolves the links in as much of `directory`, with which `typed` starts, as still exists. */
static bool resolve(struct span typed, struct span directory, struct span root, struct buffer *path)
{
    struct buffer whole = {0};
    while (!path_add_real_directory(&whole, directory) && directory.size) {
        directory = path_directory(span_first(directory, directory.size - 1));
    }
    add_names(&whole, span_from(typed, directory.size));
    bool is_inside = take_root_off(buffer_span(&whole), root, path);
    buffer_free(&whole);
    return is_inside;
}

bool typed_path_from_here(const char *typed, struct span root, struct buffer *path)
{
    struct span text = span_of_string(typed);
    if (strstr(typed, "://")) {
        struct buffer address = {0};
        buffer_printf(&address, "%s/", typed);
        bool is_inside = take_root_off(buffer_span(&address), root, path);
        buffer_free(&address);
        return is_inside;
    }
    /* A link in the collection stands for itself, and one outside it for the folder that it leads to. */
    struct span directory = path_directory(text);
    bool goes_up = span_equals(span_from(text, directory.size), SPAN(".."));
    return (!goes_up && resolve(text, directory, root, path)) || resolve(text, text, root, path);
}
