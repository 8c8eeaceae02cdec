#include "parsers/formats/html/page.h"

#include "io/base/unicode.h"
#include "parsers/formats/html/references.h"
#include "parsers/shared/markup/text.h"

#define METAS_LIMIT (16 * KIB)

static const struct {
    const char *elements;
    const char *count; /* the property that counts them, or NULL */
} roles[HTML_ROLE_COUNT] = {
    [HTML_ROLE_TITLE] = {"title", NULL},
    [HTML_ROLE_BODY] = {"body", NULL},
    [HTML_ROLE_LINK] = {"a", "html.anchors"},
    [HTML_ROLE_IMAGE] = {"img", "html.images"},
    [HTML_ROLE_SCRIPT] = {"script", "html.scripts"},
    [HTML_ROLE_FRAME] = {"frame iframe", "html.frames"},
    [HTML_ROLE_HTML] = {"html", NULL},
    [HTML_ROLE_META] = {"meta", NULL},
    [HTML_ROLE_BASE] = {"base", NULL},
};

static const struct {
    const char *names;
    const char *property;
} meta_properties[] = {
    {"author dc.creator", "metadata.author"},
    {"description dc.description", "metadata.description"},
    {"copyright dc.rights", "metadata.copyright"},
    {"generator", "metadata.software"},
    {"keywords", "html.keywords"},
};

enum html_role html_role_of(const char *name)
{
    for (enum html_role role = HTML_ROLE_TITLE; role < HTML_ROLE_COUNT; role++) {
        if (roles[role].elements[0] == name[0] || role == HTML_ROLE_FRAME) {
            if (list_has_word(roles[role].elements, span_of_string(name))) {
                return role;
            }
        }
    }
    return HTML_ROLE_NONE;
}

/* The first value stands. It ends at a NUL. */
static void keep(struct buffer *kept, struct span value)
{
    value = span_first(value, PROPERTY_TEXT_LIMIT);
    if (kept->size == 0) {
        buffer_append(kept, span_first(value, span_find(value, SPAN("\0"))));
    }
}

struct span html_charset_label(const char *text)
{
    text += strspn(text, " \t\r\n=\"'");
    return span_of(text, strcspn(text, " \t\r\n;,/>\"'"));
}

static void keep_charset(struct html_page *page, const char *text)
{
    if (!page->charset[0]) {
        markup_copy(page->charset, sizeof page->charset, html_charset_label(text));
    }
}

void html_page_attribute(struct html_page *page, enum html_role role, const char *name, struct span value)
{
    if (role == HTML_ROLE_HTML && list_has_word("lang xml:lang", span_of_string(name))) {
        keep(&page->language, value);
    } else if (role == HTML_ROLE_BASE && strcmp(name, "href") == 0) {
        keep(&page->base, value);
    } else if (role == HTML_ROLE_META && list_has_word("name http-equiv", span_of_string(name))) {
        keep(&page->meta_name, value);
    } else if (role == HTML_ROLE_META && strcmp(name, "content") == 0) {
        keep(&page->meta_content, value);
    } else if (role == HTML_ROLE_META && strcmp(name, "charset") == 0) {
        char charset[MARKUP_CHARSET_SIZE];
        markup_copy(charset, sizeof charset, value);
        keep_charset(page, charset);
    }
}

void html_page_tag(struct html_page *page, enum html_role role)
{
    page->counts[role]++;
    if (role != HTML_ROLE_META) {
        return;
    }
    const char *content = buffer_string(&page->meta_content);
    const char *charset = strcasestr(content, "charset");
    if (charset && span_equals_any_case(buffer_span(&page->meta_name), SPAN("content-type"))) {
        keep_charset(page, charset + strlen("charset"));
    }
    if (page->meta_name.size && page->metas.size < METAS_LIMIT) {
        buffer_printf(&page->metas, "%s%c%s%c", buffer_string(&page->meta_name), '\0', content, '\0');
    }
    page->meta_name.size = 0;
    page->meta_content.size = 0;
}

/* So that one stray byte does not make the whole text pass for Latin-1. */
static void append_characters(struct buffer *output, struct span text)
{
    while (text.size) {
        uint32_t character = 0;
        size_t length = utf8_decode(text, &character);
        uint8_t bytes[UTF8_LONGEST];
        buffer_append(output, span_of(bytes, utf8_encode(length ? character : REPLACEMENT_CHARACTER, bytes)));
        text = span_from(text, max_u64(length, 1));
    }
}

/* As a browser would show it: in UTF-8, and with single spaces between the words. */
static void set_text(struct context *context, const char *property, struct span text, const char *charset)
{
    if (text.size == 0) {
        return;
    }
    struct buffer converted = {0};
    struct buffer expanded = {0};
    if (charset) {
        html_expand_references(
            markup_convert(context, text, charset, &converted) ? buffer_span(&converted) : text, &expanded);
        text = buffer_span(&expanded);
    }
    converted.size = 0;
    for (struct span word; (word = markup_next_word(&text)).size;) {
        append_characters(&converted, word);
        buffer_add_byte(&converted, ' ');
    }
    property_text(context, property, buffer_span(&converted));
    buffer_free(&converted);
    buffer_free(&expanded);
}

void html_page_describe(const struct html_page *page, struct context *context, const char *charset)
{
    set_text(context, "metadata.title", buffer_span(&page->title), charset);
    set_text(context, "html.language", buffer_span(&page->language), charset);
    set_text(context, "html.base", buffer_span(&page->base), charset);
    property_string(context, "html.declared_charset", page->charset);
    for (struct span rest = buffer_span(&page->metas); rest.size;) {
        struct span name = span_of_string((const char *)rest.data);
        struct span content = span_of_string((const char *)rest.data + name.size + 1);
        rest = span_from(rest, name.size + content.size + 2);
        property_add_distinct(context, "html.meta_names", name);
        for (size_t index = 0; index < COUNT_OF(meta_properties); index++) {
            if (list_has_word(meta_properties[index].names, name)) {
                set_text(context, meta_properties[index].property, content, charset);
            }
        }
    }
    for (size_t role = 0; role < HTML_ROLE_COUNT; role++) {
        if (roles[role].count && page->counts[role]) {
            property_unsigned(context, roles[role].count, page->counts[role]);
        }
    }
}

void html_page_free(struct html_page *page)
{
    buffer_free(&page->title);
    buffer_free(&page->language);
    buffer_free(&page->base);
    buffer_free(&page->meta_name);
    buffer_free(&page->meta_content);
    buffer_free(&page->metas);
}
