#include "parsers/shared/strings/strings.h"

#include "io/base/unicode.h"
#include "parsers/shared/markup/charset.h"

#include <errno.h>
#include <stdio.h>

#define CODE_PAGE_ISO_8859 28590
#define ISO_8859_PARTS 16

/* Those that iconv does not know as CP and a number. */
static const struct {
    unsigned code_page;
    const char *name;
} charset_names[] = {
    {10000, "MACINTOSH"}, {10001, "CP932"},  {10002, "BIG5"},         {10003, "EUC-KR"},
    {10008, "GBK"},       {20866, "KOI8-R"}, {10007, "MAC-CYRILLIC"}, {10029, "MAC-CENTRALEUROPE"},
    {21866, "KOI8-U"},    {51932, "EUC-JP"}, {51949, "EUC-KR"},       {54936, "GB18030"},
};

struct span string_from_utf16(struct span text, bool little_endian, struct string_storage *storage)
{
    size_t size = 0;
    for (uint32_t character;
         size + UTF8_LONGEST <= sizeof storage->bytes && (character = utf16_take(&text, little_endian));) {
        size += utf8_encode(character, storage->bytes + size);
    }
    return span_of(storage->bytes, size);
}

static bool is_ascii(struct span text)
{
    size_t index = 0;
    while (index < text.size && text.data[index] < 0x80) {
        index++;
    }
    return index == text.size;
}

static void name_charset(unsigned code_page, char name[MARKUP_CHARSET_SIZE])
{
    snprintf(name, MARKUP_CHARSET_SIZE, "CP%u", code_page);
    if (code_page - CODE_PAGE_ISO_8859 <= ISO_8859_PARTS) {
        snprintf(name, MARKUP_CHARSET_SIZE, "ISO-8859-%u", code_page - CODE_PAGE_ISO_8859);
    }
    for (size_t index = 0; index < COUNT_OF(charset_names); index++) {
        if (charset_names[index].code_page == code_page) {
            snprintf(name, MARKUP_CHARSET_SIZE, "%s", charset_names[index].name);
        }
    }
}

struct span string_from_code_page(struct context *context, struct span text, unsigned code_page,
                                  struct string_storage *storage)
{
    if (code_page == CODE_PAGE_UTF16) {
        return string_from_utf16(text, true, storage);
    }
    text = span_first(text, span_find(text, SPAN("\0")));
    if (code_page == CODE_PAGE_UTF8 || is_ascii(text)) {
        return text;
    }
    char name[MARKUP_CHARSET_SIZE];
    name_charset(code_page, name);
    iconv_t converter;
    if (!markup_converter_open(context, name, &converter)) {
        return text;
    }
    char *input = (char *)text.data;
    char *output = (char *)storage->bytes;
    size_t left = text.size;
    size_t room = sizeof storage->bytes;
    bool is_refused = iconv(converter, &input, &left, &output, &room) == (size_t)-1 && errno == EILSEQ;
    iconv(converter, NULL, NULL, &output, &room); /* Some converters hold the last character back. */
    markup_converter_close(context, name, converter);
    return is_refused ? text : span_of(storage->bytes, sizeof storage->bytes - room);
}

uint64_t string_take_number(struct span *text)
{
    uint64_t number = 0;
    for (; text->size && text->data[0] >= '0' && text->data[0] <= '9'; *text = span_from(*text, 1)) {
        number = min_u64(number * 10 + (uint64_t)(text->data[0] - '0'), UINT64_C(1) << 48);
    }
    return number;
}
