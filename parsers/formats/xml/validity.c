#include "parsers/formats/xml/validity.h"

#include <libxml/valid.h>

/* The time to compile a content model grows with the cube of its names. The largest in use have some 300. */
#define MODEL_NAME_LIMIT 600
#define MODEL_TEXT_SIZE 200
#define SHOWN_VALUE 80

/* For "%s%s%s". */
#define QUALIFIED(prefix, name) xml_shown(prefix), (prefix) ? ":" : "", (const char *)(name)

struct xml_open_element {
    xmlElementPtr entries[XML_SUBSETS]; /* each subset's, which holds its attributes; or NULL */
    const xmlElement *declaration;      /* NULL if there is none, or once the content was faulted */
    xmlRegExecCtxtPtr progress;         /* through a model of element content */
};

static bool is_declared(const xmlElement *entry)
{
    return entry && entry->etype != XML_ELEMENT_TYPE_UNDEFINED;
}

void xml_validity_begin(struct xml_validity *validity, xmlDtdPtr internal, xmlDtdPtr external)
{
    validity->subsets[0] = internal;
    validity->subsets[1] = external;
    validity->is_standalone = internal->doc->standalone == 1;
    for (size_t index = 0; index < XML_SUBSETS && validity->subsets[index]; index++) {
        for (const xmlNode *node = validity->subsets[index]->children; node && !validity->is_on;
             node = node->next) {
            validity->is_on = node->type == XML_ELEMENT_DECL;
        }
    }
}

static const char *qualified_name(struct xml_validity *validity, const struct xml_element *element)
{
    if (!element->prefix) {
        return element->name;
    }
    validity->name.size = 0;
    buffer_printf(&validity->name, "%s:%s", element->prefix, element->name);
    return buffer_string(&validity->name);
}

static void drop_model(struct xml_open_element *open)
{
    xmlRegFreeExecCtxt(open->progress);
    open->progress = NULL;
    open->declaration = NULL;
}

/* One fault of an element's content is enough: what follows it is out of step. */
static void fault_content(struct xml_validity *validity, struct xml_open_element *open, const char *fault,
                          const char *name)
{
    const xmlElement *declaration = open->declaration;
    char model[MODEL_TEXT_SIZE] = "";
    xmlSnprintfElementContent(model, sizeof model, declaration->content, 1);
    xml_feed_report(validity->feed, XML_RULE_DTD_ELEMENT, "<%s%s%s> %s%s%s; its content is declared as %s",
                    QUALIFIED(declaration->prefix, declaration->name), fault, name, name[0] ? "> here" : "",
                    model[0] ? model : "EMPTY");
    drop_model(open);
}

static bool is_named(const xmlElementContent *particle, const struct xml_element *element)
{
    return particle && particle->type == XML_ELEMENT_CONTENT_ELEMENT &&
           xml_same(particle->name, element->name) && xml_same(particle->prefix, element->prefix);
}

/* 3.2.2. The choices form a chain to the right. */
static bool mixed_content_allows(const xmlElementContent *choice, const struct xml_element *element)
{
    while (choice && !is_named(choice, element) && !is_named(choice->c1, element)) {
        choice = choice->c2;
    }
    return choice != NULL;
}

static void check_child(struct xml_validity *validity, const struct xml_element *element, const char *name)
{
    struct xml_open_element *parent = &validity->open[validity->depth - 1];
    const xmlElement *declaration = parent->declaration;
    if (!declaration || declaration->etype == XML_ELEMENT_TYPE_ANY) {
        return;
    }
    if (parent->progress ? xmlRegExecPushString(parent->progress, BAD_CAST name, NULL) < 0
                         : !mixed_content_allows(declaration->content, element)) {
        fault_content(validity, parent, "cannot hold <", name);
    }
}

static size_t count_names(const xmlElementContent *particle)
{
    size_t count = 0;
    for (; particle && count <= MODEL_NAME_LIMIT; particle = particle->c2) {
        count += particle->c1 ? count_names(particle->c1) : 1;
    }
    return count;
}

static void begin_model(struct xml_validity *validity, struct xml_open_element *open,
                        xmlElementPtr declaration)
{
    open->declaration = declaration;
    if (declaration->etype != XML_ELEMENT_TYPE_ELEMENT) {
        return;
    }
    xmlValidCtxt builder = {0};
    bool is_too_large = !declaration->contModel && count_names(declaration->content) > MODEL_NAME_LIMIT;
    if (!is_too_large && xmlValidBuildContentModel(&builder, declaration)) {
        open->progress = xmlRegNewExecCtxt(declaration->contModel, NULL, NULL);
    }
    if (!open->progress) {
        open->declaration = NULL;
        finding(validity->feed->context, &xml_rules[XML_RULE_GRAMMAR_UNUSABLE], NO_OFFSET,
                "the content of <%s%s%s> was not checked, as its model %s",
                QUALIFIED(declaration->prefix, declaration->name),
                is_too_large ? "has more than 600 names" : "is not deterministic");
    }
}

