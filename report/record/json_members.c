#include "report/record/json_members.h"

#include "io/base/unicode.h"

#include <stdlib.h>

#define ESCAPE_DIGITS 4

/* Takes what follows the opening bracket or the separator that `*rest` starts with, up to the next one. */
static struct span take_token(struct span *rest)
{
    struct span text = span_from(*rest, 1);
    size_t depth = 0;
    bool in_string = false;
    size_t size = 0;
    for (; size < text.size; size++) {
        uint8_t byte = text.data[size];
        if (in_string) {
            size += byte == '\\';
            in_string = byte != '"';
        } else if (depth == 0 && (byte == ',' || byte == ':' || byte == ']' || byte == '}')) {
            break;
        } else {
            in_string = byte == '"';
            depth += (size_t)((byte == '[' || byte == '{') - (byte == ']' || byte == '}'));
        }
    }
    *rest = span_from(text, size);
    return span_first(text, size);
}

static struct span unquoted(struct span string)
{
    return string.size < 2 ? SPAN("") : span_of(string.data + 1, string.size - 2);
}

bool json_next_item(struct span *rest, struct span *item)
{
    *item = take_token(rest);
    return item->size > 0;
}

bool json_next_member(struct span *rest, struct span *name, struct span *value)
{
    *name = unquoted(take_token(rest));
    *value = take_token(rest);
    return value->size > 0;
}

struct span json_member(struct span object, const char *name)
{
    struct span wanted = span_of_string(name);
    struct span found;
    for (struct span value; json_next_member(&object, &found, &value);) {
        if (span_equals(found, wanted)) {
            return value;
        }
    }
    return SPAN("");
}

static void add_scalar(struct buffer *text, struct span value)
{
    struct span rest = span_starts_with(value, SPAN("\"")) ? unquoted(value) : value;
    while (rest.size) {
        size_t plain = span_find(rest, SPAN("\\"));
        buffer_append(text, span_first(rest, plain));
        rest = span_from(rest, plain + 1);
        if (span_starts_with(rest, SPAN("u")) && rest.size > ESCAPE_DIGITS) {
            char digits[ESCAPE_DIGITS + 1] = "";
            memcpy(digits, rest.data + 1, ESCAPE_DIGITS);
            uint8_t encoded[UTF8_LONGEST];
            buffer_append(text, span_of(encoded, utf8_encode((uint32_t)strtoul(digits, NULL, 16), encoded)));
            rest = span_from(rest, 1 + ESCAPE_DIGITS);
        } else {
            buffer_append(text, span_first(rest, 1));
            rest = span_from(rest, 1);
        }
    }
}

void json_add_plain(struct buffer *text, struct span value)
{
    if (!span_starts_with(value, SPAN("["))) {
        add_scalar(text, value);
        return;
    }
    const char *separator = "";
    for (struct span item; json_next_item(&value, &item); separator = ", ") {
        buffer_add_string(text, separator);
        add_scalar(text, item);
    }
}
