/* OpenDocument packages: the media type, the manifest and the metadata. */
#include "parsers/formats/odf/rules.h"
#include "parsers/shared/package/package.h"

#include <stdio.h>

#define TYPE_PREFIX "application/vnd.oasis.opendocument."
#define MANIFEST "META-INF/manifest.xml"
#define ROOT_TAG_LIMIT (16 * KIB)

static const char *const versions[] = {"1.0", "1.1", "1.2", "1.3", "1.4"};

/* PRONOM's numbers, for each of the versions. */
static const unsigned text_ids[] = {136, 290, 291, 1756, 2044};
static const unsigned spreadsheet_ids[] = {137, 294, 295, 1755, 2045};
static const unsigned presentation_ids[] = {138, 292, 293, 1754, 2046};
static const unsigned graphics_ids[] = {139, 296, 297, 1753, 2048};
static const unsigned database_ids[] = {140, 444, 424, 1752, 2047};

static const struct odf_kind {
    const char *format; /* also its extension */
    const char *mime;
    const unsigned *ids;
} kinds[] = {
    {"ODT", TYPE_PREFIX "text", text_ids},
    {"OTT", TYPE_PREFIX "text-template", text_ids},
    {"ODM", TYPE_PREFIX "text-master", text_ids},
    {"OTM", TYPE_PREFIX "text-master-template", text_ids},
    {"OTH", TYPE_PREFIX "text-web", text_ids},
    {"ODS", TYPE_PREFIX "spreadsheet", spreadsheet_ids},
    {"OTS", TYPE_PREFIX "spreadsheet-template", spreadsheet_ids},
    {"ODP", TYPE_PREFIX "presentation", presentation_ids},
    {"OTP", TYPE_PREFIX "presentation-template", presentation_ids},
    {"ODG", TYPE_PREFIX "graphics", graphics_ids},
    {"OTG", TYPE_PREFIX "graphics-template", graphics_ids},
    {"ODB", TYPE_PREFIX "base", database_ids},
    {"ODB", TYPE_PREFIX "database", database_ids},
    {"ODC", TYPE_PREFIX "chart", NULL},
    {"OTC", TYPE_PREFIX "chart-template", NULL},
    {"ODI", TYPE_PREFIX "image", NULL},
    {"OTI", TYPE_PREFIX "image-template", NULL},
    {"ODF", TYPE_PREFIX "formula", NULL},
    {"OTF", TYPE_PREFIX "formula-template", NULL},
};

struct odf_package {
    struct package package;
    const struct odf_kind *kind;          /* by `mimetype` */
    const struct odf_kind *manifest_kind; /* by the manifest's entry for the root */
    int version;                          /* an index into `versions`, or -1 */
    bool is_encrypted;
};

static enum bid probe(const struct sample *sample)
{
    return package_bid(sample, TYPE_PREFIX);
}

/* By its media type, or by its extension. */
static const struct odf_kind *find_kind(struct span name)
{
    for (const struct odf_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (span_equals(name, span_of_string(kind->mime)) || list_has_word(kind->format, name)) {
            return kind;
        }
    }
    return NULL;
}

static void take_version(struct odf_package *odf, const struct tag_walk *tags)
{
    struct span version = tag_value(tags, SPAN("version"));
    for (size_t index = 0; index < COUNT_OF(versions) && odf->version < 0; index++) {
        odf->version = span_equals(version, span_of_string(versions[index])) ? (int)index : -1;
    }
}

static bool is_document_xml(struct span path)
{
    struct span name = span_from(path, path_directory(path).size);
    return span_equals(name, SPAN("content.xml")) || span_equals(name, SPAN("styles.xml"));
}

static bool holds_content(struct span path)
{
    return is_document_xml(path) || span_starts_with(path, SPAN("Pictures/")) ||
           span_starts_with(path, SPAN("Media/")) || span_equals(path, SPAN("encrypted-package"));
}

/* Returns the entry's part, if it has one. */
static struct package_part *read_file_entry(struct odf_package *odf, const struct package_xml *xml)
{
    struct span path = tag_value(&xml->tags, SPAN("full-path"));
    struct span type = tag_value(&xml->tags, SPAN("media-type"));
    if (span_equals(path, SPAN("/"))) {
        odf->manifest_kind = find_kind(type);
        take_version(odf, &xml->tags);
    }
    if (path.size == 0 || span_ends_in(path, SPAN("/"))) {
        return NULL;
    }
    struct part_name name;
    struct package_part *part = package_resolve(&odf->package, SPAN(""), path, &name);
    if (!part) {
        package_report_missing(&odf->package, xml->part, name.text, holds_content(name.text));
        return NULL;
    }
    part->is_listed = true;
    part->is_xml |= media_type_is_xml(type);
    return part;
}

