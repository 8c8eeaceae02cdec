#include "parsers/formats/xml/pass.h"

#include "parsers/formats/xml/declarations.h"
#include "parsers/formats/xml/dtd.h"

#include <libxml/SAX2.h>

#define CONTROLS_END 0x20
#define COMPARISON_ALLOWANCE 500000000
#define COMPARISONS_FOR_A_BYTE 200

/* An entity is read by a parser of its own, which shares `_private`. */
static struct xml_pass *pass_of(void *parser)
{
    return ((xmlParserCtxtPtr)parser)->_private;
}

/* The pass, if it still takes events. */
static struct xml_pass *take_event(void *parser)
{
    struct xml_pass *pass = pass_of(parser);
    pass->entities.held = 0;
    if (pass->is_version_1_1 && !pass->entities.is_stopped) {
        /* The parser skips entities once it has met what XML 1.0 forbids. */
        ((xmlParserCtxtPtr)parser)->wellFormed = 1;
    }
    if (pass->entities.lacks_content) {
        pass->validity.is_on = false;
        pass->schema.is_on = false;
    }
    return pass->entities.is_stopped ? NULL : pass;
}

static bool is_cut_short(const struct xml_pass *pass, const xmlError *error)
{
    bool is_unfinished = error->code == XML_ERR_TAG_NOT_FINISHED ||
                         error->code == XML_ERR_COMMENT_NOT_FINISHED ||
                         error->code == XML_ERR_CDATA_NOT_FINISHED || error->code == XML_ERR_DOCUMENT_EMPTY ||
                         error->code == XML_ERR_INTERNAL_ERROR;
    return error->ctxt == pass->feed.parser && xml_feed_is_spent(&pass->feed) &&
           (pass->depth || !pass->has_root) && (is_unfinished || pass->feed.last_shown != '>');
}

/* XML 1.1, 4.1 allows references to controls, which libxml2 does not know. */
static bool is_allowed_in_1_1(const xmlError *error)
{
    return error->code == XML_ERR_INVALID_CHAR && error->int1 > 0 && error->int1 < CONTROLS_END &&
           strstr(xml_shown(error->message), "CharRef");
}

static void on_fatal_error(struct xml_pass *pass, const xmlError *error)
{
    if (pass->is_version_1_1 && is_allowed_in_1_1(error)) {
        return;
    }
    pass->entities.is_stopped = true;
    const xmlParserCtxt *parser = pass->feed.parser;
    const struct xml_file *file = xml_entities_file(&pass->entities, error->file);
    struct span text = xml_error_text(error);
    if (error->code == XML_ERR_NO_MEMORY) {
        pass->entities.limit = "libxml2 ran out of memory";
    } else if (xml_error_is_limit(error)) {
        pass->entities.limit = XML_LIBRARY_LIMIT;
    } else if (parser->inSubset && parser->inputNr > 1 && pass->resolver.count) {
        pass->has_broken_parameter_entity = true;
        finding(pass->feed.context, &xml_rules[XML_RULE_GRAMMAR_UNUSABLE], NO_OFFSET,
                "the DTD cannot be read: %s: %.*s", file ? xml_file_name(file) : "a parameter entity",
                (int)text.size, text.data);
    } else if (file) {
        xml_feed_report(&pass->feed, XML_RULE_SYNTAX, "in the entity %s, line %d: %.*s", xml_file_name(file),
                        error->line, (int)text.size, text.data);
    } else if (xml_feed_met_fault(&pass->feed)) {
        return; /* The inspection of the text names the cause. */
    } else if (is_cut_short(pass, error)) {
        xml_feed_report(
            &pass->feed, XML_RULE_CUT_SHORT, "the file ends %s%s%s", pass->depth ? "inside <" : "",
            pass->depth ? xml_shown(parser->name) : "before its root element", pass->depth ? ">" : "");
    } else {
        xml_feed_report(&pass->feed, XML_RULE_SYNTAX, "%.*s", (int)text.size, text.data);
    }
}

/* The rule for an error after which the parser goes on; or XML_RULE_COUNT. */
static enum xml_rule rule_for(const struct xml_pass *pass, const xmlError *error)
{
    if (error->code == XML_WAR_UNDECLARED_ENTITY && !pass->entities.lacks_declarations) {
        return XML_RULE_UNDECLARED_ENTITY;
    }
    if (error->domain == XML_FROM_VALID && error->level == XML_ERR_ERROR && pass->feed.parser->inSubset) {
        return XML_RULE_DTD_DECLARATION;
    }
    if (error->domain == XML_FROM_NAMESPACE && error->level == XML_ERR_ERROR &&
        error->code != XML_NS_ERR_UNDEFINED_NAMESPACE && error->code != XML_WAR_NS_URI) {
        return XML_RULE_NAMESPACE;
    }
    return XML_RULE_COUNT;
}

