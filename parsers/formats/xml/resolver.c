#include "parsers/formats/xml/resolver.h"

#include "io/os/file.h"
#include "io/os/path.h"
#include "parsers/formats/xml/catalog.h"
#include "parsers/shared/libxml2/scope.h"
#include "parsers/shared/markup/text.h"

#include <libxml/uri.h>
#include <stdlib.h>
#include <xxhash.h>

#define NOT_FOUND SIZE_MAX
#define HASH_OF_NOTHING 0
#define HASH_OF_TOO_MUCH 1

enum reading {
    READING_DONE,
    READING_FAILED,
    READING_TOO_LARGE,
};

/* Reads a regular file whole, and closes it. */
static enum reading read_file(int descriptor, struct buffer *content)
{
    if (descriptor < 0) {
        return READING_FAILED;
    }
    struct file_status status;
    enum reading result = READING_DONE;
    if (file_status_of(descriptor, &status) != 0 || status.type != FILE_TYPE_REGULAR) {
        result = READING_FAILED;
    } else if (status.size > XML_EXTERNAL_SIZE_LIMIT) {
        result = READING_TOO_LARGE;
    } else {
        uint8_t *bytes = buffer_extend(content, (size_t)status.size);
        size_t received = 0;
        int error = read_fully(descriptor, bytes, content->size, 0, &received);
        result = error || received < content->size ? READING_FAILED : READING_DONE;
    }
    file_close(descriptor);
    return result;
}

static enum reading read_neighbour(const struct context *context, const char *path, struct buffer *content,
                                   uint64_t *hash)
{
    const struct host *host = &context->host;
    enum reading result =
        read_file(host->open_neighbour ? host->open_neighbour(host->self, path) : -1, content);
    *hash = HASH_OF_NOTHING;
    if (result == READING_DONE) {
        *hash = XXH3_64bits(content->data, content->size);
    } else if (result == READING_TOO_LARGE) {
        *hash = HASH_OF_TOO_MUCH;
    }
    return result;
}

bool xml_resolver_is_current(const struct xml_resolver *resolver)
{
    bool is_current = true;
    struct buffer content = {0};
    for (struct span rest = buffer_span(&resolver->lookups); rest.size && is_current;) {
        const char *path = (const char *)rest.data;
        uint64_t hash = 0;
        content.size = 0;
        read_neighbour(resolver->context, path, &content, &hash);
        rest = span_from(rest, strlen(path) + 1);
        is_current = span_starts_with(rest, span_of(&hash, sizeof hash));
        rest = span_from(rest, sizeof hash);
    }
    buffer_free(&content);
    return is_current;
}

/* An unknown encoding leaves the bytes as they are, for the parser to refuse if they are not UTF-8. */
static void decode(struct context *context, struct span bytes, struct buffer *text)
{
    struct markup_prolog prolog;
    markup_read_prolog(bytes, &prolog);
    bytes = span_from(bytes, prolog.mark_size);
    const char *declared = markup_charset_is_wide(prolog.encoding) ? "" : prolog.encoding;
    const char *charset = prolog.form ? prolog.form : declared;
    if (!markup_convert(context, bytes, charset, text)) {
        buffer_append(text, bytes);
    }
    if (prolog.has_declaration && text->size) {
        struct span rest = span_from(buffer_span(text), span_find(buffer_span(text), SPAN(">")) + 1);
        memmove(text->data, rest.data, rest.size);
        text->size = rest.size;
    }
}

static size_t add_file(struct xml_resolver *resolver, const char *path, size_t root_size, struct span bytes)
{
    struct xml_file *file = must_allocate(sizeof *file);
    file->path = memcpy(must_allocate(strlen(path) + 1), path, strlen(path) + 1);
    file->root_size = root_size;
    decode(resolver->context, bytes, &file->text);
    resolver->size += bytes.size;
    resolver->files = must_reallocate(resolver->files, (resolver->count + 1) * sizeof(void *));
    resolver->files[resolver->count] = file;
    return resolver->count++;
}

static size_t open_path(struct xml_resolver *resolver, const char *path, size_t root_size)
{
    for (size_t index = 0; index < resolver->count; index++) {
        if (strcmp(resolver->files[index]->path, path) == 0 &&
            !resolver->files[index]->root_size == !root_size) {
            return index;
        }
    }
    struct buffer content = {0};
    enum reading result = READING_FAILED;
    if (root_size) {
        result = read_file(file_open_input(WORKING_DIRECTORY, path, INPUT_NAMED), &content);
    } else {
        uint64_t hash = 0;
        result = read_neighbour(resolver->context, path, &content, &hash);
        buffer_append(&resolver->lookups, span_of(path, strlen(path) + 1));
        buffer_append(&resolver->lookups, span_of(&hash, sizeof hash));
    }
    resolver->is_over_limit |= result == READING_TOO_LARGE ||
                               resolver->size + content.size > XML_EXTERNAL_SIZE_LIMIT ||
                               resolver->count == XML_EXTERNAL_COUNT_LIMIT || resolver->lookups.size > MIB;
    bool is_usable = result == READING_DONE && !resolver->is_over_limit;
    size_t index = is_usable ? add_file(resolver, path, root_size, buffer_span(&content)) : NOT_FOUND;
    buffer_free(&content);
    return index;
}

