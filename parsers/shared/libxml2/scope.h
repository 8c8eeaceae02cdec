/* The one set-up of libxml2: its entity loader, error handlers and defaults. All parsing happens inside a
 * scope, so that nothing is printed, and nothing that a document names is opened or fetched. */
#ifndef ASSAY_PARSERS_SHARED_LIBXML2_SCOPE_H
#define ASSAY_PARSERS_SHARED_LIBXML2_SCOPE_H

#include "io/base/buffer.h"
#include "io/base/recovery.h"

#include <libxml/globals.h>
#include <libxml/parser.h>

/* Names a text of ours to libxml2, which never sees a path or an address that a document gave. */
#define XML_TOKEN_FORMAT "assay:%zu"
#define XML_TOKEN_SIZE 32

#define XML_ATTRIBUTE_LIMIT 10000
#define XML_ATTRIBUTE_EXCESS "an element has more than 10,000 attributes or namespaces"

/* What libxml2 passes to an error handler. */
#if LIBXML_VERSION >= 21200
typedef const xmlError xml_reported_error;
#else
typedef xmlError xml_reported_error;
#endif

/* What libxml2 keeps for each thread. A scope has its own, and leaves those of a host as they were. */
struct xml_settings {
    xmlStructuredErrorFunc handler;
    void *handler_data;
    xmlGenericErrorFunc printer;
    void *printer_data;
    xmlParserInputBufferCreateFilenameFunc opener;
    xmlError last_error;
    int substitutes_entities;
    int loads_dtds;
    int validates;
    int is_pedantic;
    int keeps_blanks;
    int warns;
};

/* While a scope is the innermost of its thread, every error goes to it, and it is all that can be loaded. */
struct xml_scope {
    void *self;
    void (*error)(void *self, const xmlError *error);
    /* Lends the UTF-8 text for a token's number, until the scope ends. May be NULL. */
    struct span (*load)(void *self, size_t number);

    /* Set by xml_scope_begin(). */
    struct xml_scope *outer;
    struct xml_settings outer_settings;
    struct undo undo;
};

void xml_scope_begin(struct xml_scope *scope);
void xml_scope_end(struct xml_scope *scope);

/* The number in a token, or SIZE_MAX if the text is no token. */
size_t xml_token_number(const char *text);

/* Whether libxml2 has met a limit of its own, which is no fault of the document. */
bool xml_error_is_limit(const xmlError *error);

/* Which of our limits a running parser has passed, or NULL. `held` is what it has read since its last event.
 */
const char *xml_passed_limit(const xmlParserCtxt *parser, uint64_t held);

/* The first line of the error's message. */
struct span xml_error_text(const xmlError *error);

static inline bool xml_same(const void *left, const void *right)
{
    return left && right ? strcmp(left, right) == 0 : left == right;
}

/* For "%s". */
static inline const char *xml_shown(const void *text)
{
    return text ? text : "";
}

#endif
