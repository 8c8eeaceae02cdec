/* The scan is walked once for each of amdSec, fileSec and structMap. The IDs that join them come from a
 * record's place in that walk, so nothing is kept of any file. */
#include "report/export/preservation/mets.h"

#include "io/base/escape.h"
#include "io/os/clock.h"
#include "report/export/preservation/premis.h"
#include "report/export/preservation/technical.h"
#include "report/store/scans.h"

#include <inttypes.h>
#include <time.h>

#define METS_NAMESPACE "http://www.loc.gov/METS/"

/* XML parsers refuse deep nesting: libxml2 past 256 levels. A directory below this many gets one div, whose
 * label is the rest of its path. */
#define NESTED_DIRECTORIES 64

struct mets_writer {
    struct premis premis;
    struct xml_writer *xml;
    uint64_t number; /* of the record at hand, from 1 */
    struct buffer ids;
    struct buffer directory;             /* of the innermost open div */
    size_t ends[NESTED_DIRECTORIES + 2]; /* the length of each open div's path; the root's is first */
    size_t depth;
};

enum digest_kind mets_checksum_kind(unsigned digests)
{
    static const enum digest_kind preferred[] = {DIGEST_SHA256, DIGEST_SHA512, DIGEST_SHA384,
                                                 DIGEST_SHA1,   DIGEST_MD5,    DIGEST_CRC32};
    for (size_t index = 0; index < COUNT_OF(preferred); index++) {
        if (digests & DIGEST_BIT(preferred[index])) {
            return preferred[index];
        }
    }
    return DIGEST_COUNT;
}

static struct number_text event_id(size_t place)
{
    static const char *const names[EVENT_TYPE_COUNT] = {"digest", "fixity", "validation"};
    struct number_text id;
    if (place < EVENT_TYPE_COUNT) {
        snprintf(id.text, sizeof id.text, "%s", names[place]);
    } else {
        snprintf(id.text, sizeof id.text, "ledger%zu", place - EVENT_TYPE_COUNT + 1);
    }
    return id;
}

static void add_id(struct mets_writer *mets, const char *prefix)
{
    buffer_printf(&mets->ids, "%s%s-%" PRIu64, mets->ids.size ? " " : "", prefix, mets->number);
}

/* Writes the IDs that have been added, and one more. */
static void write_ids(struct mets_writer *mets, const char *attribute, const char *last)
{
    if (last) {
        add_id(mets, last);
    }
    xml_attribute(mets->xml, attribute, buffer_span(&mets->ids));
    mets->ids.size = 0;
}

static void open_wrapper(struct mets_writer *mets, const char *section, const char *id,
                         const struct technical_schema *schema)
{
    xml_open(mets->xml, section);
    write_ids(mets, "ID", id);
    xml_open(mets->xml, "mets:mdWrap");
    xml_attribute_string(mets->xml, "MDTYPE", schema->mets_type);
    if (schema->other_mets_type) {
        xml_attribute_string(mets->xml, "OTHERMDTYPE", schema->other_mets_type);
    }
    xml_attribute_string(mets->xml, "MDTYPEVERSION", schema->version);
    xml_open(mets->xml, "mets:xmlData");
}

static void open_premis_wrapper(struct mets_writer *mets, const char *section, const char *id,
                                const char *type)
{
    open_wrapper(mets, section, id, &(struct technical_schema){.mets_type = type, .version = "3.0"});
}

static void close_wrapper(struct mets_writer *mets)
{
    xml_close(mets->xml);
    xml_close(mets->xml);
    xml_close(mets->xml);
}

