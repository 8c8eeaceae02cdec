#include "report/compare/manifest/lines.h"

#include "io/base/numbers.h"
#include "parsers/core/rule.h"

#include <errno.h>

#define BLOCK_SIZE (256 * KIB)
#define WIDEST_EXPANSION 4
#define UTF8_MARK "\xEF\xBB\xBF"
#define DOS_END_OF_FILE "\x1A"

bool encoding_is_known(const char *name)
{
    /* A slash would ask iconv to drop or replace what it cannot convert. */
    if (!name[0] || strchr(name, '/')) {
        return false;
    }
    iconv_t converter = iconv_open("UTF-8", name);
    return (intptr_t)converter != -1 && iconv_close(converter) == 0;
}

static void read_block(struct lines *lines, struct buffer *into)
{
    size_t count = fread(buffer_extend(into, BLOCK_SIZE), 1, BLOCK_SIZE, lines->stream);
    into->size -= BLOCK_SIZE - count;
    lines->has_ended = count < BLOCK_SIZE;
    if (ferror(lines->stream)) {
        buffer_printf(&lines->error, "cannot be read: %s", strerror(errno));
    }
}

static void drop_front(struct buffer *buffer, size_t size)
{
    if (size) {
        memmove(buffer->data, buffer->data + size, buffer->size - size);
        buffer->size -= size;
    }
}

static void convert(struct lines *lines)
{
    char *input = (char *)lines->raw.data;
    size_t left = lines->raw.size;
    size_t room = WIDEST_EXPANSION * left;
    char *output = (char *)buffer_extend(&lines->text, room);
    int error = iconv(lines->converter, &input, &left, &output, &room) == (size_t)-1 ? errno : 0;
    if (!error && lines->has_ended) {
        iconv(lines->converter, NULL, NULL, &output, &room);
    }
    lines->text.size -= room;
    drop_front(&lines->raw, lines->raw.size - left);
    if (error == EILSEQ || (error && lines->has_ended)) {
        uint64_t number = lines->number + 1;
        for (size_t index = lines->position; index < lines->text.size; index++) {
            number += lines->text.data[index] == '\n';
        }
        buffer_printf(&lines->error, "line %s is not %s text", GROUPED(number), lines->encoding);
        lines->has_ended = true;
    }
}

static void fill(struct lines *lines)
{
    drop_front(&lines->text, lines->position);
    lines->position = 0;
    read_block(lines, lines->encoding ? &lines->raw : &lines->text);
    if (lines->encoding) {
        convert(lines);
    }
}

/* Returns the character set that the first bytes show, or else the one that was named. */
static const char *detect_encoding(struct lines *lines, const char *named)
{
    static const struct {
        const char *mark;
        size_t size;
        const char *encoding;
    } marks[] = {
        {UTF8_MARK, 3, NULL},        {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"},
        {"\xFF\xFE", 2, "UTF-16LE"}, {"\xFE\xFF", 2, "UTF-16BE"},
    };
    struct span head = buffer_span(&lines->raw);
    for (size_t index = 0; index < COUNT_OF(marks); index++) {
        if (span_starts_with(head, span_of(marks[index].mark, marks[index].size))) {
            lines->has_mark = true;
            drop_front(&lines->raw, marks[index].size);
            return marks[index].encoding;
        }
    }
    const uint8_t *bytes = head.data;
    if (head.size >= 4 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] && !bytes[0] != !bytes[1]) {
        return bytes[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return named && !list_has_word("utf-8 utf8", span_of_string(named)) ? named : NULL;
}

/* A name may hold a carriage return, so that ends lines only where no line feed does. NULs end the lines of
 * `md5sum --zero`. */
static uint8_t detect_line_end(struct span head)
{
    size_t line_feed = span_find(head, SPAN("\n"));
    size_t nul = span_find(head, SPAN("\0"));
    if (nul && nul < line_feed) {
        return '\0';
    }
    return line_feed == head.size && span_find(head, SPAN("\r")) < head.size ? '\r' : '\n';
}

bool encoding_check(const char *name, struct messages *messages)
{
    if (name && !encoding_is_known(name)) {
        return messages_fail(
            messages, "--encoding takes a name that 'iconv -l' lists, such as windows-1252, not '%s'", name);
    }
    return true;
}

void lines_open(struct lines *lines, FILE *stream, const char *encoding)
{
    *lines = (struct lines){.stream = stream};
    read_block(lines, &lines->raw);
    lines->encoding = detect_encoding(lines, encoding);
    if (lines->encoding && !encoding_is_known(lines->encoding)) {
        buffer_printf(&lines->error, "this system cannot convert %s text", lines->encoding);
        lines->encoding = NULL;
        lines->has_ended = true;
    } else if (lines->encoding) {
        lines->converter = iconv_open("UTF-8", lines->encoding);
        convert(lines);
    } else {
        lines->text = lines->raw;
        lines->raw = (struct buffer){0};
    }
    lines->line_end = detect_line_end(buffer_span(&lines->text));
}

void lines_close(struct lines *lines)
{
    if (lines->encoding) {
        iconv_close(lines->converter);
    }
    buffer_free(&lines->raw);
    buffer_free(&lines->text);
    buffer_free(&lines->error);
}

struct span lines_ahead(const struct lines *lines)
{
    return span_from(buffer_span(&lines->text), lines->position);
}

static size_t line_length(const struct lines *lines, struct span text)
{
    const uint8_t *end = memchr(text.data, lines->line_end, text.size);
    return end ? (size_t)(end - text.data) : text.size;
}

static struct span tidy(const struct lines *lines, struct span line)
{
    while (lines->line_end == '\n' && line.size && line.data[line.size - 1] == '\r') {
        line.size--;
    }
    /* Lists that were joined end to end keep their marks. */
    line = !lines->keeps_marks && span_starts_with(line, SPAN(UTF8_MARK)) ? span_from(line, strlen(UTF8_MARK))
                                                                          : line;
    return span_equals(line, SPAN(DOS_END_OF_FILE)) ? SPAN("") : line;
}

struct span lines_split(const struct lines *lines, struct span *text)
{
    struct span line = span_first(*text, line_length(lines, *text));
    *text = span_from(*text, line.size + 1);
    return tidy(lines, line);
}

bool lines_next(struct lines *lines, struct span *line)
{
    struct span rest = lines_ahead(lines);
    size_t length = line_length(lines, rest);
    while (length == rest.size && length <= LONGEST_LINE && !lines->has_ended) {
        fill(lines);
        rest = lines_ahead(lines);
        length = line_length(lines, rest);
    }
    if (length > LONGEST_LINE && lines->error.size == 0) {
        buffer_printf(&lines->error, "line %s is longer than the limit of %s bytes",
                      GROUPED(lines->number + 1), GROUPED(LONGEST_LINE));
    }
    if (rest.size == 0 || length > LONGEST_LINE || (length == rest.size && lines->error.size)) {
        return false;
    }
    lines->position += min_u64(length + 1, rest.size);
    lines->number++;
    *line = tidy(lines, span_first(rest, length));
    return true;
}

struct span lines_next_block(struct lines *lines)
{
    if (lines->position == lines->text.size && !lines->has_ended) {
        fill(lines);
    }
    struct span block = lines_ahead(lines);
    lines->position = lines->text.size;
    return block;
}
