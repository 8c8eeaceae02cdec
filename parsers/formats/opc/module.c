/* Office Open XML, XPS, and any other package of the Open Packaging Conventions. */
#include "parsers/formats/opc/opc.h"

#define OFFICE_EXTENSIONS                                                                             \
    "docx docm dotx dotm xlsx xlsm xlsb xltx xltm xlam pptx pptm ppsx ppsm potx potm ppam vsdx vsdm " \
    "vssx vssm vstx vstm thmx"

static enum bid probe(const struct sample *sample)
{
    return package_bid(sample, PACKAGE_CONTENT_TYPES " _rels/ docProps/ word/document xl/work ppt/slide");
}

/* A part may be split into pieces, NAME/[0].piece and so on, to be printed as it arrives. */
static bool is_interleaved(const struct package *package)
{
    for (size_t index = 0; index < package->count; index++) {
        if (span_ends_in(package->parts[index].entry->name, SPAN("].last.piece"))) {
            return true;
        }
    }
    return false;
}

static bool has_main_part_by_name(struct package *package)
{
    return package_find(package, SPAN("word/document.xml")) ||
           package_find(package, SPAN("xl/workbook.xml")) ||
           package_find(package, SPAN("ppt/presentation.xml"));
}

static bool is_opc(struct package *package)
{
    if (package_find(package, SPAN(PACKAGE_CONTENT_TYPES)) ||
        package_find(package, SPAN(OPC_ROOT_RELATIONSHIPS)) || is_interleaved(package)) {
        return true;
    }
    if (package_find(package, SPAN(PACKAGE_MIMETYPE))) {
        return false;
    }
    if (package->is_cut) {
        return package_is_named_so(package) || has_main_part_by_name(package) ||
               (package->count && span_starts_with(package->parts[0].entry->name, SPAN("docProps/"))) ||
               (package->count && span_starts_with(package->parts[0].entry->name, SPAN("word/_rels/"))) ||
               (package->count && span_starts_with(package->parts[0].entry->name, SPAN("xl/")));
    }
    return package_is_named_so(package) && has_main_part_by_name(package);
}

static void identify(struct opc_package *opc, const struct opc_kind *kind)
{
    struct context *context = opc->package.context;
    if (!kind) {
        context->identifier->guess(context, opc->package.zip.file);
        char mime[sizeof context->identity.mime];
        memcpy(mime, context->identity.mime, sizeof mime);
        identity_format(context, "OPC", strcmp(mime, MIME_UNKNOWN) == 0 ? "application/zip" : mime);
        identity_puid(context, "x-fmt/263");
        return;
    }
    identity_format(context, kind->format, opc->is_open_xps ? "application/oxps" : kind->mime);
    identity_puid(context, kind->puid);
    package_check_extension(&opc->package, kind->extensions);
}

static void read_properties(struct package *package, struct package_part *part,
                            const struct package_field *fields)
{
    struct package_xml xml;
    if (package_xml_open(&xml, package, part)) {
        while (tag_walk_to_start(&xml.tags)) {
            package_take_fields(&xml, fields);
        }
        package_xml_close(&xml);
    }
}

static void describe(struct opc_package *opc, const struct opc_kind *kind)
{
    static const struct package_field core_fields[] = {
        {"title", "metadata.title", FIELD_TEXT},
        {"creator", "metadata.author", FIELD_TEXT},
        {"description", "metadata.description", FIELD_TEXT},
        {"keywords", "metadata.keywords", FIELD_TEXT},
        {"lastModifiedBy", "metadata.last_author", FIELD_TEXT},
        {"created", "metadata.created", FIELD_TEXT},
        {"modified", "metadata.modified", FIELD_TEXT},
        {"language", "package.language", FIELD_TEXT},
        {0},
    };
    static const struct package_field extended_fields[] = {
        {"Application", "metadata.software", FIELD_TEXT},
        {"AppVersion", "opc.application_version", FIELD_TEXT},
        {"Template", "opc.template", FIELD_TEXT},
        {"Company", "opc.company", FIELD_TEXT},
        {"Pages", "document.pages", FIELD_NUMBER},
        {"Words", "document.words", FIELD_NUMBER},
        {0},
    };
    struct context *context = opc->package.context;
    read_properties(&opc->package, opc->core_properties, core_fields);
    read_properties(&opc->package, opc->extended_properties, extended_fields);
    const char *folder = kind && opc->main_part ? kind->folder : "";
    if (strcmp(folder, "xl/") == 0) {
        property_unsigned(context, "document.sheets", opc->sheets);
    } else if (strcmp(folder, "ppt/") == 0) {
        property_unsigned(context, "document.slides", opc->slides);
    }
    if (list_has_word("word/ xl/ ppt/", span_of_string(folder))) {
        identity_profile(context, opc->is_strict ? "strict" : "transitional");
    }
    property_boolean(context, "document.macros", opc->has_macros);
    property_boolean(context, "document.encrypted", false);
    property_boolean(context, "package.signed", opc->is_signed);
    property_unsigned(context, "package.hyperlinks", opc->hyperlinks);
}

