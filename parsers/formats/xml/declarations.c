#include "parsers/formats/xml/declarations.h"

#include <libxml/valid.h>

struct subsets {
    const struct xml_feed *feed;
    xmlDtdPtr internal;
    xmlDtdPtr external;
};

/* 3.3.1 (Notation Attributes) and 4.2.2 (Notation Declared). */
static void check_notation(const struct subsets *subsets, const xmlChar *name)
{
    if (!xmlGetDtdNotationDesc(subsets->internal, name) && !xmlGetDtdNotationDesc(subsets->external, name)) {
        xml_feed_report(subsets->feed, XML_RULE_DTD_DECLARATION, "the notation %s is not declared",
                        xml_shown(name));
    }
}

/* 3.3.1 (ID Attribute Default) and 3.3.2 (Attribute Default Value Syntactically Correct). */
static void check_attribute(const struct subsets *subsets, const xmlAttribute *attribute)
{
    bool is_default_listed = false;
    for (const xmlEnumeration *choice = attribute->tree; choice; choice = choice->next) {
        is_default_listed |= xml_same(choice->name, attribute->defaultValue);
        if (attribute->atype == XML_ATTRIBUTE_NOTATION) {
            check_notation(subsets, choice->name);
        }
    }
    if (attribute->defaultValue &&
        (attribute->atype == XML_ATTRIBUTE_ID || (attribute->tree && !is_default_listed))) {
        xml_feed_report(subsets->feed, XML_RULE_DTD_DECLARATION,
                        "the attribute %s of <%s> cannot have the default \"%s\"", xml_shown(attribute->name),
                        xml_shown(attribute->elem), xml_shown(attribute->defaultValue));
    }
}

/* 3.3.1 (One ID per Element Type), which an older libxml2 reports itself. */
static void check_single_id(const struct subsets *subsets, const xmlAttribute *attribute)
{
    if (LIBXML_VERSION < 21300 || attribute->atype != XML_ATTRIBUTE_ID) {
        return;
    }
    for (const xmlAttribute *other = attribute->nexth; other; other = other->nexth) {
        if (other->atype == XML_ATTRIBUTE_ID) {
            xml_feed_report(subsets->feed, XML_RULE_DTD_DECLARATION,
                            "<%s> has more than one attribute of the type ID", xml_shown(attribute->elem));
            return;
        }
    }
}

/* 3.2.2 (No Duplicate Types). The choices form a chain to the right. */
static void check_mixed_content(const struct subsets *subsets, const xmlElement *element)
{
    xmlHashTablePtr seen = xmlHashCreate(16);
    for (const xmlElementContent *choice = element->content; seen && choice; choice = choice->c2) {
        const xmlElementContent *particle = choice->c1 ? choice->c1 : choice;
        if (particle->name && xmlHashAddEntry2(seen, particle->name, particle->prefix, seen) != 0) {
            xml_feed_report(subsets->feed, XML_RULE_DTD_DECLARATION, "the content of <%s> names <%s> twice",
                            xml_shown(element->name), xml_shown(particle->name));
        }
    }
    xmlHashFree(seen, NULL);
}

void xml_check_declarations(const struct xml_feed *feed, xmlDtdPtr internal, xmlDtdPtr external)
{
    struct subsets subsets = {feed, internal, external};
    for (const xmlNode *node = internal->children; node; node = node->next) {
        if (node->type == XML_ATTRIBUTE_DECL) {
            check_attribute(&subsets, (const xmlAttribute *)node);
            check_single_id(&subsets, (const xmlAttribute *)node);
        } else if (node->type == XML_ELEMENT_DECL &&
                   ((const xmlElement *)node)->etype == XML_ELEMENT_TYPE_MIXED) {
            check_mixed_content(&subsets, (const xmlElement *)node);
        } else if (node->type == XML_ENTITY_DECL &&
                   ((const xmlEntity *)node)->etype == XML_EXTERNAL_GENERAL_UNPARSED_ENTITY) {
            check_notation(&subsets, ((const xmlEntity *)node)->content);
        }
    }
}
