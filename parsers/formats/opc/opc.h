/* A package of the Open Packaging Conventions (ECMA-376 part 2), while it is examined. */
#ifndef ASSAY_PARSERS_FORMATS_OPC_OPC_H
#define ASSAY_PARSERS_FORMATS_OPC_OPC_H

#include "parsers/formats/opc/rules.h"
#include "parsers/shared/package/package.h"

#define OPC_ROOT_RELATIONSHIPS "_rels/.rels"

/* A kind of document, which the content type of its main part tells. */
struct opc_kind {
    const char *format;
    const char *extensions;
    const char *main_type;
    const char *mime;
    const char *puid;
    const char *folder; /* in which its parts usually lie */
};

struct opc_package {
    struct package package;
    const struct opc_kind **kinds;   /* for each part: the kind whose main part it can be, or NULL */
    const struct opc_kind *declared; /* the first that the content types name */
    bool has_types;                  /* they were read to their end */

    /* What the relationships say. */
    bool has_root_relationships; /* they were read to their end */
    bool names_main_part;
    struct package_part *main_part;
    struct package_part *core_properties;
    struct package_part *extended_properties;
    bool is_strict;
    bool is_open_xps;
    bool has_macros;
    bool is_signed;
    uint64_t sheets;
    uint64_t slides;
    uint64_t hyperlinks;
};

/* Each returns NULL if there is no such kind. */
const struct opc_kind *opc_kind_of_type(struct span content_type);
const struct opc_kind *opc_kind_of_names(const struct package *package);

void opc_read_content_types(struct opc_package *opc);
void opc_read_relationships(struct opc_package *opc);

#endif
