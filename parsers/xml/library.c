#include "parsers/xml/library.h"

#include <libxml/catalog.h>
#include <libxml/parserInternals.h>
#include <libxml/uri.h>
#include <libxml/xmlschemastypes.h>
#include <pthread.h>
#include <stdlib.h>

#define TOKEN_PREFIX "assay:"

static pthread_once_t set_up_once = PTHREAD_ONCE_INIT;

/* libxml2 shares parsed catalogs between threads, and changes them as it resolves. */
static pthread_mutex_t catalog_lock = PTHREAD_MUTEX_INITIALIZER;

/* The entity loader is one function for the whole process, and gets no argument of ours. */
static _Thread_local struct xml_scope *innermost;

size_t xml_token_number(const char *text)
{
    bool is_token = text && strncmp(text, TOKEN_PREFIX, strlen(TOKEN_PREFIX)) == 0;
    return is_token ? strtoul(text + strlen(TOKEN_PREFIX), NULL, 10) : SIZE_MAX;
}

static xmlParserInputPtr load_entity(const char *address, const char *public_id, xmlParserCtxtPtr parser)
{
    if (!innermost) {
        return xmlNoNetExternalEntityLoader(address, public_id, parser);
    }
    size_t number = xml_token_number(address);
    if (number == SIZE_MAX || !innermost->load) {
        return NULL;
    }
    struct span text = innermost->load(innermost->self, number);
    xmlParserInputBufferPtr buffer =
        xmlParserInputBufferCreateMem((const char *)text.data, (int)text.size, XML_CHAR_ENCODING_NONE);
    xmlParserInputPtr input = buffer ? xmlNewIOInputStream(parser, buffer, XML_CHAR_ENCODING_NONE) : NULL;
    if (input) {
        input->filename = (char *)xmlStrdup(BAD_CAST address);
    } else {
        xmlFreeParserInputBuffer(buffer);
    }
    return input;
}

/* Catalogs are read past the entity loader, so the HTTP and FTP clients are taken out as well. */
static void set_up(void)
{
    xmlInitParser();
    xmlSchemaInitTypes();
    xmlCleanupInputCallbacks();
    xmlRegisterInputCallbacks(xmlFileMatch, xmlFileOpen, xmlFileRead, xmlFileClose);
    xmlSetExternalEntityLoader(load_entity);
}

static void pass_error(void *data, xmlErrorPtr error)
{
    const struct xml_scope *scope = data;
    if (scope->error) {
        scope->error(scope->self, error);
    }
}

static void print_nothing(void *data, const char *format, ...)
{
    (void)data;
    (void)format;
}

void xml_scope_begin(struct xml_scope *scope)
{
    pthread_once(&set_up_once, set_up);
    scope->outer = innermost;
    scope->outer_handler = xmlStructuredError;
    scope->outer_handler_data = xmlStructuredErrorContext;
    scope->outer_printer = xmlGenericError;
    scope->outer_printer_data = xmlGenericErrorContext;
    innermost = scope;
    xmlSetStructuredErrorFunc(scope, pass_error);
    xmlSetGenericErrorFunc(NULL, print_nothing);
}

void xml_scope_end(struct xml_scope *scope)
{
    xmlResetLastError();
    xmlSetStructuredErrorFunc(scope->outer_handler_data, scope->outer_handler);
    xmlSetGenericErrorFunc(scope->outer_printer_data, scope->outer_printer);
    innermost = scope->outer;
}

struct span xml_error_text(const xmlError *error)
{
    const char *message = xml_shown(error->message);
    return span_of(message, strcspn(message, "\n"));
}

static xmlChar *resolve_in_catalogs(char *const *catalogs, const xmlChar *public_id, const xmlChar *system_id)
{
    void *local = NULL;
    for (; *catalogs; catalogs++) {
        local = xmlCatalogAddLocal(local, BAD_CAST * catalogs);
    }
    xmlChar *found = local ? xmlCatalogLocalResolve(local, public_id, system_id) : NULL;
    if (!found && local && system_id) {
        found = xmlCatalogLocalResolveURI(local, system_id);
    }
    xmlCatalogFreeLocal(local);
    found = found ? found : xmlCatalogResolve(public_id, system_id);
    return found || !system_id ? found : xmlCatalogResolveURI(system_id);
}

bool xml_catalog_find(char *const *catalogs, const char *public_id, const char *system_id,
                      struct buffer *path)
{
    /* A rewrite entry appends the rest of the identifier to a folder, which ".." would leave. */
    if (system_id && (strstr(system_id, "..") || strcasestr(system_id, "%2e"))) {
        system_id = NULL;
    }
    if (!public_id && !system_id) {
        return false;
    }
    struct xml_scope quiet = {0};
    xml_scope_begin(&quiet);
    pthread_mutex_lock(&catalog_lock);
    xmlChar *found = resolve_in_catalogs(catalogs, BAD_CAST public_id, BAD_CAST system_id);
    pthread_mutex_unlock(&catalog_lock);
    xmlURIPtr address = found ? xmlParseURI((const char *)found) : NULL;
    bool is_local = address && address->path && (!address->scheme || xml_same(address->scheme, "file"));
    if (is_local) {
        buffer_add_string(path, address->path);
    }
    xmlFreeURI(address);
    xmlFree(found);
    xml_scope_end(&quiet);
    return is_local;
}
