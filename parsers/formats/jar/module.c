/* Java archives. */
#include "parsers/formats/jar/manifest.h"

#include "io/base/unicode.h"

#define MIME "application/java-archive"
#define MANIFEST "META-INF/MANIFEST.MF"

static enum bid probe(const struct sample *sample)
{
    return package_bid(sample, MANIFEST);
}

static void read_main_section(struct context *context, struct span section)
{
    static const struct {
        const char *header;
        const char *property;
    } fields[] = {
        {"Created-By", "metadata.software"},
        {"Implementation-Title", "metadata.title"},
        {"Implementation-Vendor", "metadata.author"},
        {"Implementation-Version", "jar.implementation_version"},
        {"Main-Class", "jar.main_class"},
    };
    for (struct jar_header header; jar_next_header(&section, &header);) {
        for (size_t index = 0; index < COUNT_OF(fields); index++) {
            if (span_equals_any_case(header.name, span_of_string(fields[index].header))) {
                property_text(context, fields[index].property, header.value);
            }
        }
    }
}

/* Java pays no heed to the digests of an archive that is not signed, and repacking often leaves stale ones.
 */
static void examine_entries(struct package *package)
{
    struct context *context = package->context;
    uint64_t classes = 0;
    bool is_signed = false;
    for (size_t index = 0; index < package->count; index++) {
        classes += span_ends_in(package->parts[index].entry->name, SPAN(".class"));
        is_signed |= jar_is_signature_file(package->parts[index].entry->name);
    }
    property_unsigned(context, "jar.classes", classes);
    property_boolean(context, "package.signed", is_signed);
    struct package_part *manifest = package_find(package, SPAN(MANIFEST));
    struct span text = package_load(package, manifest);
    if (text.data && jar_check_syntax(context, manifest, text)) {
        read_main_section(context, text);
        if (is_signed && context->options->deep) {
            jar_check_digests(package, manifest, text);
        }
    }
}

/* The manifest is optional. Android and Mozilla sign packages of their own as Java does. */
static bool is_jar(struct package *package)
{
    if (package_find(package, SPAN(PACKAGE_CONTENT_TYPES)) || package_find(package, SPAN(PACKAGE_MIMETYPE))) {
        return package_is_named_so(package) && package_find(package, SPAN(MANIFEST));
    }
    const char *extension = package->context->extension;
    return package_is_named_so(package) || (package_find(package, SPAN(MANIFEST)) &&
                                            !list_has_word("zip apk aab xpi", span_of_string(extension)) &&
                                            !package_find(package, SPAN("AndroidManifest.xml")) &&
                                            !package_find(package, SPAN("META-INF/mozilla.rsa")));
}

static void validate(struct context *context, struct reader *file)
{
    struct package package;
    if (!package_open(&package, context, *file) || (!is_jar(&package) && context_decline(context))) {
        return;
    }
    if (package_find(&package, SPAN("WEB-INF/web.xml")) || strcmp(context->extension, "war") == 0) {
        identity_format(context, "WAR", MIME);
    } else if (package_find(&package, SPAN("META-INF/application.xml")) ||
               strcmp(context->extension, "ear") == 0) {
        identity_format(context, "EAR", MIME);
    }
    identity_puid(context, "x-fmt/412");
    if (!package.is_cut) {
        examine_entries(&package);
    }
    package_finish(&package);
}

const struct module jar_module = {
    .name = "jar",
    .version = "1",
    .format = "JAR",
    .summary =
        "The ZIP structure and the manifest. With --deep, each entry's CRC, and a signed archive's digests.",
    .mime_types = MIME " application/zip",
    .extensions = "jar war ear",
    .implied_by = "jar",
    .signatures = "a ZIP with " MANIFEST,
    .specifications = "JAR File Specification, Java SE 21",
    .rules = &jar_rule_table,
    .probe = probe,
    .validate = validate,
};