static void on_error(void *self, const xmlError *error)
{
    struct xml_pass *pass = self;
    if (pass->entities.is_stopped) {
        return;
    }
    if (error->domain == XML_FROM_SCHEMASV) {
        xml_schema_error(&pass->schema, error);
    } else if (error->level == XML_ERR_FATAL && error->domain != XML_FROM_REGEXP) {
        on_fatal_error(pass, error);
    } else if (error->code == XML_ERR_INVALID_URI) {
        xml_entities_mend_declaration(error);
    } else if (!pass->is_rereading && !xml_feed_is_broken_off(&pass->feed)) {
        enum xml_rule rule = rule_for(pass, error);
        struct span text = xml_error_text(error);
        if (rule != XML_RULE_COUNT) {
            xml_feed_report(&pass->feed, rule, "%.*s", (int)text.size, text.data);
        }
    }
}

/* Called after the internal subset, whether or not the DOCTYPE names an external one. */
static void on_external_subset(void *parser, const xmlChar *name, const xmlChar *public_id,
                               const xmlChar *system_id)
{
    (void)name;
    struct xml_pass *pass = take_event(parser);
    xmlDtdPtr internal = pass ? pass->feed.parser->myDoc->intSubset : NULL;
    if (!internal) {
        return;
    }
    struct context *context = pass->feed.context;
    struct xml_entities *entities = &pass->entities;
    property_string(context, "xml.dtd_public_id", (const char *)public_id);
    property_string(context, "xml.dtd_system_id", (const char *)system_id);
    xmlDtdPtr external = NULL;
    if ((public_id || system_id) && !entities->lacks_declarations &&
        !xml_same(system_id, "about:legacy-compat")) {
        pass->dtd = xml_dtd_get(context, internal);
        external = xml_dtd_declarations(pass->dtd);
        entities->compiled_dtd = external;
        entities->lacks_declarations = !external;
        entities->limit = pass->dtd->limit;
        entities->is_stopped = entities->limit != NULL;
    }
    if (!entities->lacks_declarations && !pass->is_rereading) {
        xml_validity_begin(&pass->validity, internal, external);
    }
    if (pass->validity.is_on) {
        xml_check_declarations(&pass->feed, internal, external);
    }
}

/* A compiled DTD's defaults do not reach the parser, so it cannot tell alone whether a prefix is bound. */
static void check_prefix(struct xml_pass *pass, const char *prefix, const char *name, const char *namespace)
{
    bool is_unknowable = pass->entities.lacks_declarations || (pass->dtd && !pass->validity.is_on);
    if (!prefix || namespace || is_unknowable || xml_validity_binds(&pass->validity, prefix)) {
        return;
    }
    xml_feed_report(&pass->feed, pass->validity.is_on ? XML_RULE_WITHOUT_NAMESPACES : XML_RULE_NAMESPACE,
                    "the prefix of %s:%s is bound to no namespace", prefix, name);
}

static void check_prefixes(struct xml_pass *pass, const struct xml_element *element)
{
    check_prefix(pass, element->prefix, element->name, element->namespace);
    for (size_t index = 0; index < element->attribute_count; index++) {
        struct xml_attribute attribute = xml_attribute_at(element, index);
        check_prefix(pass, attribute.prefix, attribute.name, attribute.namespace);
    }
}

/* libxml2 compares each attribute, defaults too, with those before it, and seeks each prefix among all the
 * namespaces in scope. A tag of four bytes can so cost millions of steps. */
static const char *limit_at_start(struct xml_pass *pass, const xmlParserCtxt *parser,
                                  uint64_t attribute_count)
{
    pass->comparisons +=
        attribute_count * attribute_count / 2 + (attribute_count + 1) * (uint64_t)parser->nsNr;
    uint64_t allowed = COMPARISON_ALLOWANCE + COMPARISONS_FOR_A_BYTE * pass->entities.bytes_read;
    if (pass->comparisons + pass->validity.declarations_passed > allowed) {
        return "the elements have too many attributes, defaults or namespaces for the file's size";
    }
    return attribute_count > XML_ATTRIBUTE_LIMIT ? XML_ATTRIBUTE_EXCESS : xml_passed_limit(parser, 0);
}

static void on_start(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *namespace,
                     int binding_count, const xmlChar **bindings, int attribute_count, int defaulted_count,
                     const xmlChar **attributes)
{
    (void)defaulted_count;
    struct xml_entities *entities = &pass_of(parser)->entities;
    if (!entities->is_stopped) {
        entities->limit = limit_at_start(pass_of(parser), parser, (uint64_t)attribute_count);
        entities->is_stopped = entities->limit != NULL;
    }
    if (entities->limit) {
        xmlStopParser(parser); /* What it has been fed already may be much work. */
        return;
    }
    struct xml_pass *pass = take_event(parser);
    if (!pass || (parser == pass->feed.parser && xml_feed_is_broken_off(&pass->feed))) {
        return;
    }
    struct xml_element element = {(const char *)name,      (const char *)prefix,
                                  (const char *)namespace, pass->depth++,
                                  (size_t)binding_count,   bindings,
                                  (size_t)attribute_count, attributes};
    if (!pass->has_root) {
        property_string(pass->feed.context, "xml.root", element.name);
        property_string(pass->feed.context, "xml.root_namespace", element.namespace);
        pass->has_root = true;
    }
    if (!pass->is_rereading) {
        xml_validity_start(&pass->validity, &element);
        check_prefixes(pass, &element);
        xml_hints_note(pass->hints, &element);
    }
    xml_schema_start(&pass->schema, &element);
    if (pass->observer && pass->observer->start) {
        pass->observer->start(pass->observer->self, &element);
    }
}

