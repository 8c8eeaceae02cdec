/* The check of a whole document: its encoding, one reading or two, and what is said at the end. */
#include "parsers/formats/xml/pass.h"

#include <stdlib.h>

struct document {
    struct context *context;
    struct reader body; /* after the byte-order mark */
    const struct markup_prolog *prolog;
    const char *charset;
    struct xml_hints hints;
    bool is_closed; /* to external entities */
};

/* XML 1.0, 4.3.3 and appendix F. */
static const char *choose_charset(struct context *context, const struct markup_prolog *prolog)
{
    const char *declared = prolog->encoding[0] ? prolog->encoding : prolog->outer_encoding;
    if (!prolog->form && markup_charset_is_wide(declared)) {
        finding(context, &xml_rules[XML_RULE_WRONG_ENCODING], 0,
                "the declaration says %s, but has one byte a character", declared);
        return "UTF-8";
    }
    if (!prolog->form) {
        /* The parser refuses a name of any other form. */
        if (markup_charset_is_name(declared)) {
            return declared;
        }
        return prolog->is_ebcdic ? "IBM037" : "UTF-8";
    }
    bool agrees = markup_charset_is_utf8(prolog->form) ? markup_charset_is_utf8(declared)
                                                       : markup_charset_is_wide(declared);
    if (declared[0] && !agrees) {
        finding(context, &xml_rules[XML_RULE_ENCODING_MISMATCH], 0,
                "the declaration says %s, but the file is in %s", declared, prolog->form);
    }
    return prolog->form;
}

/* NULL if the encoding is unknown. */
static struct xml_pass *new_pass(struct document *document, const struct xml_observer *observer)
{
    struct xml_pass *pass = must_allocate(sizeof *pass);
    pass->feed.context = document->context;
    pass->entities.is_closed = document->is_closed;
    pass->observer = observer;
    pass->is_version_1_1 = xml_same(document->prolog->version, "1.1");
    pass->hints = &document->hints;
    if (markup_text_open(&pass->feed.text, document->context, document->body, document->charset)) {
        return pass;
    }
    free(pass);
    return NULL;
}

static void free_pass(struct xml_pass *pass)
{
    if (pass) {
        xml_pass_free(pass);
        free(pass);
    }
}

static bool check_characters(const struct document *document, struct markup_text *text)
{
    struct context *context = document->context;
    markup_text_drain(text);
    markup_text_describe(text, document->charset, document->prolog->mark_size > 0);
    if (text->nuls.count) {
        finding(context, &xml_rules[XML_RULE_NUL], markup_text_offset(text, text->nuls.position),
                "line %s: a NUL stands where text was expected (NULs in all: %s)", GROUPED(text->nuls.line),
                GROUPED(text->nuls.count));
    }
    if (text->bad.count) {
        bool is_assumed = !document->prolog->form && !document->prolog->encoding[0] && !text->converted;
        finding(context, &xml_rules[XML_RULE_BAD_CHARACTER], markup_text_offset(text, text->bad.position),
                "line %s: the bytes are not %s%s (such places in all: %s)", GROUPED(text->bad.line),
                document->charset, is_assumed ? ", and no declaration names another encoding" : "",
                GROUPED(text->bad.count));
    }
    if (document->prolog->outer_encoding[0] && text->plain.multibyte) {
        finding(context, &xml_rules[XML_RULE_ENCODING_MISMATCH], 0,
                "the file is in %s, but no XML declaration says so", document->charset);
    }
    return !text->nuls.count && !text->bad.count;
}

/* Returns whether the document has a DTD that was applied, or that could not be. */
static bool finish_dtd(struct xml_pass *pass)
{
    struct context *context = pass->feed.context;
    const struct xml_entities *entities = &pass->entities;
    if (pass->dtd && pass->dtd->problem) {
        finding(context, pass->dtd->problem, NO_OFFSET, "%s", pass->dtd->message);
    } else if (pass->resolver.is_over_limit) {
        finding(context, &xml_rules[XML_RULE_VALIDATION_INCOMPLETE], NO_OFFSET,
                "the external entities have more than %s or %s files", BYTES(XML_EXTERNAL_SIZE_LIMIT),
                GROUPED(XML_EXTERNAL_COUNT_LIMIT));
    } else if (entities->missing[0] && !entities->is_closed) {
        finding(context, &xml_rules[XML_RULE_GRAMMAR_UNAVAILABLE], NO_OFFSET,
                "the entity %s is not in the catalogs, --schemas or the tree", entities->missing);
    }
    xml_validity_finish(&pass->validity);
    if (pass->validity.is_on) {
        bool is_external = pass->dtd && pass->dtd->resolver.count;
        property_add_text(
            context, "xml.validated_against",
            span_of_string(is_external ? xml_file_name(pass->dtd->resolver.files[0]) : "internal DTD"));
    }
    return pass->validity.is_on || entities->lacks_declarations || entities->lacks_content;
}

static void finish_validity(struct document *document, struct xml_pass *pass)
{
    bool has_dtd = finish_dtd(pass);
    bool met_dtd = pass->validity.is_on;
    struct xml_pass *second = xml_schema_wants_rereading(&pass->schema) ? new_pass(document, NULL) : NULL;
    if (second) {
        second->is_rereading = true;
        xml_pass_run(second);
    }
    if (!xml_schema_finish(second ? &second->schema : &pass->schema, met_dtd) && !has_dtd) {
        finding(document->context, &xml_rules[XML_RULE_NO_GRAMMAR], NO_OFFSET,
                "the document names no DTD or schema");
    }
    free_pass(second);
}

void xml_check(struct context *context, struct reader file, const struct markup_prolog *prolog,
               const struct xml_observer *observer)
{
    struct document document = {context, file, prolog, choose_charset(context, prolog), {.count = 0}, false};
    reader_skip(&document.body, prolog->mark_size);
    property_string(context, "xml.declared_encoding", prolog->encoding);
    if (prolog->standalone[0]) {
        property_boolean(context, "xml.standalone", xml_same(prolog->standalone, "yes"));
    }
    struct xml_pass *pass = new_pass(&document, observer);
    if (!pass) {
        finding(context, &xml_rules[XML_RULE_UNKNOWN_ENCODING], 0,
                "the declaration names the encoding \"%s\"", document.charset);
        return;
    }
    bool is_well_formed = xml_pass_run(pass);
    if (pass->has_broken_parameter_entity) {
        free_pass(pass);
        document.is_closed = true;
        pass = new_pass(&document, observer);
        is_well_formed = pass && xml_pass_run(pass);
    }
    if (pass && check_characters(&document, &pass->feed.text) && is_well_formed) {
        finish_validity(&document, pass);
    }
    xml_hints_describe(&document.hints, context);
    free_pass(pass);
    xml_hints_free(&document.hints);
}
