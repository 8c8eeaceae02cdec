/* [Content_Types].xml, which gives each part a type, by its name or else by its extension. */
#include "io/base/unicode.h"
#include "parsers/formats/opc/opc.h"

#define DEFAULT_LIMIT 1024

struct default_type {
    struct span extension;
    struct span type;
};

static void assign(struct opc_package *opc, struct package_part *part, struct span type)
{
    const struct opc_kind *kind = opc_kind_of_type(type);
    opc->kinds[part - opc->package.parts] = kind;
    opc->declared = opc->declared ? opc->declared : kind;
    part->is_listed = true;
    part->is_xml |= media_type_is_xml(type);
}

static void apply_defaults(struct opc_package *opc, const struct default_type *defaults, size_t count)
{
    for (size_t index = 0; index < opc->package.count; index++) {
        struct package_part *part = &opc->package.parts[index];
        struct span name = part->entry->name;
        for (const struct default_type *item = defaults; item < defaults + count && !part->is_listed;
             item++) {
            if (name.size > item->extension.size && name.data[name.size - item->extension.size - 1] == '.' &&
                span_ends_in(name, item->extension)) {
                assign(opc, part, item->type);
            }
        }
    }
}

/* An override for a part that is not there harms nobody, and LibreOffice writes such. */
void opc_read_content_types(struct opc_package *opc)
{
    struct package *package = &opc->package;
    struct package_xml xml;
    if (!package_xml_open(&xml, package, package_require(package, SPAN(PACKAGE_CONTENT_TYPES)))) {
        return;
    }
    xml.part->is_listed = true;
    struct default_type defaults[DEFAULT_LIMIT];
    size_t count = 0;
    while (tag_walk_to_start(&xml.tags)) {
        struct span type = tag_value(&xml.tags, SPAN("ContentType"));
        if (tag_is(&xml.tags, SPAN("Override"))) {
            struct part_name name;
            struct package_part *part =
                package_resolve(package, SPAN(""), tag_value(&xml.tags, SPAN("PartName")), &name);
            if (part && type.size) {
                assign(opc, part, type);
            }
        } else if (tag_is(&xml.tags, SPAN("Default")) && count == DEFAULT_LIMIT) {
            limit_exceeded(package->context, xml.part->entry->offset,
                           "more than %s extensions have a content type", GROUPED(DEFAULT_LIMIT));
        } else if (tag_is(&xml.tags, SPAN("Default"))) {
            defaults[count++] = (struct default_type){tag_value(&xml.tags, SPAN("Extension")), type};
        }
    }
    apply_defaults(opc, defaults, count);
    opc->has_types = package_xml_close(&xml);
}
