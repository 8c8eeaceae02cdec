#include "parsers/formats/xml/schema_set.h"

#include "parsers/shared/libxml2/scope.h"
#include "parsers/shared/markup/prolog.h"

#include <stdlib.h>

#define SCHEMA_PARSE_OPTIONS (XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_IGNORE_ENC)
#define BUILT_IN_TOKEN XML_EXTERNAL_COUNT_LIMIT
/* In `id_roles`, the namespace under which a name stands if it is an ID anywhere. */
#define ANY_NAMESPACE BAD_CAST "\x01"

/* Schemas often import the attributes of the xml prefix from the W3C's site. */
static const char xml_attributes[] =
    "<schema xmlns='" XSD_NAMESPACE "' targetNamespace='http://www.w3.org/XML/1998/namespace'>"
    "<attribute name='base' type='anyURI'/><attribute name='id' type='ID'/>"
    "<attribute name='lang'><simpleType><restriction base='token'>"
    "<pattern value='([a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*)?'/></restriction></simpleType></attribute>"
    "<attribute name='space'><simpleType><restriction base='token'>"
    "<enumeration value='preserve'/><enumeration value='default'/></restriction></simpleType></attribute>"
    "<attributeGroup name='specialAttrs'><attribute ref='xml:id'/><attribute ref='xml:base'/>"
    "<attribute ref='xml:space'/><attribute ref='xml:lang'/></attributeGroup></schema>";

/* What the entries of `id_roles` point to. */
static const enum xml_id_role roles[] = {XML_ID_ROLE_NONE, XML_ID_ROLE_ID, XML_ID_ROLE_REFERENCES,
                                         XML_ID_ROLE_UNSURE};

/* Each file is parsed here first, and each location in it is replaced by the token of the file that it
 * resolves to. So libxml2 needs no paths, and an import can be found by its namespace. */
struct schema_compilation {
    struct xml_grammar *grammar;
    struct xml_schema_set *set;
    size_t prepared;     /* files of the resolver that were rewritten so far */
    const char *reading; /* the name of the file that is being parsed */
    char missing[200];   /* the first import that was not at hand */
    char error[MESSAGE_LIMIT];
};

static void on_error(void *self, const xmlError *error)
{
    struct schema_compilation *compilation = self;
    if (error->level < XML_ERR_ERROR || compilation->error[0]) {
        return;
    }
    const struct xml_resolver *resolver = &compilation->grammar->resolver;
    size_t number = xml_token_number(error->file);
    struct span text = xml_error_text(error);
    snprintf(compilation->error, sizeof compilation->error, "%s: %.*s",
             number < resolver->count ? xml_file_name(resolver->files[number]) : compilation->reading,
             (int)text.size, text.data);
}

static struct span load_prepared(void *self, size_t number)
{
    const struct xml_resolver *resolver = &((const struct schema_compilation *)self)->grammar->resolver;
    return number < resolver->count ? buffer_span(&resolver->files[number]->text)
                                    : span_of_string(xml_attributes);
}

static bool is_schema_element(const xmlNode *node, const char *name)
{
    return node && node->type == XML_ELEMENT_NODE && node->ns && xml_same(node->ns->href, XSD_NAMESPACE) &&
           (!name || xml_same(node->name, name));
}

/* The value of an unqualified attribute, or NULL. Entities are substituted, so it is one text node. */
static const char *attribute_of(const xmlNode *node, const char *name)
{
    const xmlAttr *attribute = xmlHasNsProp(node, BAD_CAST name, NULL);
    if (!attribute || attribute->type != XML_ATTRIBUTE_NODE) {
        return NULL;
    }
    return attribute->children ? xml_shown(attribute->children->content) : "";
}

static void set_location(xmlNodePtr node, size_t number)
{
    char token[XML_TOKEN_SIZE];
    snprintf(token, sizeof token, XML_TOKEN_FORMAT, number);
    xmlSetProp(node, BAD_CAST "schemaLocation", BAD_CAST token);
}

static void link_import(struct schema_compilation *compilation, xmlNodePtr node, const struct xml_file *file)
{
    const char *namespace = xml_shown(attribute_of(node, "namespace"));
    struct xml_request request = {file, NULL, attribute_of(node, "schemaLocation"), namespace};
    size_t number = xml_resolve(&compilation->grammar->resolver, &request);
    if (number != SIZE_MAX || xml_same(namespace, XML_XML_NAMESPACE)) {
        set_location(node, number == SIZE_MAX ? BUILT_IN_TOKEN : number);
        return;
    }
    if (!compilation->missing[0]) {
        snprintf(compilation->missing, sizeof compilation->missing, "\"%s\", which %s imports,",
                 request.reference ? request.reference : namespace, xml_file_name(file));
    }
    xmlUnsetProp(node, BAD_CAST "schemaLocation");
}

