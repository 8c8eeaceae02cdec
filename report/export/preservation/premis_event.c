/* PREMIS events, which say only what a scan did, and their agent. */
#include "io/base/escape.h"
#include "report/compare/diff/change.h"
#include "report/export/preservation/premis.h"
#include "report/store/filter.h"
#include "report/store/scans.h"

#include <inttypes.h>

static void write_agent_identifier(struct xml_writer *xml, const char *const elements[3], const char *version)
{
    xml_open(xml, elements[0]);
    xml_element_string(xml, elements[1], "local");
    xml_open(xml, elements[2]);
    xml_text(xml, SPAN("assay-"));
    xml_text(xml, span_of_string(version));
    xml_close(xml);
    xml_close(xml);
}

void premis_write_agent(struct premis *premis, const char *program_version)
{
    static const char *const identifier[] = {"premis:agentIdentifier", "premis:agentIdentifierType",
                                             "premis:agentIdentifierValue"};
    xml_open(&premis->xml, "premis:agent");
    write_agent_identifier(&premis->xml, identifier, program_version);
    xml_element_string(&premis->xml, "premis:agentName", "assay");
    xml_element_string(&premis->xml, "premis:agentType", "software");
    xml_element_string(&premis->xml, "premis:agentVersion", program_version);
    xml_close(&premis->xml);
}

/* Leaves the scratch text as the start of the event's detail. */
static void open_event(struct premis *premis, const char *type, const struct past_scan *scan,
                       struct path_key object)
{
    static const char *const identifier[] = {"premis:eventIdentifier", "premis:eventIdentifierType",
                                             "premis:eventIdentifierValue"};
    struct path_key key = {object.low ^ scan->key.low, object.high ^ scan->key.high};
    xml_open(&premis->xml, "premis:event");
    premis_write_uuid(premis, identifier, path_key_with(key, span_of_string(type)));
    xml_element_string(&premis->xml, "premis:eventType", type);
    xml_element_string(&premis->xml, "premis:eventDateTime", scan->started.text);
    premis->text.size = 0;
    buffer_printf(&premis->text, "scan %" PRId64, scan->id);
}

/* Writes the scratch text inside two elements, and empties it. */
static void write_text(struct premis *premis, const char *outer, const char *inner)
{
    xml_open(&premis->xml, outer);
    xml_element(&premis->xml, inner, buffer_span(&premis->text));
    xml_close(&premis->xml);
    premis->text.size = 0;
}

static void open_outcome(struct premis *premis, const char *outcome)
{
    write_text(premis, "premis:eventDetailInformation", "premis:eventDetail");
    xml_open(&premis->xml, "premis:eventOutcomeInformation");
    xml_element_string(&premis->xml, "premis:eventOutcome", outcome);
}

static void write_note(struct premis *premis)
{
    write_text(premis, "premis:eventOutcomeDetail", "premis:eventOutcomeDetailNote");
}

static void close_event(struct premis *premis, const struct past_scan *scan, struct path_key object)
{
    static const char *const agent_link[] = {"premis:linkingAgentIdentifier",
                                             "premis:linkingAgentIdentifierType",
                                             "premis:linkingAgentIdentifierValue"};
    static const char *const object_link[] = {"premis:linkingObjectIdentifier",
                                              "premis:linkingObjectIdentifierType",
                                              "premis:linkingObjectIdentifierValue"};
    xml_close(&premis->xml);
    write_agent_identifier(&premis->xml, agent_link, scan->program_version);
    premis_write_uuid(premis, object_link, object);
    xml_close(&premis->xml);
}

static void write_findings(struct premis *premis, const struct record *record)
{
    for (size_t index = 0; index < record->finding_count; index++) {
        const struct record_finding *item = &record->findings[index];
        buffer_printf(&premis->text, "%s %s", effect_level(item->rule->effect), item->rule->id);
        if (item->offset != NO_OFFSET) {
            buffer_printf(&premis->text, " at byte %" PRIu64, item->offset);
        }
        if (item->count > 1) {
            buffer_printf(&premis->text, " (%" PRIu64 " times)", item->count);
        }
        buffer_printf(&premis->text, ": %s", item->message);
        write_note(premis);
    }
}

static void add_digest_names(struct buffer *text, unsigned digests)
{
    const char *separator = ": ";
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (digests & DIGEST_BIT(kind)) {
            buffer_add_string(text, separator);
            buffer_add_string(text, premis_digest_name(kind));
            separator = ", ";
        }
    }
}

