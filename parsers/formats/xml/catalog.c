#include "parsers/formats/xml/catalog.h"

#include "io/os/thread.h"
#include "parsers/core/rule.h"
#include "parsers/shared/libxml2/scope.h"

#include <libxml/catalog.h>
#include <libxml/uri.h>
#include <stdlib.h>

/* libxml2 keeps parsed catalogs by their address, and puts what a host adds into the one that it calls
 * file:///etc/xml/catalog. Under this name we get a copy of our own. */
#define SYSTEM_CATALOG "/etc/xml/catalog"

/* libxml2 shares parsed catalogs between threads, and changes them as it resolves. */
static struct lock catalog_lock;

/* Frees the list. */
static xmlChar *resolve_in(void *list, const xmlChar *public_id, const xmlChar *system_id)
{
    xmlChar *found = list ? xmlCatalogLocalResolve(list, public_id, system_id) : NULL;
    if (!found && list && system_id) {
        found = xmlCatalogLocalResolveURI(list, system_id);
    }
    xmlCatalogFreeLocal(list);
    return found;
}

/* A list of our own, as a host may have added to libxml2's default one. */
static void *system_catalogs(void)
{
    const char *names = getenv("XML_CATALOG_FILES");
    names = names ? names : SYSTEM_CATALOG;
    void *list = NULL;
    for (struct span name; (name = next_word(&names)).size;) {
        xmlChar *copy = xmlStrndup(name.data, (int)name.size);
        list = xmlCatalogAddLocal(list, copy);
        xmlFree(copy);
    }
    return list;
}

static xmlChar *resolve_in_catalogs(char *const *catalogs, const xmlChar *public_id, const xmlChar *system_id)
{
    void *list = NULL;
    for (; *catalogs; catalogs++) {
        list = xmlCatalogAddLocal(list, BAD_CAST * catalogs);
    }
    xmlChar *found = resolve_in(list, public_id, system_id);
    return found ? found : resolve_in(system_catalogs(), public_id, system_id);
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
    lock_acquire(&catalog_lock);
    xmlChar *found = resolve_in_catalogs(catalogs, BAD_CAST public_id, BAD_CAST system_id);
    lock_release(&catalog_lock);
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