/* 2.9: a standalone document reads the same without the external subset. */
static bool breaks_standalone(const struct xml_validity *validity, const xmlDtd *subset)
{
    return validity->is_standalone && subset == validity->subsets[1];
}

static void report_not_standalone(const struct xml_validity *validity, const char *what, const void *name)
{
    xml_feed_report(validity->feed, XML_RULE_NOT_STANDALONE,
                    "the declaration says standalone, but the external DTD %s %s", what, xml_shown(name));
}

static bool is_choice(const xmlEnumeration *choice, const char *value)
{
    while (choice && !xml_same(choice->name, value)) {
        choice = choice->next;
    }
    return choice != NULL;
}

static bool is_unparsed_entity(const struct xml_validity *validity, const char *name)
{
    const xmlEntity *entity = NULL;
    for (size_t index = 0; index < XML_SUBSETS && validity->subsets[index] && !entity; index++) {
        entity = xmlHashLookup(validity->subsets[index]->entities, BAD_CAST name);
    }
    return entity && entity->etype == XML_EXTERNAL_GENERAL_UNPARSED_ENTITY;
}

/* 3.3.1, for one token of a value. Returns what it should have been, or NULL. */
static const char *check_token(struct xml_validity *validity, const xmlAttribute *declaration,
                               struct span token)
{
    validity->value.size = 0;
    buffer_append(&validity->value, token);
    const char *text = buffer_string(&validity->value);
    xmlAttributeType type = declaration->atype;
    if (type == XML_ATTRIBUTE_ENUMERATION || type == XML_ATTRIBUTE_NOTATION) {
        return is_choice(declaration->tree, text) ? NULL : "one of the declared values";
    }
    if (type == XML_ATTRIBUTE_NMTOKEN || type == XML_ATTRIBUTE_NMTOKENS) {
        return xmlValidateNmtokenValue(BAD_CAST text) ? NULL : "a name token";
    }
    if (!xmlValidateNameValue(BAD_CAST text)) {
        return "a name";
    }
    struct context *context = validity->feed->context;
    if (type == XML_ATTRIBUTE_IDREF || type == XML_ATTRIBUTE_IDREFS) {
        markup_ids_refer(&validity->ids, context, token, xml_feed_line(validity->feed));
    } else if (type != XML_ATTRIBUTE_ID) {
        return is_unparsed_entity(validity, text) ? NULL : "the name of an unparsed entity";
    } else if (!markup_ids_declare(&validity->ids, context, token)) {
        xml_feed_report(validity->feed, XML_RULE_DUPLICATE_ID, "the ID \"%s\" is given a second time", text);
    }
    return NULL;
}

/* Compares two values as 3.3.3 normalises those that are not CDATA. */
static bool have_same_tokens(struct span left, struct span right)
{
    for (struct span token = SPAN(" "); token.size;) {
        token = markup_next_word(&left);
        if (!span_equals(token, markup_next_word(&right))) {
            return false;
        }
    }
    return true;
}

static const char *check_value(struct xml_validity *validity, const xmlAttribute *declaration,
                               struct span value)
{
    xmlAttributeType type = declaration->atype;
    if (declaration->def == XML_ATTRIBUTE_FIXED) {
        struct span fixed = span_of_string(xml_shown(declaration->defaultValue));
        bool is_same =
            type == XML_ATTRIBUTE_CDATA ? span_equals(value, fixed) : have_same_tokens(value, fixed);
        if (!is_same) {
            return "the fixed value";
        }
    }
    if (type == XML_ATTRIBUTE_CDATA) {
        return NULL;
    }
    if (type != XML_ATTRIBUTE_IDREFS && type != XML_ATTRIBUTE_ENTITIES && type != XML_ATTRIBUTE_NMTOKENS) {
        return check_token(validity, declaration, markup_trimmed(value));
    }
    const char *expected = check_token(validity, declaration, markup_next_word(&value));
    for (struct span token; !expected && (token = markup_next_word(&value)).size;) {
        expected = check_token(validity, declaration, token);
    }
    return expected;
}

