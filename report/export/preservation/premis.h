/* The entities of PREMIS 3.0, which stand in a document of their own or inside METS. The document's root
 * declares the prefixes `premis` and `xsi`. */
#ifndef ASSAY_REPORT_EXPORT_PRESERVATION_PREMIS_H
#define ASSAY_REPORT_EXPORT_PRESERVATION_PREMIS_H

#include "report/export/export.h"
#include "report/export/preservation/lineage.h"
#include "report/write/xml_writer.h"

#define PREMIS_NAMESPACE "http://www.loc.gov/premis/v3"
#define PREMIS_LOCATION PREMIS_NAMESPACE " http://www.loc.gov/standards/premis/v3/premis-v3-0.xsd"

struct premis {
    const struct export_request *request;
    struct xml_writer xml;
    struct lineage lineage;
    struct path_key root_key;
    struct buffer text; /* scratch */
};

enum event_type {
    EVENT_DIGEST,
    EVENT_FIXITY,
    EVENT_VALIDATION,
    EVENT_TYPE_COUNT
};

/* Starts the document. Returns false if the database has failed. End it in either case. */
bool premis_begin(struct premis *premis, const struct export_request *request);
void premis_end(struct premis *premis);

/* Visits the files that the request chooses, until the output fails. */
void premis_each(struct premis *premis, void (*visit)(void *self, const struct record *record), void *self);

/* The key from which an object's identifier is made. The root has the empty path. */
struct path_key premis_object_key(const struct premis *premis, struct span directory, struct span name);

/* `elements` are the identifier, its type and its value. */
void premis_write_uuid(struct premis *premis, const char *const elements[3], struct path_key key);

/* Puts a record's path, as a URL reference, in the scratch text. */
struct span premis_reference(struct premis *premis, const struct record *record);

/* As the Library of Congress's vocabulary and METS spell it. */
const char *premis_digest_name(enum digest_kind kind);

/* Whether the scan learnt the file's size. */
static inline bool premis_has_size(const struct record *record)
{
    return record->type == ENTRY_FILE && (record->has_times || record->digests.present);
}

/* The scanned tree as a whole, and the scan of it. */
void premis_write_root(struct premis *premis);
void premis_write_scan_event(struct premis *premis);

size_t premis_agent_count(const struct premis *premis);
void premis_write_agent(struct premis *premis, size_t index);

void premis_write_object(struct premis *premis, const struct record *record, bool with_technical);

/* A file has a place for an event of each type, and after those one for each of its acts. */
static inline size_t premis_event_places(const struct file_past *past)
{
    return EVENT_TYPE_COUNT + past->act_count;
}

bool premis_has_event(size_t place, const struct record *record, const struct file_past *past);
void premis_write_event(struct premis *premis, size_t place, const struct record *record,
                        const struct file_past *past);

#endif
