/* Plain text: which encoding it is in, and whether it holds to it. */
#include "parsers/core/module.h"

#include "parsers/formats/text/characters.h"
#include "parsers/formats/text/rules.h"

#define TEXT_EXTENSIONS "txt text csv tsv md json log srt vtt"

/* Text with no mark is taken for UTF-8 if it has this many good sequences for each bad byte. */
#define GOOD_FOR_EACH_BAD 3

/* Under this many bytes for each odd control, a short file is not text. */
#define BYTES_FOR_AN_ODD_CONTROL 16

/* 8-bit text that is longer than this has a line end. */
#define LONGEST_EIGHT_BIT_LINE 4096

static const char control_names[][4] = {
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS",  "HT",  "LF",
    "VT",  "FF",  "CR",  "SO",  "SI",  "DLE", "DC1", "DC2", "DC3", "DC4", "NAK",
    "SYN", "ETB", "CAN", "EM",  "SUB", "ESC", "FS",  "GS",  "RS",  "US",  "DEL",
};

static bool is_named_as_text(const char *extension)
{
    return list_has_word(TEXT_EXTENSIONS, span_of_string(extension));
}

/* Only the whole file can tell, so text always bids, and declines as soon as it meets binary data. */
static enum bid probe(const struct sample *sample)
{
    (void)sample;
    return BID_TEXT;
}

/* Whether this is some other kind of file, as opposed to text that may be damaged. */
static bool is_something_else(const struct text_characters *characters, const struct text_encoding *encoding,
                              uint64_t size, const char *extension)
{
    const struct plain_tally *plain = &characters->plain;
    if (characters->is_binary) {
        return characters->binary_start < SHORTEST_SECTOR || !characters->stray_nuls.count ||
               !is_named_as_text(extension);
    }
    if (characters->first_zero_run_size + encoding->mark_size == size && characters->zero_runs.count) {
        return true;
    }
    if (characters->odd.count * BYTES_FOR_AN_ODD_CONTROL > size &&
        !(characters->odd.first && is_named_as_text(extension))) {
        return true;
    }
    if (!encoding->name && characters->bad.count > plain->multibyte && size > LONGEST_EIGHT_BIT_LINE &&
        plain->line_feeds + plain->carriage_returns == 0) {
        return !is_named_as_text(extension);
    }
    /* Many binary formats start with a header of text, which they end or pad with zeros. */
    bool has_early_nul = characters->stray_nuls.count && characters->stray_nuls.first < PROBE_HEAD_SIZE;
    bool is_padded = characters->zero_runs.count &&
                     (characters->zero_runs.first == 0 || characters->zero_runs.first % SHORTEST_SECTOR);
    bool is_doubtful = encoding->unit > 1 ? characters->bad.count > 1 : is_padded;
    return (has_early_nul || is_doubtful) && !is_named_as_text(extension);
}

/* The character set's name, or NULL for a legacy one. */
static const char *unicode_charset(const struct text_characters *characters,
                                   const struct text_encoding *encoding)
{
    if (encoding->name) {
        return encoding->name;
    }
    if (characters->plain.multibyte == 0) {
        return characters->bad.count || characters->is_cut ? NULL : "US-ASCII";
    }
    bool is_utf8 = !characters->plain.eight_bit &&
                   characters->plain.multibyte >= GOOD_FOR_EACH_BAD * characters->bad.count;
    return is_utf8 ? "UTF-8" : NULL;
}

static void check_encoding(struct context *context, const struct text_characters *characters,
                           const char *charset, uint64_t size)
{
    const struct occurrences *bad = &characters->bad;
    if (!charset) {
        if (bad->count && characters->plain.multibyte >= bad->count) {
            finding(context, &text_rules[TEXT_MIXED_ENCODINGS], bad->first,
                    "%s characters are UTF-8, but %s bytes are not; the first is byte %s",
                    GROUPED(characters->plain.multibyte), GROUPED(bad->count), GROUPED(bad->first));
        }
        return;
    }
    if (bad->count) {
        finding(context, &text_rules[TEXT_BAD_SEQUENCE], bad->first,
                "byte %s starts no %s character (such places in all: %s)", GROUPED(bad->first), charset,
                GROUPED(bad->count));
    }
    if (characters->is_cut) {
        finding(context, &text_rules[TEXT_CUT_CHARACTER], size,
                "the file ends at byte %s, inside a %s character", GROUPED(size), charset);
    }
}

