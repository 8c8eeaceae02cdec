/* PREMIS events, which say only what a scan or a person did, and their agents. */
#include "io/base/escape.h"
#include "report/export/preservation/premis.h"
#include "report/store/filter.h"
#include "report/store/scans.h"
#include "report/store/states.h"

#include <inttypes.h>

struct premis_agent {
    const char *name; /* a login name; or a version of assay, which is empty for none in particular */
    bool is_person;
};

static void write_agent_identifier(struct xml_writer *xml, const char *const elements[3],
                                   struct premis_agent agent)
{
    xml_open(xml, elements[0]);
    xml_element_string(xml, elements[1], "local");
    xml_open(xml, elements[2]);
    xml_text(xml, agent.is_person ? SPAN("user") : SPAN("assay"));
    xml_text(xml, agent.name[0] ? SPAN("-") : SPAN(""));
    xml_text(xml, span_of_string(agent.name));
    xml_close(xml);
    xml_close(xml);
}

size_t premis_agent_count(const struct premis *premis)
{
    return premis->lineage.program_versions.count + premis->lineage.people.count;
}

void premis_write_agent(struct premis *premis, size_t index)
{
    static const char *const identifier[] = {"premis:agentIdentifier", "premis:agentIdentifierType",
                                             "premis:agentIdentifierValue"};
    const struct string_list *versions = &premis->lineage.program_versions;
    xml_open(&premis->xml, "premis:agent");
    if (index < versions->count) {
        write_agent_identifier(&premis->xml, identifier,
                               (struct premis_agent){.name = versions->items[index]});
        xml_element_string(&premis->xml, "premis:agentName", "assay");
        xml_element_string(&premis->xml, "premis:agentType", "software");
        if (versions->items[index][0]) {
            xml_element_string(&premis->xml, "premis:agentVersion", versions->items[index]);
        }
    } else {
        const char *person = premis->lineage.people.items[index - versions->count];
        write_agent_identifier(&premis->xml, identifier, (struct premis_agent){person, true});
        xml_element_string(&premis->xml, "premis:agentName", person);
        xml_element_string(&premis->xml, "premis:agentType", "person");
    }
    xml_close(&premis->xml);
}

/* Leaves the scratch text empty, for the event's detail. */
static void open_event(struct premis *premis, const char *type, const char *time, struct path_key key)
{
    static const char *const identifier[] = {"premis:eventIdentifier", "premis:eventIdentifierType",
                                             "premis:eventIdentifierValue"};
    xml_open(&premis->xml, "premis:event");
    premis_write_uuid(premis, identifier, path_key_with(key, span_of_string(type)));
    xml_element_string(&premis->xml, "premis:eventType", type);
    xml_element_string(&premis->xml, "premis:eventDateTime", time);
    premis->text.size = 0;
}

