/* Finds and reads the files that documents and grammars name. This is the only way to them, and it leads
 * nowhere but to the scanned tree, the catalogs and the --schemas folders. */
#ifndef ASSAY_PARSERS_FORMATS_XML_RESOLVER_H
#define ASSAY_PARSERS_FORMATS_XML_RESOLVER_H

#include "parsers/formats/xml/folders.h"

/* For all the files of one grammar, and for all the entities of one document. */
#define XML_EXTERNAL_SIZE_LIMIT (32 * MIB)
#define XML_EXTERNAL_COUNT_LIMIT 10000

struct xml_file {
    char *path;         /* from the document's folder if root_size is 0 */
    size_t root_size;   /* of the part of the path that relative references must not leave */
    struct buffer text; /* in UTF-8, without a mark or a declaration */
};

struct xml_request {
    const struct xml_file *base; /* the file that names it; NULL for the document */
    const char *public_id;       /* these three may be NULL */
    const char *reference;
    const char *namespace; /* that the schema must have */
};

/* The files that were read for one purpose. Zeroed but for the first two fields, it is empty. */
struct xml_resolver {
    struct context *context;
    const struct xml_folders *folders;
    struct xml_file **files;
    size_t count;
    size_t size;
    bool is_over_limit;
    struct buffer lookups; /* each path that was tried in the tree, a NUL, and the hash of what was there */
};

/* The index of the file in `files`, which holds each once; or SIZE_MAX if it is not at hand. */
size_t xml_resolve(struct xml_resolver *resolver, const struct xml_request *request);

/* Whether the tree around the present document holds the same, wherever the resolver looked. */
bool xml_resolver_is_current(const struct xml_resolver *resolver);

/* Frees the texts, and keeps the paths. */
void xml_resolver_drop_texts(struct xml_resolver *resolver);
void xml_resolver_free(struct xml_resolver *resolver);

const char *xml_file_name(const struct xml_file *file);

#endif
