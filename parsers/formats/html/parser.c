/* A page's content: text, references, raw text, and the choice between the kinds of markup. */
#include "parsers/formats/html/parser.h"

#include "io/base/unicode.h"
#include "parsers/formats/html/references.h"

#define LAST_CHARACTER 0x10FFFF
#define LAST_IN_LATIN_1 0xFF

void html_report_cut(struct html_parser *parser, const char *token)
{
    if (!parser->is_cut) {
        html_report(&parser->lexer, HTML_RULE_CUT_SHORT, "the file ends inside %s", token);
    }
    parser->is_cut = true;
}

static int digit_value(int byte, unsigned base)
{
    int lower = ascii_lower((uint8_t)byte);
    if (ascii_is_digit(byte)) {
        return byte - '0';
    }
    return base == 16 && lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static void read_character_number(struct html_lexer *lexer, unsigned base)
{
    uint32_t character = 0;
    for (int digit; (digit = digit_value(html_peek(lexer, 0), base)) >= 0; html_advance(lexer, 1)) {
        character = (uint32_t)min_u64((uint64_t)character * base + (unsigned)digit, LAST_CHARACTER + 1);
    }
    if (character > LAST_CHARACTER) {
        html_report(lexer, HTML_RULE_UNKNOWN_REFERENCE, "a character reference is past U+10FFFF");
    }
}

/* ISO 8879, 9.4.4 and 9.5. An & that no name or number follows is text, and the semicolon is optional. */
void html_read_reference(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    struct html_name name;
    html_advance(lexer, 1);
    if (markup_is_letter(html_peek(lexer, 0))) {
        html_read_name(lexer, &name, false);
        uint32_t character = html_entity(name.text);
        if (!character || (character > LAST_IN_LATIN_1 && parser->grammar->dialect == HTML_32)) {
            html_report(lexer, HTML_RULE_UNKNOWN_REFERENCE, "this version of HTML has no entity &%s;",
                        name.text);
        }
    } else if (html_looks_at(lexer, "#x") && digit_value(html_peek(lexer, 2), 16) >= 0) {
        html_advance(lexer, 2);
        read_character_number(lexer, 16);
    } else if (html_accept(lexer, "#") && markup_is_letter(html_peek(lexer, 0))) {
        html_read_name(lexer, &name, true);
        if (!list_has_word("re rs space tab", span_of_string(name.text))) {
            html_report(lexer, HTML_RULE_UNKNOWN_REFERENCE, "&#%s; names no character", name.text);
        }
    } else {
        read_character_number(lexer, 10);
    }
}

/* Whether the '<' at the cursor starts markup, as opposed to being text (ISO 8879, 9.6.1). */
static inline bool starts_markup(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    int next = html_peek(lexer, 1);
    if (markup_is_letter(next) || next == '?' || next == HTML_END) {
        return true;
    }
    int third = html_peek(lexer, 2);
    if (next == '/') {
        return markup_is_letter(third) || third == HTML_END || (third == '>' && parser->validates);
    }
    return next == '!' && (!parser->validates || markup_is_letter(third) || third == '[' || third == '>' ||
                           third == HTML_END || html_looks_at(lexer, "<!--"));
}

static bool is_in_short_element(struct html_parser *parser)
{
    parser->short_depth = parser->short_depth <= parser->structure.depth ? parser->short_depth : 0;
    return parser->short_depth > 0;
}

/* Moves to the next markup, or to the slash that ends an element. */
static void skip_text(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    bool ends_at_slash = is_in_short_element(parser);
    for (;;) {
        int byte = ends_at_slash ? html_peek(lexer, 0) : html_seek(lexer, '<', parser->validates ? '&' : '<');
        if (byte == HTML_END || byte == '/' || (byte == '<' && starts_markup(parser))) {
            return;
        }
        if (byte == '&') {
            html_mark_token(lexer);
            html_read_reference(parser);
        } else {
            html_advance(lexer, 1);
        }
    }
}

/* SGML ends raw text at any end tag (HTML 4.01, B.3.2), and browsers at the element's own. */
static void skip_raw_text(struct html_parser *parser, const char *name)
{
    struct html_lexer *lexer = &parser->lexer;
    char end_tag[HTML_KEY_SIZE + 2] = "</";
    markup_copy(end_tag + 2, HTML_KEY_SIZE, span_of_string(name));
    for (; html_seek(lexer, '<', '<') != HTML_END; html_advance(lexer, 1)) {
        if (html_looks_at(lexer, end_tag) && !html_is_name_byte(html_peek(lexer, strlen(end_tag)))) {
            return;
        }
        if (parser->validates && html_peek(lexer, 1) == '/' && markup_is_letter(html_peek(lexer, 2))) {
            html_mark_token(lexer);
            html_report(lexer, HTML_RULE_STRAY_END_TAG,
                        "an end tag stands inside <%s>; its slash should be written \\/", name);
        }
    }
    if (!parser->validates) {
        html_report_cut(parser, strcmp(name, "script") == 0 ? "a script" : "a title or a style sheet");
    }
}

/* Reads a start tag, and the content of an element that holds no others. */
static void read_element_start(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    bool is_self_closing = false;
    unsigned number = html_read_start_tag(parser, &is_self_closing);
    const struct html_element *element = &parser->grammar->elements[number];
    bool is_title = element->role == HTML_ROLE_TITLE;
    if (is_self_closing || !(is_title || (element->flags & HTML_RAW_TEXT))) {
        return;
    }
    if (is_title && parser->page.counts[HTML_ROLE_TITLE] == 1) {
        html_begin_capture(lexer, &parser->page.title);
    }
    if (is_title && parser->validates) {
        skip_text(parser);
    } else {
        skip_raw_text(parser, parser->grammar->element_names.keys[number]);
    }
    html_end_capture(lexer);
}

static void read_markup(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    int next = html_peek(lexer, 1);
    if (next == '!') {
        html_read_declaration(parser);
    } else if (next == '?') {
        if (!html_skip_past(lexer, ">")) {
            html_report_cut(parser, "a processing instruction");
        }
    } else if (next != '/') {
        read_element_start(parser);
        parser->has_content = true;
    } else if (html_peek(lexer, 2) != '>') {
        html_read_end_tag(parser);
    } else {
        html_advance(lexer, 3);
        html_report(lexer, HTML_RULE_SHORTHAND, "</> ends the innermost element");
        html_structure_end_tag(&parser->structure, html_structure_innermost(&parser->structure));
    }
}

static void end_short_element(struct html_parser *parser)
{
    html_advance(&parser->lexer, 1);
    html_structure_end_tag(&parser->structure, parser->structure.frames[parser->short_depth].element);
    parser->short_depth = 0;
}

static void read_content(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    for (int byte; (byte = html_skip_spaces(lexer)) != HTML_END;) {
        html_mark_token(lexer);
        if (byte == '<' && starts_markup(parser)) {
            read_markup(parser);
        } else if (byte == '/' && is_in_short_element(parser)) {
            end_short_element(parser);
        } else if (byte == HTML_END_OF_FILE_MARK && html_peek(lexer, 1) == HTML_END) {
            html_advance(lexer, 1);

        } else {
            if (parser->validates) {
                html_structure_add(&parser->structure, HTML_CHARACTERS);
            }
            skip_text(parser);
            parser->has_content = true;
        }
    }
    html_mark_token(lexer);
}

/* An element whose end tag every version of HTML requires, and the page lacks; or 0. */
static unsigned find_unclosed(const struct html_parser *parser)
{
    for (unsigned number = HTML_ROOT + 1; number < HTML_NUMBERS; number++) {
        if (parser->unclosed[number] &&
            !(parser->grammar->elements[number].flags & (HTML_END_OPTIONAL | HTML_EMPTY))) {
            return number;
        }
    }
    return 0;
}

static void check_ending(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    const uint64_t *counts = parser->page.counts;
    bool looks_cut = !parser->has_closing_tag && (counts[HTML_ROLE_HTML] || counts[HTML_ROLE_BODY]);
    unsigned unclosed = 0;
    if (parser->validates) {
        unclosed = html_structure_finish(&parser->structure);
    } else if (parser->is_html5 && looks_cut) {
        unclosed = find_unclosed(parser);
    }
    const char *name = parser->grammar->element_names.keys[unclosed];
    if (unclosed && !parser->has_closing_tag) {
        html_report(lexer, HTML_RULE_CUT_SHORT, "the file ends inside <%s>", name);
    } else if (unclosed) {
        html_report(lexer, HTML_RULE_MISSING_TAG, "</%s> is required before the end", name);
    } else if (looks_cut || (parser->has_doctype && !parser->has_content && !parser->validates)) {
        html_report(lexer, HTML_RULE_MAY_BE_CUT, "the file ends without </body> or </html>");
    }
}

static void check_references(struct html_parser *parser)
{
    struct context *context = parser->lexer.text.context;
    struct markup_dangling dangling = markup_ids_dangling(&parser->ids);
    if (parser->ids.is_full) {
        limit_exceeded(context, NO_OFFSET, "the page has more than %s ids", GROUPED(MARKUP_ID_LIMIT));
    } else if (dangling.count && parser->validates) {
        finding(context, &html_rules[HTML_RULE_DANGLING_REFERENCE], NO_OFFSET,
                "line %s: no element has the id \"%s\" (such ids in all: %s)", GROUPED(dangling.line),
                dangling.name, GROUPED(dangling.count));
    }
}

void html_parse(struct html_parser *parser)
{
    parser->lexer.window = SPAN("");
    if (parser->validates && !html_structure_begin(&parser->structure, &parser->lexer, parser->grammar)) {
        return;
    }
    read_content(parser);
    if (!parser->is_cut) {
        check_ending(parser);
        check_references(parser);
    }
}

void html_parser_free(struct html_parser *parser)
{
    struct context *context = parser->lexer.text.context;
    arena_free(context, parser->structure.frames);
    markup_ids_free(&parser->ids, context);
    buffer_free(&parser->value);
    html_page_free(&parser->page);
    markup_text_close(&parser->lexer.text);
}
