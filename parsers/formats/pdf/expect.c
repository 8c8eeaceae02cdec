/* Findings about objects: where they point, and the wording of a value that has the wrong type. */
#include "parsers/formats/pdf/document.h"
#include "parsers/formats/pdf/lexer.h"

#include <stdarg.h>
#include <stdio.h>

static const struct pdf_value unreadable = {.type = PDF_UNREADABLE};

static const char *const type_names[] = {
    [PDF_NULL] = "missing",       [PDF_BOOLEAN] = "a boolean",       [PDF_INTEGER] = "an integer",
    [PDF_REAL] = "a real number", [PDF_STRING] = "a string",         [PDF_NAME] = "a name",
    [PDF_ARRAY] = "an array",     [PDF_DICTIONARY] = "a dictionary", [PDF_STREAM] = "a stream",
};

struct type_list {
    char text[128];
};

uint64_t pdf_offset_of(const struct pdf_document *document, struct pdf_node node)
{
    const struct pdf_entry *entry = node.owner;
    if (entry && entry->marks & MARK_COMPRESSED) {
        entry = pdf_find_entry(document, entry->offset);
    }
    return entry && !(entry->marks & MARK_COMPRESSED) ? document->file.start + entry->offset : NO_OFFSET;
}

void pdf_report(struct pdf_document *document, struct pdf_node node, enum pdf_rule rule, const char *format,
                ...)
{
    char text[MESSAGE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (node.owner) {
        finding(document->context, &pdf_rules[rule], pdf_offset_of(document, node), "object %u: %s",
                node.owner->number, text);
    } else {
        finding(document->context, &pdf_rules[rule], NO_OFFSET, "%s", text);
    }
}

void pdf_report_slips(struct pdf_document *document, struct pdf_node node, unsigned slips)
{
    static const struct {
        enum pdf_slip slip;
        enum pdf_rule rule;
        const char *text;
    } reports[] = {
        {SLIP_NUMBER, PDF_LOOSE_SYNTAX, "a number has a stray sign or point"},
        {SLIP_JOINED_TOKENS, PDF_LOOSE_SYNTAX, "no white space follows a number"},
        {SLIP_NAME_ESCAPE, PDF_LOOSE_SYNTAX, "a # in a name is not followed by a character's code"},
        {SLIP_EMPTY_OBJECT, PDF_LOOSE_SYNTAX, "there is no value between obj and endobj"},
        {SLIP_STREAM_KEYWORD, PDF_LOOSE_SYNTAX, "spaces stand between the keyword stream and its line end"},
        {SLIP_DUPLICATE_KEY, PDF_DUPLICATE_KEY, "a dictionary has the same key twice"},
        {SLIP_ZERO_RUN, PDF_ZERO_RUN, "512 or more zero bytes stand where white space may"},
    };
    if (document->version < 12) {
        slips &= ~(unsigned)SLIP_NAME_ESCAPE;
    }
    for (size_t index = 0; slips && index < COUNT_OF(reports); index++) {
        if (slips & reports[index].slip) {
            pdf_report(document, node, reports[index].rule, "%s", reports[index].text);
        }
    }
}

static const char *description(struct pdf_node node)
{
    return pdf_is(node, IS_NULL) && node.value->count ? "a reference to no object"
                                                      : type_names[node.value->type];
}

static struct type_list type_list(unsigned types)
{
    struct type_list list = {""};
    size_t length = 0;
    for (unsigned type = PDF_BOOLEAN; type <= PDF_STREAM; type++) {
        if (types & 1U << type) {
            length += (size_t)snprintf(list.text + length, sizeof list.text - length, "%s%s",
                                       length ? " or " : "", type_names[type]);
        }
    }
    return list;
}

bool pdf_expect(struct pdf_document *document, struct pdf_node node, unsigned types, enum pdf_rule rule,
                const char *what)
{
    if (!pdf_is(node, types | IS_UNREADABLE)) {
        pdf_report(document, node, rule, "%s is %s; expected %s", what, description(node),
                   type_list(types).text);
    }
    return pdf_is(node, types);
}

struct pdf_node pdf_expect_key(struct pdf_document *document, struct pdf_node dictionary, uint32_t key,
                               unsigned types, enum pdf_rule rule, const char *what)
{
    struct pdf_node node = pdf_get(document, dictionary, key);
    if (pdf_is(node, types | IS_UNREADABLE)) {
        return node;
    }
    pdf_report(document, dictionary, rule, "/%.*s of %s is %s; expected %s", NAME_TEXT(document, key), what,
               description(node), type_list(types).text);
    return (struct pdf_node){&unreadable, dictionary.owner};
}

void pdf_expect_fields(struct pdf_document *document, struct pdf_node dictionary,
                       const struct pdf_field *fields, enum pdf_rule rule, const char *what)
{
    for (; fields->key != NAME_NONE; fields++) {
        pdf_expect_key(document, dictionary, fields->key, fields->types, rule, what);
    }
}

bool pdf_expect_name(struct pdf_document *document, struct pdf_node dictionary, uint32_t key, uint32_t name,
                     enum pdf_rule rule, const char *what)
{
    uint32_t found = pdf_name(pdf_expect_key(document, dictionary, key, IS_NAME, rule, what));
    if (found != NAME_NONE && found != name) {
        pdf_report(document, dictionary, rule, "/%.*s of %s is /%.*s; expected /%.*s",
                   NAME_TEXT(document, key), what, NAME_TEXT(document, found), NAME_TEXT(document, name));
    }
    return found == name;
}
