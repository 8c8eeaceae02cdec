#include "report/compare/manifest/xml_manifest.h"

#include "parsers/core/rule.h"
#include "parsers/shared/libxml2/scope.h"
#include "report/compare/manifest/fields.h"
#include "report/compare/manifest/readers.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>

/* How libxml2 lays out each attribute. */
enum {
    ATTRIBUTE_NAME,
    ATTRIBUTE_VALUE = 3,
    ATTRIBUTE_VALUE_END,
    ATTRIBUTE_PARTS
};

struct xml_manifest {
    struct manifest *manifest;
    xmlParserCtxtPtr parser;
    struct element_reader reader; /* from the root's start on */
    unsigned depth;
    struct buffer text;
};

bool xml_manifest_recognise(struct span line)
{
    return span_starts_with(field_trim(line), SPAN("<"));
}

bool element_is_one_of(const struct manifest_element *element, const char *names)
{
    return list_has_word(names, span_of_string(element->name));
}

struct span attribute_of_element(const struct manifest_element *element, const char *name)
{
    for (int index = 0; index < element->attribute_count; index++) {
        const xmlChar **parts = element->attributes + index * ATTRIBUTE_PARTS;
        if (strcmp((const char *)parts[ATTRIBUTE_NAME], name) == 0) {
            return span_of(parts[ATTRIBUTE_VALUE],
                           (size_t)(parts[ATTRIBUTE_VALUE_END] - parts[ATTRIBUTE_VALUE]));
        }
    }
    return SPAN("");
}

struct span element_trim(struct span text)
{
    while (text.size && text.data[0] <= ' ') {
        text = span_from(text, 1);
    }
    while (text.size && text.data[text.size - 1] <= ' ') {
        text.size--;
    }
    return text;
}

static void stop(struct xml_manifest *xml, const char *reason)
{
    manifest_fail(xml->manifest, "line %d: %s", xmlSAX2GetLineNumber(xml->parser), reason);
    xmlStopParser(xml->parser);
}

static struct manifest_element element_of(const struct xml_manifest *xml, const xmlChar *name,
                                          const xmlChar *namespace)
{
    return (struct manifest_element){.name = (const char *)name,
                                     .namespace = xml_shown(namespace),
                                     .depth = xml->depth,
                                     .line = (uint64_t)xmlSAX2GetLineNumber(xml->parser)};
}

/* METS may lie inside other elements, such as those of a harvest. */
static struct element_reader reader_for(struct manifest *manifest, const xmlChar *root)
{
    if (xml_same(root, "hashlist")) {
        return mhl_reader(manifest);
    }
    return xml_same(root, "premis") ? premis_reader(manifest) : mets_reader(manifest);
}

static void start_element(void *self, const xmlChar *name, const xmlChar *prefix, const xmlChar *namespace,
                          int namespace_count, const xmlChar **namespaces, int attribute_count,
                          int defaulted_count, const xmlChar **attributes)
{
    (void)prefix, (void)namespace_count, (void)namespaces, (void)defaulted_count;
    struct xml_manifest *xml = self;
    if (!xml->reader.self) {
        xml->reader = reader_for(xml->manifest, name);
    }
    xml->depth++;
    xml->text.size = 0;
    struct manifest_element element = element_of(xml, name, namespace);
    element.attributes = attributes;
    element.attribute_count = attribute_count;
    xml->reader.start(xml->reader.self, &element);
}

static void end_element(void *self, const xmlChar *name, const xmlChar *prefix, const xmlChar *namespace)
{
    (void)prefix;
    struct xml_manifest *xml = self;
    struct manifest_element element = element_of(xml, name, namespace);
    xml->reader.end(xml->reader.self, &element, buffer_span(&xml->text));
    xml->depth--;
    xml->text.size = 0;
}

/* Only embedded files are longer than the limit, and they are not read. */
static void take_text(void *self, const xmlChar *text, int size)
{
    struct xml_manifest *xml = self;
    buffer_append(&xml->text, span_first(span_of(text, (size_t)size), LONGEST_LINE - xml->text.size));
}

static void refuse_entity(void *self, const xmlChar *name, int type, const xmlChar *public_id,
                          const xmlChar *system_id, xmlChar *content)
{
    (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
    stop(self, "the document declares an entity, and entities are not expanded");
}

static void take_error(void *self, const xmlError *error)
{
    struct xml_manifest *xml = self;
    if (error->level >= XML_ERR_ERROR) {
        struct span text = xml_error_text(error);
        manifest_fail(xml->manifest, "line %d is not well-formed XML: %.*s", error->line, (int)text.size,
                      text.data);
    }
}

static void parse(struct xml_manifest *xml, struct lines *lines)
{
    /* Text that has been converted is UTF-8, whatever it declares. */
    int options =
        XML_PARSE_NONET | XML_PARSE_NOENT | (lines->encoding || lines->has_mark ? XML_PARSE_IGNORE_ENC : 0);
    xmlCtxtUseOptions(xml->parser, options);
    struct span block;
    do {
        block = lines_next_block(lines);
        if (xmlParseChunk(xml->parser, (const char *)block.data, (int)block.size, block.size == 0) != 0) {
            stop(xml, "the XML cannot be read on from here");
        }
    } while (block.size && xml->manifest->error.size == 0);
}

void xml_manifest_read(struct manifest *manifest, struct lines *lines)
{
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = start_element,
        .endElementNs = end_element,
        .characters = take_text,
        .ignorableWhitespace = take_text,
        .cdataBlock = take_text,
        .entityDecl = refuse_entity,
    };
    struct xml_manifest xml = {.manifest = manifest};
    struct xml_scope scope = {.self = &xml, .error = take_error};
    xml_scope_begin(&scope);
    xml.parser = must_have(xmlCreatePushParserCtxt(&handler, &xml, NULL, 0, NULL));
    parse(&xml, lines);
    xml_scope_end(&scope);
    if (xml.reader.self) {
        xml.reader.finish(xml.reader.self);
    }
    xmlFreeDoc(xml.parser->myDoc);
    xmlFreeParserCtxt(xml.parser);
    buffer_free(&xml.text);
}
