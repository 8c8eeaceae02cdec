#include "parsers/identify/wrapper.h"

#include "io/base/unicode.h"
#include "parsers/identify/magic.h"

/* "Name: value", as in mail, MIME and HTTP; or a line that stands before such fields. */
static bool starts_with_fields(struct span head)
{
    if (span_starts_with(head, SPAN("From ")) || span_starts_with(head, SPAN("HTTP/")) ||
        span_starts_with(head, SPAN("--"))) {
        return true;
    }
    size_t length = 0;
    while (length < head.size && (head.data[length] == '-' || (ascii_lower(head.data[length]) >= 'a' &&
                                                               ascii_lower(head.data[length]) <= 'z'))) {
        length++;
    }
    return length && span_starts_with(span_from(head, length), SPAN(": "));
}

enum wrapper wrapper_around(struct context *context, const struct module *inner, struct reader file)
{
    bool is_sure = magic_identify(context, file);
    struct span mime = span_of_string(context->identity.mime);
    bool is_other = !list_has_word(inner->mime_types, mime) && !span_equals(mime, SPAN(MIME_UNKNOWN));
    if (list_has_word(inner->extensions, span_of_string(context->extension))) {
        return is_other && is_sure ? WRAPPER_BINARY : WRAPPER_NONE;
    }
    if (is_other || is_sure) {
        return WRAPPER_BINARY;
    }
    return starts_with_fields(reader_peek(&file, PROBE_HEAD_SIZE)) ? WRAPPER_FIELDS : WRAPPER_NONE;
}
