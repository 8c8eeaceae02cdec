#include "scanner/engine/name_list.h"

#include "io/base/buffer.h"

#include <errno.h>

#define LIST_BLOCK (64 * KIB)
#define LONGEST_LISTED_NAME MIB

/* Takes the whole names that `text` starts with, and returns their length. */
static size_t take_names(struct span text, uint8_t separator, void (*take)(void *self, struct span name),
                         void *self)
{
    size_t taken = 0;
    for (size_t length;
         (length = span_find(span_from(text, taken), span_of(&separator, 1))) < text.size - taken;
         taken += length + 1) {
        struct span name = span_first(span_from(text, taken), length);
        name.size -= separator == '\n' && name.size && name.data[name.size - 1] == '\r';
        if (name.size) {
            take(self, name);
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
    struct buffer text = {0};
    uint64_t offset = 0;
    int error = fill(&text, list, &offset);
    struct span head = buffer_span(&text);
    uint8_t separator = span_find(head, SPAN("\0")) < head.size ? '\0' : '\n';
    size_t taken = span_starts_with(head, SPAN("\xEF\xBB\xBF")) ? 3 : 0;
    while (!error) {
        bool has_ended = offset == holding_size(list);
        if (has_ended) {
            buffer_add_byte(&text, separator);
        }
        taken += take_names(span_from(buffer_span(&text), taken), separator, take, self);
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
