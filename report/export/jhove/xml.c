/* The XML handler. */
#include "io/base/escape.h"
#include "report/export/jhove/handler.h"
#include "report/export/jhove/standards.h"
#include "report/export/preservation/mix.h"
#include "report/record/record_values.h"

#include <time.h>

#define NAMESPACE "http://schema.openpreservation.org/ois/xml/ns/jhove"
#define SCHEMA "https://schema.openpreservation.org/ois/xml/xsd/jhove/1.9/jhove.xsd"
#define OLD_NAMESPACE "http://hul.harvard.edu/ois/xml/ns/jhove"
#define OLD_SCHEMA "http://hul.harvard.edu/ois/xml/xsd/jhove/1.6/jhove.xsd"

static void write_elements(struct xml_writer *xml, const struct jhove_tree *tree, struct jhove_nodes nodes)
{
    for (const struct jhove_node *node; (node = tree_next(&nodes));) {
        struct span rest = node_values(tree, node);
        struct span value = SPAN("");
        next_value(&rest, &value);
        if (node->type == NODE_ATTRIBUTE) {
            xml_attribute(xml, node_name(tree, node), value);
            continue;
        }
        xml_open(xml, node_name(tree, node));
        write_elements(xml, tree, node_children(node)); /* All are attributes, where there is a value. */
        if (value.size) {
            xml_text(xml, value);
        }
        xml_close(xml);
    }
}

static void write_standard(struct xml_writer *xml, const struct jhove_tree *tree,
                           const struct jhove_node *node)
{
    xml_open(xml, "value");
    if (node->type == NODE_NISO) {
        struct stored_value facts = standard_facts(tree, node);
        struct buffer mime = {0};
        value_add_text(&mime, value_member(facts, "mime"));
        mix_write(xml, &(struct mix_image){
                           .properties = facts, .mime = buffer_string(&mime), .identifier_type = "JHOVE"});
        buffer_free(&mime);
    } else {
        struct jhove_tree expanded = standard_expand(tree, node, NAMING_XML);
        write_elements(xml, &expanded, tree_roots(&expanded));
        tree_free(&expanded);
    }
    xml_close(xml);
}

static void write_properties(struct xml_writer *xml, const struct jhove_tree *tree, struct jhove_nodes nodes)
{
    static const char *const arities[] = {
        [ARITY_SCALAR] = "Scalar", [ARITY_ARRAY] = "Array", [ARITY_LIST] = "List"};
    static const char *const types[] = {
        [NODE_STRING] = "String",
        [NODE_DATE] = "Date",
        [NODE_RATIONAL] = "Rational",
        [NODE_BOOLEAN] = "Boolean",
        [NODE_SHORT] = "Short",
        [NODE_INTEGER] = "Integer",
        [NODE_LONG] = "Long",
        [NODE_DOUBLE] = "Double",
        [NODE_PROPERTY] = "Property",
        [NODE_NISO] = "NISOImageMetadata",
        [NODE_AES] = "AESAudioMetadata",
        [NODE_TEXT_MD] = "TextMDMetadata",
    };
    for (const struct jhove_node *node; (node = tree_next(&nodes));) {
        xml_open(xml, "property");
        xml_element_string(xml, "name", node_name(tree, node));
        xml_open(xml, "values");
        xml_attribute_string(xml, "arity", arities[node->arity]);
        xml_attribute_string(xml, "type", types[node->type]);
        if (is_standard(node)) {
            write_standard(xml, tree, node);
        } else {
            for (struct span rest = node_values(tree, node), value; next_value(&rest, &value);) {
                xml_element(xml, "value", value);
            }
            write_properties(xml, tree, node_children(node));
        }
        xml_close(xml);
        xml_close(xml);
    }
}