static void describe_digest_calculation(struct premis *premis, const struct record *record,
                                        const struct file_past *past)
{
    (void)past;
    add_digest_names(&premis->text, record->digests.present);
    open_outcome(premis, record->digests.present ? "success" : "fail");
    if (!record->digests.present) {
        write_findings(premis, record);
    }
}

static void describe_fixity_check(struct premis *premis, const struct record *record,
                                  const struct file_past *past)
{
    const struct record *before = past->before;
    unsigned compared = before->digests.present & record->digests.present;
    unsigned differing = 0;
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        bool is_same =
            span_equals(digest_value(&before->digests, kind), digest_value(&record->digests, kind));
        differing |= is_same ? 0 : compared & DIGEST_BIT(kind);
    }
    buffer_printf(&premis->text, ", compared with scan %" PRId64 " of %s", past->earlier->id,
                  past->earlier->started.text);
    add_digest_names(&premis->text, compared);
    open_outcome(premis, differing ? "fail" : "pass");
    if (differing) {
        struct file_facts old = facts_of_record(before);
        struct file_facts new = facts_of_record(record);
        buffer_add_string(&premis->text,
                          change_between(&old, &new, false) == CHANGE_MODIFIED
                              ? "modified: the content differs, and so does the size or the modification time"
                              : "corrupted: the content differs, while size and modification time do not");
        write_note(premis);
    }
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        if (differing & DIGEST_BIT(kind)) {
            buffer_printf(&premis->text, "%s was ", premis_digest_name(kind));
            escape_as_hex(&premis->text, digest_value(&before->digests, kind));
            write_note(premis);
        }
    }
}

static void describe_validation(struct premis *premis, const struct record *record,
                                const struct file_past *past)
{
    static const char *const outcomes[STATUS_COUNT] = {
        [STATUS_VALID] = "pass",     [STATUS_WELL_FORMED] = "inconclusive", [STATUS_INVALID] = "fail",
        [STATUS_MALFORMED] = "fail", [STATUS_ERROR] = "inconclusive",
    };
    if (*record->kind.module) {
        buffer_printf(&premis->text, ", module %s %s", record->kind.module, record->kind.module_version);
    }
    buffer_add_string(&premis->text, past->reader->is_deep ? ", with --deep" : "");
    open_outcome(premis, outcomes[record->status]);
    buffer_printf(&premis->text, "status: %s", status_name(record->status));
    write_note(premis);
    write_findings(premis, record);
}

bool premis_has_event(enum event_type type, const struct record *record, const struct file_past *past)
{
    bool is_unread = record->status == STATUS_ERROR && !record->digests.present;
    switch (type) {
    case EVENT_DIGEST:
        return past->reader && (record->digests.present || is_unread);
    case EVENT_FIXITY:
        return past->earlier;
    default:
        return past->reader && record->status != STATUS_UNCHECKED && !is_unread;
    }
}

void premis_write_event(struct premis *premis, enum event_type type, const struct record *record,
                        const struct file_past *past)
{
    static const struct {
        const char *name; /* of the Library of Congress's vocabulary */
        void (*describe)(struct premis *premis, const struct record *record, const struct file_past *past);
    } types[EVENT_TYPE_COUNT] = {
        [EVENT_DIGEST] = {"message digest calculation", describe_digest_calculation},
        [EVENT_FIXITY] = {"fixity check", describe_fixity_check},
        [EVENT_VALIDATION] = {"validation", describe_validation},
    };
    struct path_key object = premis_object_key(premis, record->directory, record->name);
    open_event(premis, types[type].name, past->reader, object);
    types[type].describe(premis, record, past);
    close_event(premis, past->reader, object);
}

void premis_write_scan_event(struct premis *premis)
{
    const struct export_request *request = premis->request;
    struct scan_facts scan = scan_facts(request->database, request->scan);
    if (!scan.id) {
        return;
    }
    const char *finished = scan.finished_text;
    struct path_key root = premis_object_key(premis, SPAN(""), SPAN(""));
    open_event(premis, "metadata extraction", premis->lineage.scans, root);
    buffer_printf(&premis->text, " on %s, with the options %s", scan.host, scan.shareable_options);
    open_outcome(premis, *finished ? "success" : "inconclusive");
    buffer_printf(&premis->text, "%s%s",
                  *finished ? "finished " : "the scan is unfinished, so files are missing from it", finished);
    write_note(premis);
    if (*scan.shard) {
        buffer_printf(&premis->text, "this is shard %s alone", scan.shard);
        write_note(premis);
    }
    if (request->filter) {
        buffer_add_string(&premis->text, "this document holds only the files that match ");
        buffer_append(&premis->text, buffer_span(&request->filter->wording));
        write_note(premis);
    }
    close_event(premis, premis->lineage.scans, root);
}
