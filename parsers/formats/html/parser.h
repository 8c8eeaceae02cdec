/* Reads a page that is not XML. One of a known dialect is read as SGML and validated; any other is read as
 * browsers split it into tags, for its properties and for signs of damage. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_PARSER_H
#define ASSAY_PARSERS_FORMATS_HTML_PARSER_H

#include "parsers/formats/html/structure.h"
#include "parsers/shared/markup/ids.h"

/* DOS programs end a text file with it. */
#define HTML_END_OF_FILE_MARK 0x1A

/* The caller opens `lexer.text`, and sets the fields up to `public_id`; the rest start as zeros. */
struct html_parser {
    struct html_lexer lexer;
    const struct html_grammar *grammar;
    bool validates;
    bool is_html5;
    const char *public_id;

    struct html_page page;
    struct html_structure structure;
    struct markup_ids ids;
    struct buffer value;
    bool has_doctype;
    bool has_content;     /* a tag or text came */
    bool has_closing_tag; /* </body> or </html> */
    bool is_cut;
    size_t short_depth;             /* of the element that a slash will end (ISO 8879, 7.5.1.3); or 0 */
    int32_t unclosed[HTML_NUMBERS]; /* start tags less end tags, in a page that is not validated */
};

void html_parse(struct html_parser *parser);
void html_parser_free(struct html_parser *parser);

/* The parts of the parser, for each other. Each starts at its delimiter, and moves past what it reads. */

/* Returns the element, or 0. */
unsigned html_read_start_tag(struct html_parser *parser, bool *is_self_closing);
void html_read_end_tag(struct html_parser *parser);
void html_read_reference(struct html_parser *parser);
void html_read_declaration(struct html_parser *parser);

/* Reports that the file ends inside the present token. */
void html_report_cut(struct html_parser *parser, const char *token);

#endif
