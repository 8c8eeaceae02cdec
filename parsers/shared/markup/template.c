#include "parsers/shared/markup/template.h"

#include "parsers/shared/markup/prolog.h"

#define LONGEST_PLACEHOLDER ((size_t)512)

static const char source_extensions[] =
    "dtd mod ent php phtml asp aspx jsp cfm erb rhtml ejs hbs mustache j2 jinja "
    "jinja2 twig liquid mako tmpl tpl tt template vm ftl cshtml vue in inc m4";

enum placeholder_kind {
    PLACEHOLDER_NAME, /* it holds a name, and nothing else */
    PLACEHOLDER_EXPRESSION,
    PLACEHOLDER_STATEMENT,
};

struct placeholder {
    const char *opening;
    const char *closing;
    enum placeholder_kind kind;
};

static const struct placeholder placeholders[] = {
    {"{%", "%}", PLACEHOLDER_STATEMENT},  {"<%", "%>", PLACEHOLDER_STATEMENT},
    {"[%", "%]", PLACEHOLDER_STATEMENT},  {"$if(", ")$", PLACEHOLDER_STATEMENT},
    {"{{", "}}", PLACEHOLDER_EXPRESSION}, {"{#", "#}", PLACEHOLDER_EXPRESSION},
    {"${", "}", PLACEHOLDER_EXPRESSION},  {"<?php", "?>", PLACEHOLDER_EXPRESSION},
    {"$(", ")", PLACEHOLDER_NAME},        {"$", "$", PLACEHOLDER_NAME},
    {"@", "@", PLACEHOLDER_NAME},         {"%", "%", PLACEHOLDER_NAME},
};

bool template_has_extension(const char *extension)
{
    return list_has_word(source_extensions, span_of_string(extension));
}

static bool is_name(struct span text)
{
    size_t length = 0;
    while (length < text.size && (markup_is_letter(text.data[length]) || text.data[length] == '_' ||
                                  (length && ascii_is_digit(text.data[length])))) {
        length++;
    }
    return length > 2 && length == text.size;
}

/* The size of the placeholder of that kind, or a later one, that starts the text; or 0. */
static size_t placeholder_size(struct span text, enum placeholder_kind least)
{
    for (size_t index = 0; index < COUNT_OF(placeholders); index++) {
        if (text.data[0] != (uint8_t)placeholders[index].opening[0] || placeholders[index].kind < least) {
            continue;
        }
        struct span opening = span_of_string(placeholders[index].opening);
        struct span closing = span_of_string(placeholders[index].closing);
        if (!span_starts_with(text, opening)) {
            continue;
        }
        struct span rest = span_first(span_from(text, opening.size), LONGEST_PLACEHOLDER);
        struct span inside = span_first(rest, span_find(rest, closing));
        if (inside.size && inside.size < rest.size &&
            (placeholders[index].kind != PLACEHOLDER_NAME || is_name(inside))) {
            return opening.size + inside.size + closing.size;
        }
    }
    return 0;
}

bool template_covers(struct reader file, uint64_t position)
{
    size_t before = min_u64(position, LONGEST_PLACEHOLDER);
    reader_seek(&file, position - before);
    struct span text = reader_peek(&file, 2 * LONGEST_PLACEHOLDER);
    for (size_t start = 0; start <= before && start < text.size; start++) {
        if (start + placeholder_size(span_from(text, start), PLACEHOLDER_NAME) > before) {
            return true;
        }
    }
    return false;
}

bool template_has_statement(struct span text)
{
    for (; text.size; text = span_from(text, 1)) {
        if (placeholder_size(text, PLACEHOLDER_STATEMENT)) {
            return true;
        }
    }
    return false;
}
