/* The relationships of the package and of each part. Those of FOLDER/NAME stand in FOLDER/_rels/NAME.rels. */
#include "io/base/unicode.h"
#include "parsers/formats/opc/opc.h"

#define RELATIONSHIPS_FOLDER SPAN("_rels/")
#define RELATIONSHIPS_SUFFIX SPAN(".rels")

enum relationship_role {
    ROLE_MINOR,
    ROLE_SUPPORT, /* readers do without it, but not with a broken one */
    ROLE_CORE_PROPERTIES,
    ROLE_EXTENDED_PROPERTIES,
    ROLE_HYPERLINK,
    ROLE_SIGNATURE,
    ROLE_MACROS,
    ROLE_MEDIA, /* from here on, the target holds content */
    ROLE_CONTENT,
    ROLE_MAIN,
    ROLE_SHEET,
    ROLE_MACRO_SHEET,
    ROLE_SLIDE,
};

#define ROLE(name, role)                 \
    {                                    \
        (name), sizeof(name) - 1, (role) \
    }

/* By the last segment of the type, which the transitional and the strict form share. */
static const struct {
    const char *name;
    size_t size;
    enum relationship_role role;
} roles[] = {
    ROLE("officeDocument", ROLE_MAIN),
    ROLE("document", ROLE_MAIN),
    ROLE("fixedrepresentation", ROLE_MAIN),
    ROLE("3dmodel", ROLE_MAIN),
    ROLE("worksheet", ROLE_SHEET),
    ROLE("chartsheet", ROLE_SHEET),
    ROLE("dialogsheet", ROLE_SHEET),
    ROLE("xlMacrosheet", ROLE_MACRO_SHEET),
    ROLE("xlIntlMacrosheet", ROLE_MACRO_SHEET),
    ROLE("slide", ROLE_SLIDE),
    ROLE("slideLayout", ROLE_CONTENT),
    ROLE("slideMaster", ROLE_CONTENT),
    ROLE("notesSlide", ROLE_CONTENT),
    ROLE("sharedStrings", ROLE_CONTENT),
    ROLE("header", ROLE_CONTENT),
    ROLE("footer", ROLE_CONTENT),
    ROLE("footnotes", ROLE_CONTENT),
    ROLE("endnotes", ROLE_CONTENT),
    ROLE("chart", ROLE_CONTENT),
    ROLE("drawing", ROLE_CONTENT),
    ROLE("diagramData", ROLE_CONTENT),
    ROLE("page", ROLE_CONTENT),
    ROLE("pages", ROLE_CONTENT),
    ROLE("image", ROLE_MEDIA),
    ROLE("media", ROLE_MEDIA),
    ROLE("audio", ROLE_MEDIA),
    ROLE("video", ROLE_MEDIA),
    ROLE("oleObject", ROLE_MEDIA),
    ROLE("package", ROLE_MEDIA),
    ROLE("aFChunk", ROLE_MEDIA),
    ROLE("styles", ROLE_SUPPORT),
    ROLE("numbering", ROLE_SUPPORT),
    ROLE("settings", ROLE_SUPPORT),
    ROLE("fontTable", ROLE_SUPPORT),
    ROLE("theme", ROLE_SUPPORT),
    ROLE("comments", ROLE_SUPPORT),
    ROLE("table", ROLE_SUPPORT),
    ROLE("notesMaster", ROLE_SUPPORT),
    ROLE("pivotTable", ROLE_SUPPORT),
    ROLE("pivotCacheDefinition", ROLE_SUPPORT),
    ROLE("pivotCacheRecords", ROLE_SUPPORT),
    ROLE("master", ROLE_SUPPORT),
    ROLE("masters", ROLE_SUPPORT),
    ROLE("core-properties", ROLE_CORE_PROPERTIES),
    ROLE("extended-properties", ROLE_EXTENDED_PROPERTIES),
    ROLE("extendedProperties", ROLE_EXTENDED_PROPERTIES),
    ROLE("hyperlink", ROLE_HYPERLINK),
    ROLE("signature", ROLE_SIGNATURE),
    ROLE("vbaProject", ROLE_MACROS),
};

static enum relationship_role role_of(struct span type)
{
    struct span name = span_from(type, path_directory(type).size);
    for (size_t index = 0; index < COUNT_OF(roles); index++) {
        if (span_equals(name, span_of(roles[index].name, roles[index].size))) {
            return roles[index].role;
        }
    }
    return ROLE_MINOR;
}

struct relationships {
    struct opc_package *opc;
    struct package_xml xml;
    struct span folder;                /* of the source */
    const struct package_part *source; /* NULL for the package itself */
};

