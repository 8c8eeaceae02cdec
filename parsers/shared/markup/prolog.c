#include "parsers/shared/markup/prolog.h"

#include "io/base/unicode.h"
#include "parsers/shared/markup/template.h"

#include <iconv.h>

#define TEXT_SAMPLE 64
#define SHORTEST_DECLARATION 5

struct form {
    const char *name;
    const char *start;
    size_t start_size;
    size_t mark_size;
    size_t unit;
    size_t low_byte; /* its index in a unit */
};

/* XML 1.0, appendix F. The longer starts come first. */
static const struct form forms[] = {
    {"UTF-32LE", "\xFF\xFE\0\0", 4, 4, 4, 0}, {"UTF-32BE", "\0\0\xFE\xFF", 4, 4, 4, 3},
    {"UTF-32LE", "<\0\0\0", 4, 0, 4, 0},      {"UTF-32BE", "\0\0\0<", 4, 0, 4, 3},
    {"UTF-8", "\xEF\xBB\xBF", 3, 3, 1, 0},    {"UTF-16LE", "\xFF\xFE", 2, 2, 2, 0},
    {"UTF-16BE", "\xFE\xFF", 2, 2, 2, 1},     {"UTF-16LE", "<\0", 2, 0, 2, 0},
    {"UTF-16BE", "\0<", 2, 0, 2, 1},
};

#define EBCDIC_START SPAN("\x4C\x6F\xA7\x94")

static struct span after_spaces(struct span text)
{
    size_t index = 0;
    while (index < text.size && markup_is_space(text.data[index])) {
        index++;
    }
    return span_from(text, index);
}

struct span markup_trimmed(struct span text)
{
    text = after_spaces(text);
    while (text.size && markup_is_space(text.data[text.size - 1])) {
        text.size--;
    }
    return text;
}

struct span markup_next_word(struct span *list)
{
    struct span rest = after_spaces(*list);
    size_t length = 0;
    while (length < rest.size && !markup_is_space(rest.data[length])) {
        length++;
    }
    *list = span_from(rest, length);
    return span_first(rest, length);
}

void markup_copy(char *string, size_t capacity, struct span text)
{
    size_t length = min_u64(text.size, capacity - 1);
    memcpy(string, text.data, length);
    string[length] = '\0';
}

static bool accept(struct span *text, struct span word)
{
    if (!span_starts_with_any_case(*text, word)) {
        return false;
    }
    *text = span_from(*text, word.size);
    return true;
}

static struct span take_name(struct span *text)
{
    struct span rest = after_spaces(*text);
    size_t length = 0;
    while (length < rest.size && rest.data[length] > ' ' && !strchr("<>/[=\"'", rest.data[length])) {
        length++;
    }
    *text = span_from(rest, length);
    return span_first(rest, length);
}

static struct span take_literal(struct span *text)
{
    *text = after_spaces(*text);
    struct span quote = span_first(*text, 1);
    return accept(text, SPAN("\"")) || accept(text, SPAN("'")) ? span_take_until(text, quote) : SPAN("");
}

static void copy_pseudo_attribute(char *string, size_t capacity, struct span declaration, struct span name)
{
    span_take_until(&declaration, name);
    span_take_until(&declaration, SPAN("="));
    size_t left = after_spaces(declaration).size;
    struct span value = take_literal(&declaration);
    bool is_closed = value.size + 2 <= left;
    markup_copy(string, capacity, is_closed ? value : SPAN(""));
}

static void read_declaration(struct span declaration, struct markup_prolog *prolog)
{
    prolog->has_declaration = true;
    copy_pseudo_attribute(prolog->version, sizeof prolog->version, declaration, SPAN("version"));
    copy_pseudo_attribute(prolog->encoding, sizeof prolog->encoding, declaration, SPAN("encoding"));
    copy_pseudo_attribute(prolog->standalone, sizeof prolog->standalone, declaration, SPAN("standalone"));
}

