#include "parsers/formats/html/xhtml.h"

#include "io/base/unicode.h"
#include "parsers/formats/html/page.h"
#include "parsers/formats/xml/xml.h"
#include "parsers/shared/markup/charset.h"

struct xhtml_watch {
    struct html_page page;
    bool is_in_title;
};

static void on_start(void *self, const struct xml_element *element)
{
    struct xhtml_watch *watch = self;
    enum html_role role = html_role_of(element->name);
    for (size_t index = 0; role >= HTML_ROLE_HTML && index < element->attribute_count; index++) {
        struct xml_attribute attribute = xml_attribute_at(element, index);
        html_page_attribute(&watch->page, role, attribute.name, attribute.value);
    }
    html_page_tag(&watch->page, role);
    watch->is_in_title = role == HTML_ROLE_TITLE && watch->page.counts[role] == 1;
}

static void on_text(void *self, struct span text)
{
    struct xhtml_watch *watch = self;
    if (watch->is_in_title) {
        buffer_append(&watch->page.title, span_first(text, PROPERTY_TEXT_LIMIT - watch->page.title.size));
    }
}

static void on_end(void *self)
{
    ((struct xhtml_watch *)self)->is_in_title = false;
}

static bool shows_utf8(struct span head)
{
    uint32_t character = 0;
    while (head.size && head.data[0] < 0x80) {
        head = span_from(head, 1);
    }
    return head.size && utf8_decode(head, &character);
}

/* XHTML 1.0, C.1 and C.9: a page that is served as HTML often leaves its encoding to the server, and repeats
 * it in a meta element. */
static void find_outer_encoding(struct context *context, struct span head, struct markup_prolog *prolog)
{
    char text[PROBE_HEAD_SIZE + 1];
    markup_copy(text, sizeof text, head);
    const char *meta = strstr(text, "<meta");
    const char *word = meta ? strcasestr(meta, "charset=") : NULL;
    char *label = prolog->outer_encoding;
    markup_copy(label, sizeof prolog->outer_encoding,
                word ? html_charset_label(word + strlen("charset")) : SPAN(""));
    if (list_has_word("utf-8 utf8 us-ascii ascii", span_of_string(label)) || markup_charset_is_wide(label) ||
        !markup_charset_is_known(context, label) || shows_utf8(head)) {
        label[0] = '\0';
    }
}

void html_check_xhtml(struct context *context, struct reader file, const struct markup_prolog *prolog)
{
    struct markup_prolog known = *prolog;
    if (!prolog->form && !prolog->encoding[0]) {
        find_outer_encoding(context, reader_peek(&file, PROBE_HEAD_SIZE), &known);
    }
    struct xhtml_watch watch = {0};
    xml_check(context, file, &known, &(struct xml_observer){&watch, on_start, on_text, on_end});
    html_page_describe(&watch.page, context, NULL);
    html_page_free(&watch.page);
}
