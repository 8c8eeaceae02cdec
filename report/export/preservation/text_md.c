/* textMD 3.0, of plain text, XML and HTML. */
#include "io/base/unicode.h"
#include "parsers/core/rule.h"
#include "report/export/preservation/description.h"
#include "report/export/preservation/technical.h"

/* Of the 250 names that the schema allows, those in real use, in its letter case. Another is given in a note.
 */
static const char charsets[] =
    "US-ASCII UTF-8 UNKNOWN-8BIT UTF-16 UTF-16BE UTF-16LE UTF-32 UTF-32BE UTF-32LE UTF-7 ISO-10646-UCS-2 "
    "ISO-10646-UCS-4 ISO-8859-1 ISO-8859-2 ISO-8859-3 ISO-8859-4 ISO-8859-5 ISO-8859-6 ISO-8859-7 ISO-8859-8 "
    "ISO-8859-9 ISO-8859-10 ISO-8859-13 ISO-8859-14 ISO-8859-15 ISO-8859-16 windows-1250 windows-1251 "
    "windows-1252 windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 Windows-31J "
    "Shift_JIS EUC-JP ISO-2022-JP EUC-KR ISO-2022-KR GB2312 Big5 Big5-HKSCS KOI8-R KOI8-U TIS-620 macintosh "
    "IBM037 IBM437 IBM500 IBM850 IBM852 IBM866";

static const struct spelling byte_orders[] = {
    {"UTF-16BE", "big"}, {"UTF-16LE", "little"}, {"UTF-32BE", "big"}, {"UTF-32LE", "little"}, {0}};

/* The schema has room for one kind. */
static const struct spelling line_breaks[] = {{"LF", "LF"}, {"CR", "CR"}, {"CRLF", "CR/LF"}, {0}};

static struct span schema_charset(const char *ours)
{
    const char *rest = charsets;
    struct span name;
    do {
        name = next_word(&rest);
    } while (name.size && !span_equals_any_case(name, span_of_string(ours)));
    return name;
}

static void write_note(struct file_description *text, const char *lead, const char *property)
{
    xml_open(text->xml, "textmd:textNote");
    xml_text(text->xml, span_of_string(lead));
    xml_text(text->xml, span_of_string(description_text(text, property)));
    xml_close(text->xml);
}

static void write_markup(struct file_description *text, const char *element, const char *name,
                         const char *version)
{
    xml_open(text->xml, element);
    if (*version) {
        xml_attribute_string(text->xml, "version", version);
    }
    xml_text(text->xml, span_of_string(name));
    xml_close(text->xml);
}

void text_md_write(struct xml_writer *xml, const struct record *record)
{
    struct file_description text = description_of(xml, record_properties(record));
    struct span charset = schema_charset(description_text(&text, "text.charset"));
    xml_open(xml, "textmd:textMD");
    xml_attribute_string(xml, "xmlns:textmd", "info:lc/xmlns/textMD-v3");
    xml_open_if_filled(xml, "textmd:character_info");
    if (charset.size) {
        xml_element(xml, "textmd:charset", charset);
    }
    describe_word(&text, "textmd:byte_order", "text.charset", byte_orders);
    describe_word(&text, "textmd:linebreak", "text.line_ends", line_breaks);
    xml_close(xml);
    if (strcmp(record->kind.module, "xml") == 0 || strcmp(record->kind.module, "html") == 0) {
        write_markup(&text, "textmd:markup_basis", record->kind.format, record->kind.version);
        describe_text(&text, "textmd:markup_language",
                      description_has(&text, "xml.dtd_system_id") ? "xml.dtd_system_id"
                                                                  : "xml.root_namespace");
    }
    if (!charset.size) {
        write_note(&text, "character set: ", "text.charset");
    }
    if (strchr(description_text(&text, "text.line_ends"), ',')) {
        write_note(&text, "mixed line ends: ", "text.line_ends");
    }
    xml_close(xml);
    description_free(&text);
}
