/* XML documents, SVG images among them. */
#include "parsers/core/module.h"

#include "parsers/formats/xml/validity.h"

static const struct {
    const char *version;
    const char *puid;
} svg_versions[] = {{"1.0", "fmt/91"}, {"1.1", "fmt/92"}};

static enum bid probe(const struct sample *sample)
{
    return markup_bid(sample, MARKUP_XML);
}

static void identify_svg(void *self, const struct xml_element *element)
{
    struct context *context = self;
    if (element->depth > 0 || !xml_same(element->name, "svg") ||
        (element->namespace && !xml_same(element->namespace, SVG_NAMESPACE))) {
        return;
    }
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

static void validate(struct context *context, struct reader *file)
{
    struct markup_prolog prolog;
    markup_read_prolog(reader_peek(file, PROBE_HEAD_SIZE), &prolog);
    identity_version(context, "%s", prolog.version[0] ? prolog.version : "1.0");
    identity_puid(context, xml_same(prolog.version, "1.1") ? "fmt/1776" : "fmt/101");
    xml_check(context, *file, &prolog, &(struct xml_observer){.self = context, .start = identify_svg});
}

const struct module xml_module = {
    .name = "xml",
    .version = "1",
    .format = "XML",
    .summary =
        "Well-formedness, encoding and namespaces; validity against a DTD or XML Schema from the catalogs, "
        "--schemas or the scanned tree.",
    .mime_types = "text/xml image/svg+xml",
    .extensions = MARKUP_XML_EXTENSIONS,
    .signatures = "an XML declaration, or markup under one of the extensions",
    .specifications = "XML 1.0, fifth edition; Namespaces in XML 1.0; XML Schema 1.0",
    .rules = &xml_rule_table,
    .probe = probe,
    .validate = validate,
};
