/* A file's technical metadata, in the schema that suits it: MIX, audioMD or textMD. */
#ifndef ASSAY_REPORT_EXPORT_PRESERVATION_TECHNICAL_H
#define ASSAY_REPORT_EXPORT_PRESERVATION_TECHNICAL_H

#include "report/record/record.h"
#include "report/write/xml_writer.h"

struct technical_schema {
    const char *mets_type;       /* MDTYPE */
    const char *other_mets_type; /* OTHERMDTYPE, or NULL */
    const char *version;
    /* One element, which declares its own namespace. */
    void (*write)(struct xml_writer *xml, const struct record *record);
};

/* NULL if none applies. */
const struct technical_schema *technical_schema_of(const struct record *record);

void audio_md_write(struct xml_writer *xml, const struct record *record);
void text_md_write(struct xml_writer *xml, const struct record *record);

#endif