static void link_include(struct schema_compilation *compilation, xmlNodePtr node, const struct xml_file *file)
{
    struct xml_request request = {.base = file, .reference = attribute_of(node, "schemaLocation")};
    size_t number = xml_resolve(&compilation->grammar->resolver, &request);
    if (number == SIZE_MAX) {
        xml_grammar_fail(
            compilation->grammar, XML_RULE_GRAMMAR_UNAVAILABLE,
            "the schema \"%s\", which %s includes, is not in the catalogs, --schemas or the tree",
            xml_shown(request.reference), xml_file_name(file));
    }
    set_location(node, number);
}

/* The local part of a reference to a built-in type, or "". */
static const char *built_in_type(xmlNodePtr node, const char *reference)
{
    xmlChar *prefix = NULL;
    xmlFree(xmlSplitQName2(BAD_CAST reference, &prefix));
    const xmlNs *namespace = reference ? xmlSearchNs(node->doc, node, prefix) : NULL;
    size_t skipped = prefix ? (size_t)xmlStrlen(prefix) + 1 : 0;
    xmlFree(prefix);
    return namespace && xml_same(namespace->href, XSD_NAMESPACE) ? reference + skipped : "";
}

static void note_id_role(struct xml_schema_set *set, xmlNodePtr node, const char *namespace)
{
    const char *type = built_in_type(node, attribute_of(node, "type"));
    const xmlChar *name = is_schema_element(node, "attribute") ? BAD_CAST attribute_of(node, "name") : NULL;
    if (!name) {
        set->has_other_ids |=
            xml_same(type, "ID") || xml_same(built_in_type(node, attribute_of(node, "base")), "ID");
        return;
    }
    enum xml_id_role role = XML_ID_ROLE_NONE;
    if (xml_same(type, "ID")) {
        role = XML_ID_ROLE_ID;
    } else if (xml_same(type, "IDREF") || xml_same(type, "IDREFS")) {
        role = XML_ID_ROLE_REFERENCES;
    }
    if (role == XML_ID_ROLE_ID) {
        xmlHashUpdateEntry2(set->id_roles, name, ANY_NAMESPACE, (void *)&roles[XML_ID_ROLE_UNSURE], NULL);
    }
    const enum xml_id_role *known = xmlHashLookup2(set->id_roles, name, BAD_CAST namespace);
    bool is_global = is_schema_element(node->parent, "schema");
    role = is_global || (known && *known != role) ? XML_ID_ROLE_NONE : role;
    xmlHashUpdateEntry2(set->id_roles, name, BAD_CAST namespace, (void *)&roles[role], NULL);
}

/* The parser's depth limit bounds the recursion. */
static void visit_children(struct schema_compilation *compilation, xmlNodePtr parent,
                           const struct xml_file *file, const char *namespace)
{
    for (xmlNodePtr node = parent->children; node; node = node->next) {
        if (is_schema_element(node, "import")) {
            link_import(compilation, node, file);
        } else if (is_schema_element(node, "include") || is_schema_element(node, "redefine")) {
            link_include(compilation, node, file);
        }
        if (is_schema_element(node, NULL) && !is_schema_element(node, "annotation")) {
            note_id_role(compilation->set, node, namespace);
            visit_children(compilation, node, file, namespace);
        }
    }
}

static void write_element(xmlNodePtr element, struct buffer *text)
{
    xmlBufferPtr written = xmlBufferCreate();
    xmlBufferSetAllocationScheme(written, XML_BUFFER_ALLOC_DOUBLEIT);
    text->size = 0;
    if (xmlNodeDump(written, element->doc, element, 0, 0) > 0) {
        buffer_append(text, span_of(xmlBufferContent(written), (size_t)xmlBufferLength(written)));
    }
    xmlBufferFree(written);
}

static void prepare(struct schema_compilation *compilation, struct xml_file *file)
{
    compilation->reading = xml_file_name(file);
    struct xml_scope sealed = {.self = compilation, .error = on_error};
    xml_scope_begin(&sealed);
    xmlDocPtr document =
        xmlReadMemory(buffer_string(&file->text), (int)file->text.size, NULL, NULL, SCHEMA_PARSE_OPTIONS);
    xmlNodePtr root = xmlDocGetRootElement(document);
    if (is_schema_element(root, "schema")) {
        const char *namespace = xml_shown(attribute_of(root, "targetNamespace"));
        xmlHashAddEntry(compilation->set->namespaces, BAD_CAST namespace, (void *)xml_file_name(file));
        visit_children(compilation, root, file, namespace);
        write_element(root, &file->text);
        compilation->error[0] = '\0';
    } else if (compilation->error[0]) {
        xml_grammar_fail(compilation->grammar, XML_RULE_GRAMMAR_UNUSABLE, "the schema cannot be read: %s",
                         compilation->error);
    } else {
        xml_grammar_fail(compilation->grammar, XML_RULE_GRAMMAR_UNUSABLE, "%s is not an XML Schema",
                         xml_file_name(file));
    }
    xmlFreeDoc(document);
    xml_scope_end(&sealed);
}

