#include "parsers/shared/markup/text.h"

#include "io/base/unicode.h"

#include <errno.h>
#include <stdlib.h>

#define CONVERTED_CAPACITY (16 * KIB)
/* No character, with the escape sequence before it, is longer in any encoding. */
#define LONGEST_SEQUENCE 16
/* Stands for what the converter refused. It is never part of UTF-8. */
#define NOT_A_CHARACTER 0xFF

bool markup_text_open(struct markup_text *text, struct context *context, struct reader file,
                      const char *charset)
{
    *text = (struct markup_text){.context = context, .file = file, .origin = file.offset, .unread = SPAN("")};
    if (!charset || markup_charset_is_utf8(charset)) {
        return true;
    }
    if (!markup_converter_open(context, charset, &text->converter)) {
        return false;
    }
    markup_copy(text->charset, sizeof text->charset, span_of_string(charset));
    text->converted = must_reallocate(NULL, CONVERTED_CAPACITY);
    return true;
}

void markup_text_close(struct markup_text *text)
{
    if (text->converted) {
        markup_converter_close(text->context, text->charset, text->converter);
        free(text->converted);
        text->converted = NULL;
    }
}

static size_t unit_size(const char *charset)
{
    if (strncmp(charset, "UTF-32", strlen("UTF-32")) == 0) {
        return 4;
    }
    return markup_charset_is_wide(charset) ? 2 : 1;
}

/* Converts some of the file's next bytes. There is room for several characters. */
static void convert_some(struct markup_text *text)
{
    struct span bytes = reader_peek_some(&text->file, LONGEST_SEQUENCE);
    bool is_last = bytes.size == reader_remaining(&text->file);
    /* iconv converts all its input to an inner form before it sees that the output is full. */
    size_t offered = min_u64(bytes.size, CONVERTED_CAPACITY / UTF8_LONGEST);
    char *input = (char *)bytes.data;
    char *output = (char *)text->converted + text->unread.size;
    size_t left = offered;
    size_t room = CONVERTED_CAPACITY - 1 - text->unread.size;
    text->is_flushed = offered == 0;
    bool failed = iconv(text->converter, offered ? &input : NULL, &left, &output, &room) == (size_t)-1;
    bool is_refused = failed && (errno == EILSEQ || (errno == EINVAL && is_last && offered == bytes.size));
    text->unread.size = CONVERTED_CAPACITY - 1 - room;
    if (is_refused || (failed && left == offered)) {
        text->converted[text->unread.size++] = NOT_A_CHARACTER;
        left -= min_u64(left, unit_size(text->charset));
    }
    reader_skip(&text->file, offered - left);
}

static struct span peek_converted(struct markup_text *text, size_t least)
{
    if (text->unread.size < least) {
        memmove(text->converted, text->unread.data, text->unread.size);
        text->unread.data = text->converted;
        while (text->unread.size < least && !text->is_flushed) {
            convert_some(text);
        }
    }
    return text->unread;
}

static void note(const struct markup_text *text, struct markup_faults *faults, uint8_t byte)
{
    if (faults->count++ == 0) {
        faults->position = text->inspected;
        faults->line = 1 + text->plain.line_feeds + text->plain.carriage_returns - text->plain.pairs;
        faults->byte = byte;
    }
}

static size_t inspect_character(struct markup_text *text, struct span bytes)
{
    struct plain_tally *plain = &text->plain;
    uint8_t byte = bytes.data[0];
    size_t length = 1;
    if (byte == '\n') {
        plain->line_feeds++;
        plain->pairs += plain->after_carriage_return;
    } else if (byte == '\r') {
        plain->carriage_returns++;
    } else if (byte < ' ' && byte != '\t' && (byte != '\f' || !text->allows_form_feed)) {
        note(text, byte ? &text->controls : &text->nuls, byte);
    } else if (byte >= 0x80) {
        uint32_t character = 0;
        length = utf8_decode(bytes, &character);
        plain->multibyte += length > 0;
        if (length == 0) {
            note(text, &text->bad, byte);
            length = 1;
        }
    }
    plain->after_carriage_return = byte == '\r';
    return length;
}

