#include "parsers/formats/html/characters.h"

/* Fewer are padding, or a slip of the program that wrote the page. */
#define ZERO_RUN 32
/* What browsers take for 8-bit text that is not labelled, or labelled as Latin-1. */
#define FALLBACK "windows-1252"

const char *html_conversion(const struct markup_prolog *prolog, struct span head)
{
    if (prolog->form || prolog->is_ebcdic) {
        return prolog->form ? prolog->form : "IBM037";
    }
    /* Its two-byte characters may hold '<' and '"'. */
    const uint8_t *escape = head.size ? memchr(head.data, '\x1B', head.size) : NULL;
    bool has_shift = escape && span_find(head, SPAN("\x1B$B")) < head.size;
    return has_shift ? "ISO-2022-JP-2" : NULL;
}

static void check_controls(const struct html_parser *parser)
{
    const struct markup_text *text = &parser->lexer.text;
    const struct markup_faults *nuls = &text->nuls;
    if (nuls->count >= ZERO_RUN) {
        finding(text->context, &html_rules[HTML_RULE_ZERO_RUN], markup_text_offset(text, nuls->position),
                "line %s: zero bytes stand where text was expected (%s in all)", GROUPED(nuls->line),
                GROUPED(nuls->count));
    }
    const struct markup_faults *faults = nuls->count && nuls->count < ZERO_RUN ? nuls : &text->controls;
    bool is_end_mark = faults->byte == HTML_END_OF_FILE_MARK && faults->position + 1 == text->inspected;
    if (faults->count && !is_end_mark) {
        finding(text->context,
                &html_rules[parser->validates ? HTML_RULE_CONTROL_CHARACTER : HTML_RULE_STRAY_CONTROL],
                markup_text_offset(text, faults->position),
                "line %s: the page holds U+%04X (such characters in all: %s)", GROUPED(faults->line),
                faults->byte, GROUPED(faults->count));
    }
}

static void report_mismatch(struct context *context, const char *declared, const char *found)
{
    finding(context, &html_rules[HTML_RULE_CHARSET_MISMATCH], NO_OFFSET, "the page declares %s, but is in %s",
            declared, found);
}

/* For a page whose first bytes do not tell. */
static const char *settle_charset(const struct markup_text *text, const char *declared)
{
    bool is_ascii = !text->bad.count && !text->plain.multibyte;
    bool is_utf8 = text->plain.multibyte > text->bad.count;
    const char *found = "unknown-8bit";
    if (is_ascii) {
        found = "US-ASCII";
    } else if (is_utf8) {
        found = "UTF-8";
    }
    if (!markup_charset_is_known(text->context, declared)) {
        return found;
    }
    bool is_ascii_declared = list_has_word("us-ascii ascii", span_of_string(declared));
    if (markup_charset_is_wide(declared) || (is_ascii_declared && !is_ascii) ||
        (markup_charset_is_utf8(declared) && !is_ascii && !is_utf8)) {
        report_mismatch(text->context, declared, found);
        return found;
    }
    /* Text in a legacy encoding is next to never well-formed UTF-8 by chance. */
    if (!markup_charset_is_utf8(declared) && is_utf8 && !text->bad.count) {
        report_mismatch(text->context, declared, found);
        return found;
    }
    return declared;
}

void html_check_characters(const struct html_parser *parser, const struct markup_prolog *prolog)
{
    const struct markup_text *text = &parser->lexer.text;
    struct context *context = text->context;
    const char *declared = parser->page.charset[0] ? parser->page.charset : prolog->encoding;
    const char *charset = prolog->form;
    if (charset) {
        bool agrees = markup_charset_is_utf8(charset) ? markup_charset_is_utf8(declared)
                                                      : markup_charset_is_wide(declared);
        if (declared[0] && !agrees) {
            report_mismatch(context, declared, charset);
        }
    } else if (text->charset[0]) {
        charset = declared[0] ? declared : text->charset;
    } else {
        charset = settle_charset(text, declared);
    }
    bool is_unicode = text->charset[0] || markup_charset_is_utf8(charset);
    if (is_unicode && text->bad.count) {
        bool is_claimed = prolog->form || declared[0];
        finding(context, &html_rules[is_claimed ? HTML_RULE_BAD_CHARACTER : HTML_RULE_CHARSET_MISMATCH],
                markup_text_offset(text, text->bad.position),
                "line %s: the bytes are not %s (such places in all: %s)", GROUPED(text->bad.line), charset,
                GROUPED(text->bad.count));
    }
    check_controls(parser);
    markup_text_describe(text, charset, prolog->mark_size > 0);

    bool needs_no_conversion = is_unicode || (!text->bad.count && !text->plain.multibyte);
    bool is_western = list_has_word("unknown-8bit iso-8859-1 latin1", span_of_string(charset));
    const char *source_charset = is_western ? FALLBACK : charset;
    html_page_describe(&parser->page, context, needs_no_conversion ? "UTF-8" : source_charset);
}