static void open_document(struct mets_writer *mets)
{
    struct xml_writer *xml = mets->xml;
    const struct export_request *request = mets->premis.request;
    xml_open(xml, "mets:mets");
    xml_attribute_string(xml, "xmlns:mets", METS_NAMESPACE);
    xml_attribute_string(xml, "xmlns:premis", PREMIS_NAMESPACE);
    xml_attribute_string(xml, "xmlns:xlink", "http://www.w3.org/1999/xlink");
    xml_attribute_string(xml, "xmlns:xsi", XML_SCHEMA_INSTANCE);
    xml_attribute_string(xml, "xsi:schemaLocation",
                         METS_NAMESPACE
                         " http://www.loc.gov/standards/mets/version1121/mets.xsd " PREMIS_LOCATION);
    xml_attribute(xml, "LABEL", buffer_span(&mets->premis.lineage.root));
    xml_open(xml, "mets:metsHdr");
    xml_attribute_string(xml, "CREATEDATE", UTC_TIME((int64_t)time(NULL) * NANOSECONDS));
    xml_attribute_string(xml, "RECORDSTATUS",
                         scan_is_complete(request->database, request->scan) ? "complete" : "unfinished");
    xml_open(xml, "mets:agent");
    xml_attribute_string(xml, "ROLE", "CREATOR");
    xml_attribute_string(xml, "TYPE", "OTHER");
    xml_attribute_string(xml, "OTHERTYPE", "SOFTWARE");
    xml_element_string(xml, "mets:name", "assay " ASSAY_VERSION);
    xml_close(xml);
    xml_close(xml);
}

/* The root and its scan have the number 0, and the agents count from there. */
static void write_scan_metadata(struct mets_writer *mets)
{
    xml_open(mets->xml, "mets:amdSec");
    write_ids(mets, "ID", "amd");
    open_premis_wrapper(mets, "mets:techMD", "object", "PREMIS:OBJECT");
    premis_write_root(&mets->premis);
    close_wrapper(mets);
    open_premis_wrapper(mets, "mets:digiprovMD", "scan", "PREMIS:EVENT");
    premis_write_scan_event(&mets->premis);
    close_wrapper(mets);
    for (mets->number = 0; mets->number < premis_agent_count(&mets->premis); mets->number++) {
        open_premis_wrapper(mets, "mets:digiprovMD", "agent", "PREMIS:AGENT");
        premis_write_agent(&mets->premis, mets->number);
        close_wrapper(mets);
    }
    xml_close(mets->xml);
}

static void write_metadata(void *self, const struct record *record)
{
    struct mets_writer *mets = self;
    mets->number++;
    xml_open(mets->xml, "mets:amdSec");
    write_ids(mets, "ID", "amd");
    open_premis_wrapper(mets, "mets:techMD", "object", "PREMIS:OBJECT");
    premis_write_object(&mets->premis, record, false);
    close_wrapper(mets);
    const struct technical_schema *technical = technical_schema_of(record);
    if (technical) {
        open_wrapper(mets, "mets:techMD", "technical", technical);
        technical->write(mets->xml, record);
        close_wrapper(mets);
    }
    struct file_past past = lineage_of(&mets->premis.lineage, record);
    for (size_t place = 0; place < premis_event_places(&past); place++) {
        if (premis_has_event(place, record, &past)) {
            open_premis_wrapper(mets, "mets:digiprovMD", event_id(place).text, "PREMIS:EVENT");
            premis_write_event(&mets->premis, place, record, &past);
            close_wrapper(mets);
        }
    }
    xml_close(mets->xml);
}

static void link_to_metadata(struct mets_writer *mets, const struct record *record)
{
    add_id(mets, "object");
    if (technical_schema_of(record)) {
        add_id(mets, "technical");
    }
    struct file_past past = lineage_of(&mets->premis.lineage, record);
    for (size_t place = 0; place < premis_event_places(&past); place++) {
        if (premis_has_event(place, record, &past)) {
            add_id(mets, event_id(place).text);
        }
    }
    write_ids(mets, "ADMID", NULL);
}

/* The fileSec lists what can be opened by its path and compared. */
static bool is_listed(const struct record *record)
{
    return record->type == ENTRY_FILE && !record->container_size;
}

static void write_checksum(struct mets_writer *mets, const struct digests *digests)
{
    enum digest_kind kind = mets_checksum_kind(digests->present);
    if (kind != DIGEST_COUNT) {
        mets->premis.text.size = 0;
        escape_as_hex(&mets->premis.text, digest_value(digests, kind));
        xml_attribute(mets->xml, "CHECKSUM", buffer_span(&mets->premis.text));
        xml_attribute_string(mets->xml, "CHECKSUMTYPE", premis_digest_name(kind));
    }
}

