/* All that starts with "<!": comments, the document type and marked sections (ISO 8879, 10 and 11.1). */
#include "parsers/formats/html/parser.h"

/* 10.3: each "--" opens or closes a comment, and only white space may stand between comments. */
static bool read_sgml_comments(struct html_lexer *lexer)
{
    while (html_accept(lexer, "--")) {
        if (!html_skip_past(lexer, "--")) {
            return false;
        }
        html_skip_spaces(lexer);
    }
    int byte = html_peek(lexer, 0);
    if (byte != '>' && byte != HTML_END) {
        html_report(lexer, HTML_RULE_SYNTAX, "a comment goes on after \"--\", which ends it");
        return html_skip_past(lexer, ">");
    }
    return html_accept(lexer, ">");
}

/* HTML Living Standard, 13.2.5.43 to 13.2.5.52. */
static bool read_browser_comment(struct html_lexer *lexer)
{
    html_advance(lexer, 2);
    if (html_accept(lexer, ">") || html_accept(lexer, "->")) {
        return true;
    }
    while (html_seek(lexer, '-', '-') != HTML_END) {
        if (html_accept(lexer, "-->") || html_accept(lexer, "--!>")) {
            return true;
        }
        html_advance(lexer, 1);
    }
    return false;
}

static void give_up_validating(struct html_parser *parser, const char *reason)
{
    if (parser->validates) {
        html_report(&parser->lexer, HTML_RULE_NOT_VALIDATED, "the page was validated no further than its %s",
                    reason);
    }
    parser->validates = false;
}

static bool read_doctype(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    if (parser->validates && (parser->has_doctype || parser->has_content)) {
        html_report(lexer, HTML_RULE_SYNTAX, "a second DOCTYPE stands in the page");
    }
    parser->has_doctype = true;
    for (int byte; (byte = html_peek(lexer, 0)) != HTML_END;) {
        html_advance(lexer, 1);
        if (byte == '>') {
            return true;
        }
        if (byte == '[') {
            give_up_validating(parser, "internal DTD subset");
        } else if ((byte == '"' || byte == '\'') && parser->validates &&
                   html_seek(lexer, (uint8_t)byte, '>') == byte) {
            html_advance(lexer, 1);
        }
    }
    return false;
}

/* 10.4. Word's <![if ...]> is no marked section, and browsers end it at the next '>'. */
static bool read_marked_section(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    struct html_name keyword;
    html_skip_spaces(lexer);
    html_read_name(lexer, &keyword, true);
    struct span word = span_of_string(keyword.text);
    if (html_skip_spaces(lexer) == '[' && list_has_word("cdata rcdata ignore", word)) {
        if (strcmp(keyword.text, "ignore") != 0) {
            html_structure_add(&parser->structure, HTML_CHARACTERS);
        }
        return html_skip_past(lexer, "]]>");
    }
    if (html_peek(lexer, 0) == '[' && (word.size == 0 || list_has_word("include temp", word))) {
        give_up_validating(parser, "marked section");
        return true;
    }
    html_report(lexer, HTML_RULE_SYNTAX, "\"<![%s\" starts no marked section", keyword.text);
    return html_skip_past(lexer, ">");
}

void html_read_declaration(struct html_parser *parser)
{
    struct html_lexer *lexer = &parser->lexer;
    html_advance(lexer, 2);
    if (html_looks_at(lexer, "--")) {
        bool is_closed = parser->validates ? read_sgml_comments(lexer) : read_browser_comment(lexer);
        if (!is_closed) {
            html_report_cut(parser, "a comment");
        }
        return;
    }
    bool is_whole = false;
    if (html_accept(lexer, "doctype")) {
        is_whole = read_doctype(parser);
    } else if (parser->validates && html_accept(lexer, "[")) {
        is_whole = read_marked_section(parser);
    } else {
        bool is_empty = html_peek(lexer, 0) == '>';
        is_whole = html_skip_past(lexer, ">");
        if (parser->validates && is_whole && !is_empty) {
            html_report(lexer, HTML_RULE_SYNTAX, "\"<!\" starts no comment");
        }
    }
    if (!is_whole) {
        html_report_cut(parser, "a declaration");
    }
}