/* Adds an import to `top`, unless the namespace has a schema already or none is at hand. */
static void follow_hint(struct schema_compilation *compilation, xmlNodePtr top, const char *namespace,
                        const char *location)
{
    struct xml_resolver *resolver = &compilation->grammar->resolver;
    if (namespace[0] && xml_schema_set_file(compilation->set, namespace)) {
        return;
    }
    size_t number =
        xml_resolve(resolver, &(struct xml_request){.reference = location, .namespace = namespace});
    if (number == SIZE_MAX) {
        return;
    }
    while (compilation->prepared < resolver->count && !compilation->grammar->problem) {
        prepare(compilation, resolver->files[compilation->prepared++]);
    }
    if (!xml_schema_set_file(compilation->set, namespace)) {
        xml_grammar_fail(compilation->grammar, XML_RULE_GRAMMAR_UNUSABLE,
                         "%s is not a schema for the namespace \"%s\"",
                         xml_file_name(resolver->files[number]), namespace);
    }
    xmlNodePtr import = xmlNewChild(top, top->ns, BAD_CAST "import", NULL);
    if (namespace[0]) {
        xmlSetProp(import, BAD_CAST "namespace", BAD_CAST namespace);
    }
    set_location(import, number);
}

static void compile_top(struct schema_compilation *compilation, xmlNodePtr top)
{
    struct buffer text = {0};
    write_element(top, &text);
    compilation->reading = "the set of schemas";
    xmlSchemaParserCtxtPtr parser = xmlSchemaNewMemParserCtxt(buffer_string(&text), (int)text.size);
    compilation->set->schema = xmlSchemaParse(parser);
    xmlSchemaFreeParserCtxt(parser);
    buffer_free(&text);
    if (!compilation->set->schema && compilation->missing[0]) {
        xml_grammar_fail(compilation->grammar, XML_RULE_GRAMMAR_UNAVAILABLE,
                         "the schema %s is not in the catalogs, --schemas or the tree", compilation->missing);
    } else if (!compilation->set->schema) {
        xml_grammar_fail(compilation->grammar, XML_RULE_GRAMMAR_UNUSABLE, "the schema does not compile: %s",
                         compilation->error);
    }
}

static void destroy_set(void *compiled)
{
    struct xml_schema_set *set = compiled;
    xmlSchemaFree(set->schema);
    xmlHashFree(set->namespaces, NULL);
    xmlHashFree(set->id_roles, NULL);
    free(set);
}

static void compile(struct xml_grammar *grammar, const void *argument)
{
    (void)argument;
    struct xml_schema_set *set = must_allocate(sizeof *set);
    struct schema_compilation compilation = {.grammar = grammar, .set = set};
    struct xml_scope scope = {.self = &compilation, .error = on_error, .load = load_prepared};
    xml_scope_begin(&scope);
    set->namespaces = xmlHashCreate(16);
    set->id_roles = xmlHashCreate(64);
    grammar->compiled = set;
    grammar->destroy = destroy_set;

    static const char empty_top[] = "<schema xmlns='" XSD_NAMESPACE "' targetNamespace='assay:set'/>";
    xmlDocPtr document = xmlReadMemory(empty_top, sizeof empty_top - 1, NULL, NULL, 0);
    xmlNodePtr top = xmlDocGetRootElement(document);
    for (struct span hints = buffer_span(&grammar->key); top && hints.size && !grammar->problem;) {
        const char *namespace = (const char *)hints.data;
        const char *location = namespace + strlen(namespace) + 1;
        follow_hint(&compilation, top, namespace, location);
        hints = top->children ? span_from(hints, strlen(namespace) + strlen(location) + 2) : SPAN("");
    }
    if (top && top->children && !grammar->problem) {
        compile_top(&compilation, top);
    }
    xmlFreeDoc(document);
    xml_scope_end(&scope);
}

const struct xml_grammar *xml_schema_set_get(struct context *context, struct span hints)
{
    return xml_cache_get(context, XML_GRAMMAR_SCHEMA, hints, compile, NULL);
}

const char *xml_schema_set_file(const struct xml_schema_set *set, const char *namespace)
{
    return xmlHashLookup(set->namespaces, BAD_CAST namespace);
}

enum xml_id_role xml_schema_set_id_role(const struct xml_schema_set *set, const char *element_namespace,
                                        const char *attribute, bool is_qualified)
{
    const enum xml_id_role *role =
        is_qualified ? NULL : xmlHashLookup2(set->id_roles, BAD_CAST attribute, BAD_CAST element_namespace);
    if (role && *role != XML_ID_ROLE_NONE) {
        return *role;
    }
    bool may_be_id = xmlHashLookup2(set->id_roles, BAD_CAST attribute, ANY_NAMESPACE) ||
                     (is_qualified && xml_same(attribute, "id"));
    return may_be_id ? XML_ID_ROLE_UNSURE : XML_ID_ROLE_NONE;
}
