/* HTML and XHTML: which version a page claims, and so how it is read. */
#include "parsers/core/module.h"

#include "parsers/formats/html/characters.h"
#include "parsers/formats/html/xhtml.h"
#include "parsers/formats/xml/xml.h"

#define AS_XML HTML_DIALECT_COUNT
#define NO_GRAMMAR (HTML_DIALECT_COUNT + 1)

struct document_type {
    const char *public_id;
    const char *version;
    const char *profile;
    const char *puid;
    unsigned dialect; /* or AS_XML or NO_GRAMMAR */
};

static const struct document_type document_types[] = {
    {"-//W3C//DTD HTML 3.2 Final//EN", "3.2", NULL, "fmt/98", HTML_32},
    {"-//W3C//DTD HTML 3.2//EN", "3.2", NULL, "fmt/98", HTML_32},
    {"-//W3C//DTD HTML 3.2 Draft//EN", "3.2", NULL, "fmt/98", HTML_32},
    {"-//W3C//DTD HTML 4.0//EN", "4.0", "Strict", "fmt/99", HTML_40_STRICT},
    {"-//W3C//DTD HTML 4.0 Transitional//EN", "4.0", "Transitional", "fmt/99", HTML_40_TRANSITIONAL},
    {"-//W3C//DTD HTML 4.0 Frameset//EN", "4.0", "Frameset", "fmt/99", HTML_40_FRAMESET},
    {"-//W3C//DTD HTML 4.01//EN", "4.01", "Strict", "fmt/100", HTML_401_STRICT},
    {"-//W3C//DTD HTML 4.01 Transitional//EN", "4.01", "Transitional", "fmt/100", HTML_401_TRANSITIONAL},
    {"-//W3C//DTD HTML 4.01 Frameset//EN", "4.01", "Frameset", "fmt/100", HTML_401_FRAMESET},
    {"-//W3C//DTD XHTML 1.0 Strict//EN", "1.0", "Strict", "fmt/102", AS_XML},
    {"-//W3C//DTD XHTML 1.0 Transitional//EN", "1.0", "Transitional", "fmt/102", AS_XML},
    {"-//W3C//DTD XHTML 1.0 Frameset//EN", "1.0", "Frameset", "fmt/102", AS_XML},
    {"-//W3C//DTD XHTML 1.1//EN", "1.1", NULL, "fmt/103", AS_XML},
    {"-//IETF//DTD HTML 2.0//EN", "2.0", NULL, "fmt/97", NO_GRAMMAR},
    {"-//IETF//DTD HTML//EN", "2.0", NULL, "fmt/97", NO_GRAMMAR},
};

static const struct document_type other_xhtml = {"", "", NULL, "", AS_XML};
static const struct document_type html5 = {"", "5", NULL, "fmt/471", NO_GRAMMAR};
static const struct document_type other_html = {"", "", NULL, "fmt/96", NO_GRAMMAR};

static enum bid probe(const struct sample *sample)
{
    return markup_bid(sample, MARKUP_HTML);
}

static const struct document_type *document_type_of(const struct markup_prolog *prolog, const char *extension)
{
    bool is_html = strcasecmp(prolog->doctype, "html") == 0;
    for (size_t index = 0; index < COUNT_OF(document_types) && is_html; index++) {
        if (strcasecmp(prolog->public_id, document_types[index].public_id) == 0) {
            return &document_types[index];
        }
    }
    bool is_named_as_xml = list_has_word("xhtml xht " MARKUP_XML_EXTENSIONS, span_of_string(extension));
    bool is_named_as_html = list_has_word("html htm", span_of_string(extension));
    if (strcasestr(prolog->public_id, "//DTD XHTML") ||
        (!prolog->public_id[0] && (is_named_as_xml || (prolog->has_declaration && !is_named_as_html)))) {
        return &other_xhtml;
    }
    return is_html && !prolog->public_id[0] ? &html5 : &other_html;
}

static void explain_no_validation(struct context *context, const struct document_type *type,
                                  const struct markup_prolog *prolog)
{
    const struct rule *rule = &html_rules[HTML_RULE_NOT_VALIDATED];
    if (type == &html5) {
        finding(context, rule, NO_OFFSET, "the page is HTML5, whose content models are not checked");
    } else if (prolog->has_doctype) {
        finding(context, rule, NO_OFFSET, "no grammar is known for the DOCTYPE %s \"%s\"", prolog->doctype,
                prolog->public_id);
    } else {
        finding(context, rule, NO_OFFSET, "the page does not start with a DOCTYPE");
    }
}

static void check_html(struct context *context, struct reader file, const struct markup_prolog *prolog,
                       const struct document_type *type)
{
    bool validates = type->dialect != NO_GRAMMAR;
    struct html_parser parser = {
        .grammar = html_grammar_get(context, validates ? type->dialect : HTML_401_FRAMESET),
        .validates = validates,
        .is_html5 = type == &html5,
        .public_id = type->dialect == HTML_32 ? document_types[0].public_id : type->public_id,
    };
    const char *conversion = html_conversion(prolog, reader_peek(&file, PROBE_HEAD_SIZE));
    reader_skip(&file, prolog->mark_size);
    if (!markup_text_open(&parser.lexer.text, context, file, conversion)) {
        limit_exceeded(context, NO_OFFSET, "this system has no converter for %s", conversion);
        return;
    }
    parser.lexer.text.allows_form_feed = !validates;
    if (!validates) {
        explain_no_validation(context, type, prolog);
    }
    html_parse(&parser);
    html_check_characters(&parser, prolog);
    html_parser_free(&parser);
}

static void validate(struct context *context, struct reader *file)
{
    struct markup_prolog prolog;
    markup_read_prolog(reader_peek(file, PROBE_HEAD_SIZE), &prolog);
    const struct document_type *type = document_type_of(&prolog, context->extension);
    identity_version(context, "%s", type->version);
    identity_puid(context, type->puid);
    if (type->profile) {
        identity_profile(context, type->profile);
    }
    if (type->public_id[0] && strcmp(type->public_id, prolog.public_id) != 0) {
        finding(context, &html_rules[HTML_RULE_DOCTYPE_SPELLING], NO_OFFSET,
                "the public identifier should be \"%s\"", type->public_id);
    }
    if (type->dialect == AS_XML) {
        identity_format(context, "XHTML", "text/html");
        html_check_xhtml(context, *file, &prolog);
        if (xml_is_other_text(context, *file, false)) {
            context_decline(context);
        }
    } else {
        check_html(context, *file, &prolog, type);
    }
}

const struct module html_module = {
    .name = "html",
    .version = "2",
    .format = "HTML",
    .summary =
        "HTML 3.2, 4.0 and 4.01 against their content models and attribute lists; XHTML against its DTDs; "
        "other pages for cuts, zeroed sectors and their encoding.",
    .mime_types = "text/html",
    .extensions = MARKUP_HTML_EXTENSIONS,
    .signatures = "<!DOCTYPE html or <html, or markup under one of the extensions",
    .specifications =
        "HTML 3.2; HTML 4.0; HTML 4.01; ISO 8879; XHTML 1.0; XHTML 1.1; HTML Living Standard, 13.2",
    .profiles = "Strict; Transitional; Frameset",
    .rules = &html_rule_table,
    .probe = probe,
    .validate = validate,
};