static void write_file(void *self, const struct record *record)
{
    struct mets_writer *mets = self;
    struct xml_writer *xml = mets->xml;
    mets->number++;
    if (!is_listed(record)) {
        return;
    }
    xml_open(xml, "mets:file");
    write_ids(mets, "ID", "file");
    if (*record->kind.mime) {
        xml_attribute_string(xml, "MIMETYPE", record->kind.mime);
    }
    if (premis_has_size(record)) {
        xml_attribute_number(xml, "SIZE", record->size);
    }
    write_checksum(mets, &record->digests);
    link_to_metadata(mets, record);
    xml_open(xml, "mets:FLocat");
    xml_attribute_string(xml, "LOCTYPE", "URL");
    xml_attribute_string(xml, "xlink:type", "simple");
    xml_attribute(xml, "xlink:href", premis_reference(&mets->premis, record));
    xml_close(xml);
    xml_close(xml);
}

static void open_division(struct mets_writer *mets, const char *type, struct span label)
{
    xml_open(mets->xml, "mets:div");
    xml_attribute_string(mets->xml, "TYPE", type);
    xml_attribute(mets->xml, "LABEL", label);
}

/* Records come in the order of their directories' paths, so a directory that is left is never met again. */
static void enter_directory(struct mets_writer *mets, const struct record *record)
{
    struct span path = record->directory;
    if (span_equals(path, buffer_span(&mets->directory))) {
        return;
    }
    while (mets->depth > NESTED_DIRECTORIES ||
           !span_starts_with(path, span_first(buffer_span(&mets->directory), mets->ends[mets->depth]))) {
        xml_close(mets->xml);
        mets->depth--;
    }
    for (size_t start; (start = mets->ends[mets->depth]) < path.size;) {
        struct span rest = span_from(path, start);
        size_t length = mets->depth == NESTED_DIRECTORIES ? rest.size - 1 : span_find(rest, SPAN("/"));
        bool is_container = record->container_size && start + length == record->container_size;
        open_division(mets, is_container ? "container" : "directory", span_first(rest, length));
        mets->ends[++mets->depth] = start + length + 1;
    }
    mets->directory.size = 0;
    buffer_append(&mets->directory, path);
}

static void write_division(void *self, const struct record *record)
{
    struct mets_writer *mets = self;
    mets->number++;
    enter_directory(mets, record);
    bool is_member = record->type == ENTRY_FILE && record->container_size;
    open_division(mets, is_member ? "member" : entry_type_name(record->type), record->name);
    if (is_listed(record)) {
        xml_open(mets->xml, "mets:fptr");
        write_ids(mets, "FILEID", "file");
        xml_close(mets->xml);
    } else {
        link_to_metadata(mets, record);
    }
    xml_close(mets->xml);
}

static void walk(struct mets_writer *mets, void (*visit)(void *self, const struct record *record))
{
    mets->number = 0;
    premis_each(&mets->premis, visit, mets);
}

static void write_file_section(struct mets_writer *mets)
{
    xml_open(mets->xml, "mets:fileSec");
    xml_open(mets->xml, "mets:fileGrp");
    xml_attribute_string(mets->xml, "USE", "original");
    walk(mets, write_file);
    xml_close(mets->xml);
    xml_close(mets->xml);
}

/* Leaves its elements open, for the end of the document. */
static void write_structure_map(struct mets_writer *mets)
{
    xml_open(mets->xml, "mets:structMap");
    xml_attribute_string(mets->xml, "TYPE", "physical");
    open_division(mets, "directory", SPAN("."));
    xml_attribute_string(mets->xml, "ADMID", "object-0 scan-0");
    walk(mets, write_division);
}

void mets_export(const struct export_request *request)
{
    struct mets_writer mets = {.xml = &mets.premis.xml};
    if (premis_begin(&mets.premis, request)) {
        open_document(&mets);
        write_scan_metadata(&mets);
        walk(&mets, write_metadata);
        write_file_section(&mets);
        write_structure_map(&mets);
    }
    premis_end(&mets.premis);
    buffer_free(&mets.ids);
    buffer_free(&mets.directory);
}
