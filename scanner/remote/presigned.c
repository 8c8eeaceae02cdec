#include "scanner/remote/presigned.h"

#include "io/base/unicode.h"
#include "parsers/core/rule.h"
#include "scanner/remote/address.h"

#define SIGNATURES "X-Amz-Signature X-Goog-Signature Signature sig"
#define COMPANIONS                                                                                         \
    "AWSAccessKeyId GoogleAccessId Expires Policy Key-Pair-Id sv ss srt sp se st sip spr sr si sdd skoid " \
    "sktid "                                                                                               \
    "skt ske sks skv"

struct span presigned_signature(struct span query)
{
    while (query.size) {
        struct span value = take_until(&query, '&');
        if (list_has_word(SIGNATURES, take_until(&value, '='))) {
            return value;
        }
    }
    return SPAN("");
}

static bool signs(struct span parameter)
{
    struct span name = take_until(&parameter, '=');
    return list_has_word(SIGNATURES " " COMPANIONS, name) ||
           span_starts_with_any_case(name, SPAN("X-Amz-")) ||
           span_starts_with_any_case(name, SPAN("X-Goog-"));
}

/* However it is encoded, also as part of another URL within the query. */
static bool holds(struct span text, struct span signature)
{
    struct buffer once = {0};
    struct buffer twice = {0};
    struct buffer wanted = {0};
    percent_decode(&once, text, SPAN(""));
    percent_decode(&twice, buffer_span(&once), SPAN(""));
    percent_decode(&wanted, signature, SPAN(""));
    bool is_held = span_find(text, signature) < text.size ||
                   span_find(buffer_span(&twice), buffer_span(&wanted)) < twice.size;
    buffer_free(&once);
    buffer_free(&twice);
    buffer_free(&wanted);
    return is_held;
}

void presigned_add_without(struct buffer *text, struct span query, struct span signature)
{
    if (signature.size == 0 || !holds(query, signature)) {
        buffer_append(text, query);
        return;
    }
    for (const char *separator = ""; query.size;) {
        struct span parameter = take_until(&query, '&');
        if (!signs(parameter) && !holds(parameter, signature)) {
            buffer_add_string(text, separator);
            buffer_append(text, parameter);
            separator = "&";
        }
    }
}
