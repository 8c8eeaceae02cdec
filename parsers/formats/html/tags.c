/* Start tags with their attributes, and end tags (ISO 8879, 7.4, 7.5 and 7.9). */
#include "parsers/formats/html/parser.h"

#include "io/base/unicode.h"
#include "parsers/formats/html/references.h"

#define SHOWN_VALUE 80

struct tag {
    struct html_name name;
    unsigned number;
    const struct html_element *element;
    bool is_checked; /* its attributes are */
    html_set given;
};

static const char *const type_names[] = {
    [HTML_NUMBER] = "a number",    [HTML_NAME] = "a name",
    [HTML_TOKEN] = "a name token", [HTML_ID] = "a name",
    [HTML_IDREF] = "a name",       [HTML_IDREFS] = "a list of names",
    [HTML_CHOICE] = "one of: ",    [HTML_VERSION] = "the public identifier",
};

static bool is_token_of(enum html_value_type type, struct span token)
{
    for (size_t index = 0; index < token.size; index++) {
        uint8_t byte = token.data[index];
        bool is_allowed = type == HTML_NUMBER ? ascii_is_digit(byte) : html_is_name_byte(byte);
        if (!is_allowed) {
            return false;
        }
    }
    return token.size && (type == HTML_NUMBER || type == HTML_TOKEN || markup_is_letter(token.data[0]));
}

/* Names are folded to one case, those of IDs too. */
static bool check_token(struct html_parser *parser, enum html_value_type type, struct span token)
{
    if (!is_token_of(type, token)) {
        return false;
    }
    struct context *context = parser->lexer.text.context;
    if (type == HTML_IDREF || type == HTML_IDREFS) {
        markup_ids_refer(&parser->ids, context, token, html_line(&parser->lexer));
    } else if (type == HTML_ID && !markup_ids_declare(&parser->ids, context, token)) {
        html_report(&parser->lexer, HTML_RULE_DUPLICATE_ID, "the id \"%.*s\" is given a second time",
                    (int)token.size, token.data);
    }
    return true;
}

static bool is_of_type(struct html_parser *parser, const struct html_attribute_row *row, struct span value)
{
    if (row->type == HTML_VERSION) {
        return span_equals_any_case(value, span_of_string(parser->public_id));
    }
    if (row->type == HTML_CHOICE) {
        return value.size && list_has_word(row->choices, value);
    }
    if (row->type != HTML_IDREFS) {
        return check_token(parser, row->type, value);
    }
    bool is_sound = value.size > 0;
    for (struct span token; is_sound && (token = markup_next_word(&value)).size;) {
        is_sound = check_token(parser, row->type, token);
    }
    return is_sound;
}

static void check_value(struct html_parser *parser, const struct tag *tag, const char *name,
                        const struct html_attribute_row *row)
{
    struct buffer *value = &parser->value;
    if (value->size == HTML_CAPTURE_LIMIT) {
        /* The last token may be cut. */
        while (value->size > 1 && row->type == HTML_IDREFS &&
               !markup_is_space(value->data[value->size - 1])) {
            value->size--;
        }
    } else if (span_find(buffer_span(value), SPAN("&")) < value->size) {
        struct buffer expanded = {0};
        html_expand_references(buffer_span(value), &expanded);
        buffer_free(value);
        *value = expanded;
    }
    for (size_t index = 0; index < value->size; index++) {
        value->data[index] = ascii_lower(value->data[index]);
    }
    struct span text = markup_trimmed(buffer_span(value));
    if (!is_of_type(parser, row, text)) {
        html_report(&parser->lexer, HTML_RULE_ATTRIBUTE_VALUE, "%s=\"%.*s\" in <%s> is not %s%s", name,
                    (int)min_u64(text.size, SHOWN_VALUE), text.data, tag->name.text, type_names[row->type],
                    row->choices);
    }
}

static void note_given(struct html_parser *parser, struct tag *tag, unsigned attribute)
{
    if (tag->given & HTML_BIT(attribute)) {
        html_report(&parser->lexer, HTML_RULE_REPEATED_ATTRIBUTE, "<%s> gives %s twice", tag->name.text,
                    parser->grammar->attribute_names.keys[attribute]);
    }
    tag->given |= HTML_BIT(attribute);
}

