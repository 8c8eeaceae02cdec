#include "parsers/identify/extension.h"

#include "io/base/unicode.h"
#include "parsers/core/file/rules.h"
#include "parsers/identify/registry.h"

/* Common binary formats that no module validates: content that a module claims cannot be one of them. */
static const char other_binary[] = "docx epub ico odp ods odt pptx rar wma wmv xlsx";

/* Extensions that promise readable text. */
static const char textual[] = "txt text csv tsv md json xml xsd xsl htm html xhtml";

/* Extensions of binary formats, under which other binary content is common, but no kind of text belongs. */
static const char never_text[] =
    "aac accdb avif class cr2 dll doc dpx dwg exe flv heif iso mdb mpeg mpg nef opus otf "
    "ppt pst sqlite swf ttf woff woff2 wpd xls";

/* Extensions that promise a syntax. A server's error page is often saved under one. */
static const char with_syntax[] = "json jsonl geojson svg xml xsd xsl xslt";

void extension_of(struct span name, char extension[EXTENSION_SIZE])
{
    size_t start = name.size;
    while (start > 0 && name.data[start - 1] != '.' && name.data[start - 1] != '/') {
        start--;
    }
    struct span suffix = span_from(name, start);
    bool has_stem = start > 1 && name.data[start - 1] == '.' && name.data[start - 2] != '/';
    size_t length = has_stem && suffix.size < EXTENSION_SIZE ? suffix.size : 0;
    for (size_t index = 0; index < length; index++) {
        extension[index] = (char)ascii_lower(suffix.data[index]);
    }
    extension[length] = '\0';
}

static bool disagrees(const struct context *context)
{
    struct span extension = span_of_string(context->extension);
    const struct module *module = context->module;
    if (module && list_has_word(module->extensions, extension)) {
        return false;
    }
    if (modules_implied(context->options->loaded, context->extension)) {
        return true;
    }
    /* A container's module may have judged only the wrapping of a document, whose extensions it does not
     * know. */
    if (!module ||
        (module->has_members && !list_has_word(module->mime_types, span_of_string(context->identity.mime)))) {
        return list_has_word(textual, extension);
    }
    bool is_text = span_starts_with(span_of_string(module->mime_types), SPAN("text/"));
    if (is_text && list_has_word(with_syntax, extension)) {
        /* Plain text is left only where the syntax's module has found a template. */
        return !list_has_word("Text XHTML", span_of_string(context->identity.format));
    }
    if (is_text && list_has_word(never_text, extension)) {
        return true;
    }
    return list_has_word(other_binary, extension) || (!is_text && list_has_word(textual, extension));
}

void extension_check(struct context *context)
{
    if (context->extension[0] && disagrees(context)) {
        const char *format = context->identity.format;
        finding(context, &file_rules[FILE_EXTENSION_MISMATCH], NO_OFFSET,
                "the name ends in .%s, but the content is %s", context->extension,
                format[0] ? format : "binary data of no known format");
    }
}
