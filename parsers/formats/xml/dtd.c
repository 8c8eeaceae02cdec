#include "parsers/formats/xml/dtd.h"

#include "parsers/formats/xml/entities.h"

#include <libxml/SAX2.h>
#include <libxml/parserInternals.h>

/* The external subset is parsed as that of this document. */
#define CARRIER "<!DOCTYPE d SYSTEM ''><d/>"

struct dtd_compilation {
    struct xml_entities entities; /* first, as the parser and the scope point to it */
    struct xml_grammar *grammar;
    const xmlDtd *internal;
    char token[XML_TOKEN_SIZE];
};

static const xmlEntity *as_parameter_entity(const xmlNode *node)
{
    const xmlEntity *entity = node->type == XML_ENTITY_DECL ? (const xmlEntity *)node : NULL;
    return entity && (entity->etype == XML_INTERNAL_PARAMETER_ENTITY ||
                      entity->etype == XML_EXTERNAL_PARAMETER_ENTITY)
               ? entity
               : NULL;
}

static void begin_internal_subset(void *data, const xmlChar *name, const xmlChar *public_id,
                                  const xmlChar *system_id)
{
    xmlParserCtxtPtr parser = data;
    struct dtd_compilation *compilation = parser->_private;
    xmlSAX2InternalSubset(parser, name, public_id, system_id);
    for (const xmlNode *node = compilation->internal->children; node; node = node->next) {
        const xmlEntity *entity = as_parameter_entity(node);
        if (entity) {
            xml_entities_copy(&compilation->entities, parser->myDoc, entity);
        }
    }
}

static xmlParserInputPtr open_external_subset(void *data, const xmlChar *public_id, const xmlChar *system_id)
{
    (void)public_id;
    (void)system_id;
    xmlParserCtxtPtr parser = data;
    const struct dtd_compilation *compilation = parser->_private;
    return xmlLoadExternalEntity(compilation->token, NULL, parser);
}

/* A DTD's own lapses from validity, such as an element that is declared twice, are not the document's. */
static void on_error(void *self, const xmlError *error)
{
    struct dtd_compilation *compilation = self;
    struct xml_entities *entities = &compilation->entities;
    if (error->code == XML_ERR_INVALID_URI) {
        xml_entities_mend_declaration(error);
    }
    bool is_grave = error->level == XML_ERR_FATAL || error->code == XML_WAR_UNDECLARED_ENTITY;
    if (!is_grave || entities->is_stopped) {
        return;
    }
    entities->is_stopped = true;
    if (xml_error_is_limit(error)) {
        entities->limit = XML_LIBRARY_LIMIT;
    } else if (!entities->missing[0]) {
        const struct xml_file *file = xml_entities_file(entities, error->file);
        file = file ? file : xml_entities_file(entities, compilation->token);
        struct span text = xml_error_text(error);
        xml_grammar_fail(compilation->grammar, XML_RULE_GRAMMAR_UNUSABLE,
                         "the DTD cannot be read: %s, line %d: %.*s", file ? xml_file_name(file) : "",
                         error->line, (int)text.size, text.data);
    }
}

static void destroy_document(void *document)
{
    xmlFreeDoc(document);
}

static xmlDocPtr parse_carrier(struct dtd_compilation *compilation)
{
    xmlParserCtxtPtr parser = xmlCreateMemoryParserCtxt(CARRIER, (int)strlen(CARRIER));
    if (!parser) {
        return NULL;
    }
    xmlCtxtUseOptions(parser, XML_PARSE_OPTIONS);
    xml_entities_prepare(parser);
    parser->sax->internalSubset = begin_internal_subset;
    parser->sax->externalSubset = xmlSAX2ExternalSubset;
    parser->sax->resolveEntity = open_external_subset;
    parser->_private = compilation;
    xmlParseDocument(parser);
    xmlDocPtr document = parser->myDoc;
    xmlFreeParserCtxt(parser);
    return document;
}

static void compile(struct xml_grammar *grammar, const void *argument)
{
    const xmlDtd *internal = argument;
    struct dtd_compilation compilation = {{.resolver = &grammar->resolver}, grammar, internal, ""};
    struct xml_entities *entities = &compilation.entities;
    struct xml_request request = {.public_id = (const char *)internal->ExternalID,
                                  .reference = (const char *)internal->SystemID};
    xml_entities_token(entities, request, false, compilation.token);

    struct xml_scope scope = {.self = &compilation, .error = on_error, .load = xml_entities_load};
    xml_scope_begin(&scope);
    xmlDocPtr document = parse_carrier(&compilation);
    xml_scope_end(&scope);

    grammar->compiled = document;
    grammar->destroy = destroy_document;
    if (entities->limit) {
        grammar->limit = entities->limit;
    } else if (entities->missing[0]) {
        xml_grammar_fail(
            grammar, XML_RULE_GRAMMAR_UNAVAILABLE, "%s %s is not in the catalogs, --schemas or the tree",
            xml_entities_file(entities, compilation.token) ? "the DTD's part" : "the DTD", entities->missing);
    } else if (!document || !document->extSubset) {
        xml_grammar_fail(grammar, XML_RULE_GRAMMAR_UNUSABLE, "the DTD cannot be read");
    }
    xml_entities_free(entities);
}

static void add_field(struct buffer *key, const void *text)
{
    buffer_add_byte(key, text != NULL);
    buffer_append(key, span_of(xml_shown(text), strlen(xml_shown(text)) + 1));
}

const struct xml_grammar *xml_dtd_get(struct context *context, const xmlDtd *internal)
{
    struct buffer key = {0};
    add_field(&key, internal->ExternalID);
    add_field(&key, internal->SystemID);
    for (const xmlNode *node = internal->children; node; node = node->next) {
        const xmlEntity *entity = as_parameter_entity(node);
        if (entity) {
            const struct xml_file *base = entity->_private;
            add_field(&key, entity->name);
            add_field(&key, entity->ExternalID);
            add_field(&key, entity->SystemID);
            add_field(&key, entity->SystemID ? (const void *)(base ? base->path : NULL) : entity->content);
        }
    }
    const struct xml_grammar *grammar =
        xml_cache_get(context, XML_GRAMMAR_DTD, buffer_span(&key), compile, internal);
    buffer_free(&key);
    return grammar;
}

xmlDtdPtr xml_dtd_declarations(const struct xml_grammar *grammar)
{
    const xmlDoc *document = grammar->compiled;
    return grammar->problem || grammar->limit ? NULL : document->extSubset;
}
