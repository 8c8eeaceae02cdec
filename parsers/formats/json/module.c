/* JSON and JSON Lines. Under one of their names any text is held to the grammar; under another name, only
 * text that follows the grammar to its last byte is JSON. */
#include "parsers/core/module.h"

#include "parsers/formats/json/rules.h"
#include "parsers/formats/json/syntax.h"
#include "parsers/shared/markup/template.h"

#define LINES_EXTENSIONS "jsonl ndjson"
#define JSON_EXTENSIONS "json jsonc geojson topojson jsonld ipynb webmanifest " LINES_EXTENSIONS

/* Under another name, text that ends early must have come this far to count as JSON. */
#define VALUES_OF_A_CUT_TEXT 2

static bool is_named_as_json(const char *extension)
{
    return list_has_word(JSON_EXTENSIONS, span_of_string(extension));
}

static struct span after_any_of(struct span text, const char *bytes)
{
    while (text.size && text.data[0] && strchr(bytes, text.data[0])) {
        text = span_from(text, 1);
    }
    return text;
}

/* An object, or an array of objects, strings or numbers; not the "[12:00:01]" of a log or an INI section. */
static bool starts_as_json(struct span head)
{
    head = after_any_of(head, " \t\r\n");
    if (span_starts_with(head, SPAN("["))) {
        head = after_any_of(head, "[ \t\r\n");
        if (span_starts_with(head, SPAN("\"")) ||
            span_starts_with(after_any_of(head, "-.0123456789"), SPAN(","))) {
            return true;
        }
    }
    return span_starts_with(head, SPAN("{")) &&
           span_starts_with(after_any_of(span_from(head, 1), " \t\r\n"), SPAN("\""));
}

/* The encoding, where a mark or the zeros beside the first character show it; else NULL. */
static const char *form_of(struct span head, size_t *mark_size)
{
    const char *form = markup_form(head, mark_size);
    if (form || head.size < 4 || !head.data[0] != !head.data[2] || !head.data[1] != !head.data[3] ||
        !head.data[0] == !head.data[1]) {
        return form;
    }
    return head.data[0] ? "UTF-16LE" : "UTF-16BE";
}

static enum bid probe(const struct sample *sample)
{
    struct span head = sample->head;
    size_t mark_size = span_starts_with(head, UTF8_MARK) ? UTF8_MARK.size : 0;
    bool is_named = is_named_as_json(sample->extension);
    if (starts_as_json(span_from(head, mark_size)) && !template_has_extension(sample->extension)) {
        return is_named ? BID_LIKELY : BID_SYNTAX;
    }
    if (!is_named) {
        return BID_NONE;
    }
    /* The start of a value is enough, so that NULs further on count as damage. */
    bool is_text = head.data[0] == '{' || head.data[0] == '[' || ascii_is_digit(head.data[0]) ||
                   markup_may_be_text(head);
    return is_text || form_of(head, &mark_size) ? BID_SYNTAX : BID_NONE;
}

static bool is_json_by_content(const struct json_syntax *syntax)
{
    if (syntax->expected) {
        return syntax->found == JSON_END && syntax->values >= VALUES_OF_A_CUT_TEXT;
    }
    return !syntax->is_too_deep;
}

static void report_fault(struct context *context, struct reader file, const struct markup_text *text,
                         const struct json_syntax *syntax)
{
    uint64_t offset = markup_text_offset(text, syntax->position);
    if (syntax->found == JSON_END) {
        finding(context, &json_rules[JSON_CUT_SHORT], file.end,
                "line %s: the file ends where %s was expected", GROUPED(syntax->line), syntax->expected);
    } else if (offset != NO_OFFSET && template_covers(file, offset - file.start)) {
        finding(context, &json_rules[JSON_TEMPLATE], offset, "line %s holds a placeholder",
                GROUPED(syntax->line));
    } else if (syntax->found != 0) {
        finding(context, &json_rules[JSON_SYNTAX], offset, "line %s: \"%c\" stands where %s was expected",
                GROUPED(syntax->line), syntax->found, syntax->expected);
    }
}

static void check_characters(struct context *context, struct markup_text *text, const char *form,
                             size_t mark_size)
{
    markup_text_drain(text);
    const char *unmarked = text->plain.multibyte || text->bad.count ? "UTF-8" : "US-ASCII";
    markup_text_describe(text, form ? form : unmarked, mark_size > 0);
    if (form) {
        finding(context, &json_rules[JSON_ENCODING], 0, "the text is in %s, with %s byte-order mark", form,
                mark_size ? "a" : "no");
    }
    if (text->nuls.count) {
        finding(context, &json_rules[JSON_NUL], markup_text_offset(text, text->nuls.position),
                "line %s: a NUL stands in the text (NULs in all: %s)", GROUPED(text->nuls.line),
                GROUPED(text->nuls.count));
    }
    if (text->bad.count) {
        finding(context, &json_rules[JSON_BAD_CHARACTER], markup_text_offset(text, text->bad.position),
                "line %s: the bytes are not %s (such places in all: %s)", GROUPED(text->bad.line),
                form ? form : unmarked, GROUPED(text->bad.count));
    }
}

static void describe(struct context *context, const struct json_syntax *syntax)
{
    bool has_several = syntax->records > 1;
    bool is_lines = has_several || list_has_word(LINES_EXTENSIONS, span_of_string(context->extension));
    if (is_lines && !syntax->has_long_record) {
        identity_format(context, "JSON Lines", "application/x-ndjson");
        identity_puid(context, "fmt/2054");
    } else {
        identity_puid(context, "fmt/817");
    }
    if (syntax->expected) {
        return;
    }
    if (syntax->addition) {
        finding(context, &json_rules[JSON_DIALECT], NO_OFFSET, "line %s holds %s",
                GROUPED(syntax->addition_line), syntax->addition);
    } else if (has_several && syntax->has_long_record) {
        finding(context, &json_rules[JSON_DIALECT], NO_OFFSET, "%s values follow each other",
                GROUPED(syntax->records));
    }
    property_string(context, "json.root", syntax->root);
    property_unsigned(context, "json.records", syntax->records);
    property_unsigned(context, "json.depth", syntax->depth);
}

static void validate(struct context *context, struct reader *file)
{
    size_t mark_size = 0;
    const char *form = form_of(reader_peek(file, 4), &mark_size);
    reader_skip(file, mark_size);
    struct markup_text text;
    if (!markup_text_open(&text, context, *file, form)) {
        limit_exceeded(context, NO_OFFSET, "this system has no converter for %s", form);
        return;
    }
    struct json_syntax syntax;
    json_read(&text, &syntax);
    if (is_named_as_json(context->extension) || is_json_by_content(&syntax) || !context_decline(context)) {
        if (syntax.is_too_deep) {
            limit_exceeded(context, NO_OFFSET, "values are nested more than %s deep",
                           GROUPED(JSON_DEPTH_LIMIT));
        } else if (syntax.expected) {
            report_fault(context, *file, &text, &syntax);
        }
        describe(context, &syntax);
        check_characters(context, &text, form, mark_size);
    }
    markup_text_close(&text);
}

const struct module json_module = {
    .name = "json",
    .version = "1",
    .format = "JSON",
    .summary = "The grammar and the encoding of JSON and JSON Lines.",
    .mime_types = "application/json application/x-ndjson",
    .extensions = JSON_EXTENSIONS " txt log",
    .signatures = "an object or an array, or any text under one of JSON's own extensions",
    .specifications = "RFC 8259; JSON Lines",
    .rules = &json_rule_table,
    .probe = probe,
    .validate = validate,
};
