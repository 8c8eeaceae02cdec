/* An image's technical metadata as MIX 2.0 (NISO Z39.87). Where the schema leaves a value free, it is spelt
 * as JHOVE spells it. */
#ifndef ASSAY_REPORT_EXPORT_PRESERVATION_MIX_H
#define ASSAY_REPORT_EXPORT_PRESERVATION_MIX_H

#include "report/record/stored_value.h"
#include "report/write/xml_writer.h"

struct mix_image {
    struct stored_value properties; /* an object, with the names of docs/properties.md */
    const char *mime;               /* or "" */
    const char *identifier_type;    /* or NULL, for no ObjectIdentifier */
};

/* Whether a record's properties describe an image. */
bool mix_applies(struct stored_value properties);

/* Writes one mix:mix element, which declares its own namespaces and is valid whatever the properties hold. */
void mix_write(struct xml_writer *xml, const struct mix_image *image);

#endif
