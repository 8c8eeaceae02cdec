/* Lists with a line for each file: GNU's "DIGEST  NAME", BSD's and OpenSSL's "MD5 (NAME) = DIGEST", md5deep's
 * forms, PowerShell's table, SFV, and the bare digest of a sidecar. */
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#define SHORTEST_DIGEST 8
#define LONGEST_LABEL 16
#define CRC_DIGITS 8
#define LONGEST_SIZE 19 /* digits, which are fewer than any MD5 or SHA digest has */
#define TIME_SHAPE "0000:00:00:00:00:00"

struct checksum_line {
    bool is_escaped;
    struct span label;
    struct span digest;
    struct span name;
    struct span size;
};

static bool is_digest(struct span text)
{
    enum digest_kind kind = DIGEST_MD5;
    return field_hex_length(text) == text.size && digest_from_length(text.size, &kind);
}

static bool is_size(struct span text)
{
    uint64_t size = 0;
    return text.size <= LONGEST_SIZE && field_number(text, &size);
}

/* `md5deep -t` writes a time after the digest. */
static struct span without_time(struct span text, const char *separator)
{
    struct span shape = SPAN(TIME_SHAPE);
    size_t index = 0;
    while (index < min_u64(text.size, shape.size) &&
           (text.data[index] >= '0' && text.data[index] <= '9' ? '0' : text.data[index]) ==
               shape.data[index]) {
        index++;
    }
    bool has_time =
        index == shape.size && span_starts_with(span_from(text, index), span_of_string(separator));
    return span_from(text, has_time ? index + strlen(separator) : 0);
}

/* After the blank comes '*' for binary mode or ' ' for text mode; `md5 -r` writes neither. */
static bool split_plain(struct span line, struct checksum_line *parts)
{
    size_t digits = field_hex_length(line);
    if (digits < SHORTEST_DIGEST || digits + 1 >= line.size || !is_blank(line.data[digits])) {
        return false;
    }
    parts->digest = span_first(line, digits);
    struct span rest = without_time(span_from(line, digits + 1), " ");
    parts->name = span_from(rest, span_starts_with(rest, SPAN(" ")) || span_starts_with(rest, SPAN("*")));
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

/* `md5deep -z` puts the size first. */
static bool split_usual(struct span line, struct checksum_line *parts)
{
    while (line.size && is_blank(line.data[0])) {
        line = span_from(line, 1);
    }
    parts->is_escaped = span_starts_with(line, SPAN("\\"));
    line = span_from(line, parts->is_escaped);
    struct span rest = line;
    struct span size = field_hex_length(span_first(line, LONGEST_SIZE + 1)) > LONGEST_SIZE
                           ? SPAN("")
                           : field_split_word(&rest);
    if (is_size(size) && split_plain(rest, parts) && is_digest(parts->digest)) {
        parts->size = size;
        return true;
    }
    return split_plain(line, parts) || split_tagged(line, parts);
}

/* `md5deep -c`: "DIGEST,NAME", perhaps after "SIZE,". Nothing is quoted. */
static bool split_commas(struct span line, struct checksum_line *parts)
{
    parts->digest = field_trim(field_split(&line, ','));
    if (is_size(parts->digest)) {
        parts->size = parts->digest;
        parts->digest = field_trim(field_split(&line, ','));
    }
    parts->name = without_time(line, ",");
    return is_digest(parts->digest) && line.size;
}

/* Get-FileHash: the algorithm, the digest and the path, padded with blanks. Its heading has no digest. */
static bool split_table(struct span line, struct checksum_line *parts)
{
    line = field_trim(line);
    parts->label = field_split_word(&line);
    parts->digest = field_split_word(&line);
    parts->name = line;
    if ((span_equals(parts->label, SPAN("Algorithm")) && span_equals(parts->digest, SPAN("Hash"))) ||
        (span_starts_with(parts->label, SPAN("---")) && span_starts_with(parts->digest, SPAN("---")))) {
        parts->digest = SPAN("");
        return true;
    }
    return line.size && parts->label.size <= LONGEST_LABEL && field_hex_length(parts->digest) > LONGEST_SIZE;
}

/* The name is the one that md5sum gives to its standard input. */
static bool split_bare(struct span line, struct checksum_line *parts)
{
    parts->digest = field_trim(line);
    parts->name = SPAN("-");
    bool is_crc = parts->digest.size == CRC_DIGITS && field_hex_length(parts->digest) == CRC_DIGITS;
    parts->label = is_crc ? SPAN("crc32") : SPAN("");
    return is_crc || is_digest(parts->digest);
}

static bool split_sfv(struct span line, struct checksum_line *parts)
{
    line = field_trim(line);
    if (line.size < CRC_DIGITS + 2 || !is_blank(line.data[line.size - CRC_DIGITS - 1])) {
        return false;
    }
    parts->label = SPAN("crc32");
    parts->digest = span_from(line, line.size - CRC_DIGITS);
    parts->name = field_trim(span_first(line, line.size - CRC_DIGITS));
    return field_hex_length(parts->digest) == CRC_DIGITS;
}

static bool split(struct span line, enum checksum_form form, struct checksum_line *parts)
{
    static bool (*const splitters[CHECKSUMS_FORM_COUNT])(struct span line, struct checksum_line * parts) = {
        [CHECKSUMS_USUAL] = split_usual, [CHECKSUMS_COMMAS] = split_commas, [CHECKSUMS_TABLE] = split_table,
        [CHECKSUMS_BARE] = split_bare,   [CHECKSUMS_SFV] = split_sfv,
    };
    *parts = (struct checksum_line){0};
    return splitters[form](line, parts);
}

bool checksums_recognise(struct span line, enum checksum_form form)
{
    struct checksum_line parts;
    if (!split(line, form, &parts)) {
        return false;
    }
    return form != CHECKSUMS_USUAL ||
           (parts.label.size ? field_hex_length(parts.digest) >= SHORTEST_DIGEST : is_digest(parts.digest));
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

static void read_line(struct manifest *manifest, struct span line, uint64_t number, enum checksum_form form,
                      struct buffer *name)
{
    struct checksum_line parts;
    struct span content = field_trim(line);
    if (content.size == 0) {
        return;
    }
    if (content.data[0] == ';' ||
        (content.data[0] == '#' && !(form == CHECKSUMS_SFV && split(line, form, &parts)))) {
        manifest_pass_over(manifest, number, "a comment", content);
    } else if (!split(line, form, &parts)) {
        MANIFEST_BAD_LINE(manifest, number, "expected a digest and a name, not '%.*s'", QUOTED(line));
    } else if (parts.is_escaped && !unescape(name, parts.name)) {
        MANIFEST_BAD_LINE(manifest, number, "'%.*s' has an escape other than \\\\, \\n and \\r",
                          QUOTED(parts.name));
    } else if (form != CHECKSUMS_TABLE || parts.digest.size) {
        struct listing listing = {.path = parts.is_escaped ? buffer_span(name) : parts.name, .line = number};
        listing_take_labelled_digest(manifest, &listing, parts.label, parts.digest);
        if (parts.size.size) {
            listing_take_size(manifest, &listing, parts.size);
        }
        manifest_add(manifest, &listing);
    }
}

void checksums_read(struct manifest *manifest, struct lines *lines, enum checksum_form form)
{
    manifest->promises_digests = true;
    struct buffer name = {0};
    for (struct span line; lines_next(lines, &line);) {
        read_line(manifest, line, lines->number, form, &name);
    }
    buffer_free(&name);
}
