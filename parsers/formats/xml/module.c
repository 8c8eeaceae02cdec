/* XML documents, SVG images and XMP packets among them. */
#include "parsers/core/module.h"

#include "parsers/formats/xml/validity.h"
#include "parsers/shared/markup/template.h"

#define XMP_NAMESPACE "adobe:ns:meta/"

static const struct {
    const char *version;
    const char *puid;
} svg_versions[] = {{"1.0", "fmt/91"}, {"1.1", "fmt/92"}};

static enum bid probe(const struct sample *sample)
{
    return markup_bid(sample, MARKUP_XML);
}

static void identify_svg(struct context *context, const struct xml_element *element)
{
    struct span version = SPAN("");
    for (size_t index = 0; index < element->attribute_count; index++) {
        struct xml_attribute attribute = xml_attribute_at(element, index);
        version = !attribute.prefix && xml_same(attribute.name, "version") ? span_first(attribute.value, 8)
                                                                           : version;
    }
    identity_format(context, "SVG", "image/svg+xml");
    identity_version(context, "%.*s", (int)version.size, version.data);
    for (size_t index = 0; index < COUNT_OF(svg_versions); index++) {
        if (span_equals(version, span_of_string(svg_versions[index].version))) {
            identity_puid(context, svg_versions[index].puid);
        }
    }
}

static void identify_root(void *self, const struct xml_element *element)
{
    struct context *context = self;
    if (element->depth > 0) {
        return;
    }
    if (xml_same(element->name, "svg") &&
        (!element->namespace || xml_same(element->namespace, SVG_NAMESPACE))) {
        identify_svg(context, element);
    } else if (element->namespace && xml_same(element->namespace, XMP_NAMESPACE)) {
        identity_format(context, "XMP", "text/xml");
    }
}

bool xml_is_other_text(const struct context *context, struct reader file, bool is_guess)
{
    for (size_t index = 0; index < context->findings.count; index++) {
        const struct finding *fault = &context->findings.items[index];
        if (fault->rule == &xml_rules[XML_RULE_SYNTAX]) {
            return is_guess ||
                   (fault->offset != NO_OFFSET && template_covers(file, fault->offset - file.start)) ||
                   template_has_statement(reader_peek(&file, PROBE_HEAD_SIZE));
        }
        if (fault->rule->effect == EFFECT_MALFORMED && is_guess) {
            return fault->rule != &xml_rules[XML_RULE_CUT_SHORT] && fault->rule != &xml_rules[XML_RULE_NUL];
        }
    }
    return false;
}

static void validate(struct context *context, struct reader *file)
{
    struct markup_prolog prolog;
    markup_read_prolog(reader_peek(file, PROBE_HEAD_SIZE), &prolog);
    identity_version(context, "%s", prolog.version[0] ? prolog.version : "1.0");
    identity_puid(context, xml_same(prolog.version, "1.1") ? "fmt/1776" : "fmt/101");
    xml_check(context, *file, &prolog, &(struct xml_observer){.self = context, .start = identify_root});
    bool is_guess =
        !prolog.has_declaration && !list_has_word(MARKUP_XML_EXTENSIONS, span_of_string(context->extension));
    if (xml_is_other_text(context, *file, is_guess) && context_decline(context)) {
        return;
    }
    if (xml_same(context->identity.format, "XMP")) {
        identity_version(context, "%s", "");
        identity_puid(context, reader_accept(file, SPAN("<?xpacket")) ? "fmt/570" : "fmt/986");
    }
}

const struct module xml_module = {
    .name = "xml",
    .version = "2",
    .format = "XML",
    .summary =
        "Well-formedness, encoding and namespaces; validity against a DTD or XML Schema from the catalogs, "
        "--schemas or the scanned tree.",
    .mime_types = "text/xml image/svg+xml",
    .extensions = MARKUP_XML_EXTENSIONS,
    .signatures = "an XML declaration, a root element with a namespace, or text under one of the extensions",
    .specifications = "XML 1.0, fifth edition; Namespaces in XML 1.0; XML Schema 1.0",
    .rules = &xml_rule_table,
    .probe = probe,
    .validate = validate,
};