/* The attributes, then the namespace declarations, which to a DTD are attributes too. */
static struct xml_attribute any_attribute_at(const struct xml_element *element, size_t index)
{
    if (index < element->attribute_count) {
        return xml_attribute_at(element, index);
    }
    const uint8_t **binding = &element->bindings[2 * (index - element->attribute_count)];
    return (struct xml_attribute){binding[0] ? (const char *)binding[0] : "xmlns",
                                  binding[0] ? "xmlns" : NULL, NULL, span_of_string(xml_shown(binding[1]))};
}

static const xmlAttribute *find_attribute(const struct xml_validity *validity, const char *element,
                                          const void *prefix, const void *name)
{
    const xmlAttribute *declaration =
        xmlGetDtdQAttrDesc(validity->subsets[0], BAD_CAST element, name, prefix);
    return declaration ? declaration
                       : xmlGetDtdQAttrDesc(validity->subsets[1], BAD_CAST element, name, prefix);
}

static void check_attribute(struct xml_validity *validity, const char *element,
                            const struct xml_attribute *attribute)
{
    const xmlAttribute *declaration = find_attribute(validity, element, attribute->prefix, attribute->name);
    if (!declaration) {
        bool is_foreign = attribute->prefix && !list_has_word("xml xlink", span_of_string(attribute->prefix));
        if (!validity->is_svg || !(is_foreign || xml_same(attribute->name, "xmlns"))) {
            xml_feed_report(validity->feed, XML_RULE_DTD_ATTRIBUTE,
                            "the DTD declares no attribute %s%s%s for <%s>",
                            QUALIFIED(attribute->prefix, attribute->name), element);
        }
        return;
    }
    if (breaks_standalone(validity, declaration->parent) && declaration->atype != XML_ATTRIBUTE_CDATA &&
        (markup_trimmed(attribute->value).size < attribute->value.size ||
         span_find(attribute->value, SPAN("  ")) < attribute->value.size)) {
        report_not_standalone(validity, "takes spaces out of the attribute", attribute->name);
    }
    const char *expected = check_value(validity, declaration, attribute->value);
    if (expected) {
        xml_feed_report(validity->feed, XML_RULE_DTD_ATTRIBUTE, "%s%s%s=\"%.*s\" in <%s> is not %s",
                        QUALIFIED(attribute->prefix, attribute->name),
                        (int)min_u64(attribute->value.size, SHOWN_VALUE), attribute->value.data, element,
                        expected);
    }
}

static bool has_attribute(const struct xml_element *element, const xmlAttribute *declaration)
{
    for (size_t index = 0; index < element->attribute_count + element->binding_count; index++) {
        struct xml_attribute attribute = any_attribute_at(element, index);
        if (xml_same(attribute.name, declaration->name) && xml_same(attribute.prefix, declaration->prefix)) {
            return true;
        }
    }
    return false;
}

static void check_attributes(struct xml_validity *validity, const struct xml_open_element *open,
                             const struct xml_element *element, const char *name)
{
    for (size_t index = 0; index < element->attribute_count + element->binding_count; index++) {
        struct xml_attribute attribute = any_attribute_at(element, index);
        check_attribute(validity, name, &attribute);
    }
    for (size_t index = 0; index < XML_SUBSETS; index++) {
        const xmlAttribute *each = open->entries[index] ? open->entries[index]->attributes : NULL;
        for (; each; each = each->nexth) {
            validity->declarations_passed++;
            bool is_required = each->def == XML_ATTRIBUTE_REQUIRED;
            bool is_needed = is_required || (each->defaultValue && breaks_standalone(validity, each->parent));
            if (!is_needed || has_attribute(element, each) ||
                find_attribute(validity, name, each->prefix, each->name) != each) {
                continue;
            }
            if (!is_required) {
                report_not_standalone(validity, "gives a default to the attribute", each->name);
            } else {
                xml_feed_report(validity->feed, XML_RULE_DTD_ATTRIBUTE,
                                "<%s> lacks the required attribute %s%s%s", name,
                                QUALIFIED(each->prefix, each->name));
            }
        }
    }
}

static void check_root(struct xml_validity *validity, const struct xml_element *element, const char *name)
{
    validity->is_svg = xml_same(element->name, "svg");
    if (!xml_same(validity->subsets[0]->name, name)) {
        xml_feed_report(validity->feed, XML_RULE_DTD_ELEMENT, "the root is <%s>, but the DOCTYPE names <%s>",
                        name, xml_shown(validity->subsets[0]->name));
    }
}