static void note_root_target(struct opc_package *opc, enum relationship_role role, struct span type,
                             struct package_part *target)
{
    if (role == ROLE_MAIN && !opc->names_main_part) {
        opc->names_main_part = true;
        opc->main_part = target;
        opc->is_strict = span_starts_with(type, SPAN("http://purl.oclc.org/ooxml/"));
        opc->is_open_xps = span_starts_with(type, SPAN("http://schemas.openxps.org/"));
    } else if (role == ROLE_CORE_PROPERTIES) {
        opc->core_properties = target;
    } else if (role == ROLE_EXTENDED_PROPERTIES) {
        opc->extended_properties = target;
    }
}

static void note_target(struct relationships *list, enum relationship_role role, struct package_part *target)
{
    struct opc_package *opc = list->opc;
    if (list->source && list->source == opc->main_part) {
        opc->sheets += role == ROLE_SHEET || role == ROLE_MACRO_SHEET;
        opc->slides += role == ROLE_SLIDE;
    }
    opc->has_macros |= role == ROLE_MACROS || role == ROLE_MACRO_SHEET;
    opc->is_signed |= role == ROLE_SIGNATURE;
    target->is_needed |= role == ROLE_SUPPORT || role >= ROLE_CONTENT;
    if (opc->has_types && !target->is_listed && role >= ROLE_MEDIA) {
        target->is_listed = true;
        finding(opc->package.context, &opc_rules[OPC_UNTYPED_PART], target->entry->offset,
                "%.*s has no content type", QUOTED(target->entry->name));
    }
}

/* Office itself writes NULL for a target that it has dropped, and a fragment for a place in the document. */
static bool is_placeholder(struct span target)
{
    return target.size == 0 || target.data[0] == '#' ||
           span_equals(span_from(target, path_directory(target).size), SPAN("NULL"));
}

static void read_relationship(struct relationships *list)
{
    struct opc_package *opc = list->opc;
    struct context *context = opc->package.context;
    const struct tag_walk *tags = &list->xml.tags;
    struct span type = tag_value(tags, SPAN("Type"));
    struct span reference = tag_value(tags, SPAN("Target"));
    enum relationship_role role = role_of(type);
    bool is_external = span_equals_any_case(tag_value(tags, SPAN("TargetMode")), SPAN("External"));
    if (!type.size || !tag_value(tags, SPAN("Id")).size ||
        (!reference.size && role != ROLE_HYPERLINK && !is_external)) {
        finding(context, &opc_rules[OPC_BAD_RELATIONSHIP], list->xml.part->entry->offset,
                "a relationship in %.*s lacks its Id, Type or Target", QUOTED(list->xml.part->entry->name));
    }
    if (is_placeholder(reference)) {
        return;
    }
    if (role == ROLE_HYPERLINK) {
        opc->hyperlinks += is_external;
        return;
    }
    if (is_external) {
        package_set_field(context, "package.external_links", FIELD_LIST, reference);
        return;
    }
    struct part_name name;
    struct package_part *target = package_resolve(&opc->package, list->folder, reference, &name);
    if (!list->source) {
        note_root_target(opc, role, type, target);
    }
    if (target) {
        note_target(list, role, target);
    } else {
        package_report_missing(&opc->package, list->xml.part, name.text, role >= ROLE_MEDIA);
    }
}

static bool read_list(struct opc_package *opc, struct package_part *part, const struct package_part *source)
{
    struct relationships list;
    list.opc = opc;
    list.source = source;
    list.folder = source ? path_directory(source->entry->name) : SPAN("");
    if (!package_xml_open(&list.xml, &opc->package, part)) {
        return false;
    }
    part->is_needed = true;
    while (tag_walk_to_start(&list.xml.tags)) {
        if (tag_is(&list.xml.tags, SPAN("Relationship"))) {
            read_relationship(&list);
        }
    }
    return package_xml_close(&list.xml);
}

/* The part whose relationships a part of that name holds; or NULL. */
static const struct package_part *find_source(struct package *package, struct span name)
{
    if (!span_ends_in(name, RELATIONSHIPS_SUFFIX) || name.size > PART_NAME_LIMIT) {
        return NULL;
    }
    struct span folder = path_directory(name);
    struct span base = span_from(span_first(name, name.size - RELATIONSHIPS_SUFFIX.size), folder.size);
    if (!span_ends_in(folder, RELATIONSHIPS_FOLDER) || base.size == 0) {
        return NULL;
    }
    uint8_t source[PART_NAME_LIMIT];
    folder.size -= RELATIONSHIPS_FOLDER.size;
    memcpy(source, folder.data, folder.size);
    memcpy(source + folder.size, base.data, base.size);
    return package_find(package, span_of(source, folder.size + base.size));
}

void opc_read_relationships(struct opc_package *opc)
{
    struct package *package = &opc->package;
    struct package_part *root = package_find(package, SPAN(OPC_ROOT_RELATIONSHIPS));
    opc->has_root_relationships = read_list(opc, root, NULL);
    for (size_t index = 0; index < package->count; index++) {
        const struct package_part *source = find_source(package, package->parts[index].entry->name);
        if (source) {
            read_list(opc, &package->parts[index], source);
        }
    }
}