/* 7.9.1.2: a value stands alone if it is among the choices of one attribute. */
static void check_lone_value(struct html_parser *parser, struct tag *tag, const struct html_name *value)
{
    for (unsigned attribute = 1; attribute <= parser->grammar->attribute_names.count; attribute++) {
        unsigned row = tag->element->attributes[attribute];
        if (row && html_attribute_rows[row - 1].type == HTML_CHOICE &&
            list_has_word(html_attribute_rows[row - 1].choices, span_of_string(value->text))) {
            note_given(parser, tag, attribute);
            return;
        }
    }
    html_report(&parser->lexer, HTML_RULE_UNKNOWN_ATTRIBUTE, "no attribute of <%s> can be given as %s alone",
                tag->name.text, value->text);
}

static void skip_literal(struct html_parser *parser, uint8_t quote)
{
    while (html_seek(&parser->lexer, quote, parser->validates ? '&' : quote) == '&') {
        html_read_reference(parser);
    }
}

static void skip_unquoted(struct html_parser *parser, const char *name)
{
    struct html_lexer *lexer = &parser->lexer;
    bool needs_quotes = html_peek(lexer, 0) == '>';
    for (int byte; (byte = html_peek(lexer, 0)) != HTML_END && byte != '>' && !markup_is_space(byte);
         html_advance(lexer, 1)) {
        if (parser->validates && !needs_quotes &&
            (byte == '<' || (byte == '/' && html_peek(lexer, 1) == '>'))) {
            break;
        }
        needs_quotes |= !html_is_name_byte(byte);
    }
    if (needs_quotes && parser->validates) {
        html_report(lexer, HTML_RULE_UNQUOTED_VALUE, "the value of %s needs quotes", name);
    }
}

/* Returns false if the file ends in it. */
static bool read_value(struct html_parser *parser, const char *name, bool keeps)
{
    struct html_lexer *lexer = &parser->lexer;
    int first = html_skip_spaces(lexer);
    bool is_quoted = first == '"' || first == '\'';
    html_advance(lexer, is_quoted);
    if (keeps) {
        html_begin_capture(lexer, &parser->value);
    }
    if (is_quoted) {
        skip_literal(parser, (uint8_t)first);
    } else {
        skip_unquoted(parser, name);
    }
    if (keeps) {
        html_end_capture(lexer);
    }
    bool is_whole = html_peek(lexer, 0) != HTML_END;
    html_advance(lexer, is_quoted && is_whole);
    return is_whole;
}

static void read_attribute(struct html_parser *parser, struct tag *tag)
{
    struct html_lexer *lexer = &parser->lexer;
    struct html_name name;
    html_read_name(lexer, &name, true);
    int next = html_skip_spaces(lexer);
    if (next != '=') {
        if (tag->is_checked && next != HTML_END) {
            check_lone_value(parser, tag, &name);
        }
        return;
    }
    html_advance(lexer, 1);
    const struct html_attribute_row *row = NULL;
    if (tag->is_checked) {
        unsigned attribute = html_number_of(&parser->grammar->attribute_names, name.text);
        if (tag->element->attributes[attribute]) {
            row = &html_attribute_rows[tag->element->attributes[attribute] - 1];
            note_given(parser, tag, attribute);
        } else {
            html_report(lexer, HTML_RULE_UNKNOWN_ATTRIBUTE, "<%s> has no attribute %s", tag->name.text,
                        name.text);
        }
    }
    bool is_typed = row && row->type != HTML_TEXT;
    bool is_described = tag->element->role >= HTML_ROLE_HTML;
    if (!read_value(parser, name.text, is_typed || is_described)) {
        return;
    }
    if (is_described) {
        html_page_attribute(&parser->page, tag->element->role, name.text, buffer_span(&parser->value));
    }
    if (is_typed) {
        check_value(parser, tag, name.text, row);
    }
}

