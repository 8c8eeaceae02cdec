#include "parsers/formats/mail/header.h"

#include "io/base/unicode.h"
#include "parsers/formats/mail/encoding.h"
#include "parsers/shared/markup/text.h"

#define NAME(literal)                                   \
    {                                                   \
        (const uint8_t *)(literal), sizeof(literal) - 1 \
    }

static const struct span field_names[MAIL_FIELD_COUNT] = {
    [MAIL_FIELD_TYPE] = NAME("Content-Type"),
    [MAIL_FIELD_ENCODING] = NAME("Content-Transfer-Encoding"),
    [MAIL_FIELD_DISPOSITION] = NAME("Content-Disposition"),
    [MAIL_FIELD_DATE] = NAME("Date"),
    [MAIL_FIELD_FROM] = NAME("From"),
    [MAIL_FIELD_TO] = NAME("To"),
    [MAIL_FIELD_SUBJECT] = NAME("Subject"),
    [MAIL_FIELD_ID] = NAME("Message-ID"),
    [MAIL_FIELD_MAILER] = NAME("X-Mailer"),
    [MAIL_FIELD_AGENT] = NAME("User-Agent"),
    [MAIL_FIELD_VERSION] = NAME("MIME-Version"),
};

void mail_header_clear(struct mail_header *header)
{
    memset(header->sizes, 0, sizeof header->sizes);
    header->current = MAIL_FIELD_COUNT;
}

void mail_header_begin_field(struct mail_header *header, struct span name)
{
    enum mail_field field = 0;
    while (field < MAIL_FIELD_COUNT &&
           (name.size != field_names[field].size || !span_equals_any_case(name, field_names[field]))) {
        field++;
    }
    header->current = field < MAIL_FIELD_COUNT && header->sizes[field] == 0 ? field : MAIL_FIELD_COUNT;
}

void mail_header_add_text(struct mail_header *header, struct span text)
{
    if (header->current < MAIL_FIELD_COUNT) {
        size_t *size = &header->sizes[header->current];
        text = span_first(text, MAIL_VALUE_LIMIT - *size);
        memcpy(header->values[header->current] + *size, text.data, text.size);
        *size += text.size;
    }
}

struct span mail_header_value(const struct mail_header *header, enum mail_field field)
{
    return markup_trimmed(span_of(header->values[field], header->sizes[field]));
}

struct span mail_header_token(const struct mail_header *header, enum mail_field field)
{
    struct span value = mail_header_value(header, field);
    value = span_from(value, span_starts_with(value, SPAN("\"")));
    size_t length = 0;
    while (length < value.size && value.data[length] > ' ' && value.data[length] != ';' &&
           value.data[length] != '(' && value.data[length] != '"') {
        length++;
    }
    return span_first(value, length);
}

/* Text in an unknown character set stays as it is. */
static void add_converted(struct context *context, struct span text, struct span charset,
                          struct buffer *output)
{
    char name[MARKUP_CHARSET_SIZE];
    markup_copy(name, sizeof name, span_take_until(&charset, SPAN("*")));
    if (!markup_charset_is_name(name) || !markup_convert(context, text, name, output)) {
        buffer_append(output, text);
    }
}

/* Splits off the value that starts `*rest`. A backslash is kept unless it guards a quote or another
 * backslash, since programs write Windows paths unguarded. `output` may be NULL. */
static void take_value(struct span *rest, struct buffer *output)
{
    *rest = markup_trimmed(*rest);
    bool is_quoted = span_starts_with(*rest, SPAN("\""));
    size_t index = is_quoted;
    for (; index < rest->size && rest->data[index] != (is_quoted ? '"' : ';'); index++) {
        struct span pair = span_first(span_from(*rest, index), 2);
        if (!is_quoted && (span_equals(pair, SPAN(" (")) || pair.data[0] == '\t')) {
            break;
        }
        index += is_quoted && (span_equals(pair, SPAN("\\\"")) || span_equals(pair, SPAN("\\\\")));
        if (output) {
            buffer_add_byte(output, rest->data[index]);
        }
    }
    *rest = span_from(*rest, index + is_quoted);
}

