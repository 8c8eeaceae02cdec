/* PREMIS objects: one for the root, and one for each record. */
#include "io/base/escape.h"
#include "report/export/preservation/premis.h"
#include "report/export/preservation/technical.h"
#include "report/record/record_values.h"

static const char *const object_identifier[] = {"premis:objectIdentifier", "premis:objectIdentifierType",
                                                "premis:objectIdentifierValue"};

static void open_object(struct premis *premis, const char *type, struct path_key key)
{
    xml_open(&premis->xml, "premis:object");
    xml_attribute_string(&premis->xml, "xsi:type", type);
    premis_write_uuid(premis, object_identifier, key);
}

void premis_write_root(struct premis *premis)
{
    open_object(premis, "premis:representation", premis_object_key(premis, SPAN(""), SPAN("")));
    xml_element(&premis->xml, "premis:originalName", buffer_span(&premis->lineage.root));
    xml_close(&premis->xml);
}

static void write_fixity(struct premis *premis, const struct digests *digests, enum digest_kind kind)
{
    struct xml_writer *xml = &premis->xml;
    if (!(digests->present & DIGEST_BIT(kind))) {
        return;
    }
    premis->text.size = 0;
    escape_as_hex(&premis->text, digest_value(digests, kind));
    xml_open(xml, "premis:fixity");
    xml_element_string(xml, "premis:messageDigestAlgorithm", premis_digest_name(kind));
    xml_element(xml, "premis:messageDigest", buffer_span(&premis->text));
    xml_element_string(xml, "premis:messageDigestOriginator", "assay");
    xml_close(xml);
}

static void write_note(struct xml_writer *xml, const char *lead, struct span text)
{
    if (text.size) {
        xml_open(xml, "premis:formatNote");
        xml_text(xml, span_of_string(lead));
        xml_text(xml, text);
        xml_close(xml);
    }
}

static struct span plain_text(struct premis *premis, struct stored_value value)
{
    value_string(&premis->text, value);
    return buffer_span(&premis->text);
}

static const char *format_name(const struct record *record)
{
    if (record->type != ENTRY_FILE) {
        return entry_type_name(record->type);
    }
    if (*record->kind.format) {
        return record->kind.format;
    }
    return *record->kind.mime ? record->kind.mime : "unknown";
}

static void write_format(struct premis *premis, const struct record *record)
{
    struct xml_writer *xml = &premis->xml;
    const struct kind *kind = &record->kind;
    xml_open(xml, "premis:format");
    xml_open(xml, "premis:formatDesignation");
    xml_element_string(xml, "premis:formatName", format_name(record));
    xml_element_string(xml, "premis:formatVersion", kind->version);
    xml_close(xml);
    if (*kind->puid) {
        xml_open(xml, "premis:formatRegistry");
        xml_element_string(xml, "premis:formatRegistryName", "PRONOM");
        xml_element_string(xml, "premis:formatRegistryKey", kind->puid);
        xml_close(xml);
    }
    write_note(xml, "MIME type: ", span_of_string(kind->mime));
    write_note(xml, "profiles: ", plain_text(premis, kind_profiles(kind)));
    if (record->type == ENTRY_SYMLINK) {
        write_note(xml, "target: ", plain_text(premis, record_property(record, "link.target")));
    }
    if (record->is_carried) {
        write_note(xml, "carried over from an earlier scan without being read; its status then: ",
                   span_of_string(status_name(record->status)));
    }
    xml_close(xml);
}

static void write_characteristics(struct premis *premis, const struct record *record, bool with_technical)
{
    struct xml_writer *xml = &premis->xml;
    xml_open(xml, "premis:objectCharacteristics");
    /* XXH128 comes last, for the readers that take the first alone. */
    for (enum digest_kind kind = DIGEST_XXH3 + 1; kind < DIGEST_COUNT; kind++) {
        write_fixity(premis, &record->digests, kind);
    }
    write_fixity(premis, &record->digests, DIGEST_XXH3);
    if (premis_has_size(record)) {
        xml_element_number(xml, "premis:size", record->size);
    }
    write_format(premis, record);
    const struct technical_schema *technical = with_technical ? technical_schema_of(record) : NULL;
    if (technical) {
        xml_open(xml, "premis:objectCharacteristicsExtension");
        technical->write(xml, record);
        xml_close(xml);
    }
    xml_close(xml);
}

/* A member is included in its container, and any other file in the root. */
static void write_relationship(struct premis *premis, const struct record *record)
{
    static const char *const related[] = {"premis:relatedObjectIdentifier",
                                          "premis:relatedObjectIdentifierType",
                                          "premis:relatedObjectIdentifierValue"};
    struct span container = span_first(record->directory, record->container_size);
    struct span directory = path_directory(container);
    xml_open(&premis->xml, "premis:relationship");
    xml_element_string(&premis->xml, "premis:relationshipType", "structural");
    xml_element_string(&premis->xml, "premis:relationshipSubType", "is included in");
    premis_write_uuid(premis, related,
                      premis_object_key(premis, directory, span_from(container, directory.size)));
    xml_close(&premis->xml);
}

void premis_write_object(struct premis *premis, const struct record *record, bool with_technical)
{
    struct xml_writer *xml = &premis->xml;
    bool is_directory = record->type == ENTRY_DIRECTORY;
    open_object(premis, is_directory ? "premis:representation" : "premis:file",
                premis_object_key(premis, record->directory, record->name));
    xml_open(xml, object_identifier[0]);
    xml_element_string(xml, object_identifier[1], "local");
    xml_element(xml, object_identifier[2], premis_reference(premis, record));
    xml_close(xml);
    if (!is_directory) {
        write_characteristics(premis, record, with_technical);
    }
    xml_open(xml, "premis:originalName");
    xml_text(xml, record->directory);
    xml_text(xml, record->name);
    xml_close(xml);
    write_relationship(premis, record);
    xml_close(xml);
}
