/* Entities during one parse: where external ones come from, and how far all may expand. libxml2's own limits
 * are off, as they refuse sound files with long texts, so these take their place. */
#ifndef ASSAY_PARSERS_FORMATS_XML_ENTITIES_H
#define ASSAY_PARSERS_FORMATS_XML_ENTITIES_H

#include "parsers/formats/xml/resolver.h"
#include "parsers/shared/libxml2/scope.h"

/* Entities may expand to this much, and to XML_EXPANSION_FACTOR times the bytes that were read besides. */
#define XML_EXPANSION_ALLOWANCE (32 * MIB)
#define XML_EXPANSION_FACTOR 20

#define XML_LIBRARY_LIMIT \
    "elements nest deeper, or entities expand further, than this version of libxml2 allows"

#define XML_PARSE_OPTIONS \
    (XML_PARSE_NOENT | XML_PARSE_DTDLOAD | XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC)

struct xml_external;

/* The `_private` of a parser points here. */
struct xml_entities {
    struct xml_resolver *resolver;
    const xmlDtd *compiled_dtd; /* general entities are copied from it, as the parser changes those it uses */
    struct xml_external *externals; /* by token number */
    size_t external_count;
    uint64_t bytes_read; /* of the document */
    uint64_t expanded;
    uint64_t held;           /* bytes that the parser has taken since it last handed anything on */
    const char *limit;       /* the one that was passed; or NULL */
    bool is_stopped;         /* nothing expands any more */
    bool is_closed;          /* no external entity is read */
    bool lacks_declarations; /* part of the DTD was not read */
    bool lacks_content;      /* a general entity's text is unknown */
    char dropped[200];       /* the identifier of the last declaration that libxml2 may have dropped */
    char missing[200];       /* the identifier of the first entity that was not at hand */
};

/* Gives the parser libxml2's handlers for declarations, with ours for entities, and none for content. */
void xml_entities_prepare(xmlParserCtxtPtr parser);

/* The `load` of a scope whose `self` is a struct xml_entities. */
struct span xml_entities_load(void *self, size_t number);

/* Makes a token for what the request names. Its strings must outlive the parse. */
void xml_entities_token(struct xml_entities *entities, struct xml_request request, bool is_general,
                        char token[XML_TOKEN_SIZE]);

/* The file that a token was resolved to; or NULL. */
const struct xml_file *xml_entities_file(const struct xml_entities *entities, const char *token);

/* Declares a copy of an entity in the document's internal subset, unless it has one of that name. */
xmlEntityPtr xml_entities_copy(struct xml_entities *entities, xmlDocPtr document, const xmlEntity *entity);

/* For XML_ERR_INVALID_URI. libxml2 drops the declaration of a parameter entity whose identifier has spaces or
 * backslashes, which XML 1.0, 4.2.2 allows; a reference to it then counts as one to a file that is not at
 * hand. */
void xml_entities_mend_declaration(const xmlError *error);

void xml_entities_free(struct xml_entities *entities);

#endif