/* White space inside a public identifier counts as one space (ISO 8879, 10.1.7). */
static void read_doctype(struct span text, struct markup_prolog *prolog)
{
    prolog->has_doctype = true;
    markup_copy(prolog->doctype, sizeof prolog->doctype, take_name(&text));
    if (!span_equals_any_case(take_name(&text), SPAN("public"))) {
        return;
    }
    struct span literal = take_literal(&text);
    size_t length = 0;
    for (struct span word;
         length + 1 < sizeof prolog->public_id && (word = markup_next_word(&literal)).size;) {
        if (length) {
            prolog->public_id[length++] = ' ';
        }
        markup_copy(prolog->public_id + length, sizeof prolog->public_id - length, word);
        length = strlen(prolog->public_id);
    }
}

static bool starts_with_declaration(struct span text)
{
    return span_starts_with(text, SPAN("<?xml")) &&
           (text.size == SHORTEST_DECLARATION || markup_is_space(text.data[SHORTEST_DECLARATION]));
}

static void read_narrow(struct span text, struct markup_prolog *prolog)
{
    text = after_spaces(text);
    prolog->starts_with_markup = span_starts_with(text, SPAN("<"));
    if (starts_with_declaration(text)) {
        read_declaration(span_take_until(&text, SPAN(">")), prolog);
    }
    for (text = after_spaces(text); accept(&text, SPAN("<")); text = after_spaces(text)) {
        if (accept(&text, SPAN("!--"))) {
            span_take_until(&text, SPAN("-->"));
        } else if (accept(&text, SPAN("?"))) {
            span_take_until(&text, SPAN(">"));
        } else if (accept(&text, SPAN("!doctype"))) {
            read_doctype(text, prolog);
            return;
        } else {
            prolog->is_dtd = accept(&text, SPAN("!entity")) || accept(&text, SPAN("!element")) ||
                             accept(&text, SPAN("!attlist")) || accept(&text, SPAN("!notation"));
            markup_copy(prolog->root, sizeof prolog->root, prolog->is_dtd ? SPAN("") : take_name(&text));
            struct span attributes = span_take_until(&text, SPAN(">"));
            prolog->has_namespace = span_find(attributes, SPAN("xmlns")) < attributes.size;
            return;
        }
    }
}

/* The declaration's characters are the same in every EBCDIC code page. */
static struct span narrow_ebcdic(struct span head, uint8_t *narrow)
{
    iconv_t converter = iconv_open("ISO-8859-1", "IBM037");
    if ((intptr_t)converter == -1) {
        return SPAN("");
    }
    char *input = (char *)head.data;
    char *output = (char *)narrow;
    size_t room = PROBE_HEAD_SIZE;
    iconv(converter, &input, &head.size, &output, &room);
    iconv_close(converter);
    return span_of(narrow, PROBE_HEAD_SIZE - room);
}

static const struct form *find_form(struct span head)
{
    for (const struct form *form = forms; form < forms + COUNT_OF(forms); form++) {
        if (span_starts_with(head, span_of(form->start, form->start_size))) {
            return form;
        }
    }
    return NULL;
}

const char *markup_form(struct span head, size_t *mark_size)
{
    const struct form *form = find_form(head);
    *mark_size = form ? form->mark_size : 0;
    return form ? form->name : NULL;
}

/* The head at one byte a character, which is right for ASCII alone. `narrow` has PROBE_HEAD_SIZE bytes. */
static struct span narrow_head(struct span head, struct markup_prolog *prolog, uint8_t *narrow)
{
    *prolog = (struct markup_prolog){.is_ebcdic = span_starts_with(head, EBCDIC_START)};
    head = span_first(head, PROBE_HEAD_SIZE);
    if (prolog->is_ebcdic) {
        return narrow_ebcdic(head, narrow);
    }
    const struct form *form = find_form(head);
    if (!form) {
        return head;
    }
    prolog->form = form->name;
    prolog->mark_size = form->mark_size;
    head = span_from(head, form->mark_size);
    if (form->unit == 1) {
        return head;
    }
    for (size_t index = 0; index < head.size / form->unit; index++) {
        const uint8_t *unit = &head.data[index * form->unit];
        narrow[index] = unit[form->low_byte ^ 1] ? '?' : unit[form->low_byte];
    }
    return span_of(narrow, head.size / form->unit);
}

void markup_read_prolog(struct span head, struct markup_prolog *prolog)
{
    uint8_t narrow[PROBE_HEAD_SIZE];
    read_narrow(narrow_head(head, prolog, narrow), prolog);
}

static size_t leading_zeros(struct span text)
{
    size_t zeros = 0;
    while (zeros < text.size && text.data[zeros] == 0) {
        zeros++;
    }
    return zeros;
}

