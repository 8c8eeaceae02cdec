#include "parsers/formats/xml/entities.h"

#include "parsers/shared/markup/prolog.h"

#include <libxml/SAX2.h>
#include <libxml/entities.h>
#include <limits.h>
#include <stdlib.h>

/* What a reference inside an entity counts for beyond its text: each costs a parser of its own. */
#define NESTED_REFERENCE_COST 256
#define PARAMETER_REFERENCE_COST 32
#define UNRESOLVED (SIZE_MAX - 1)

/* An entity's `_private` is the struct xml_file that declares it, or NULL for the document. */
struct xml_external {
    struct xml_request request;
    bool is_general;
    size_t file; /* its index in the resolver, SIZE_MAX or UNRESOLVED */
};

static bool spend(struct xml_entities *entities, uint64_t size)
{
    entities->expanded += size;
    entities->held += size;
    uint64_t bytes_read = entities->bytes_read + entities->resolver->size;
    if (!entities->is_stopped &&
        (entities->expanded > XML_EXPANSION_ALLOWANCE + XML_EXPANSION_FACTOR * bytes_read ||
         entities->held > 2 * XML_EXPANSION_ALLOWANCE)) {
        entities->limit = "entities expand to more than 32 MiB and 20 times the text that was read";
        entities->is_stopped = true;
    }
    return !entities->is_stopped;
}

void xml_entities_token(struct xml_entities *entities, struct xml_request request, bool is_general,
                        char token[XML_TOKEN_SIZE])
{
    size_t count = entities->external_count++;
    if ((count & (count - 1)) == 0) {
        entities->externals =
            must_reallocate(entities->externals, (2 * count + 1) * sizeof *entities->externals);
    }
    entities->externals[count] = (struct xml_external){request, is_general, UNRESOLVED};
    snprintf(token, XML_TOKEN_SIZE, XML_TOKEN_FORMAT, count);
}

const struct xml_file *xml_entities_file(const struct xml_entities *entities, const char *token)
{
    size_t number = xml_token_number(token);
    size_t file = number < entities->external_count ? entities->externals[number].file : SIZE_MAX;
    return file < entities->resolver->count ? entities->resolver->files[file] : NULL;
}

static void note_missing(struct xml_entities *entities, const char *identifier)
{
    if (!entities->missing[0]) {
        snprintf(entities->missing, sizeof entities->missing, "\"%.190s\"", identifier);
    }
}

void xml_entities_mend_declaration(const xmlError *error)
{
    struct xml_entities *entities = ((const xmlParserCtxt *)error->ctxt)->_private;
    markup_copy(entities->dropped, sizeof entities->dropped, span_of_string(xml_shown(error->str1)));
}

struct span xml_entities_load(void *self, size_t number)
{
    struct xml_entities *entities = self;
    if (number >= entities->external_count || entities->is_stopped) {
        return SPAN("");
    }
    struct xml_external *external = &entities->externals[number];
    if (external->file == UNRESOLVED) {
        external->file = entities->is_closed ? SIZE_MAX : xml_resolve(entities->resolver, &external->request);
    }
    if (external->file != SIZE_MAX) {
        struct span text = buffer_span(&entities->resolver->files[external->file]->text);
        return spend(entities, text.size + NESTED_REFERENCE_COST) ? text : SPAN("");
    }
    *(external->is_general ? &entities->lacks_content : &entities->lacks_declarations) = true;
    const struct xml_request *request = &external->request;
    note_missing(entities,
                 xml_shown(request->reference)[0] ? request->reference : xml_shown(request->public_id));
    return SPAN("");
}

static void adopt(struct xml_entities *entities, xmlEntityPtr entity, const struct xml_file *base)
{
    entity->_private = (void *)base;
    if (entity->etype != XML_EXTERNAL_GENERAL_PARSED_ENTITY &&
        entity->etype != XML_EXTERNAL_PARAMETER_ENTITY) {
        return;
    }
    struct xml_request request = {base, (const char *)entity->ExternalID, (const char *)entity->SystemID,
                                  NULL};
    char token[XML_TOKEN_SIZE];
    xml_entities_token(entities, request, entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY, token);
    entity->URI = xmlStrdup(BAD_CAST token);
}

xmlEntityPtr xml_entities_copy(struct xml_entities *entities, xmlDocPtr document, const xmlEntity *entity)
{
    xmlEntityPtr copy = xmlAddDocEntity(document, entity->name, (int)entity->etype, entity->ExternalID,
                                        entity->SystemID, entity->SystemID ? NULL : entity->content);
    if (copy) {
        adopt(entities, copy, entity->_private);
    }
    return copy;
}

