/* libxml2's process-wide and per-thread state: the entity loader, the error handlers and the catalogs. */
#ifndef ASSAY_PARSERS_FORMATS_XML_LIBRARY_H
#define ASSAY_PARSERS_FORMATS_XML_LIBRARY_H

#include "io/base/buffer.h"
#include "io/base/recovery.h"

#include <libxml/parser.h>

/* Names a text of ours to libxml2, which never sees a path or an address that a document gave. */
#define XML_TOKEN_FORMAT "assay:%zu"
#define XML_TOKEN_SIZE 32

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

/* The first line of the error's message. */
struct span xml_error_text(const xmlError *error);

/* Looks up the catalog files in the NULL-ended list, then the system's. Either identifier may be NULL.
 * Returns false unless they give a local file. */
bool xml_catalog_find(char *const *catalogs, const char *public_id, const char *system_id,
                      struct buffer *path);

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