/* Office leaves what it has deleted in [trash]. */
static void report_untyped_parts(struct opc_package *opc)
{
    for (size_t index = 0; index < opc->package.count; index++) {
        const struct zip_entry *entry = opc->package.parts[index].entry;
        if (!opc->package.parts[index].is_listed && entry->type != FILE_TYPE_DIRECTORY &&
            !span_starts_with(entry->name, SPAN("[trash]/"))) {
            finding(opc->package.context, &package_rules[PACKAGE_UNLISTED_PART], entry->offset,
                    "%.*s has no content type", QUOTED(entry->name));
        }
    }
}

static void examine_parts(struct opc_package *opc)
{
    struct package *package = &opc->package;
    opc_read_content_types(opc);
    opc_read_relationships(opc);
    const struct opc_kind *kind = opc->main_part ? opc->kinds[opc->main_part - package->parts] : NULL;
    kind = kind ? kind : opc->declared;
    if (!kind &&
        (!opc->has_types || has_main_part_by_name(package) || (opc->names_main_part && !opc->main_part))) {
        kind = opc_kind_of_names(package);
    }
    identify(opc, kind);
    if (kind && package_require(package, SPAN(OPC_ROOT_RELATIONSHIPS)) && opc->has_root_relationships &&
        !opc->names_main_part) {
        finding(package->context, &opc_rules[OPC_NO_MAIN_PART], NO_OFFSET,
                OPC_ROOT_RELATIONSHIPS " has no relationship to the main part of the %s", kind->format);
    }
    /* The main part of a theme only anchors its relationships, and some writers leave it empty. */
    if (kind && opc->main_part && strcmp(kind->format, "THMX") == 0) {
        opc->main_part->is_needed = false;
    }
    if (opc->has_types) {
        report_untyped_parts(opc);
    }
    describe(opc, kind);
}

static void validate(struct context *context, struct reader *file)
{
    struct opc_package opc = {0};
    struct package *package = &opc.package;
    if (!package_open(package, context, *file) || (!is_opc(package) && context_decline(context))) {
        return;
    }
    if (package->is_cut) {
        identify(&opc, opc_kind_of_names(package));
    } else if (is_interleaved(package)) {
        identify(&opc, opc_kind_of_names(package));
        finding(context, &package_rules[PACKAGE_NOT_EXAMINED], NO_OFFSET,
                "parts are split into pieces, so only the ZIP was checked");
    } else {
        opc.kinds = arena_allocate(context, package->count + 1, sizeof(const struct opc_kind *));
        if (opc.kinds) {
            examine_parts(&opc);
        }
    }
    package_finish(package);
}

const struct module opc_module = {
    .name = "opc",
    .version = "1",
    .format = "OPC",
    .summary =
        "The ZIP structure, the content types and every relationship. With --deep, each part's CRC, and "
        "that each XML part is well-formed.",
    .mime_types = "application/zip application/vnd.openxmlformats-officedocument.wordprocessingml.document "
                  "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet "
                  "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    .extensions = OFFICE_EXTENSIONS " xps oxps 3mf",
    .implied_by = OFFICE_EXTENSIONS " oxps",
    .signatures = "a ZIP with [Content_Types].xml or _rels/.rels",
    .specifications = "ECMA-376 (ISO/IEC 29500), parts 1 and 2; ECMA-388",
    .profiles = "transitional; strict",
    .rules = &opc_rule_table,
    .probe = probe,
    .validate = validate,
};