/* The last word before an equals sign: some programs leave the semicolons out. */
static struct span take_attribute(struct span *rest)
{
    struct span before = markup_trimmed(span_take_until(rest, SPAN("=")));
    size_t start = before.size;
    while (start && before.data[start - 1] != ';' && before.data[start - 1] > ' ') {
        start--;
    }
    return span_from(before, start);
}

/* charset'language'text, with %NN for a byte. */
static void add_extended(struct context *context, struct span value, struct buffer *output)
{
    struct span text = value;
    struct span charset = span_take_until(&text, SPAN("'"));
    span_take_until(&text, SPAN("'"));
    struct buffer bytes = {0};
    mail_add_unescaped(text.size ? text : value, '%', &bytes);
    add_converted(context, buffer_span(&bytes), text.size ? charset : SPAN(""), output);
    buffer_free(&bytes);
}

void mail_add_parameter(struct context *context, struct span value, const char *name, struct buffer *output)
{
    struct buffer joined = {0};
    bool is_extended = false;
    bool is_whole = false;
    while (value.size && !is_whole) {
        struct span attribute = take_attribute(&value);
        struct span suffix = attribute;
        bool is_wanted = span_equals_any_case(span_take_until(&suffix, SPAN("*")), span_of_string(name));
        take_value(&value, is_wanted ? &joined : NULL);
        is_extended |= is_wanted && attribute.data[attribute.size - 1] == '*';
        is_whole = is_wanted && suffix.size == 0;
    }
    if (is_extended) {
        add_extended(context, buffer_span(&joined), output);
    } else {
        buffer_append(output, markup_trimmed(buffer_span(&joined)));
    }
    buffer_free(&joined);
}

/* Decodes =?charset?encoding?text?= if that starts `*rest`, and moves past it. */
static bool take_encoded_word(struct span *rest, struct span *charset, struct buffer *bytes)
{
    if (!span_starts_with(*rest, SPAN("=?"))) {
        return false;
    }
    struct span after = span_from(*rest, 2);
    struct span name = span_take_until(&after, SPAN("?"));
    struct span encoding = span_take_until(&after, SPAN("?"));
    bool is_base64 = span_equals_any_case(encoding, SPAN("B"));
    if ((!is_base64 && !span_equals_any_case(encoding, SPAN("Q"))) ||
        span_find(after, SPAN("?=")) == after.size ||
        (charset->size && !span_equals_any_case(name, *charset))) {
        return false;
    }
    struct span text = span_take_until(&after, SPAN("?="));
    if (is_base64) {
        mail_add_base64(&(struct base64_bits){0}, text, bytes);
    } else {
        for (bool has_space = true; has_space;) {
            has_space = span_find(text, SPAN("_")) < text.size;
            mail_add_unescaped(span_take_until(&text, SPAN("_")), '=', bytes);
            buffer_add_string(bytes, has_space ? " " : "");
        }
    }
    *charset = name;
    *rest = span_starts_with(markup_trimmed(after), SPAN("=?")) ? markup_trimmed(after) : after;
    return true;
}

void mail_add_decoded(struct context *context, struct span text, struct buffer *output)
{
    struct buffer bytes = {0};
    while (text.size) {
        /* Neighbouring words are converted together, as a character may straddle them. */
        struct span charset = SPAN("");
        size_t before = text.size;
        bytes.size = 0;
        while (take_encoded_word(&text, &charset, &bytes)) {
        }
        if (text.size < before) {
            add_converted(context, buffer_span(&bytes), charset, output);
        } else {
            size_t plain = 1 + span_find(span_from(text, 1), SPAN("=?"));
            buffer_append(output, span_first(text, plain));
            text = span_from(text, plain);
        }
    }
    buffer_free(&bytes);
}