static bool read_manifest(struct odf_package *odf)
{
    struct package_xml xml;
    if (!package_xml_open(&xml, &odf->package, package_require(&odf->package, SPAN(MANIFEST)))) {
        return false;
    }
    struct package_part *part = NULL;
    while (tag_walk_to_start(&xml.tags)) {
        if (tag_is(&xml.tags, SPAN("file-entry"))) {
            part = read_file_entry(odf, &xml);
        } else if (tag_is(&xml.tags, SPAN("encryption-data")) && part) {
            part->is_settled = true;
            odf->is_encrypted = true;
        } else if (xml.tags.depth == 1) {
            take_version(odf, &xml.tags);
        }
    }
    return package_xml_close(&xml);
}

static void read_statistics(struct odf_package *odf, const struct tag_walk *tags)
{
    struct context *context = odf->package.context;
    if (odf->kind && odf->kind->ids == spreadsheet_ids) {
        package_set_field(context, "document.sheets", FIELD_NUMBER, tag_value(tags, SPAN("table-count")));
    }
    package_set_field(context, "document.pages", FIELD_NUMBER, tag_value(tags, SPAN("page-count")));
    package_set_field(context, "document.words", FIELD_NUMBER, tag_value(tags, SPAN("word-count")));
}

static void read_metadata(struct odf_package *odf)
{
    static const struct package_field fields[] = {
        {"title", "metadata.title", FIELD_TEXT},         {"initial-creator", "metadata.author", FIELD_TEXT},
        {"creator", "metadata.last_author", FIELD_TEXT}, {"description", "metadata.description", FIELD_TEXT},
        {"keyword", "metadata.keywords", FIELD_TEXT},    {"creation-date", "metadata.created", FIELD_TEXT},
        {"date", "metadata.modified", FIELD_TEXT},       {"generator", "metadata.software", FIELD_TEXT},
        {"language", "package.language", FIELD_TEXT},    {0},
    };
    struct package_xml xml;
    if (!package_xml_open(&xml, &odf->package, package_find(&odf->package, SPAN("meta.xml")))) {
        return;
    }
    while (tag_walk_to_start(&xml.tags)) {
        if (xml.tags.depth == 1) {
            take_version(odf, &xml.tags);
        } else if (tag_is(&xml.tags, SPAN("document-statistic"))) {
            read_statistics(odf, &xml.tags);
        } else {
            package_take_fields(&xml, fields);
        }
    }
    package_xml_close(&xml);
}

/* Before 1.2, the manifest has no version. */
static void read_version_of_content(struct odf_package *odf)
{
    struct package_part *part = package_find(&odf->package, SPAN("content.xml"));
    if (odf->version >= 0 || !part || part->is_settled) {
        return;
    }
    struct zip_content content;
    struct tag_walk tags;
    tag_walk_begin(&tags,
                   flow_take(zip_content_open(&content, &odf->package.zip, part->entry), ROOT_TAG_LIMIT));
    if (tag_walk_to_start(&tags)) {
        take_version(odf, &tags);
    }
    part->is_settled = content.flow.flaw.rule != NULL;
    zip_content_close(&content);
}

/* A library of Basic has its two indexes even when it is empty. */
static bool is_macro(struct span name)
{
    return span_starts_with(name, SPAN("Scripts/")) ||
           (span_starts_with(name, SPAN("Basic/")) && !span_ends_in(name, SPAN("/script-lc.xml")) &&
            !span_ends_in(name, SPAN("/script-lb.xml")));
}

