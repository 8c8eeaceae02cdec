/* Whether a part is well-formed XML. It streams through libxml2, which builds nothing, reads no DTD and
 * expands no entity. */
#include "parsers/shared/libxml2/scope.h"
#include "parsers/shared/package/package.h"

#include <libxml/entities.h>

struct syntax_check {
    struct flow *flow;
    xmlParserCtxtPtr parser;
    uint64_t held;
    bool has_doctype;
    const char *limit;
    char fault[MESSAGE_LIMIT / 2]; /* the first, or "" */
};

static int read_part(void *self, char *destination, int capacity)
{
    struct syntax_check *check = self;
    if (!check->limit && check->parser) {
        check->limit = xml_passed_limit(check->parser, check->held);
    }
    if (check->limit || check->fault[0]) {
        return 0;
    }
    /* Full reads keep the result from depending on how the bytes arrive. */
    struct span bytes = flow_take(check->flow, (size_t)capacity);
    if (bytes.size) {
        memcpy(destination, bytes.data, bytes.size);
    }
    check->held += bytes.size;
    return (int)bytes.size;
}

static struct syntax_check *check_of(void *parser)
{
    return ((xmlParserCtxtPtr)parser)->_private;
}

static void on_text(void *parser, const xmlChar *text, int size)
{
    (void)text;
    (void)size;
    check_of(parser)->held = 0;
}

static void on_end(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *namespace)
{
    (void)name;
    (void)prefix;
    (void)namespace;
    check_of(parser)->held = 0;
}

static void on_doctype(void *parser, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
    (void)name;
    (void)public_id;
    (void)system_id;
    check_of(parser)->has_doctype = true;
}

/* A DTD may declare any entity, so each stands for one harmless character. */
static xmlEntityPtr find_entity(void *parser, const xmlChar *name)
{
    (void)name;
    return check_of(parser)->has_doctype ? xmlGetPredefinedEntity((const xmlChar *)"apos") : NULL;
}

static void on_error(void *self, const xmlError *error)
{
    struct syntax_check *check = self;
    bool is_unread_entity = error->code == XML_ERR_UNDECLARED_ENTITY && check->has_doctype;
    if (error->level != XML_ERR_FATAL || is_unread_entity || check->limit || check->fault[0]) {
        return;
    }
    if (error->code == XML_ERR_NO_MEMORY || xml_error_is_limit(error)) {
        check->limit = "a limit of libxml2 was met";
        return;
    }
    struct span text = xml_error_text(error);
    snprintf(check->fault, sizeof check->fault, "line %s: %.*s", GROUPED((unsigned)error->line),
             QUOTED(text));
}

static void parse(struct syntax_check *check)
{
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .internalSubset = on_doctype,
                             .getEntity = find_entity,
                             .endElementNs = on_end,
                             .characters = on_text,
                             .ignorableWhitespace = on_text};
    struct xml_scope scope = {.self = check, .error = on_error};
    xml_scope_begin(&scope);
    check->parser = xmlCreateIOParserCtxt(&handler, NULL, read_part, NULL, check, XML_CHAR_ENCODING_NONE);
    if (check->parser) {
        xmlCtxtUseOptions(check->parser, XML_PARSE_NONET | XML_PARSE_HUGE);
        check->parser->_private = check;
        xmlParseDocument(check->parser);
        xmlFreeDoc(check->parser->myDoc);
        xmlFreeParserCtxt(check->parser);
    } else {
        check->limit = "libxml2 ran out of memory";
    }
    xml_scope_end(&scope);
}

bool package_check_xml(struct package *package, struct package_part *part)
{
    const struct zip_entry *entry = part->entry;
    struct zip_content content;
    struct syntax_check check = {.flow = zip_content_open(&content, &package->zip, part->entry)};
    parse(&check);
    flow_drain(check.flow);
    bool is_whole = !check.flow->flaw.rule;
    zip_content_close(&content);
    part->is_settled = true;
    if (is_whole && check.limit) {
        limit_exceeded(package->context, entry->offset, "%.*s: %s", QUOTED(entry->name), check.limit);
    } else if (is_whole && check.fault[0]) {
        finding(package->context,
                &package_rules[part->is_needed ? PACKAGE_XML_SYNTAX : PACKAGE_MINOR_XML_SYNTAX],
                entry->offset, "%.*s, %s", QUOTED(entry->name), check.fault);
    }
    return is_whole && !check.limit && !check.fault[0];
}
