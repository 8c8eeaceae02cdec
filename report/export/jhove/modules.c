#include "report/export/jhove/modules.h"

#include "parsers/identify/registry.h"
#include "report/export/jhove/subject.h"
#include "report/record/record_values.h"

#include <stdio.h>

/* Among the text modules, the narrowest comes first. */
static const struct jhove_module modules[] = {
    {"AIFF-hul", "AIFFMetadata", "aiff", "AIFF", "audio/x-aiff", describe_aiff, true, {0}},
    {"ASCII-hul",
     "ASCIIMetadata",
     "text",
     "ASCII",
     "text/plain; charset=US-ASCII",
     describe_ascii,
     false,
     {"US-ASCII", "ASCII-HUL-1"}},
    {"BYTESTREAM", "", "", "bytestream", "application/octet-stream", NULL, false, {0}},
    {"EPUB-ptc", "EPUBMetadata", "epub", "EPUB", "application/epub+zip", describe_epub, false, {0}},
    {"GIF-hul", "GIFMetadata", "gif", "GIF", "image/gif", describe_gif, true, {0}},
    {"GZIP-kb", "GZIPMetadata", "gzip", "GZIP", "application/gzip", describe_any, true, {0}},
    {"HTML-hul", "HTMLMetadata", "html", NULL, "text/html", describe_html, false, {0}},
    {"JPEG-hul", "JPEGMetadata", "jpeg", "JPEG", "image/jpeg", describe_jpeg, true, {0}},
    {"JPEG2000-hul", "JPEG2000Metadata", "jpeg2000", "JPEG 2000", NULL, describe_jpeg2000, true, {0}},
    {"PDF-hul", "PDFMetadata", "pdf", "PDF", "application/pdf", describe_pdf, true, {0}},
    {"PNG-gdm", "PNGMetadata", "png", "PNG", "image/png", describe_png, false, {0}},
    {"TIFF-hul", "TIFFMetadata", "tiff", "TIFF", "image/tiff", describe_tiff, true, {0}},
    {"UTF8-hul",
     "UTF8Metadata",
     "text",
     "UTF-8",
     "text/plain; charset=UTF-8",
     describe_utf8,
     false,
     {"US-ASCII UTF-8", "UTF8-HUL-2"}},
    {"WARC-kb", "WARCMetadata", "warc", "WARC", "application/warc", describe_any, true, {0}},
    {"WAVE-hul", "WAVEMetadata", "wave", "WAVE", "audio/vnd.wave", describe_wave, true, {0}},
    {"XML-hul", "XMLMetadata", "xml", "XML", "text/xml", describe_xml, true, {0}},
};

/* `charset` is empty for a module that takes any. */
static const struct jhove_module *find(const char *parser, struct span charset)
{
    for (const struct jhove_module *module = modules; module < modules + COUNT_OF(modules); module++) {
        if (strcmp(module->parser, parser) == 0 &&
            (!module->charset.accepted || list_has_word(module->charset.accepted, charset))) {
            return module;
        }
    }
    return NULL;
}

static struct jhove_module own_module(const char *parser)
{
    struct jhove_module module = {.parser = parser, .describe = describe_any, .lists_signature = true};
    char capitals[sizeof module.metadata - sizeof "Metadata"] = "";
    for (size_t index = 0; parser[index] && index + 1 < sizeof capitals; index++) {
        char letter = parser[index];
        capitals[index] = (char)(letter >= 'a' && letter <= 'z' ? letter - ('a' - 'A') : letter);
    }
    snprintf(module.name, sizeof module.name, "%s-assay", capitals);
    snprintf(module.metadata, sizeof module.metadata, "%sMetadata", capitals);
    return module;
}

bool jhove_module_at(size_t index, struct jhove_module *module)
{
    if (index < COUNT_OF(modules)) {
        *module = modules[index];
        return true;
    }
    index -= COUNT_OF(modules);
    for (const struct module *const *parser = registry_modules; *parser; parser++) {
        if (!find((*parser)->name, SPAN("")) && index-- == 0) {
            *module = own_module((*parser)->name);
            return true;
        }
    }
    return false;
}

bool jhove_module_named(const char *name, struct jhove_module *module)
{
    for (size_t index = 0; jhove_module_at(index, module); index++) {
        if (strcasecmp(module->name, name) == 0) {
            return true;
        }
    }
    return false;
}

struct jhove_module jhove_module_for(const struct record *record)
{
    const char *parser = record->kind.module;
    struct buffer charset = {0};
    if (strcmp(parser, "text") == 0) {
        value_add_text(&charset, record_property(record, "text.charset"));
    }
    const struct jhove_module *module = find(parser, buffer_span(&charset));
    buffer_free(&charset);
    return module ? *module : own_module(parser);
}

const struct module *jhove_module_parser(const struct jhove_module *module)
{
    return is_bytestream(module) ? NULL : registry_find_module(module->parser);
}

const char *jhove_module_release(const struct jhove_module *module)
{
    const struct module *parser = jhove_module_parser(module);
    return parser ? parser->version : "1";
}
