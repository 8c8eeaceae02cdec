#include "parsers/formats/pdf/text.h"

#include "io/base/unicode.h"
#include "parsers/formats/pdf/lexer.h"

#define LANGUAGE_ESCAPE 0x1B
#define FIRST_ACCENT 0x18
#define FIRST_SYMBOL 0x80
#define HEX_BYTES_SHOWN 32

struct text {
    uint8_t bytes[PROPERTY_TEXT_LIMIT + 2 * UTF8_LONGEST]; /* a little more, so that the cut is recorded */
    size_t size;
};

struct date {
    char text[sizeof "2000-01-01T00:00:00+00:00"];
    size_t size;
};

/* Annex D.2: where PDFDocEncoding is not Latin-1. */
static const uint16_t accents[] = {0x02D8, 0x02C7, 0x02C6, 0x02D9, 0x02DD, 0x02DB, 0x02DA, 0x02DC};
static const uint16_t symbols[] = {
    0x2022, 0x2020, 0x2021, 0x2026, 0x2014, 0x2013, 0x0192, 0x2044, 0x2039, 0x203A, 0x2212,
    0x2030, 0x201E, 0x201C, 0x201D, 0x2018, 0x2019, 0x201A, 0x2122, 0xFB01, 0xFB02, 0x0141,
    0x0152, 0x0160, 0x0178, 0x017D, 0x0131, 0x0142, 0x0153, 0x0161, 0x017E, 0xFFFD, 0x20AC,
};

static void add_character(struct text *text, uint32_t character)
{
    if (text->size + UTF8_LONGEST <= sizeof text->bytes) {
        text->size += utf8_encode(character, text->bytes + text->size);
    }
}

static void add_utf16(struct text *text, struct span units, bool little_endian)
{
    bool is_in_language_tag = false;
    while (units.size >= 2) {
        uint32_t character = utf16_take(&units, little_endian);
        if (character == LANGUAGE_ESCAPE) {
            is_in_language_tag = !is_in_language_tag;
        } else if (!is_in_language_tag) {
            add_character(text, character);
        }
    }
}

/* In PDFDocEncoding. */
static uint32_t character_of(size_t byte)
{
    if (byte - FIRST_ACCENT < COUNT_OF(accents)) {
        return accents[byte - FIRST_ACCENT];
    }
    return byte - FIRST_SYMBOL < COUNT_OF(symbols) ? symbols[byte - FIRST_SYMBOL] : (uint32_t)byte;
}

static struct span decode(const struct pdf_document *document, struct pdf_node string, struct text *text)
{
    struct span bytes = document->is_locked ? SPAN("") : pdf_string(string);
    text->size = 0;
    if (span_starts_with(bytes, SPAN("\xEF\xBB\xBF"))) {
        return span_from(bytes, 3);
    }
    if (span_starts_with(bytes, SPAN("\xFE\xFF")) || span_starts_with(bytes, SPAN("\xFF\xFE"))) {
        add_utf16(text, span_from(bytes, 2), bytes.data[0] == 0xFF);
        return span_of(text->bytes, text->size);
    }
    for (size_t index = 0; index < bytes.size; index++) {
        add_character(text, character_of(bytes.data[index]));
    }
    return span_of(text->bytes, text->size);
}

void pdf_property_text(struct pdf_document *document, const char *name, struct pdf_node string)
{
    struct text text;
    property_text(document->context, name, decode(document, string, &text));
}

void pdf_property_add_text(struct pdf_document *document, const char *name, struct pdf_node string)
{
    struct text text;
    property_add_distinct(document->context, name, decode(document, string, &text));
}

void pdf_property_hex(struct pdf_document *document, const char *name, struct span bytes)
{
    static const char digits[] = "0123456789abcdef";
    char text[2 * HEX_BYTES_SHOWN];
    bytes = span_first(bytes, HEX_BYTES_SHOWN);
    for (size_t index = 0; index < bytes.size; index++) {
        text[2 * index] = digits[bytes.data[index] >> 4];
        text[2 * index + 1] = digits[bytes.data[index] & 0x0F];
    }
    property_text(document->context, name, span_of(text, 2 * bytes.size));
}

static bool accept(struct span *rest, uint8_t character)
{
    bool is_there = rest->size && rest->data[0] == character;
    *rest = span_from(*rest, is_there);
    return is_there;
}

/* Moves two digits to the date, after `separator` unless that is NUL, if they are in range. */
static bool take_pair(struct span *rest, struct date *date, char separator, int least, int most)
{
    if (rest->size < 2 || !ascii_is_digit(rest->data[0]) || !ascii_is_digit(rest->data[1])) {
        return false;
    }
    int value = (rest->data[0] - '0') * 10 + (rest->data[1] - '0');
    if (value < least || value > most) {
        return false;
    }
    if (separator) {
        date->text[date->size++] = separator;
    }
    memcpy(date->text + date->size, rest->data, 2);
    date->size += 2;
    *rest = span_from(*rest, 2);
    return true;
}

static void take_zone(struct span *rest, struct date *date)
{
    struct date zone = {.size = 0};
    struct span after = span_from(*rest, 1);
    char sign = (char)(rest->size ? rest->data[0] : 0);
    if (sign != 'Z' && sign != '+' && sign != '-') {
        return;
    }
    bool has_hours = take_pair(&after, &zone, sign, 0, 23);
    if (has_hours && accept(&after, '\'') && take_pair(&after, &zone, ':', 0, 59)) {
        accept(&after, '\'');
    }
    if (sign == 'Z') {
        accept(&after, '\'');
        zone = (struct date){"Z", 1};
    } else if (!has_hours) {
        return;
    }
    memcpy(date->text + date->size, zone.text, zone.size);
    date->size += zone.size;
    *rest = after;
}

/* D:YYYYMMDDHHmmSSOHH'mm, which may end after any field. The prefix was optional before ISO 32000. */
static bool parse_date(struct span rest, struct date *date)
{
    rest = span_from(rest, span_starts_with(rest, SPAN("D:")) ? 2 : 0);
    bool has_century = take_pair(&rest, date, '\0', 0, 99);
    if (!has_century || !take_pair(&rest, date, '\0', 0, 99)) {
        return false;
    }
    if (take_pair(&rest, date, '-', 1, 12) && take_pair(&rest, date, '-', 1, 31) &&
        take_pair(&rest, date, 'T', 0, 23)) {
        if (take_pair(&rest, date, ':', 0, 59)) {
            take_pair(&rest, date, ':', 0, 59);
        }
        take_zone(&rest, date);
    }
    return rest.size == 0;
}

void pdf_property_date(struct pdf_document *document, const char *name, struct pdf_node string)
{
    struct text text;
    struct span written = decode(document, string, &text);
    struct date date = {.size = 0};
    if (parse_date(written, &date)) {
        property_text(document->context, name, span_of(date.text, date.size));
    } else if (written.size) {
        property_text(document->context, name, written);
        pdf_report(document, string, PDF_BAD_DATE,
                   "the date \"%.*s\" is not of the form D:YYYYMMDDHHmmSS+HH'mm", SPAN_TEXT(written));
    }
}