static void check_controls(struct context *context, const struct text_characters *characters)
{
    if (characters->zero_runs.count) {
        finding(context, &text_rules[TEXT_ZERO_RUN], characters->zero_runs.first,
                "%s zero bytes stand at byte %s, where text was expected (such runs in all: %s)",
                GROUPED(characters->first_zero_run_size), GROUPED(characters->zero_runs.first),
                GROUPED(characters->zero_runs.count));
    }
    if (characters->is_binary) {
        finding(context, &text_rules[TEXT_BINARY_DATA], characters->binary_start,
                "binary data starts near byte %s, where text was expected",
                GROUPED(characters->binary_start));
    } else if (characters->stray_nuls.count) {
        finding(context, &text_rules[TEXT_NUL], characters->stray_nuls.first,
                "a NUL stands at byte %s (such places in all: %s)", GROUPED(characters->stray_nuls.first),
                GROUPED(characters->stray_nuls.count));
    }
    for (uint64_t left = characters->controls | (uint64_t)characters->plain.has_tab << '\t'; left;
         left &= left - 1) {
        property_add_text(context, "text.control_characters",
                          span_of_string(control_names[__builtin_ctzll(left)]));
    }
}

static void check_line_ends(struct context *context, const struct plain_tally *plain)
{
    static const char *const names[] = {"LF", "CR", "CRLF"};
    const uint64_t counts[] = {plain->line_feeds - plain->pairs, plain->carriage_returns - plain->pairs,
                               plain->pairs};
    unsigned kinds = 0;
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        if (counts[index]) {
            property_add_text(context, "text.line_ends", span_of_string(names[index]));
            kinds++;
        }
    }
    if (kinds > 1) {
        finding(context, &text_rules[TEXT_MIXED_LINE_ENDS], NO_OFFSET,
                "lines end in LF (%s), CR (%s) and CRLF (%s)", GROUPED(counts[0]), GROUPED(counts[1]),
                GROUPED(counts[2]));
    }
}

static void validate(struct context *context, struct reader *file)
{
    const struct text_encoding *encoding =
        text_encoding_of(reader_peek(file, ENCODING_SAMPLE_SIZE), is_named_as_text(context->extension));
    reader_skip(file, encoding->mark_size);
    file->little_endian = encoding->little_endian;
    struct text_characters characters;
    characters_text(file, encoding, &characters);
    if (is_something_else(&characters, encoding, reader_size(file), context->extension) &&
        context_decline(context)) {
        return;
    }

    const char *charset = unicode_charset(&characters, encoding);
    identity_puid(context, "x-fmt/111");
    property_string(context, "text.charset", charset ? charset : "unknown-8bit");
    property_boolean(context, "text.byte_order_mark", encoding->mark_size > 0);
    check_line_ends(context, &characters.plain);
    check_controls(context, &characters);
    if (!characters.is_binary) {
        check_encoding(context, &characters, charset, reader_size(file));
    }
}

const struct module text_module = {
    .name = "text",
    .version = "2",
    .format = "Text",
    .summary =
        "Every character of ASCII, UTF-8, UTF-16, UTF-32, EBCDIC and legacy 8-bit text; line ends, controls "
        "and zeroed sectors.",
    .mime_types = "text/plain",
    .extensions = TEXT_EXTENSIONS,
    .signatures = "a byte-order mark, or no binary data",
    .specifications = "Unicode 15, chapter 3; RFC 3629; ISO/IEC 646",
    .rules = &text_rule_table,
    .probe = probe,
    .validate = validate,
};
