#include "report/write/xml_writer.h"

#include "io/base/unicode.h"

#define FLUSH_SIZE (64 * KIB)
#define LONGEST_NUMBER 20

static size_t depth_of(const struct xml_writer *xml)
{
    return xml->names.size / sizeof(const char *);
}

static const char *name_at(const struct xml_writer *xml, size_t depth)
{
    const char *name;
    memcpy(&name, xml->names.data + depth * sizeof name, sizeof name);
    return name;
}

static bool is_plain(uint8_t byte)
{
    return byte >= ' ' && byte <= '~' && byte != '&' && byte != '<' && byte != '>' && byte != '"';
}

/* XML 1.0, production 2. UTF-8 holds no surrogates. */
static bool is_xml_character(uint32_t character)
{
    return character >= ' ' ? character != 0xFFFE && character != 0xFFFF
                            : character == '\t' || character == '\n' || character == '\r';
}

static const char *entity_for(uint32_t character)
{
    switch (character) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    default:
        return NULL;
    }
}

/* Appends the character that `bytes` starts with, and returns how many bytes it took. */
static size_t add_character(struct buffer *text, struct span bytes)
{
    uint32_t character = 0;
    size_t length = utf8_decode(bytes, &character);
    if (length == 0 || !is_xml_character(character)) {
        buffer_printf(text, "\\x%02X", bytes.data[0]);
        return 1;
    }
    const char *entity = entity_for(character);
    if (entity) {
        buffer_add_string(text, entity);
    } else if (unicode_is_control(character)) {
        buffer_printf(text, "&#x%X;", character);
    } else {
        buffer_append(text, span_first(bytes, length));
    }
    return length;
}

static void add_escaped(struct buffer *text, struct span bytes)
{
    while (bytes.size) {
        size_t length = 0;
        while (length < bytes.size && is_plain(bytes.data[length])) {
            length++;
        }
        buffer_append(text, span_first(bytes, length));
        bytes = span_from(bytes, length ? length : add_character(text, bytes));
    }
}

static struct span digits_of(uint64_t value, uint8_t digits[LONGEST_NUMBER])
{
    size_t start = LONGEST_NUMBER;
    do {
        digits[--start] = (uint8_t)('0' + value % 10);
        value /= 10;
    } while (value);
    return span_of(digits + start, LONGEST_NUMBER - start);
}

static void indent(struct xml_writer *xml, size_t depth)
{
    memset(buffer_extend(&xml->text, depth), ' ', depth);
}

static void write_start_tags(struct xml_writer *xml)
{
    for (; xml->started < depth_of(xml); xml->started++) {
        if (xml->position == XML_IN_START_TAG) {
            buffer_append(&xml->text, SPAN(">\n"));
        }
        indent(xml, xml->started);
        buffer_add_byte(&xml->text, '<');
        buffer_add_string(&xml->text, name_at(xml, xml->started));
        xml->position = XML_IN_START_TAG;
    }
}

static void write_end_tag(struct xml_writer *xml, size_t depth)
{
    if (xml->position == XML_IN_START_TAG) {
        buffer_append(&xml->text, SPAN("/>\n"));
    } else {
        indent(xml, xml->position == XML_IN_TEXT ? 0 : depth);
        buffer_append(&xml->text, SPAN("</"));
        buffer_add_string(&xml->text, name_at(xml, depth));
        buffer_append(&xml->text, SPAN(">\n"));
    }
    xml->position = XML_BETWEEN_LINES;
}

void xml_declare(struct xml_writer *xml, const char *encoding)
{
    buffer_printf(&xml->text, "<?xml version=\"1.0\" encoding=\"%s\"?>\n", encoding);
}

void xml_open_if_filled(struct xml_writer *xml, const char *name)
{
    buffer_append(&xml->names, span_of(&name, sizeof name));
}

void xml_open(struct xml_writer *xml, const char *name)
{
    xml_open_if_filled(xml, name);
    write_start_tags(xml);
}

void xml_close(struct xml_writer *xml)
{
    if (xml->started == depth_of(xml)) {
        write_end_tag(xml, --xml->started);
    }
    xml->names.size -= sizeof(const char *);
    if (xml->text.size >= FLUSH_SIZE) {
        xml_flush(xml);
    }
}

void xml_attribute(struct xml_writer *xml, const char *name, struct span value)
{
    write_start_tags(xml);
    buffer_add_byte(&xml->text, ' ');
    buffer_add_string(&xml->text, name);
    buffer_append(&xml->text, SPAN("=\""));
    add_escaped(&xml->text, value);
    buffer_add_byte(&xml->text, '"');
}

void xml_attribute_string(struct xml_writer *xml, const char *name, const char *value)
{
    xml_attribute(xml, name, span_of_string(value));
}

void xml_attribute_number(struct xml_writer *xml, const char *name, uint64_t value)
{
    uint8_t digits[LONGEST_NUMBER];
    xml_attribute(xml, name, digits_of(value, digits));
}

void xml_text(struct xml_writer *xml, struct span text)
{
    write_start_tags(xml);
    if (xml->position == XML_IN_START_TAG) {
        buffer_add_byte(&xml->text, '>');
    }
    xml->position = XML_IN_TEXT;
    add_escaped(&xml->text, text);
}

void xml_element(struct xml_writer *xml, const char *name, struct span text)
{
    xml_open(xml, name);
    xml_text(xml, text);
    xml_close(xml);
}

void xml_element_string(struct xml_writer *xml, const char *name, const char *text)
{
    if (text && *text) {
        xml_element(xml, name, span_of_string(text));
    }
}

void xml_element_number(struct xml_writer *xml, const char *name, uint64_t value)
{
    uint8_t digits[LONGEST_NUMBER];
    xml_element(xml, name, digits_of(value, digits));
}

void xml_flush(struct xml_writer *xml)
{
    if (xml->text.size) {
        fwrite(xml->text.data, 1, xml->text.size, xml->output);
        xml->text.size = 0;
    }
}

void xml_finish(struct xml_writer *xml)
{
    while (depth_of(xml)) {
        xml_close(xml);
    }
    xml_flush(xml);
    xml_abandon(xml);
}

void xml_abandon(struct xml_writer *xml)
{
    buffer_free(&xml->text);
    buffer_free(&xml->names);
}
