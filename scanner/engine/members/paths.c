#include "scanner/engine/members/paths.h"

#include "io/base/unicode.h"
#include "parsers/identify/extension.h"

#include <inttypes.h>

#define FIRST_ROOM 64
#define CUT_MARK "~"

static void add_part(struct buffer *path, struct span part, bool *is_safe)
{
    bool is_upwards = span_equals(part, SPAN(".."));
    for (size_t index = 0; index < part.size; index++) {
        if (is_upwards || part.data[index] == '\0') {
            buffer_printf(path, "%%%02X", part.data[index]);
            *is_safe = false;
        } else {
            buffer_add_byte(path, part.data[index]);
        }
    }
}

/* With its dot; 0 if there is none. */
static size_t extension_size(struct span path)
{
    char extension[EXTENSION_SIZE];
    extension_of(path, extension);
    return extension[0] ? strlen(extension) + 1 : 0;
}

/* Keeps the first `size` bytes, and puts `text` between them and the extension. */
static void splice(struct buffer *path, size_t size, struct span text)
{
    uint8_t extension[EXTENSION_SIZE];
    size_t length = extension_size(buffer_span(path));
    memcpy(extension, path->data + path->size - length, length);
    path->size = min_u64(size, path->size - length);
    buffer_append(path, text);
    buffer_append(path, span_of(extension, length));
}

bool member_label_add(struct buffer *path, struct span name)
{
    size_t start = path->size;
    bool is_safe = !span_starts_with(name, SPAN("/"));
    while (name.size) {
        struct span part = span_first(name, span_find(name, SPAN("/")));
        name = span_from(name, part.size + 1);
        if (part.size && !span_equals(part, SPAN("."))) {
            buffer_add_string(path, path->size > start ? "/" : "");
            add_part(path, part, &is_safe);
        }
    }
    if (path->size == start) {
        buffer_add_string(path, "unnamed");
        return false;
    }
    if (path->size - start > LONGEST_LABEL) {
        size_t end = start + LONGEST_LABEL - EXTENSION_SIZE - strlen(CUT_MARK);
        for (size_t step = 1; step < UTF8_LONGEST && (path->data[end] & 0xC0) == 0x80; step++) {
            end--;
        }
        splice(path, end, SPAN(CUT_MARK));
        return false;
    }
    return is_safe;
}

static void make_room(struct member_paths *paths)
{
    struct key_table old = paths->taken;
    key_table_init(&paths->taken, max_u64(2 * paths->count, FIRST_ROOM));
    for (size_t index = 0; index < old.size; index++) {
        if (!path_key_equals(old.slots[index].key, (struct path_key){0})) {
            key_table_add(&paths->taken, old.slots[index].key, old.slots[index].value);
        }
    }
    key_table_free(&old);
}

bool member_paths_take(struct member_paths *paths, struct buffer *path)
{
    bool is_new = true;
    /* The member's own number, so that many of one name need not each try the numbers of all before. */
    for (; member_paths_find(paths, buffer_span(path)); is_new = false) {
        struct buffer number = {0};
        buffer_printf(&number, "~%" PRIu64, paths->count + 1);
        splice(path, path->size, buffer_span(&number));
        buffer_free(&number);
    }
    if (paths->taken.room == 0) {
        make_room(paths);
    }
    key_table_add(&paths->taken, path_key_of(SPAN(""), buffer_span(path)), -1);
    paths->count++;
    return is_new;
}

int64_t *member_paths_find(const struct member_paths *paths, struct span path)
{
    return key_table_find(&paths->taken, path_key_of(SPAN(""), path));
}

void member_paths_free(struct member_paths *paths)
{
    key_table_free(&paths->taken);
    paths->count = 0;
}
