#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"xml.root", PROPERTY_TEXT, "The name of the root element."},
    {"xml.root_namespace", PROPERTY_TEXT, "The namespace of the root element."},
    {"xml.namespaces", PROPERTY_TEXT_LIST, "The namespaces that are declared."},
    {"xml.schema_locations", PROPERTY_TEXT_LIST, "The schemas that the document points to."},
    {"xml.dtd_public_id", PROPERTY_TEXT, "The public identifier in the DOCTYPE."},
    {"xml.dtd_system_id", PROPERTY_TEXT, "The system identifier in the DOCTYPE."},
    {"xml.validated_against", PROPERTY_TEXT_LIST, "The names of the grammars' files, or `internal DTD`."},
    {"xml.declared_encoding", PROPERTY_TEXT, "The encoding in the XML declaration."},
    {"xml.standalone", PROPERTY_BOOLEAN, "The standalone flag in the XML declaration."},
    {"xml.instructions", PROPERTY_TEXT_LIST, "The targets of the processing instructions before the root."},
};

const struct property_table xml_property_table = {
    .title = "XML",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