/* A character that starts in the last bytes waits for the next window, unless the text ends there. */
static void inspect(struct markup_text *text, struct span bytes, bool is_last)
{
    size_t reserved = is_last ? 0 : UTF8_LONGEST - 1;
    bytes = span_from(bytes, text->inspected - text->position);
    while (bytes.size > reserved) {
        size_t plain = plain_scan(bytes, &text->plain);
        text->inspected += plain;
        bytes = span_from(bytes, plain);
        for (size_t count = 0; count < PLAIN_BLOCK && bytes.size > reserved; count++) {
            size_t length = inspect_character(text, bytes);
            text->inspected += length;
            bytes = span_from(bytes, length);
        }
    }
}

struct span markup_text_peek(struct markup_text *text, size_t least)
{
    size_t wanted = least + UTF8_LONGEST;
    struct span bytes =
        text->converted ? peek_converted(text, wanted) : reader_peek_some(&text->file, wanted);
    inspect(text, bytes, text->converted ? text->is_flushed : bytes.size >= reader_remaining(&text->file));
    return span_first(bytes, text->inspected - text->position);
}

void markup_text_skip(struct markup_text *text, size_t size)
{
    text->position += size;
    if (text->converted) {
        text->unread = span_from(text->unread, size);
    } else {
        reader_skip(&text->file, size);
    }
}

bool markup_text_ends_after(const struct markup_text *text, size_t size)
{
    return text->converted ? text->is_flushed && size == text->unread.size
                           : size >= reader_remaining(&text->file);
}

void markup_text_drain(struct markup_text *text)
{
    for (struct span bytes; !context_stopped(text->context) && (bytes = markup_text_peek(text, 1)).size;) {
        markup_text_skip(text, bytes.size);
    }
}

uint64_t markup_text_offset(const struct markup_text *text, uint64_t position)
{
    return text->charset[0] ? NO_OFFSET : text->origin + position;
}

void markup_text_describe(const struct markup_text *text, const char *charset, bool has_mark)
{
    char name[MARKUP_CHARSET_SIZE] = "";
    bool is_lower =
        strncasecmp(charset, "windows", strlen("windows")) == 0 || strcmp(charset, "unknown-8bit") == 0;
    for (size_t index = 0; charset[index] && index + 1 < sizeof name; index++) {
        uint8_t lower = ascii_lower((uint8_t)charset[index]);
        name[index] = (char)(!is_lower && markup_is_letter(lower) ? lower - ('a' - 'A') : lower);
    }
    property_string(text->context, "text.charset", markup_charset_is_utf8(name) ? "UTF-8" : name);
    property_boolean(text->context, "text.byte_order_mark", has_mark);
    if (context_stopped(text->context)) {
        return;
    }
    const struct plain_tally *plain = &text->plain;
    const struct {
        const char *name;
        uint64_t count;
    } ends[] = {{"LF", plain->line_feeds - plain->pairs},
                {"CR", plain->carriage_returns - plain->pairs},
                {"CRLF", plain->pairs}};
    for (size_t index = 0; index < COUNT_OF(ends); index++) {
        if (ends[index].count) {
            property_add_text(text->context, "text.line_ends", span_of_string(ends[index].name));
        }
    }
}

bool markup_convert(struct context *context, struct span bytes, const char *charset, struct buffer *output)
{
    struct source source;
    struct markup_text text;
    if (!markup_text_open(&text, context, reader_in_memory(&source, bytes), charset)) {
        return false;
    }
    for (struct span part; (part = markup_text_peek(&text, 1)).size;) {
        buffer_append(output, part);
        markup_text_skip(&text, part.size);
    }
    markup_text_close(&text);
    return true;
}