static void survey_parts(struct package *package, bool has_manifest)
{
    bool has_macros = false;
    bool is_signed = false;
    for (struct package_part *part = package->parts; part < package->parts + package->count; part++) {
        struct span name = part->entry->name;
        if (part->entry->type == FILE_TYPE_DIRECTORY || span_equals(name, SPAN(PACKAGE_MIMETYPE))) {
            continue;
        }
        has_macros |= is_macro(name);
        part->is_xml |= span_ends_in(name, SPAN(".xml"));
        part->is_needed |= is_document_xml(name) && part->entry->size;
        if (span_starts_with(name, SPAN("META-INF/"))) {
            is_signed |= span_ends_in(name, SPAN("signatures.xml")) && part->entry->size;
        } else if (has_manifest && !part->is_listed) {
            finding(package->context, &package_rules[PACKAGE_UNLISTED_PART], part->entry->offset,
                    "%.*s is not in the manifest", QUOTED(name));
        }
    }
    /* LibreOffice can encrypt a whole package as one part. */
    if (!package_find(package, SPAN("encrypted-package"))) {
        property_boolean(package->context, "document.macros", has_macros);
    }
    property_boolean(package->context, "package.signed", is_signed);
}

static void examine_parts(struct odf_package *odf, struct span type)
{
    struct package *package = &odf->package;
    struct context *context = package->context;
    package_check_mimetype(package, type);
    bool has_manifest = read_manifest(odf);
    if (odf->kind && odf->manifest_kind && odf->kind != odf->manifest_kind) {
        finding(context, &odf_rules[ODF_TYPE_CONFLICT], NO_OFFSET, "mimetype has %s, and the manifest %s",
                odf->kind->mime, odf->manifest_kind->mime);
    }
    odf->kind = odf->kind ? odf->kind : odf->manifest_kind;
    survey_parts(package, has_manifest);
    if (!package_find(package, SPAN("styles.xml")) && !package_find(package, SPAN("encrypted-package"))) {
        package_require(package, SPAN("content.xml"));
    }
    read_metadata(odf);
    read_version_of_content(odf);
    if (has_manifest) {
        property_boolean(context, "document.encrypted", odf->is_encrypted);
    }
    if (odf->is_encrypted) {
        finding(context, &package_rules[PACKAGE_ENCRYPTED], NO_OFFSET, "the document is encrypted");
    }
}

static void identify(const struct odf_package *odf)
{
    struct context *context = odf->package.context;
    const struct odf_kind *kind = odf->kind ? odf->kind : find_kind(span_of_string(context->extension));
    if (kind) {
        identity_format(context, kind->format, kind->mime);
        package_check_extension(&odf->package, kind->format);
    }
    if (odf->version >= 0) {
        identity_version(context, "%s", versions[odf->version]);
    }
    if (kind && kind->ids && odf->version >= 0) {
        char puid[sizeof context->identity.puid];
        snprintf(puid, sizeof puid, "fmt/%u", kind->ids[odf->version]);
        identity_puid(context, puid);
    }
}

static bool is_odf(struct package *package, struct span type)
{
    if (type.size) {
        return span_starts_with(type, SPAN(TYPE_PREFIX));
    }
    if (package->is_cut) {
        return package_is_named_so(package) && !package_find(package, SPAN(PACKAGE_CONTENT_TYPES));
    }
    return package_find(package, SPAN("content.xml")) &&
           (package_is_named_so(package) ||
            (package_find(package, SPAN(MANIFEST)) && package_find(package, SPAN("styles.xml"))));
}

static void validate(struct context *context, struct reader *file)
{
    struct odf_package odf = {.version = -1};
    if (!package_open(&odf.package, context, *file)) {
        return;
    }
    struct span type = package_read_mimetype(&odf.package);
    if (!is_odf(&odf.package, type) && context_decline(context)) {
        return;
    }
    odf.kind = find_kind(type);
    if (!odf.package.is_cut) {
        examine_parts(&odf, type);
    }
    identify(&odf);
    package_finish(&odf.package);
}

const struct module odf_module = {
    .name = "odf",
    .version = "1",
    .format = "OpenDocument",
    .summary =
        "The ZIP structure, the media type, and the manifest against the parts. With --deep, each part's "
        "CRC, and that each XML part is well-formed.",
    .mime_types = "application/zip " TYPE_PREFIX "text " TYPE_PREFIX "spreadsheet " TYPE_PREFIX
                  "presentation " TYPE_PREFIX "graphics",
    .extensions = "odt ott odm otm oth ods ots odp otp odg otg odb odc otc odi oti odf otf",
    .implied_by = "odt ott ods odp odg",
    .signatures = "a ZIP whose entry mimetype starts with " TYPE_PREFIX,
    .specifications = "OpenDocument 1.0 to 1.4 (ISO/IEC 26300)",
    .rules = &odf_rule_table,
    .probe = probe,
    .validate = validate,
};
