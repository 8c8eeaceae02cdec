#include "parsers/shared/markup/charset.h"

#include <stdlib.h>

struct spare_converter {
    char name[MARKUP_CHARSET_SIZE]; /* "" if there is none */
    iconv_t converter;
};

/* Labels that iconv lacks, and those that writers give to a superset of the standard that they name. */
static const struct {
    const char *labels;
    const char *name;
} aliases[] = {
    {"shift_jis shift-jis x-sjis", "CP932"}, {"euc-kr ks_c_5601-1987", "CP949"},
    {"gb2312 gb_2312-80 x-gbk", "GBK"},      {"x-euc-jp", "EUC-JP"},
    {"x-mac-roman macroman", "MACINTOSH"},   {"x-mac-cyrillic", "MAC-CYRILLIC"},
    {"iso-8859-8-i", "ISO-8859-8"},          {"latin-1", "ISO-8859-1"},
};

bool markup_charset_is_utf8(const char *name)
{
    return list_has_word("utf-8 utf8", span_of_string(name));
}

bool markup_charset_is_wide(const char *name)
{
    return list_has_word("utf-16 utf16 utf-16le utf-16be utf-32 utf-32le utf-32be ucs-2 ucs-4 unicode "
                         "iso-10646-ucs-2 iso-10646-ucs-4",
                         span_of_string(name));
}

static void destroy_spare(void *value)
{
    struct spare_converter *spare = value;
    if (spare->name[0]) {
        iconv_close(spare->converter);
    }
    free(spare);
}

static struct spare_converter *spare_of(struct context *context)
{
    void **slot = context_cache(context, destroy_spare);
    if (!*slot) {
        *slot = must_allocate(sizeof(struct spare_converter));
    }
    return *slot;
}

bool markup_charset_is_name(const char *name)
{
    size_t length = 0;
    while (markup_is_letter(name[length]) || ascii_is_digit(name[length]) ||
           (name[length] && strchr("._-", name[length]))) {
        length++;
    }
    return markup_is_letter(name[0]) && !name[length];
}

bool markup_converter_open(struct context *context, const char *name, iconv_t *converter)
{
    /* iconv reads options after a slash, and takes an empty name for the locale's. */
    if (!markup_charset_is_name(name)) {
        return false;
    }
    struct spare_converter *spare = spare_of(context);
    if (strcmp(spare->name, name) == 0) {
        spare->name[0] = '\0';
        *converter = spare->converter;
        iconv(*converter, NULL, NULL, NULL, NULL);
        return true;
    }
    for (size_t index = 0; index < COUNT_OF(aliases); index++) {
        if (list_has_word(aliases[index].labels, span_of_string(name))) {
            name = aliases[index].name;
        }
    }
    *converter = iconv_open("UTF-8", name);
    return (intptr_t)*converter != -1;
}

void markup_converter_close(struct context *context, const char *name, iconv_t converter)
{
    struct spare_converter *spare = spare_of(context);
    if (spare->name[0]) {
        iconv_close(spare->converter);
    }
    markup_copy(spare->name, sizeof spare->name, span_of_string(name));
    spare->converter = converter;
}

bool markup_charset_is_known(struct context *context, const char *name)
{
    iconv_t converter;
    if (markup_charset_is_utf8(name)) {
        return true;
    }
    if (!markup_converter_open(context, name, &converter)) {
        return false;
    }
    markup_converter_close(context, name, converter);
    return true;
}