static bool has_lost_its_start(struct span text)
{
    size_t zeros = leading_zeros(text);
    return zeros >= SHORTEST_SECTOR || (zeros && zeros == text.size);
}

bool markup_may_be_text(struct span head)
{
    struct span sample = span_first(span_from(head, leading_zeros(head)), TEXT_SAMPLE);
    size_t length = 0;
    while (length < sample.size && sample.data[length] >= '\t') {
        length++;
    }
    return length == sample.size || has_lost_its_start(head);
}

static bool holds_a_tag(struct span text)
{
    for (span_take_until(&text, SPAN("<")); text.size; span_take_until(&text, SPAN("<"))) {
        if (markup_is_letter(text.data[0]) || text.data[0] == '/' || text.data[0] == '!') {
            return true;
        }
    }
    return false;
}

static bool is_listed(const char *list, const char *word)
{
    return list_has_word(list, span_of_string(word));
}

static enum markup_kind kind_by_content(const struct markup_prolog *prolog, const char *extension)
{
    const char *name = prolog->has_doctype ? prolog->doctype : prolog->root;
    bool is_xml = prolog->has_declaration || is_listed(MARKUP_XML_EXTENSIONS, extension);
    if (prolog->is_dtd || template_has_extension(extension)) {
        return MARKUP_NONE;
    }
    /* <html> is also the root of XML vocabularies that are not XHTML; their names say so. */
    if (is_listed("html", name) && (prolog->has_doctype || !is_listed(MARKUP_XML_EXTENSIONS, extension))) {
        return MARKUP_HTML;
    }
    if (prolog->has_declaration) {
        return MARKUP_XML;
    }
    return !is_xml && is_listed("head body frameset", name) && !extension[0] ? MARKUP_HTML : MARKUP_NONE;
}

/* A guess, which the XML module withdraws if the syntax does not bear it out. */
static bool is_undeclared_xml(const struct markup_prolog *prolog, const char *extension)
{
    return (prolog->has_namespace || strcmp(prolog->root, "svg") == 0 ||
            strcmp(prolog->doctype, "svg") == 0) &&
           !template_has_extension(extension) && !is_listed(MARKUP_HTML_EXTENSIONS, extension);
}

/* Rules most files out by their first byte and the first letter of their extension. */
static bool is_worth_a_look(const struct sample *sample)
{
    uint8_t first = sample->head.data[0];
    return first == '<' || first <= ' ' || first >= 0xEF || span_starts_with(sample->head, EBCDIC_START) ||
           sample->extension[0] == 'h' || sample->extension[0] == 'x' || sample->extension[0] == 's';
}

enum bid markup_bid(const struct sample *sample, enum markup_kind kind)
{
    if (!is_worth_a_look(sample)) {
        return BID_NONE;
    }
    uint8_t narrow[PROBE_HEAD_SIZE];
    struct markup_prolog prolog;
    struct span text = narrow_head(sample->head, &prolog, narrow);
    read_narrow(text, &prolog);
    enum markup_kind found =
        prolog.starts_with_markup ? kind_by_content(&prolog, sample->extension) : MARKUP_NONE;
    if (found != MARKUP_NONE) {
        return found == kind ? BID_CERTAIN : BID_NONE;
    }
    if (kind == MARKUP_XML && is_undeclared_xml(&prolog, sample->extension)) {
        return BID_LIKELY;
    }
    const char *extensions = kind == MARKUP_XML ? MARKUP_XML_EXTENSIONS : MARKUP_HTML_EXTENSIONS;
    if (prolog.is_dtd || !is_listed(extensions, sample->extension)) {
        return BID_NONE;
    }
    if (prolog.starts_with_markup) {
        return BID_LIKELY;
    }
    /* Of XML's extensions, the rarer ones have other meanings too. */
    if ((kind == MARKUP_XML && !is_listed("xml xsd xsl xslt svg xmp", sample->extension)) ||
        !markup_may_be_text(text)) {
        return BID_NONE;
    }
    if (holds_a_tag(text) || has_lost_its_start(text)) {
        return BID_LIKELY;
    }
    /* Words alone make a page, but under XML's name they are an error message or the like. */
    return kind == MARKUP_XML ? BID_SYNTAX : BID_NONE;
}