static void on_end(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *namespace)
{
    struct xml_pass *pass = take_event(parser);
    if (!pass || pass->depth == 0) {
        return;
    }
    pass->depth--;
    xml_validity_end(&pass->validity);
    xml_schema_end(&pass->schema, name, prefix, namespace);
    if (pass->observer && pass->observer->end) {
        pass->observer->end(pass->observer->self);
    }
}

static void take_content(void *parser, enum xml_content kind, struct span text)
{
    struct xml_pass *pass = take_event(parser);
    if (!pass) {
        return;
    }
    xml_validity_content(&pass->validity, kind, text);
    xml_schema_text(&pass->schema, text);
    if (pass->observer && pass->observer->text) {
        pass->observer->text(pass->observer->self, text);
    }
}

static void on_text(void *parser, const xmlChar *text, int size)
{
    take_content(parser, XML_CONTENT_TEXT, span_of(text, (size_t)size));
}

static void on_section(void *parser, const xmlChar *text, int size)
{
    take_content(parser, XML_CONTENT_SECTION, span_of(text, (size_t)size));
}

static void on_comment(void *parser, const xmlChar *text)
{
    (void)text;
    take_content(parser, XML_CONTENT_REMARK, SPAN(""));
}

static void on_instruction(void *parser, const xmlChar *target, const xmlChar *text)
{
    on_comment(parser, text);
    struct xml_pass *pass = pass_of(parser);
    if (!pass->has_root && !pass->entities.is_stopped) {
        property_add_distinct(pass->feed.context, "xml.instructions", span_of_string((const char *)target));
    }
}

static void on_document(void *parser)
{
    ((xmlParserCtxtPtr)parser)->validate = 0;
    xmlSAX2StartDocument(parser);
}

/* From 2.15 on, libxml2 reports faults such as a repeated declaration only if it was set to validate when it
 * began. Its validation of the content needs a tree, so that is switched off again at the first event. */
static void ask_for_faults_of_declarations(xmlParserCtxtPtr parser)
{
    parser->validate = LIBXML_VERSION >= 21500;
    parser->sax->startDocument = on_document;
}

bool xml_pass_run(struct xml_pass *pass)
{
    struct context *context = pass->feed.context;
    struct xml_scope scope = {.self = pass, .error = on_error, .load = xml_entities_load};
    xml_scope_begin(&scope);
    pass->resolver = (struct xml_resolver){.context = context, .folders = xml_cache_folders(context)};
    pass->entities.resolver = &pass->resolver;
    pass->feed.entities = &pass->entities;
    pass->validity.feed = &pass->feed;
    pass->schema.feed = &pass->feed;
    pass->schema.hints = pass->hints;

    xmlParserCtxtPtr parser =
        xmlCreateIOParserCtxt(NULL, NULL, xml_feed_read, NULL, &pass->feed, XML_CHAR_ENCODING_NONE);
    if (parser) {
        xmlCtxtUseOptions(parser, XML_PARSE_OPTIONS | (pass->is_version_1_1 ? XML_PARSE_RECOVER : 0));
        xml_entities_prepare(parser);
        ask_for_faults_of_declarations(parser);
        parser->sax->externalSubset = on_external_subset;
        parser->sax->startElementNs = on_start;
        parser->sax->endElementNs = on_end;
        parser->sax->characters = on_text;
        parser->sax->ignorableWhitespace = on_text;
        parser->sax->cdataBlock = on_section;
        parser->sax->comment = on_comment;
        parser->sax->processingInstruction = on_instruction;
        parser->_private = pass;
        pass->feed.parser = parser;
        xmlParseDocument(parser);
    }
    xml_scope_end(&scope);
    if (!parser || pass->entities.limit) {
        limit_exceeded(context, NO_OFFSET, "%s", parser ? pass->entities.limit : "libxml2 ran out of memory");
    }
    return parser && !pass->entities.is_stopped;
}

void xml_pass_free(struct xml_pass *pass)
{
    xml_schema_free(&pass->schema);
    xml_validity_free(&pass->validity);
    if (pass->feed.parser) {
        xmlFreeDoc(pass->feed.parser->myDoc);
        xmlFreeParserCtxt(pass->feed.parser);
    }
    xml_entities_free(&pass->entities);
    xml_resolver_free(&pass->resolver);
    markup_text_close(&pass->feed.text);
}