void xml_validity_start(struct xml_validity *validity, const struct xml_element *element)
{
    if (!validity->is_on) {
        return;
    }
    struct xml_open_element open = {0};
    for (size_t index = 0; index < XML_SUBSETS; index++) {
        open.entries[index] =
            xmlGetDtdQElementDesc(validity->subsets[index], BAD_CAST element->name, BAD_CAST element->prefix);
    }
    xmlElementPtr declaration = open.entries[is_declared(open.entries[0]) ? 0 : 1];
    /* SVG 1.1, G.2: an image is validated without what it holds of other namespaces. */
    if (validity->foreign_depth ||
        (validity->is_svg && element->namespace && !xml_same(element->namespace, SVG_NAMESPACE))) {
        validity->foreign_depth++;
        return;
    }
    const char *name = qualified_name(validity, element);
    if (validity->depth == 0) {
        check_root(validity, element, name);
    }
    if (!is_declared(declaration)) {
        xml_feed_report(validity->feed, XML_RULE_DTD_ELEMENT, "the DTD declares no element <%s>", name);
    }
    if (validity->depth > 0) {
        check_child(validity, element, name);
    }
    struct xml_open_element *stack = arena_reserve(validity->feed->context, validity->open,
                                                   &validity->capacity, validity->depth + 1, sizeof open);
    validity->is_on = stack != NULL;
    if (!stack) {
        return;
    }
    if (is_declared(declaration)) {
        check_attributes(validity, &open, element, name);
        begin_model(validity, &open, declaration);
    }
    validity->open = stack;
    stack[validity->depth++] = open;
}

void xml_validity_content(struct xml_validity *validity, enum xml_content kind, struct span text)
{
    if (!validity->is_on || validity->foreign_depth || validity->depth == 0) {
        return;
    }
    struct xml_open_element *open = &validity->open[validity->depth - 1];
    if (!open->declaration) {
        return;
    }
    if (open->declaration->etype == XML_ELEMENT_TYPE_EMPTY) {
        fault_content(validity, open, "is not empty", "");
    } else if (open->progress && (kind == XML_CONTENT_SECTION || markup_trimmed(text).size)) {
        fault_content(validity, open, "cannot hold text", "");
    } else if (open->progress && text.size && breaks_standalone(validity, open->declaration->parent)) {
        report_not_standalone(validity, "makes white space ignorable in the element",
                              open->declaration->name);
    }
}

void xml_validity_end(struct xml_validity *validity)
{
    if (!validity->is_on) {
        return;
    }
    if (validity->foreign_depth) {
        validity->foreign_depth--;
        return;
    }
    struct xml_open_element *open = &validity->open[--validity->depth];
    if (open->declaration && open->progress && xmlRegExecPushString(open->progress, NULL, NULL) != 1) {
        fault_content(validity, open, "ends too early", "");
    }
    drop_model(open);
}

void xml_report_dangling(struct context *context, const struct markup_ids *ids)
{
    struct markup_dangling dangling = markup_ids_dangling(ids);
    if (dangling.count) {
        finding(context, &xml_rules[XML_RULE_DANGLING_REFERENCE], NO_OFFSET,
                "line %s: no element has the ID \"%s\" (such IDs in all: %s)", GROUPED(dangling.line),
                dangling.name, GROUPED(dangling.count));
    }
    if (ids->is_full) {
        finding(context, &xml_rules[XML_RULE_VALIDATION_INCOMPLETE], NO_OFFSET,
                "IDs past the first %s were not checked", GROUPED(MARKUP_ID_LIMIT));
    }
}

void xml_validity_finish(struct xml_validity *validity)
{
    if (validity->is_on) {
        xml_report_dangling(validity->feed->context, &validity->ids);
    }
}

void xml_validity_free(struct xml_validity *validity)
{
    while (validity->depth) {
        drop_model(&validity->open[--validity->depth]);
    }
    arena_free(validity->feed->context, validity->open);
    markup_ids_free(&validity->ids, validity->feed->context);
    buffer_free(&validity->name);
    buffer_free(&validity->value);
}

bool xml_validity_binds(const struct xml_validity *validity, const char *prefix)
{
    for (size_t depth = validity->depth; depth > 0; depth--) {
        const xmlElement *entry = validity->open[depth - 1].entries[1];
        for (const xmlAttribute *each = entry ? entry->attributes : NULL; each; each = each->nexth) {
            if (each->defaultValue && xml_same(each->name, prefix) && xml_same(each->prefix, "xmlns")) {
                return true;
            }
        }
    }
    return false;
}
