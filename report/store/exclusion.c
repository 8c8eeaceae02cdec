#include "report/store/exclusion.h"

#include "io/base/buffer.h"
#include "io/os/path.h"

static bool matches(const char *pattern, const char *path, const char *name, bool is_directory,
                    struct buffer *scratch)
{
    size_t length = strlen(pattern);
    if (length && pattern[length - 1] == '/') {
        if (!is_directory) {
            return false;
        }
        scratch->size = 0;
        buffer_append(scratch, span_of(pattern, length - 1));
        pattern = buffer_string(scratch);
    }
    if (!strchr(pattern, '/')) {
        return pattern_matches(pattern, name);
    }
    if (strncmp(pattern, "*/", 2) == 0 && pattern_matches(pattern + 2, path)) {
        return true; /* "any directory" includes the root */
    }
    pattern += strncmp(pattern, "./", 2) == 0;
    return pattern_matches(pattern + (pattern[0] == '/' && path[0] != '/'), path);
}

bool is_excluded(const struct string_list *patterns, struct span directory, struct span name,
                 bool is_directory)
{
    if (patterns->count == 0) {
        return false;
    }
    struct buffer joined = {0};
    struct buffer scratch = {0};
    buffer_append(&joined, directory);
    buffer_append(&joined, name);
    const char *path = buffer_string(&joined);
    bool found = false;
    for (size_t index = 0; index < patterns->count && !found; index++) {
        found = matches(patterns->items[index], path, path + directory.size, is_directory, &scratch);
    }
    buffer_free(&joined);
    buffer_free(&scratch);
    return found;
}

bool is_path_excluded(const struct string_list *patterns, struct span path)
{
    for (size_t start = 0; start < path.size && patterns->count;) {
        struct span rest = span_from(path, start);
        size_t length = span_find(rest, SPAN("/"));
        if (length &&
            is_excluded(patterns, span_first(path, start), span_first(rest, length), length < rest.size)) {
            return true;
        }
        start += length + 1;
    }
    return false;
}
