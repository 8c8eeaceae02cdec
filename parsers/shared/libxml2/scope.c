#include "parsers/shared/libxml2/scope.h"

#include "io/os/thread.h"

#include <libxml/parserInternals.h>
#include <libxml/xmlschemastypes.h>
#include <stdatomic.h>
#include <stdlib.h>

/* libxml2 holds each tag, comment and processing instruction whole, and all distinct names. */
#define HELD_LIMIT (60 * MIB)
#define NAME_COUNT_LIMIT 200000
#define NAME_BYTES_LIMIT (64 * MIB)
#define DEPTH_LIMIT 100000
/* The parser's arrays have five fields for an attribute, and grow by doubling. */
#define ATTRIBUTE_FIELDS_LIMIT (2 * 5 * XML_ATTRIBUTE_LIMIT)
#define BINDING_FIELDS_LIMIT (2 * XML_ATTRIBUTE_LIMIT)

#define TOKEN_PREFIX "assay:"

/* The entity loader is one function for the whole process, which may be a host's that uses libxml2 too. Ours
 * stands only while some thread is in a scope, and hands the loads of all other threads on. */
static struct lock loader_lock;
static size_t threads_in_scope;
static _Atomic(xmlExternalEntityLoader) displaced_loader;
static _Atomic(xmlExternalEntityLoader) first_displaced_loader;
static _Thread_local bool is_handing_on;

/* The entity loader gets no argument of ours. */
static _Thread_local struct xml_scope *innermost;

size_t xml_token_number(const char *text)
{
    bool is_token = text && strncmp(text, TOKEN_PREFIX, strlen(TOKEN_PREFIX)) == 0;
    return is_token ? strtoul(text + strlen(TOKEN_PREFIX), NULL, 10) : SIZE_MAX;
}

/* A host's loader may call the one that it found in place, which may have been ours. */
static xmlParserInputPtr hand_on(const char *address, const char *public_id, xmlParserCtxtPtr parser)
{
    bool has_come_back = is_handing_on;
    xmlExternalEntityLoader loader = has_come_back ? first_displaced_loader : displaced_loader;
    is_handing_on = true;
    xmlParserInputPtr input = loader(address, public_id, parser);
    is_handing_on = has_come_back;
    return input;
}

static xmlParserInputPtr load_entity(const char *address, const char *public_id, xmlParserCtxtPtr parser)
{
    if (!innermost) {
        return hand_on(address, public_id, parser);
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

static void take_loader(void)
{
    lock_acquire(&loader_lock);
    /* Both do nothing unless they are the first, or a host has called xmlCleanupParser(). */
    xmlInitParser();
    xmlSchemaInitTypes();
    threads_in_scope++;
    xmlExternalEntityLoader current = xmlGetExternalEntityLoader();
    if (current != load_entity) {
        displaced_loader = current;
        first_displaced_loader = first_displaced_loader ? first_displaced_loader : current;
        xmlSetExternalEntityLoader(load_entity);
    }
    lock_release(&loader_lock);
}

static void give_loader_back(void)
{
    lock_acquire(&loader_lock);
    if (--threads_in_scope == 0 && xmlGetExternalEntityLoader() == load_entity) {
        xmlSetExternalEntityLoader(displaced_loader);
    }
    lock_release(&loader_lock);
}

/* Catalogs are read past the entity loader. This keeps them from the HTTP and FTP clients, and from a host's
 * input callbacks. */
static xmlParserInputBufferPtr open_local_file(const char *address, xmlCharEncoding encoding)
{
    void *file = xmlFileOpen(address);
    return file ? xmlParserInputBufferCreateIO(xmlFileRead, xmlFileClose, file, encoding) : NULL;
}

static void pass_error(void *data, xml_reported_error *error)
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

#define SWAP(saved, current)               \
    do {                                   \
        __typeof__(saved) other = (saved); \
        (saved) = (current);               \
        (current) = other;                 \
    } while (0)

static void swap_settings(struct xml_settings *settings)
{
    SWAP(settings->handler, xmlStructuredError);
    SWAP(settings->handler_data, xmlStructuredErrorContext);
    SWAP(settings->printer, xmlGenericError);
    SWAP(settings->printer_data, xmlGenericErrorContext);
    SWAP(settings->opener, xmlParserInputBufferCreateFilenameValue);
    SWAP(settings->last_error, *(xmlError *)&xmlLastError);
    SWAP(settings->substitutes_entities, xmlSubstituteEntitiesDefaultValue);
    SWAP(settings->loads_dtds, xmlLoadExtDtdDefaultValue);
    SWAP(settings->validates, xmlDoValidityCheckingDefaultValue);
    SWAP(settings->is_pedantic, xmlPedanticParserDefaultValue);
    SWAP(settings->keeps_blanks, xmlKeepBlanksDefaultValue);
    SWAP(settings->warns, xmlGetWarningsDefaultValue);
}

static void leave(void *scope)
{
    xml_scope_end(scope);
}

void xml_scope_begin(struct xml_scope *scope)
{
    if (!innermost) {
        take_loader();
    }
    scope->outer = innermost;
    innermost = scope;
    scope->outer_settings = (struct xml_settings){.handler = pass_error,
                                                  .handler_data = scope,
                                                  .printer = print_nothing,
                                                  .opener = open_local_file,
                                                  .keeps_blanks = 1,
                                                  .warns = 1};
    swap_settings(&scope->outer_settings);
    undo_begin(&scope->undo, leave, scope);
}

void xml_scope_end(struct xml_scope *scope)
{
    undo_end(&scope->undo);
    xmlResetLastError();
    swap_settings(&scope->outer_settings);
    innermost = scope->outer;
    if (!innermost) {
        give_loader_back();
    }
}

bool xml_error_is_limit(const xmlError *error)
{
#if LIBXML_VERSION >= 21300
    return error->code == XML_ERR_RESOURCE_LIMIT;
#else
    const char *message = xml_shown(error->message);
    return strstr(message, "Excessive depth") || strstr(message, "entity amplification");
#endif
}

struct span xml_error_text(const xmlError *error)
{
    const char *message = xml_shown(error->message);
    return span_of(message, strcspn(message, "\n"));
}

const char *xml_passed_limit(const xmlParserCtxt *parser, uint64_t held)
{
    if (held > HELD_LIMIT) {
        return "a tag, comment or processing instruction is longer than 60 MiB";
    }
    if (parser->nameNr > DEPTH_LIMIT) {
        return "elements nest more than 100,000 deep";
    }
    if (parser->maxatts > ATTRIBUTE_FIELDS_LIMIT || parser->nsNr > BINDING_FIELDS_LIMIT) {
        return XML_ATTRIBUTE_EXCESS;
    }
    if (xmlDictSize(parser->dict) > NAME_COUNT_LIMIT || xmlDictGetUsage(parser->dict) > NAME_BYTES_LIMIT) {
        return "the document has more than 200,000 distinct names, or 64 MiB of them";
    }
    return NULL;
}