static const struct xml_file *file_being_read(const xmlParserCtxt *parser)
{
    const struct xml_file *file = NULL;
    for (int index = parser->inputNr - 1; index >= 0 && !file; index--) {
        file = xml_entities_file(parser->_private, parser->inputTab[index]->filename);
    }
    return file;
}

static void declare_entity(void *data, const xmlChar *name, int type, const xmlChar *public_id,
                           const xmlChar *system_id, xmlChar *content)
{
    xmlParserCtxtPtr parser = data;
    xmlDocPtr document = parser->myDoc;
    xmlEntityPtr entity = parser->inSubset == 1
                              ? xmlAddDocEntity(document, name, type, public_id, system_id, content)
                              : xmlAddDtdEntity(document, name, type, public_id, system_id, content);
    if (entity) {
        adopt(parser->_private, entity, file_being_read(parser));
    }
}

/* Given NULL, the parser would look the name up again itself. */
static xmlEntityPtr stand_in(void)
{
    return xmlGetPredefinedEntity(BAD_CAST "gt");
}

static xmlEntityPtr get_entity(void *data, const xmlChar *name)
{
    xmlParserCtxtPtr parser = data;
    struct xml_entities *entities = parser->_private;
    if (entities->is_stopped) {
        return stand_in();
    }
    xmlEntityPtr entity = xmlSAX2GetEntity(parser, name);
    bool may_be_external = !entity && parser->myDoc && parser->myDoc->standalone != 1;
    if (may_be_external && entities->compiled_dtd) {
        const xmlEntity *declared = xmlHashLookup(entities->compiled_dtd->entities, name);
        entity = declared ? xml_entities_copy(entities, parser->myDoc, declared) : NULL;
    }
    if (!entity && may_be_external && entities->lacks_declarations) {
        entities->lacks_content = true;
        return stand_in();
    }
    if (!entity) {
        return NULL;
    }
    return spend(entities, (uint64_t)entity->length + (parser->depth ? NESTED_REFERENCE_COST : 0))
               ? entity
               : stand_in();
}

static xmlEntityPtr get_parameter_entity(void *data, const xmlChar *name)
{
    xmlParserCtxtPtr parser = data;
    struct xml_entities *entities = parser->_private;
    xmlEntityPtr entity = xmlSAX2GetParameterEntity(parser, name);
    if (!entity && entities->dropped[0] && !entities->is_stopped) {
        entity = xmlAddDocEntity(parser->myDoc, name, XML_INTERNAL_PARAMETER_ENTITY, NULL, NULL, BAD_CAST "");
        entities->lacks_declarations = true;
        note_missing(entities, entities->dropped);
    }
    return entity && spend(entities, (uint64_t)entity->length + PARAMETER_REFERENCE_COST) ? entity : NULL;
}

/* libxml2 keeps an element's attributes in a list, which it walks for each one that is added. */
static void declare_attribute(void *data, const xmlChar *element, const xmlChar *name, int type, int presence,
                              const xmlChar *value, xmlEnumerationPtr choices)
{
    xmlParserCtxtPtr parser = data;
    struct xml_entities *entities = parser->_private;
    xmlSAX2AttributeDecl(parser, element, name, type, presence, value, choices);
    const xmlElement *declared = xmlGetDtdElementDesc(
        parser->inSubset == 1 ? parser->myDoc->intSubset : parser->myDoc->extSubset, element);
    size_t count = 0;
    for (const xmlAttribute *each = declared ? declared->attributes : NULL; each; each = each->nexth) {
        count++;
    }
    if (count > XML_ATTRIBUTE_LIMIT && !entities->is_stopped) {
        entities->limit = "the DTD declares more than 10,000 attributes for one element";
        entities->is_stopped = true;
        parser->disableSAX = 1;
    }
}

void xml_entities_prepare(xmlParserCtxtPtr parser)
{
#if LIBXML_VERSION >= 21200
    /* spend() is the bound. libxml2's own is lower than what sound DTDs need. */
    xmlCtxtSetMaxAmplification(parser, UINT_MAX);
#endif
    *parser->sax = (xmlSAXHandler){
        .initialized = XML_SAX2_MAGIC,
        .startDocument = xmlSAX2StartDocument,
        .internalSubset = xmlSAX2InternalSubset,
        .elementDecl = xmlSAX2ElementDecl,
        .attributeDecl = declare_attribute,
        .notationDecl = xmlSAX2NotationDecl,
        .unparsedEntityDecl = xmlSAX2UnparsedEntityDecl,
        .entityDecl = declare_entity,
        .getEntity = get_entity,
        .getParameterEntity = get_parameter_entity,
    };
}

void xml_entities_free(struct xml_entities *entities)
{
    free(entities->externals);
}
