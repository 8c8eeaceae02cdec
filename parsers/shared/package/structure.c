/* The small XML parts that give a package's structure and metadata. They are walked without libxml2, for
 * speed, but only libxml2 may call one broken. */
#include "parsers/shared/markup/text.h"
#include "parsers/shared/package/package.h"

#define NUMBER_DIGIT_LIMIT 18

/* NULL for UTF-8. */
static const char *charset_of(struct span text, struct markup_prolog *prolog)
{
    if (span_starts_with(text, SPAN("<?xml version=\"1.0\" encoding=\"UTF-8\""))) {
        return NULL;
    }
    markup_read_prolog(span_first(text, PROBE_HEAD_SIZE), prolog);
    const char *charset = prolog->form ? prolog->form : prolog->encoding;
    bool is_misnamed = !prolog->form && markup_charset_is_wide(charset);
    return markup_charset_is_name(charset) && !markup_charset_is_utf8(charset) && !is_misnamed ? charset
                                                                                               : NULL;
}

static struct span in_utf8(struct context *context, struct span text)
{
    struct markup_prolog prolog;
    const char *charset = charset_of(text, &prolog);
    struct buffer converted = {0};
    if (charset && markup_convert(context, text, charset, &converted)) {
        uint8_t *copy = arena_resize(context, (void *)text.data, converted.size + 1, 1);
        if (copy) {
            text = span_of(memcpy(copy, buffer_span(&converted).data, converted.size), converted.size);
        }
    }
    buffer_free(&converted);
    return text;
}

bool package_xml_open(struct package_xml *xml, struct package *package, struct package_part *part)
{
    struct span text = package_load(package, part);
    if (!text.data) {
        return false;
    }
    text = in_utf8(package->context, text);
    part->is_xml = true;
    xml->package = package;
    xml->part = part;
    xml->text = (uint8_t *)text.data;
    tag_walk_begin(&xml->tags, text);
    return true;
}

bool package_xml_close(struct package_xml *xml)
{
    struct context *context = xml->package->context;
    bool is_sound = !xml->tags.fault && !xml->tags.is_too_deep && xml->tags.name.whole.size;
    arena_free(context, xml->text);
    if (!is_sound && package_check_xml(xml->package, xml->part)) {
        finding(context, &package_rules[PACKAGE_NOT_EXAMINED], xml->part->entry->offset,
                "%.*s nests too deeply or has markup in entities, so it was not read to its end",
                QUOTED(xml->part->entry->name));
    }
    return is_sound;
}

struct span package_element_text(struct package_xml *xml)
{
    if (xml->tags.is_empty_element || span_starts_with(xml->tags.rest, SPAN("</"))) {
        return SPAN("");
    }
    enum tag_token token = tag_walk_next(&xml->tags);
    return token == TAG_TEXT || token == TAG_SECTION ? xml->tags.text : SPAN("");
}

static void set_number(struct context *context, const char *property, struct span text)
{
    uint64_t number = 0;
    for (size_t index = 0; index < text.size; index++) {
        if (!ascii_is_digit(text.data[index]) || index == NUMBER_DIGIT_LIMIT) {
            return;
        }
        number = number * 10 + (text.data[index] - '0');
    }
    property_unsigned(context, property, number);
}

void package_set_field(struct context *context, const char *property, enum field_kind kind, struct span value)
{
    /* A little more than a property holds, so that a cut is noticed there. */
    uint8_t storage[PROPERTY_TEXT_LIMIT + 8];
    struct span text = markup_trimmed(span_of(storage, tag_unescape(value, storage, sizeof storage)));
    if (text.size == 0) {
        return;
    }
    if (kind == FIELD_NUMBER) {
        set_number(context, property, text);
    } else if (kind == FIELD_LIST) {
        property_add_distinct(context, property, text);
    } else {
        property_text(context, property, text);
    }
}

void package_take_fields(struct package_xml *xml, const struct package_field *fields)
{
    struct span name = xml->tags.name.local;
    struct span text = {0};
    for (const struct package_field *field = fields; field->name && name.size; field++) {
        if (name.data[0] == (uint8_t)field->name[0] && span_equals(name, span_of_string(field->name))) {
            text = text.data ? text : package_element_text(xml);
            package_set_field(xml->package->context, field->property, field->kind, text);
        }
    }
}
