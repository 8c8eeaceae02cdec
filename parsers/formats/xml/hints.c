#include "parsers/formats/xml/hints.h"

#include "parsers/shared/libxml2/scope.h"

#include <stdlib.h>

#define XSI_NAMESPACE "http://www.w3.org/2001/XMLSchema-instance"
#define LONGEST_ADDRESS 2048

static char *string_of(struct span text)
{
    text = span_first(text, LONGEST_ADDRESS);
    return memcpy(must_allocate(text.size + 1), text.data, text.size);
}

/* NULL if there is no room. */
static struct xml_hint *hint_for(struct xml_hints *hints, struct span namespace)
{
    namespace = span_first(namespace, LONGEST_ADDRESS);
    for (size_t index = 0; index < hints->count; index++) {
        if (span_equals(span_of_string(hints->items[index].namespace), namespace)) {
            return &hints->items[index];
        }
    }
    if (hints->count == XML_HINT_LIMIT) {
        hints->is_full = true;
        return NULL;
    }
    hints->items[hints->count] = (struct xml_hint){.namespace = string_of(namespace)};
    return &hints->items[hints->count++];
}

static void note_use(struct xml_hints *hints, const char *namespace)
{
    if (hints->count && strcmp(hints->items[hints->last_used].namespace, namespace) == 0) {
        return;
    }
    struct xml_hint *hint = hint_for(hints, span_of_string(namespace));
    if (hint) {
        hint->is_used = true;
        hints->last_used = (size_t)(hint - hints->items);
    }
}

static void note_location(struct xml_hints *hints, struct span namespace, struct span location)
{
    struct xml_hint *hint = location.size ? hint_for(hints, namespace) : NULL;
    if (hint && !hint->location) {
        hint->location = string_of(location);
    }
}

/* XML Schema 1.0, part 1, 4.3.2. */
static void note_instance_attribute(struct xml_hints *hints, struct xml_attribute attribute)
{
    if (xml_same(attribute.name, "noNamespaceSchemaLocation")) {
        note_location(hints, SPAN(""), markup_trimmed(attribute.value));
    } else if (xml_same(attribute.name, "schemaLocation")) {
        for (struct span namespace; (namespace = markup_next_word(&attribute.value)).size;) {
            note_location(hints, namespace, markup_next_word(&attribute.value));
        }
    }
}

void xml_hints_note(struct xml_hints *hints, const struct xml_element *element)
{
    note_use(hints, xml_shown(element->namespace));
    for (size_t index = 0; index < element->binding_count; index++) {
        const char *namespace = xml_shown(element->bindings[2 * index + 1]);
        if (namespace[0] && !xml_same(namespace, XSI_NAMESPACE)) {
            hint_for(hints, span_of_string(namespace));
        }
    }
    for (size_t index = 0; index < element->attribute_count; index++) {
        struct xml_attribute attribute = xml_attribute_at(element, index);
        if (xml_same(attribute.namespace, XSI_NAMESPACE)) {
            note_instance_attribute(hints, attribute);
        } else if (attribute.namespace && !xml_same(attribute.prefix, "xml")) {
            note_use(hints, attribute.namespace);
        }
    }
}

void xml_hints_write(const struct xml_hints *hints, struct buffer *key)
{
    for (size_t index = 0; index < hints->count; index++) {
        buffer_add_string(key, hints->items[index].namespace);
        buffer_add_byte(key, '\0');
        buffer_add_string(key, xml_shown(hints->items[index].location));
        buffer_add_byte(key, '\0');
    }
}

void xml_hints_describe(const struct xml_hints *hints, struct context *context)
{
    for (size_t index = 0; index < hints->count; index++) {
        const struct xml_hint *hint = &hints->items[index];
        property_add_text(context, "xml.namespaces", span_of_string(hint->namespace));
        property_add_text(context, "xml.schema_locations", span_of_string(xml_shown(hint->location)));
    }
}

void xml_hints_free(struct xml_hints *hints)
{
    for (size_t index = 0; index < hints->count; index++) {
        free(hints->items[index].namespace);
        free(hints->items[index].location);
    }
}
