#include "tests/parsers/shared/markup/builders.h"

#include <fcntl.h>
#include <ftw.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char scratch[] = "/tmp/assay-markup-XXXXXX";
static unsigned folder_count;

struct bytes *markup_printf(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    cr_assert(vasprintf(&text, format, arguments) >= 0);
    va_end(arguments);
    struct bytes *bytes = bytes_of(span_of_string(text));
    free(text);
    return bytes;
}

void put_copies(struct bytes *bytes, const char *text, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        put_string(bytes, text);
    }
}

struct bytes *markup_encoded(const struct bytes *text, const char *charset)
{
    iconv_t converter = iconv_open(charset, "UTF-8");
    cr_assert((intptr_t)converter != -1, "no converter for %s", charset);
    struct bytes *encoded = bytes_new();
    size_t left = bytes_size(text);
    size_t room = 4 * left + 8;
    char *input = (char *)text->buffer.data;
    char *output = (char *)buffer_extend(&encoded->buffer, room);
    iconv(converter, &input, &left, &output, &room);
    cr_assert(left == 0, "%s lacks a character", charset);
    encoded->buffer.size -= room;
    iconv_close(converter);
    return encoded;
}

struct bytes *markup_zeroed(const struct bytes *bytes, size_t offset, size_t size)
{
    struct bytes *zeroed = bytes_of(bytes_span(bytes));
    cr_assert(offset + size <= bytes_size(bytes));
    memset(zeroed->buffer.data + offset, 0, size);
    return zeroed;
}

struct bytes *html_page_of(const char *doctype, const char *body)
{
    return markup_printf("%s<html><head><title>Story</title></head>\n<body>%s</body></html>\n", doctype,
                         body);
}

struct bytes *xml_sample(void)
{
    return markup_printf("<?xml version='1.0' encoding='UTF-8'?>\n<?style sheet?>\n"
                         "<!DOCTYPE list [\n<!ENTITY %% text '(#PCDATA|b)*'><!ENTITY who '<b>Zo&#235;</b>'>\n"
                         "<!ELEMENT list (item+)><!ELEMENT item (#PCDATA|b)*><!ELEMENT b (#PCDATA)>\n"
                         "<!ATTLIST item id ID #REQUIRED see IDREFS #IMPLIED kind (a|b) 'a'>]>\n"
                         "<list>\n<!-- two -->\n<item id='one' see='two'>caf\xC3\xA9 &who; &amp;</item>\n"
                         "<item id='two'><![CDATA[<raw>]]></item></list>");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static void remove_scratch(void)
{
    nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *folder_new(void)
{
    if (folder_count++ == 0) {
        cr_assert(mkdtemp(scratch));
        atexit(remove_scratch);
    }
    const char *path = buffer_string(&markup_printf("%s/%u", scratch, folder_count)->buffer);
    cr_assert(mkdir(path, 0700) == 0);
    return path;
}

void folder_put(const char *folder, const char *path, const char *content)
{
    const char *slash = strchr(path, '/');
    if (slash) {
        mkdir(buffer_string(&markup_printf("%s/%.*s", folder, (int)(slash - path), path)->buffer), 0700);
    }
    FILE *file = fopen(buffer_string(&markup_printf("%s/%s", folder, path)->buffer), "w");
    cr_assert(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

static int open_in_folder(void *folder, const char *path)
{
    cr_assert(path[0] != '/', "the host was asked for %s", path);
    const char *whole = buffer_string(&markup_printf("%s/%s", (const char *)folder, path)->buffer);
    return strstr(path, "..") ? -1 : open(whole, O_RDONLY | O_CLOEXEC);
}

struct host folder_host(const char *folder)
{
    return (struct host){.self = (void *)folder, .open_neighbour = open_in_folder};
}

void need_w3c_dtds(void)
{
    if (access("/etc/xml/w3c-sgml-lib.xml", R_OK) != 0) {
        cr_skip_test("w3c-sgml-lib is not installed");
    }
}
