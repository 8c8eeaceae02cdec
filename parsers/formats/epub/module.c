/* EPUB's container: the media type, the way to the package document, and what is encrypted. */
#include "parsers/formats/epub/epub.h"

#define MIME "application/epub+zip"
#define CONTAINER_FILE "META-INF/container.xml"

static enum bid probe(const struct sample *sample)
{
    return package_bid(sample, MIME);
}

static bool is_obfuscation(struct span algorithm)
{
    return span_equals(algorithm, SPAN("http://www.idpf.org/2008/embedding")) ||
           span_equals(algorithm, SPAN("http://ns.adobe.com/pdf/enc#RC"));
}

static void read_encryption(struct package *package)
{
    uint64_t obfuscated = 0;
    uint64_t encrypted = 0;
    struct package_xml xml;
    if (package_xml_open(&xml, package, package_find(package, SPAN("META-INF/encryption.xml")))) {
        bool is_obfuscated = false;
        while (tag_walk_to_start(&xml.tags)) {
            struct part_name name;
            struct package_part *part = NULL;
            if (tag_is(&xml.tags, SPAN("EncryptedData"))) {
                is_obfuscated = false;
            } else if (tag_is(&xml.tags, SPAN("EncryptionMethod"))) {
                is_obfuscated = is_obfuscation(tag_value(&xml.tags, SPAN("Algorithm")));
            } else if (tag_is(&xml.tags, SPAN("CipherReference"))) {
                part = package_resolve(package, SPAN(""), tag_value(&xml.tags, SPAN("URI")), &name);
            }
            if (part) {
                part->is_settled = true;
                obfuscated += is_obfuscated;
                encrypted += !is_obfuscated;
            }
        }
        package_xml_close(&xml);
    }
    property_unsigned(package->context, "epub.obfuscated_fonts", obfuscated);
    property_boolean(package->context, "document.encrypted", encrypted > 0);
    if (encrypted) {
        finding(package->context, &package_rules[PACKAGE_ENCRYPTED], NO_OFFSET, "encrypted parts: %s",
                GROUPED(encrypted));
    }
}

/* The first package document is the default rendition. */
static struct package_part *read_container_file(struct package *package)
{
    struct package_xml xml;
    if (!package_xml_open(&xml, package, package_require(package, SPAN(CONTAINER_FILE)))) {
        return NULL;
    }
    struct package_part *first = NULL;
    bool names_one = false;
    while (tag_walk_to_start(&xml.tags)) {
        struct span path = tag_value(&xml.tags, SPAN("full-path"));
        if (!tag_is(&xml.tags, SPAN("rootfile")) || path.size == 0) {
            continue;
        }
        bool is_package =
            span_ends_in(path, SPAN(".opf")) ||
            span_equals(tag_value(&xml.tags, SPAN("media-type")), SPAN("application/oebps-package+xml"));
        struct part_name name;
        struct package_part *part = package_resolve(package, SPAN(""), path, &name);
        if (is_package && !names_one) {
            names_one = true;
            first = package_require(package, part ? part->entry->name : name.text);
        } else if (part) {
            part->is_xml |= is_package;
        } else {
            package_report_missing(package, xml.part, name.text, is_package);
        }
    }
    if (package_xml_close(&xml) && !names_one) {
        finding(package->context, &epub_rules[EPUB_NO_PACKAGE_DOCUMENT], xml.part->entry->offset,
                CONTAINER_FILE " names no package document");
    }
    return first;
}

static bool is_epub(struct package *package, struct span type)
{
    if (span_starts_with(type, SPAN(MIME))) {
        return true;
    }
    bool has_container = package_find(package, SPAN(CONTAINER_FILE)) != NULL;
    return package_is_named_so(package) && (has_container || (package->is_cut && type.size == 0));
}

static void validate(struct context *context, struct reader *file)
{
    struct package package;
    if (!package_open(&package, context, *file)) {
        return;
    }
    struct span type = package_read_mimetype(&package);
    if (!is_epub(&package, type) && context_decline(context)) {
        return;
    }
    identity_puid(context, "fmt/483");
    if (!package.is_cut) {
        package_check_mimetype(&package, span_equals(type, SPAN(MIME)) ? type : SPAN(""));
        read_encryption(&package);
        epub_read_package_document(&package, read_container_file(&package));
        property_boolean(context, "package.signed",
                         package_find(&package, SPAN("META-INF/signatures.xml")) != NULL);
    }
    package_finish(&package);
}

const struct module epub_module = {
    .name = "epub",
    .version = "1",
    .format = "EPUB",
    .summary =
        "The ZIP structure, the container file, the manifest and the spine. With --deep, each part's CRC, "
        "and that each XML part is well-formed.",
    .mime_types = MIME " application/zip",
    .extensions = "epub",
    .implied_by = "epub",
    .signatures = "a ZIP whose entry mimetype holds " MIME,
    .specifications = "EPUB 3.3; OPF 2.0.1; OCF 2.0.1",
    .rules = &epub_rule_table,
    .probe = probe,
    .validate = validate,
};
