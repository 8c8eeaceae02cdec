/* What a page says of itself, gathered from its tags, whether it is read as SGML or as XML. */
#ifndef ASSAY_PARSERS_FORMATS_HTML_PAGE_H
#define ASSAY_PARSERS_FORMATS_HTML_PAGE_H

#include "parsers/shared/markup/prolog.h"

/* The elements that matter here. Those from HTML_ROLE_HTML on have attributes that do. */
enum html_role {
    HTML_ROLE_NONE,
    HTML_ROLE_TITLE,
    HTML_ROLE_BODY,
    HTML_ROLE_LINK,
    HTML_ROLE_IMAGE,
    HTML_ROLE_SCRIPT,
    HTML_ROLE_FRAME,
    HTML_ROLE_HTML,
    HTML_ROLE_META,
    HTML_ROLE_BASE,
    HTML_ROLE_COUNT
};

/* A zeroed struct is an empty one. Texts are kept as the page has them, as its charset may be declared later.
 */
struct html_page {
    uint64_t counts[HTML_ROLE_COUNT];
    char charset[MARKUP_CHARSET_SIZE]; /* as a meta element declares it */
    struct buffer title;
    struct buffer language;
    struct buffer base;
    struct buffer meta_name; /* of the tag that is being read */
    struct buffer meta_content;
    struct buffer metas; /* names and contents, each ended by a NUL */
};

enum html_role html_role_of(const char *name);

/* The name at the start of the text that follows the word "charset". */
struct span html_charset_label(const char *text);

/* For each attribute of a start tag, and then for the tag. Names are in lower case. */
void html_page_attribute(struct html_page *page, enum html_role role, const char *name, struct span value);
void html_page_tag(struct html_page *page, enum html_role role);

/* Sets the properties. The texts are in `charset` with references in them, or, if it is NULL, plain UTF-8. */
void html_page_describe(const struct html_page *page, struct context *context, const char *charset);

void html_page_free(struct html_page *page);

#endif
