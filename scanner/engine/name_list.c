#include "scanner/engine/name_list.h"

#include "io/base/buffer.h"
#include "io/os/file.h"
#include "report/compare/manifest/fields.h"
#include "report/store/normal_form.h"
#include "scanner/engine/engine.h"

#include <errno.h>

#define LIST_BLOCK (64 * KIB)
#define LONGEST_LISTED_NAME MIB

struct name_taker {
    struct name_lookup lookup;
    void (*take)(void *self, struct span name);
    void *self;
};

static bool exists(const struct name_lookup *lookup, struct span name)
{
    struct buffer path = {0};
    if (!span_starts_with(name, SPAN("/"))) {
        buffer_append(&path, lookup->folder);
        buffer_add_string(&path, lookup->folder.data[lookup->folder.size - 1] == '/' ? "" : "/");
    }
    buffer_append(&path, name);
    engine_looks_up(lookup->engine, buffer_span(&path));
    struct file_status status;
    bool is_there = file_link_status_at(WORKING_DIRECTORY, buffer_string(&path), &status) != ENOENT;
    buffer_free(&path);
    return is_there;
}

/* Each part of a path may have its own form on the disk. Returns whether `found` names a file. */
static bool find_spelling(const struct name_lookup *lookup, struct span name, struct buffer *found)
{
    static const enum normal_form forms[] = {FORM_COMPOSED, FORM_DECOMPOSED};
    bool is_there = true;
    found->size = 0;
    while (name.size && is_there) {
        struct span part = span_first(name, min_u64(span_find(name, SPAN("/")) + 1, name.size));
        name = span_from(name, part.size);
        size_t start = found->size;
        buffer_append(found, part);
        is_there = exists(lookup, buffer_span(found));
        for (size_t index = 0; index < COUNT_OF(forms) && !is_there && !is_ascii(part); index++) {
            found->size = start;
            normal_form_add(found, part, forms[index]);
            is_there = exists(lookup, buffer_span(found));
        }
    }
    return is_there;
}

/* A line may have been typed. A file that has just that name comes first. */
static void take_line(const struct name_taker *taker, struct span line)
{
    const struct name_lookup *lookup = &taker->lookup;
    struct span trimmed = field_trim(line);
    struct buffer found = {0};
    bool is_plain = trimmed.size == line.size && is_ascii(line);
    bool is_url = !is_plain && span_find(line, SPAN("://")) < line.size;
    bool is_sought = !is_plain && !is_url && lookup->folder.size;
    if (is_sought && exists(lookup, line)) {
        taker->take(taker->self, line);
    } else if (is_sought && trimmed.size && find_spelling(lookup, trimmed, &found)) {
        taker->take(taker->self, buffer_span(&found));
    } else if (trimmed.size) {
        taker->take(taker->self, is_url ? trimmed : line);
    }
    buffer_free(&found);
}

static uint8_t separator_of(struct span head)
{
    if (span_find(head, SPAN("\0")) < head.size) {
        return '\0';
    }
    return span_find(head, SPAN("\n")) == head.size && span_find(head, SPAN("\r")) < head.size ? '\r' : '\n';
}

/* Takes the whole names that `text` starts with, and returns their length. */
static size_t take_names(struct span text, uint8_t separator, const struct name_taker *taker)
{
    size_t taken = 0;
    for (size_t length;
         (length = span_find(span_from(text, taken), span_of(&separator, 1))) < text.size - taken;
         taken += length + 1) {
        struct span name = span_first(span_from(text, taken), length);
        name.size -= separator == '\n' && name.size && name.data[name.size - 1] == '\r';
        if (separator) {
            take_line(taker, name);
        } else if (name.size) {
            taker->take(taker->self, name);
        }
    }
    return taken;
}

/* Reads up to a block more. Returns 0 or an errno value. */
static int fill(struct buffer *text, struct holding *list, uint64_t *offset)
{
    size_t size = min_u64(LIST_BLOCK, holding_size(list) - *offset);
    int error = holding_read(list, buffer_extend(text, size), size, *offset);
    *offset += size;
    return !error && text->size > LONGEST_LISTED_NAME ? ENAMETOOLONG : error;
}

int name_list_each(struct holding *list, void (*take)(void *self, struct span name), void *self)
{
    return name_list_each_found(list, (struct name_lookup){0}, take, self);
}

int name_list_each_found(struct holding *list, struct name_lookup lookup,
                         void (*take)(void *self, struct span name), void *self)
{
    struct name_taker taker = {lookup, take, self};
    struct buffer text = {0};
    uint64_t offset = 0;
    int error = fill(&text, list, &offset);
    struct span head = buffer_span(&text);
    uint8_t separator = separator_of(head);
    size_t taken = span_starts_with(head, SPAN("\xEF\xBB\xBF")) ? 3 : 0;
    while (!error) {
        bool has_ended = offset == holding_size(list);
        if (has_ended) {
            buffer_add_byte(&text, separator);
        }
        taken += take_names(span_from(buffer_span(&text), taken), separator, &taker);
        if (has_ended) {
            break;
        }
        memmove(text.data, text.data + taken, text.size - taken);
        text.size -= taken;
        taken = 0;
        error = fill(&text, list, &offset);
    }
    buffer_free(&text);
    return error;
}