const char *xml_file_name(const struct xml_file *file)
{
    return file->path + path_directory(span_of_string(file->path)).size;
}

/* Appends a relative reference to a folder's path. Returns false if it would leave the root. In the tree,
 * which has no root here, the host judges a path that starts with "..". */
static bool join(struct buffer *path, size_t root_size, struct span reference)
{
    while (reference.size) {
        struct span segment = span_first(reference, span_find(reference, SPAN("/")));
        bool is_folder = segment.size < reference.size;
        reference = span_from(reference, segment.size + 1);
        size_t parent = path->size ? path_directory(span_of(path->data, path->size - 1)).size : 0;
        bool is_up = span_equals(segment, SPAN(".."));
        if (is_up && root_size && path->size <= root_size) {
            return false;
        }
        if (is_up && path->size && !span_equals(span_from(buffer_span(path), parent), SPAN("../"))) {
            path->size = parent;
        } else if (segment.size && !span_equals(segment, SPAN("."))) {
            buffer_append(path, segment);
            buffer_add_string(path, is_folder ? "/" : "");
        }
    }
    return path->size > 0;
}

static size_t open_beside(struct xml_resolver *resolver, const struct xml_file *base, const char *reference)
{
    struct buffer path = {0};
    size_t root_size = base ? base->root_size : 0;
    if (base) {
        buffer_append(&path, span_of(base->path, path_directory(span_of_string(base->path)).size));
    }
    bool is_inside = join(&path, root_size, span_of_string(reference)) && path.size < PATH_LIMIT;
    size_t index = is_inside ? open_path(resolver, buffer_string(&path), root_size) : NOT_FOUND;
    buffer_free(&path);
    return index;
}

static size_t open_catalogued(struct xml_resolver *resolver, const char *public_id, const char *system_id)
{
    struct buffer path = {0};
    size_t index = NOT_FOUND;
    if (xml_catalog_find(resolver->folders->catalogs, public_id, system_id, &path)) {
        char *real = path_real(buffer_string(&path));
        const char *chosen = path.data[0] == '/' ? buffer_string(&path) : real;
        size_t root_size = chosen ? path_directory(span_of_string(chosen)).size : 0;
        /* A catalog in a --schemas folder opens the whole of that folder. */
        const struct xml_listed_file *listed =
            chosen ? xml_folders_by_name(resolver->folders, chosen, NULL) : NULL;
        if (listed && xml_same(listed->path, chosen)) {
            root_size = listed->root_size;
        }
        index = chosen ? open_path(resolver, chosen, root_size) : NOT_FOUND;
        free(real);
    }
    buffer_free(&path);
    return index;
}

static size_t open_listed(struct xml_resolver *resolver, const struct xml_listed_file *file)
{
    return file ? open_path(resolver, file->path, file->root_size) : NOT_FOUND;
}

/* The reference as a path: without its escapes, and with the slashes of Windows turned round. */
static char *path_of(const char *reference)
{
    char *path = reference && reference[0] ? xmlURIUnescapeString(reference, 0, NULL) : NULL;
    for (char *slash = path; slash && (slash = strchr(slash, '\\'));) {
        *slash = '/';
    }
    return path;
}

static bool is_relative(const char *path)
{
    return path[0] != '/' && path[strcspn(path, ":/")] != ':';
}

size_t xml_resolve(struct xml_resolver *resolver, const struct xml_request *request)
{
    if (resolver->is_over_limit) {
        return NOT_FOUND;
    }
    const char *namespace = request->namespace;
    char *path = path_of(request->reference);
    size_t index = path && is_relative(path) ? open_beside(resolver, request->base, path) : NOT_FOUND;
    if (index == NOT_FOUND) {
        index = open_catalogued(resolver, request->public_id, path ? request->reference : NULL);
    }
    if (index == NOT_FOUND && path) {
        index = open_listed(resolver, xml_folders_by_name(resolver->folders, path, namespace));
    }
    if (index == NOT_FOUND && namespace && namespace[0]) {
        index = open_listed(resolver, xml_folders_by_namespace(resolver->folders, namespace));
    }
    if (index == NOT_FOUND && namespace && namespace[0]) {
        index = open_catalogued(resolver, NULL, namespace);
    }
    /* Deliveries often hold a copy of what they name by its address. */
    if (index == NOT_FOUND && path && !is_relative(path) && strchr(path, '/')) {
        const char *name = strrchr(path, '/') + 1;
        const char *extension = strrchr(name, '.');
        if (extension && list_has_word(".dtd .xsd .ent .mod", span_of_string(extension))) {
            index = open_beside(resolver, request->base, name);
        }
    }
    xmlFree(path);
    return index;
}

void xml_resolver_drop_texts(struct xml_resolver *resolver)
{
    for (size_t index = 0; index < resolver->count; index++) {
        buffer_free(&resolver->files[index]->text);
    }
}

void xml_resolver_free(struct xml_resolver *resolver)
{
    xml_resolver_drop_texts(resolver);
    for (size_t index = 0; index < resolver->count; index++) {
        free(resolver->files[index]->path);
        free(resolver->files[index]);
    }
    free(resolver->files);
    buffer_free(&resolver->lookups);
}