/* Returns what ends the tag, and stays before it. SGML also ends one at '/' and '<'. */
static int read_attributes(struct html_parser *parser, struct tag *tag)
{
    struct html_lexer *lexer = &parser->lexer;
    for (bool is_faulted = false;;) {
        int byte = html_skip_spaces(lexer);
        if (byte == '>' || byte == HTML_END) {
            return byte;
        }
        if (html_is_name_byte(byte) || (byte == '=' && !parser->validates)) {
            read_attribute(parser, tag);
        } else if (parser->validates ? byte == '/' || byte == '<'
                                     : byte == '/' && html_peek(lexer, 1) == '>') {
            return byte;
        } else {
            if (parser->validates && !is_faulted) {
                html_report(lexer, HTML_RULE_SYNTAX, "<%s> holds '%c' where an attribute was expected",
                            tag->name.text, byte ? byte : ' ');
            }
            is_faulted = true;
            tag->is_checked = false;
            html_advance(lexer, 1);
        }
    }
}

static void check_required(struct html_parser *parser, const struct tag *tag)
{
    html_set missing = tag->element->required & ~tag->given;
    for (unsigned attribute = 0; missing; attribute++, missing >>= 1) {
        if (missing & 1) {
            html_report(&parser->lexer, HTML_RULE_MISSING_ATTRIBUTE, "<%s> lacks the required attribute %s",
                        tag->name.text, parser->grammar->attribute_names.keys[attribute]);
        }
    }
}

static void validate_start(struct html_parser *parser, const struct tag *tag, int end)
{
    struct html_lexer *lexer = &parser->lexer;
    if (!tag->number) {
        html_report(lexer, HTML_RULE_UNKNOWN_ELEMENT, "this version of HTML has no <%s>", tag->name.text);
        return;
    }
    if (tag->is_checked) {
        check_required(parser, tag);
    }
    html_structure_add(&parser->structure, tag->number);
    if (end == '<') {
        html_report(lexer, HTML_RULE_SHORTHAND, "<%s has no >, and ends where the next tag starts",
                    tag->name.text);
    } else if (end == '/') {
        html_report(lexer, HTML_RULE_SHORTHAND, "<%s ends at its slash, and what follows is text",
                    tag->name.text);
        parser->short_depth =
            tag->element->flags & HTML_EMPTY ? parser->short_depth : parser->structure.depth;
    }
}

unsigned html_read_start_tag(struct html_parser *parser, bool *is_self_closing)
{
    struct html_lexer *lexer = &parser->lexer;
    struct tag tag;
    html_advance(lexer, 1);
    html_read_name(lexer, &tag.name, true);
    tag.number = html_number_of(&parser->grammar->element_names, tag.name.text);
    tag.element = &parser->grammar->elements[tag.number];
    tag.is_checked = parser->validates && tag.number;
    tag.given = 0;
    int end = read_attributes(parser, &tag);
    if (end == HTML_END) {
        html_report_cut(parser, "a start tag");
        return HTML_UNKNOWN;
    }
    *is_self_closing = end == '/' && !parser->validates;
    if (end != '<') {
        html_advance(lexer, *is_self_closing ? 2 : 1);
    }
    html_page_tag(&parser->page, tag.element->role);
    if (parser->validates) {
        validate_start(parser, &tag, end);
    } else if (!*is_self_closing && parser->unclosed[tag.number] < INT32_MAX) {
        parser->unclosed[tag.number]++;
    }
    return tag.number;
}

void html_read_end_tag(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    struct html_name name;
    html_advance(lexer, 2);
    html_read_name(lexer, &name, true);
    int end = html_skip_spaces(lexer);
    if (end == '<' && parser->validates) {
        html_report(lexer, HTML_RULE_SHORTHAND, "</%s has no >, and ends where the next tag starts",
                    name.text);
    } else if (end == '>') {
        html_advance(lexer, 1);
    } else if (!html_skip_past(lexer, ">")) {
        html_report_cut(parser, "an end tag");
        return;
    } else if (parser->validates) {
        html_report(lexer, HTML_RULE_SYNTAX, "</%s> holds more than its name", name.text);
    }
    unsigned number = html_number_of(&parser->grammar->element_names, name.text);
    enum html_role role = parser->grammar->elements[number].role;
    parser->has_closing_tag |= role == HTML_ROLE_HTML || role == HTML_ROLE_BODY;
    if (!parser->validates) {
        parser->unclosed[number] -= parser->unclosed[number] > 0;
    } else if (number) {
        html_structure_end_tag(&parser->structure, number);
    } else if (error_count(lexer->text.context) == 0) {
        html_report(lexer, HTML_RULE_STRAY_END_TAG, "</%s> closes no open element", name.text);
    }
}