static void open_event_of_scan(struct premis *premis, const char *type, const struct past_scan *scan,
                               struct path_key object)
{
    open_event(premis, type, scan->started.text,
               (struct path_key){object.low ^ scan->key.low, object.high ^ scan->key.high});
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

static void close_event(struct premis *premis, struct premis_agent agent, struct path_key object)
{
    static const char *const agent_link[] = {"premis:linkingAgentIdentifier",
                                             "premis:linkingAgentIdentifierType",
                                             "premis:linkingAgentIdentifierValue"};
    static const char *const object_link[] = {"premis:linkingObjectIdentifier",
                                              "premis:linkingObjectIdentifierType",
                                              "premis:linkingObjectIdentifierValue"};
    xml_close(&premis->xml);
    write_agent_identifier(&premis->xml, agent_link, agent);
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

/* A note for each of those digests that the record has. */
static void write_digests(struct premis *premis, const struct record *record, unsigned digests,
                          const char *verb)
{
    for (enum digest_kind kind = 0; record && kind < DIGEST_COUNT; kind++) {
        if (digests & record->digests.present & DIGEST_BIT(kind)) {
            buffer_printf(&premis->text, "%s %s ", premis_digest_name(kind), verb);
            escape_as_hex(&premis->text, digest_value(&record->digests, kind));
            write_note(premis);
        }
    }
}

static void add_baseline_source(struct buffer *text, const struct past_event *event)
{
    const struct past_occasion *occasion = event->occasion;
    if (occasion->is_manifest) {
        buffer_printf(text, "the manifest %s", occasion->note);
    } else if (occasion->scan) {
        buffer_printf(text, "scan %" PRId64, occasion->scan);
    } else {
        buffer_printf(text, "the acceptance by %s", occasion->who);
    }
    buffer_printf(text, " of %s", UTC_SECONDS(occasion->time));
}

static void describe_fixity_check(struct premis *premis, const struct record *record,
                                  const struct file_past *past)
{
    static const char *const notes[EVENT_KIND_COUNT] = {
        [EVENT_MODIFIED] = "modified: the content differs, and so does the modification time",
        [EVENT_CORRUPTED] = "corrupted: the content differs, with no sign of an edit",
        [EVENT_FAILED] = "failed: the content still differs, as it did at the last read",
        [EVENT_RESTORED] = "restored: the content matches again",
    };
    const struct record *baseline = past->baseline;
    unsigned compared = baseline->digests.present & record->digests.present;
    unsigned differing = 0;
    for (enum digest_kind kind = 0; kind < DIGEST_COUNT; kind++) {
        bool is_same =
            span_equals(digest_value(&baseline->digests, kind), digest_value(&record->digests, kind));
        differing |= is_same ? 0 : compared & DIGEST_BIT(kind);
    }
    buffer_add_string(&premis->text, ", compared with the baseline from ");
    add_baseline_source(&premis->text, past->baseline_event);
    /* Once a file has matched a manifest, the digests of that read stand for the manifest's. */
    add_digest_names(&premis->text, compared ? compared : DIGEST_BIT(DIGEST_XXH3));
    open_outcome(premis,
                 differing || (past->outcome && event_is_mismatch(past->outcome->kind)) ? "fail" : "pass");
    if (past->outcome) {
        buffer_add_string(&premis->text, notes[past->outcome->kind]);
        write_note(premis);
    }
    write_digests(premis, baseline, differing, "was");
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

static void describe_move(struct premis *premis, const struct past_event *event)
{
    buffer_printf(&premis->text, "scan %" PRId64 " found the file moved from ", event->occasion->scan);
    buffer_append(&premis->text, states_path(premis->request->database, event->old));
    buffer_add_string(&premis->text, " to ");
    buffer_append(&premis->text, states_path(premis->request->database, event->new));
    open_outcome(premis, "success");
}

static void describe_acceptance(struct premis *premis, const struct past_event *event)
{
    if (event->occasion->scan) {
        buffer_printf(&premis->text, "scan %" PRId64 ": the collection takes such changes",
                      event->occasion->scan);
    }
    buffer_add_string(&premis->text, event->occasion->note);
    open_outcome(premis, "success");
    if (event->new) {
        write_digests(premis, loader_get(&premis->lineage.loader, event->new), ~0U, "is");
    }
}

static void describe_import(struct premis *premis, const struct past_event *event)
{
    add_baseline_source(&premis->text, event);
    open_outcome(premis, event->kind == EVENT_DISPUTED ? "fail" : "success");
    if (event->kind == EVENT_DISPUTED) {
        buffer_add_string(&premis->text, "disputed: the file already had another baseline, and keeps it");
        write_note(premis);
    }
    write_digests(premis, loader_get(&premis->lineage.loader, event->new), ~0U, "is listed as");
}

static void write_act(struct premis *premis, const struct past_event *event, struct path_key object)
{
    const struct past_occasion *occasion = event->occasion;
    premis->text.size = 0;
    buffer_printf(&premis->text, "%" PRId64 " %s", event->id, UTC_SECONDS(occasion->time));
    struct path_key key = path_key_with(object, buffer_span(&premis->text));
    if (event->kind == EVENT_MOVED) {
        open_event(premis, "filename change", UTC_SECONDS(occasion->time), key);
        describe_move(premis, event);
    } else if (event->kind == EVENT_ACCEPTED) {
        open_event(premis, "acceptance", UTC_SECONDS(occasion->time), key);
        describe_acceptance(premis, event);
    } else {
        open_event(premis, "baseline import", UTC_SECONDS(occasion->time), key);
        describe_import(premis, event);
    }
    close_event(premis, (struct premis_agent){occasion->who, occasion->who[0] != '\0'}, object);
}

bool premis_has_event(size_t place, const struct record *record, const struct file_past *past)
{
    bool is_unread = record->status == STATUS_ERROR && !record->digests.present;
    switch (place) {
    case EVENT_DIGEST:
        return past->reader && (record->digests.present || is_unread);
    case EVENT_FIXITY:
        return past->baseline;
    case EVENT_VALIDATION:
        return past->reader && record->status != STATUS_UNCHECKED && !is_unread;
    default:
        return true;
    }
}

void premis_write_event(struct premis *premis, size_t place, const struct record *record,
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
    if (place >= EVENT_TYPE_COUNT) {
        write_act(premis, &past->acts[place - EVENT_TYPE_COUNT], object);
        return;
    }
    open_event_of_scan(premis, types[place].name, past->reader, object);
    types[place].describe(premis, record, past);
    close_event(premis, (struct premis_agent){.name = past->reader->program_version}, object);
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
    open_event_of_scan(premis, "metadata extraction", premis->lineage.scans, root);
    buffer_printf(&premis->text, " on %s, with the options %s", scan.host, scan.shareable_options);
    open_outcome(premis, *finished ? "success" : "inconclusive");
    buffer_printf(&premis->text, "%s%s",
                  *finished ? "finished " : "the scan is unfinished, so files are missing from it", finished);
    write_note(premis);
    news_add_counts(&premis->text, &premis->lineage.news);
    if (premis->text.size) {
        write_note(premis);
    }
    if (scan.is_rolling) {
        buffer_add_string(&premis->text,
                          "this is a rolling audit, which holds only the files whose turn it was");
        write_note(premis);
    }
    if (*scan.shard) {
        buffer_printf(&premis->text, "this is shard %s alone", scan.shard);
        write_note(premis);
    }
    if (request->filter) {
        buffer_add_string(&premis->text, "this document holds only the files that match ");
        buffer_append(&premis->text, buffer_span(&request->filter->wording));
        write_note(premis);
    }
    close_event(premis, (struct premis_agent){.name = premis->lineage.scans->program_version}, root);
}
