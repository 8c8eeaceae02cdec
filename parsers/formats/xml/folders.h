/* An index of the --schemas folders, by file name and by target namespace. A context makes it once. */
#ifndef ASSAY_PARSERS_FORMATS_XML_FOLDERS_H
#define ASSAY_PARSERS_FORMATS_XML_FOLDERS_H

#include "parsers/core/context.h"

#define XSD_NAMESPACE "http://www.w3.org/2001/XMLSchema"

struct xml_listed_file {
    char *path;
    size_t root_size; /* of the folder's part of the path, with its slash */
    size_t folder;    /* its place among the options */
    char *namespace;  /* a schema's target namespace, perhaps ""; NULL for other files */
    bool is_part;     /* another schema includes a file of this name */
};

struct xml_folders {
    struct xml_listed_file *files;
    size_t count;
    char **catalogs; /* the catalog.xml at the top of each folder that has one; ends in NULL */
};

void xml_folders_read(struct xml_folders *folders, const char *const *paths);
void xml_folders_free(struct xml_folders *folders);

/* The file whose path ends most like `reference`, in its name at least, and which is a schema for `namespace`
 * unless that is NULL; or NULL. */
const struct xml_listed_file *xml_folders_by_name(const struct xml_folders *folders, const char *reference,
                                                  const char *namespace);

/* The main schema for a namespace: in the first folder that has one, the last in version order; or NULL. */
const struct xml_listed_file *xml_folders_by_namespace(const struct xml_folders *folders,
                                                       const char *namespace);

#endif
