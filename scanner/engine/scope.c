#include "scanner/engine/scope.h"

#include "io/os/path.h"
#include "report/store/exclusion.h"
#include "scanner/engine/name_list.h"

#include <errno.h>
#include <stdlib.h>

/* The absolute path, which ends in a slash for a directory. A link to anything else is not followed. */
static bool resolve(struct buffer *real, const char *path)
{
    struct file_status status;
    real->size = 0;
    if (file_status_at(WORKING_DIRECTORY, path, &status) == 0 && status.type == FILE_TYPE_DIRECTORY) {
        return path_add_real_directory(real, span_of_string(path));
    }
    errno = file_link_status_at(WORKING_DIRECTORY, path, &status);
    if (errno) {
        return false;
    }
    struct span parent = path_directory(span_of_string(path));
    bool is_found = path_add_real_directory(real, parent);
    buffer_add_string(real, path + parent.size);
    return is_found;
}

/* In sorted order, all that lies in a directory comes straight after it. */
static void keep_outermost(struct scope *scope, struct string_list *absolute)
{
    string_list_sort(absolute);
    struct span kept = SPAN("");
    for (size_t index = 0; index < absolute->count; index++) {
        struct span path = span_of_string(absolute->items[index]);
        bool is_inside = kept.size && kept.data[kept.size - 1] == '/' && span_starts_with(path, kept);
        if (!is_inside && !span_equals(path, kept)) {
            string_list_add(&scope->coverage.paths, span_from(path, scope->root.size));
            kept = path;
        }
    }
}

size_t scope_init(struct scope *scope, const struct string_list *paths)
{
    *scope = (struct scope){0};
    struct string_list absolute = {0};
    struct buffer real = {0};
    while (absolute.count < paths->count && resolve(&real, paths->items[absolute.count])) {
        if (absolute.count == 0) {
            buffer_append(&scope->root, path_directory(buffer_span(&real)));
        }
        while (!span_starts_with(buffer_span(&real), buffer_span(&scope->root))) {
            scope->root.size = path_directory(span_of(scope->root.data, scope->root.size - 1)).size;
        }
        string_list_add(&absolute, buffer_span(&real));
    }
    int error = errno;
    size_t found = absolute.count;
    if (found) {
        keep_outermost(scope, &absolute);
    }
    string_list_free(&absolute);
    buffer_free(&real);
    errno = error;
    return found;
}

void scope_init_remote(struct scope *scope, struct span root, struct string_list *labels)
{
    *scope = (struct scope){0};
    buffer_append(&scope->root, root);
    keep_outermost(scope, labels);
    buffer_add_string(&scope->root, root.size ? "" : "/");
}

void scope_free(struct scope *scope)
{
    buffer_free(&scope->root);
    buffer_free(&scope->database_name);
    string_list_free(&scope->addresses);
    coverage_free(&scope->coverage);
}

void scope_leave_out_database(struct scope *scope, const char *path)
{
    char *real = path_real(path);
    if (real) {
        char *name = strrchr(real, '/') + 1;
        buffer_add_string(&scope->database_name, name);
        *name = '\0';
        file_status_at(WORKING_DIRECTORY, real, &scope->database_directory);
        free(real);
    }
}

static bool is_database(const struct scope *scope, const struct directory *directory, struct span name)
{
    if (scope->database_name.size == 0 || !span_starts_with(name, buffer_span(&scope->database_name))) {
        return false;
    }
    struct span suffix = span_from(name, scope->database_name.size);
    struct file_status status;
    return (suffix.size == 0 || list_has_word("-wal -shm -journal", suffix)) &&
           file_status_of(directory->descriptor, &status) == 0 &&
           file_is_same(&status, &scope->database_directory);
}

bool scope_selects(const struct scope *scope, const struct directory *directory, const char *name,
                   bool is_directory)
{
    struct span name_span = span_of_string(name);
    return (is_directory || shard_holds(scope->coverage.shard, directory->path, name_span)) &&
           !is_database(scope, directory, name_span) &&
           !is_excluded(&scope->coverage.exclusions, directory->path, name_span, is_directory);
}

/* `path` is absolute. What lies outside the root keeps that path in its record. */
static void add_target(const struct scope *scope, struct engine *engine, struct buffer *path, bool is_listed)
{
    bool is_inside = span_starts_with(buffer_span(path), buffer_span(&scope->root));
    struct target target = {.path = buffer_string(path), .skip_directory = is_listed};
    target.shown_path = target.path + (is_inside ? scope->root.size : 0);
    for (const char *next = target.shown_path; *next && is_inside; next++) {
        target.depth += *next == '/';
    }
    if (!is_path_excluded(&scope->coverage.exclusions, span_of_string(target.shown_path))) {
        engine_add(engine, target);
    }
}

void scope_add_paths(const struct scope *scope, struct engine *engine)
{
    for (size_t index = 0; index < scope->addresses.count; index++) {
        scope->add_remote(scope->remote, engine, span_of_string(scope->addresses.items[index]));
    }
    struct buffer path = {0};
    for (size_t index = 0; index < scope->coverage.paths.count && !scope->addresses.count; index++) {
        path.size = 0;
        buffer_append(&path, buffer_span(&scope->root));
        buffer_add_string(&path, scope->coverage.paths.items[index]);
        add_target(scope, engine, &path, false);
    }
    buffer_free(&path);
}

struct list_reader {
    const struct scope *scope;
    struct engine *engine;
    struct buffer parent;      /* of the last name, as it was listed */
    struct buffer real_parent; /* which saves resolving it again for each of its files */
    struct buffer path;
};

static void add_listed(void *self, struct span name)
{
    struct list_reader *list = self;
    const struct scope *scope = list->scope;
    if (scope->add_remote && scope->add_remote(scope->remote, list->engine, name)) {
        return;
    }
    struct span parent = path_directory(name);
    if (list->real_parent.size == 0 || !span_equals(parent, buffer_span(&list->parent))) {
        list->parent.size = 0;
        buffer_append(&list->parent, parent);
        list->path.size = 0;
        buffer_append(&list->path, name.data[0] == '/' ? SPAN("") : buffer_span(&scope->root));
        buffer_append(&list->path, span_starts_with(parent, SPAN("./")) ? span_from(parent, 2) : parent);
        list->real_parent.size = 0;
        engine_looks_up(list->engine, buffer_span(&list->path));
        if (!path_add_real_directory(&list->real_parent, buffer_span(&list->path))) {
            buffer_append(&list->real_parent, buffer_span(&list->path));
        }
    }
    list->path.size = 0;
    buffer_append(&list->path, buffer_span(&list->real_parent));
    buffer_append(&list->path, span_from(name, parent.size));
    add_target(scope, list->engine, &list->path, true);
}

int scope_add_list(const struct scope *scope, struct engine *engine, struct holding *names)
{
    struct list_reader list = {.scope = scope, .engine = engine};
    struct span root = buffer_span(&scope->root);
    struct name_lookup lookup = {engine, span_starts_with(root, SPAN("/")) ? root : SPAN("")};
    int error = name_list_each_found(names, lookup, add_listed, &list);
    buffer_free(&list.parent);
    buffer_free(&list.real_parent);
    buffer_free(&list.path);
    return error;
}
