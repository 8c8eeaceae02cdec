/* ZIP, and the ZIP inside a document for whose format there is no module. */
#include "parsers/shared/zip/zip.h"

#define MIME "application/zip"

static bool starts_as_zip(struct span head)
{
    return span_starts_with(head, SPAN(ZIP_LOCAL_SIGNATURE)) ||
           span_starts_with(head, SPAN(ZIP_END_SIGNATURE));
}

/* A self-extractor has its signatures further in, and is opened only under the name .zip. */
static enum bid probe(const struct sample *sample)
{
    if (starts_as_zip(sample->head)) {
        return BID_LIKELY;
    }
    return strcmp(sample->extension, "zip") == 0 ? BID_WEAK : BID_NONE;
}

/* Office Open XML; OpenDocument and EPUB; Java; and what else libmagic has a type of its own for. */
static bool is_document(struct zip_archive *zip)
{
    struct context *context = zip->context;
    if (!context->may_decline || strcmp(context->extension, "zip") == 0) {
        return false;
    }
    if (zip_find(zip, SPAN("[Content_Types].xml")) || zip_find(zip, SPAN("mimetype")) ||
        zip_find(zip, SPAN("META-INF/MANIFEST.MF"))) {
        return true;
    }
    context->identifier->guess(context, zip->file);
    return !list_has_word(MIME " " MIME_UNKNOWN, span_of_string(context->identity.mime));
}

/* A sound ZIP says little of the document in it, which so stays unchecked. */
static void check_document(struct zip_archive *zip)
{
    zip_check_document(zip);
    if (zip->context->status == STATUS_VALID) {
        context_decline(zip->context);
    } else {
        zip->context->identifier->guess(zip->context, zip->file);
    }
}

static void describe(struct context *context, struct zip_directory *directory)
{
    unsigned version = 0;
    bool needs_zip64 = directory->is_zip64;
    const char *last_method = NULL;
    for (const struct zip_entry *entry = directory->entries; entry < directory->entries + directory->count;
         entry++) {
        const char *method = zip_method_name(entry->method);
        if (method && method != last_method && entry->type != FILE_TYPE_DIRECTORY) {
            property_add_distinct(context, "container.methods", span_of_string(method));
            last_method = method;
        }
        version = (unsigned)max_u64(version, entry->version);
        needs_zip64 |= max_u64(entry->size, entry->packed_size) >= UINT32_MAX;
    }
    identity_version(context, "%u.%u", version / 10, version % 10);
    property_boolean(context, "zip.zip64", needs_zip64);
    property_text(context, "container.comment", reader_peek(&directory->comment, PROPERTY_TEXT_LIMIT));
}

static void validate(struct context *context, struct reader *file)
{
    struct zip_archive zip;
    zip_open(&zip, context, *file);
    if (zip.search == ZIP_LOST && !starts_as_zip(reader_peek(file, strlen(ZIP_LOCAL_SIGNATURE))) &&
        context_decline(context)) {
        return;
    }
    if (is_document(&zip)) {
        check_document(&zip);
        return;
    }
    identity_format(context, "ZIP", MIME);
    identity_puid(context, "x-fmt/263");
    struct unpacking unpacking;
    if (unpacking_begin(&unpacking, context)) {
        zip_check(&zip, &unpacking);
        unpacking_describe(&unpacking, "ZIP", NULL);
    }
    if (zip.search == ZIP_FOUND && zip.directory.count) {
        describe(context, &zip.directory);
    }
}

const struct module zip_module = {
    .name = "zip",
    .version = "1",
    .format = "ZIP",
    .summary = "The central directory against the end records, the local headers and the data "
               "descriptors. With --deep, each member's data and CRC.",
    .mime_types = MIME,
    .extensions = "zip zipx cbz",
    .implied_by = "zip",
    .signatures = "PK 03 04 or PK 05 06 at byte 0",
    .specifications = "PKWARE APPNOTE 6.3.10; ISO/IEC 21320-1:2015",
    .rules = &container_rule_table,
    .has_members = true,
    .probe = probe,
    .validate = validate,
};
