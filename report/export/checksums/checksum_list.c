#include "report/export/checksums/checksum_list.h"

#include "io/base/escape.h"

/* What follows the backslash that stands for the byte, or 0 if it stands for itself. */
static uint8_t escape_letter(uint8_t byte)
{
    switch (byte) {
    case '\\':
        return '\\';
    case '\n':
        return 'n';
    case '\r':
        return 'r';
    default:
        return 0;
    }
}

static bool needs_escapes(struct span text)
{
    for (size_t index = 0; index < text.size; index++) {
        if (escape_letter(text.data[index])) {
            return true;
        }
    }
    return false;
}

static void add_escaped(struct buffer *list, struct span text)
{
    for (size_t index = 0; index < text.size; index++) {
        uint8_t letter = escape_letter(text.data[index]);
        if (letter) {
            buffer_add_byte(list, '\\');
        }
        buffer_add_byte(list, letter ? letter : text.data[index]);
    }
}

bool checksum_list_add(struct buffer *list, const struct record *record, enum digest_kind kind,
                       bool is_for_terminal)
{
    if (record->container_size) {
        return true;
    }
    struct span digest = digest_value(&record->digests, kind);
    if (digest.size == 0) {
        return false;
    }
    size_t start = list->size;
    buffer_add_string(list, needs_escapes(record->directory) || needs_escapes(record->name) ? "\\" : "");
    escape_as_hex(list, digest);
    /* A bare "-" would be taken for standard input. */
    buffer_add_string(list,
                      record->directory.size == 0 && span_equals(record->name, SPAN("-")) ? "  ./" : "  ");
    add_escaped(list, record->directory);
    add_escaped(list, record->name);
    if (is_for_terminal) {
        struct buffer line = {0};
        buffer_append(&line, span_from(buffer_span(list), start));
        list->size = start;
        escape_for_display(list, buffer_span(&line));
        buffer_free(&line);
    }
    buffer_add_byte(list, '\n');
    return true;
}
