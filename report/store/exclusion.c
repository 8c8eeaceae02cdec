#include "report/store/exclusion.h"

#include "io/base/buffer.h"
#include "io/os/path.h"
#include "io/os/process.h"
#include "report/store/normal_form.h"

#include <stdatomic.h>

static struct {
    const struct string_list *patterns; /* NULL while there is no watch */
    atomic_bool *has_matched;           /* for each; shared with the children */
} watched;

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

static bool matches_composed(const char *pattern, const char *path, bool is_directory, struct buffer *scratch)
{
    struct buffer composed_pattern = {0};
    struct buffer composed_path = {0};
    normal_form_add(&composed_pattern, span_of_string(pattern), FORM_COMPOSED);
    normal_form_add(&composed_path, span_of_string(path), FORM_COMPOSED);
    path = buffer_string(&composed_path);
    bool found = matches(buffer_string(&composed_pattern), path,
                         path + path_directory(buffer_span(&composed_path)).size, is_directory, scratch);
    buffer_free(&composed_pattern);
    buffer_free(&composed_path);
    return found;
}

static void note_match(const char *pattern)
{
    for (size_t index = 0; watched.patterns && index < watched.patterns->count; index++) {
        if (!watched.has_matched[index] && strcmp(watched.patterns->items[index], pattern) == 0) {
            watched.has_matched[index] = true;
        }
    }
}

void exclusions_begin_watch(const struct string_list *patterns)
{
    if (patterns->count) {
        watched.patterns = patterns;
        watched.has_matched = process_shared_memory(patterns->count * sizeof *watched.has_matched);
    }
}

void exclusions_end_watch(bool is_job_whole, struct messages *messages)
{
    if (!watched.patterns) {
        return;
    }
    for (size_t index = 0; is_job_whole && index < watched.patterns->count; index++) {
        const char *pattern = watched.patterns->items[index];
        const char *slash = strchr(pattern, '/');
        if (!watched.has_matched[index]) {
            messages_warn(
                messages, "--exclude '%s' matched nothing%s", pattern,
                slash && slash[1] ? "; a pattern with a slash is a path from the folder that is read" : "");
        }
    }
    process_shared_memory_free(watched.has_matched, watched.patterns->count * sizeof *watched.has_matched);
    watched.patterns = NULL;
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
    for (size_t index = 0; index < patterns->count; index++) {
        const char *pattern = patterns->items[index];
        if (matches(pattern, path, path + directory.size, is_directory, &scratch) ||
            (!is_ascii(span_of_string(pattern)) && matches_composed(pattern, path, is_directory, &scratch))) {
            note_match(pattern);
            found = true;
        }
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
