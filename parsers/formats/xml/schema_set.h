/* The XML Schemas for a document's namespaces, with all that they import and include, compiled as one. */
#ifndef ASSAY_PARSERS_FORMATS_XML_SCHEMA_SET_H
#define ASSAY_PARSERS_FORMATS_XML_SCHEMA_SET_H

#include "parsers/formats/xml/cache.h"

#include <libxml/hash.h>
#include <libxml/xmlschemas.h>

/* libxml2 checks no IDs when it streams, and does not say which type an attribute had. So the schemas are
 * read for attribute names that are always IDs, or always references, in the elements of one namespace. */
enum xml_id_role {
    XML_ID_ROLE_NONE,
    XML_ID_ROLE_ID,
    XML_ID_ROLE_REFERENCES,
    XML_ID_ROLE_UNSURE, /* it may be an ID */
};

struct xml_schema_set {
    xmlSchemaPtr schema;        /* NULL if there is none for the root's namespace, or if it has a problem */
    xmlHashTablePtr namespaces; /* those that have a schema, with the name of its first file */
    xmlHashTablePtr id_roles;
    bool has_other_ids; /* in element content, or of derived types */
};

/* `hints` holds pairs of a namespace and a location, each ended by a NUL, and perhaps empty. The root's
 * namespace is first. The grammar's `compiled` is a struct xml_schema_set. */
const struct xml_grammar *xml_schema_set_get(struct context *context, struct span hints);

/* The file's name, or NULL. No namespace is "". */
const char *xml_schema_set_file(const struct xml_schema_set *set, const char *namespace);

enum xml_id_role xml_schema_set_id_role(const struct xml_schema_set *set, const char *element_namespace,
                                        const char *attribute, bool is_qualified);

#endif
