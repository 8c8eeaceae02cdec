/* The lists of md5sum and shaNsum: GNU's "DIGEST  NAME", and BSD's and OpenSSL's "MD5 (NAME) = DIGEST". */
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#define SHORTEST_DIGEST 8
#define LONGEST_LABEL 16

struct checksum_line {
    bool is_escaped;
    struct span label;
    struct span digest;
    struct span name;
};

/* After the blank comes '*' for binary mode or ' ' for text mode; `md5 -r` writes neither. */
static bool split_plain(struct span line, struct checksum_line *parts)
{
    size_t digits = field_hex_length(line);
    if (digits < SHORTEST_DIGEST || digits + 1 >= line.size || !is_blank(line.data[digits])) {
        return false;
    }
    uint8_t mode = line.data[digits + 1];
    parts->digest = span_first(line, digits);
    parts->name = span_from(line, digits + 1 + (mode == ' ' || mode == '*'));
    return true;
}

static bool split_tagged(struct span line, struct checksum_line *parts)
{
    size_t open = span_find(line, SPAN("("));
    const uint8_t *close = memrchr(line.data, ')', line.size);
    if (open == 0 || open > LONGEST_LABEL || !close || close < line.data + open) {
        return false;
    }
    size_t end = (size_t)(close - line.data);
    struct span tail = field_trim(span_from(line, end + 1));
    parts->label = field_trim(span_first(line, open));
    parts->name = span_from(span_first(line, end), open + 1);
    parts->digest = field_trim(span_from(tail, 1));
    return span_starts_with(tail, SPAN("="));
}

static bool split(struct span line, struct checksum_line *parts)
{
    while (line.size && is_blank(line.data[0])) {
        line = span_from(line, 1);
    }
    *parts = (struct checksum_line){.is_escaped = span_starts_with(line, SPAN("\\"))};
    line = span_from(line, parts->is_escaped);
    return split_plain(line, parts) || split_tagged(line, parts);
}

bool checksums_recognise(struct span line)
{
    struct checksum_line parts;
    enum digest_kind kind = DIGEST_MD5;
    return split(line, &parts) && (parts.label.size ? field_hex_length(parts.digest) >= SHORTEST_DIGEST
                                                    : digest_from_length(parts.digest.size, &kind));
}

/* 0 for a letter that may not follow a backslash. */
static uint8_t unescape_letter(uint8_t letter)
{
    switch (letter) {
    case 'n':
        return '\n';
    case 'r':
        return '\r';
    case '\\':
        return '\\';
    default:
        return 0;
    }
}

static bool unescape(struct buffer *name, struct span escaped)
{
    name->size = 0;
    for (size_t index = 0; index < escaped.size; index++) {
        uint8_t byte = escaped.data[index];
        if (byte == '\\') {
            uint8_t letter = ++index < escaped.size ? escaped.data[index] : 0;
            byte = unescape_letter(letter);
            if (!byte) {
                return false;
            }
        }
        buffer_add_byte(name, byte);
    }
    return true;
}

static void read_line(struct manifest *manifest, struct span line, uint64_t number, struct buffer *name)
{
    struct checksum_line parts;
    struct span content = field_trim(line);
    if (content.size == 0) {
        return;
    }
    if (content.data[0] == '#' || content.data[0] == ';') {
        manifest_pass_over(manifest, number, "a comment", content);
    } else if (!split(line, &parts)) {
        MANIFEST_BAD_LINE(manifest, number, "expected a digest and a name, not '%.*s'", QUOTED(line));
    } else if (parts.is_escaped && !unescape(name, parts.name)) {
        MANIFEST_BAD_LINE(manifest, number, "'%.*s' has an escape other than \\\\, \\n and \\r",
                          QUOTED(parts.name));
    } else {
        struct listing listing = {.path = parts.is_escaped ? buffer_span(name) : parts.name, .line = number};
        listing_take_labelled_digest(manifest, &listing, parts.label, parts.digest);
        manifest_add(manifest, &listing);
    }
}

void checksums_read(struct manifest *manifest, struct lines *lines)
{
    manifest->promises_digests = true;
    struct buffer name = {0};
    for (struct span line; lines_next(lines, &line);) {
        read_line(manifest, line, lines->number, &name);
    }
    buffer_free(&name);
}
