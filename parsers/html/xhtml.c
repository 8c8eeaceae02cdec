#include "parsers/html/xhtml.h"

#include "parsers/html/page.h"
#include "parsers/xml/xml.h"

struct watch {
    struct html_page page;
    bool is_in_title;
};

static void on_start(void *self, const struct xml_element *element)
{
    struct watch *watch = self;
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
    struct watch *watch = self;
    if (watch->is_in_title) {
        buffer_append(&watch->page.title, span_first(text, PROPERTY_TEXT_LIMIT - watch->page.title.size));
    }
}

static void on_end(void *self)
{
    ((struct watch *)self)->is_in_title = false;
}

void html_check_xhtml(struct context *context, struct reader file, const struct markup_prolog *prolog)
{
    struct watch watch = {0};
    xml_check(context, file, prolog, &(struct xml_observer){&watch, on_start, on_text, on_end});
    html_page_describe(&watch.page, context, NULL);
    html_page_free(&watch.page);
}