static void begin(struct jhove_document *document)
{
    struct xml_writer *xml = &document->xml;
    bool is_old = document->has_old_namespace;
    xml->output = document->stream;
    xml_declare(xml, document->encoding);
    xml_open(xml, "jhove");
    xml_attribute_string(xml, "xmlns:xsi", XML_SCHEMA_INSTANCE);
    xml_attribute_string(xml, "xmlns", is_old ? OLD_NAMESPACE : NAMESPACE);
    xml_attribute_string(xml, "xsi:schemaLocation",
                         is_old ? OLD_NAMESPACE " " OLD_SCHEMA : NAMESPACE " " SCHEMA);
    xml_attribute_string(xml, "name", "assay");
    xml_attribute_string(xml, "release", ASSAY_VERSION);
    xml_attribute_string(xml, "date", JHOVE_OUTPUT_DATE);
    xml_element_string(xml, "date", local_time(time(NULL), NAMING_XML).text);
}

static void about(struct jhove_document *document, const struct jhove_tree *description)
{
    write_elements(&document->xml, description, tree_roots(description));
}

static void write_identity(struct xml_writer *xml, const struct rep_info *info)
{
    if (info->has_module) {
        xml_open(xml, "reportingModule");
        xml_attribute_string(xml, "release", jhove_module_release(&info->module));
        xml_attribute_string(xml, "date", JHOVE_OUTPUT_DATE);
        xml_text(xml, span_of_string(info->module.name));
        xml_close(xml);
    }
    if (info->record->has_times) {
        xml_element_string(xml, "lastModified", local_time(modification_time(info->record), NAMING_XML).text);
        xml_element_number(xml, "size", info->record->size);
    }
    xml_element_string(xml, "format", info->format);
    xml_element_string(xml, "version", info->version);
    xml_element_string(xml, "status", verdict_text(info->verdict));
    xml_open_if_filled(xml, "sigMatch");
    xml_element_string(xml, "module", info->has_signature ? info->module.name : NULL);
    xml_close(xml);
}

static void write_messages(struct xml_writer *xml, const struct rep_info *info)
{
    xml_open_if_filled(xml, "messages");
    for (size_t index = 0; index < rep_message_count(info); index++) {
        const struct rep_message *message = rep_message_at(info, index);
        xml_open(xml, "message");
        if (message->offset != NO_OFFSET) {
            xml_attribute_number(xml, "offset", message->offset);
        }
        xml_attribute_string(xml, "severity", message->severity);
        xml_attribute_string(xml, "id", message->id);
        xml_text(xml, span_of_string(message->text));
        xml_close(xml);
    }
    xml_close(xml);
}

static void write_checksums(struct xml_writer *xml, const struct digests *digests)
{
    struct buffer digits = {0};
    xml_open_if_filled(xml, "checksums");
    for (const struct rep_checksum *checksum = rep_checksums; checksum->type; checksum++, digits.size = 0) {
        escape_as_hex(&digits, digest_value(digests, checksum->kind));
        if (digits.size) {
            xml_open(xml, "checksum");
            xml_attribute_string(xml, "type", checksum->type);
            xml_text(xml, buffer_span(&digits));
            xml_close(xml);
        }
    }
    xml_close(xml);
    buffer_free(&digits);
}

static void file(struct jhove_document *document, const struct rep_info *info)
{
    struct xml_writer *xml = &document->xml;
    struct buffer uri = {0};
    add_uri(&uri, info->uri);
    xml_open(xml, "repInfo");
    xml_attribute(xml, "uri", buffer_span(&uri));
    buffer_free(&uri);
    write_identity(xml, info);
    write_messages(xml, info);
    xml_element_string(xml, "mimeType", info->mime);
    xml_open_if_filled(xml, "profiles");
    for (size_t index = 0; index < info->profiles.count; index++) {
        xml_element_string(xml, "profile", info->profiles.items[index]);
    }
    xml_close(xml);
    xml_open_if_filled(xml, "properties");
    write_properties(xml, &info->properties, tree_roots(&info->properties));
    xml_close(xml);
    write_checksums(xml, &info->record->digests);
    xml_element_string(xml, "note", info->note);
    xml_close(xml);
    xml_flush(xml);
}

static void end(struct jhove_document *document)
{
    xml_finish(&document->xml);
}

const struct handler xml_handler = {
    .name = "XML",
    .note = "XML in JHOVE's namespace, with MIX, AES and textMD inside.",
    .naming = NAMING_XML,
    .begin = begin,
    .about = about,
    .file = file,
    .end = end,
};
