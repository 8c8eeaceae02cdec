/* The kinds of documents that are OPC packages. */
#include "io/base/unicode.h"
#include "parsers/formats/opc/opc.h"

#define OFFICE "application/vnd.openxmlformats-officedocument."
#define MICROSOFT "application/vnd.ms-"

/* Of those with one folder, the usual one comes first. */
static const struct opc_kind kinds[] = {
    {"DOCX", "docx", OFFICE "wordprocessingml.document.main+xml", OFFICE "wordprocessingml.document",
     "fmt/412", "word/"},
    {"DOTX", "dotx", OFFICE "wordprocessingml.template.main+xml", OFFICE "wordprocessingml.template",
     "fmt/597", "word/"},
    {"DOCM", "docm", MICROSOFT "word.document.macroEnabled.main+xml",
     MICROSOFT "word.document.macroEnabled.12", "fmt/523", "word/"},
    {"DOTM", "dotm", MICROSOFT "word.template.macroEnabledTemplate.main+xml",
     MICROSOFT "word.template.macroEnabled.12", "fmt/599", "word/"},
    {"XLSX", "xlsx", OFFICE "spreadsheetml.sheet.main+xml", OFFICE "spreadsheetml.sheet", "fmt/214", "xl/"},
    {"XLTX", "xltx", OFFICE "spreadsheetml.template.main+xml", OFFICE "spreadsheetml.template", "fmt/598",
     "xl/"},
    {"XLSM", "xlsm", MICROSOFT "excel.sheet.macroEnabled.main+xml", MICROSOFT "excel.sheet.macroEnabled.12",
     "fmt/445", "xl/"},
    {"XLTM", "xltm", MICROSOFT "excel.template.macroEnabled.main+xml",
     MICROSOFT "excel.template.macroEnabled.12", "fmt/627", "xl/"},
    {"XLAM", "xlam", MICROSOFT "excel.addin.macroEnabled.main+xml", MICROSOFT "excel.addin.macroEnabled.12",
     "fmt/628", "xl/"},
    {"XLSB", "xlsb", MICROSOFT "excel.sheet.binary.macroEnabled.main",
     MICROSOFT "excel.sheet.binary.macroEnabled.12", "fmt/595", "xl/"},
    {"PPTX", "pptx", OFFICE "presentationml.presentation.main+xml", OFFICE "presentationml.presentation",
     "fmt/215", "ppt/"},
    {"PPSX", "ppsx", OFFICE "presentationml.slideshow.main+xml", OFFICE "presentationml.slideshow", "fmt/629",
     "ppt/"},
    {"POTX", "potx", OFFICE "presentationml.template.main+xml", OFFICE "presentationml.template", "fmt/631",
     "ppt/"},
    {"PPTM", "pptm", MICROSOFT "powerpoint.presentation.macroEnabled.main+xml",
     MICROSOFT "powerpoint.presentation.macroEnabled.12", "fmt/487", "ppt/"},
    {"PPSM", "ppsm", MICROSOFT "powerpoint.slideshow.macroEnabled.main+xml",
     MICROSOFT "powerpoint.slideshow.macroEnabled.12", "fmt/630", "ppt/"},
    {"POTM", "potm", MICROSOFT "powerpoint.template.macroEnabled.main+xml",
     MICROSOFT "powerpoint.template.macroEnabled.12", "fmt/632", "ppt/"},
    {"PPAM", "ppam", MICROSOFT "powerpoint.addin.macroEnabled.main+xml",
     MICROSOFT "powerpoint.addin.macroEnabled.12", "fmt/633", "ppt/"},
    {"VSDX", "vsdx", MICROSOFT "visio.drawing.main+xml", MICROSOFT "visio.drawing.main+xml", "fmt/924",
     "visio/"},
    {"VSSX", "vssx", MICROSOFT "visio.stencil.main+xml", MICROSOFT "visio.stencil.main+xml", "fmt/925",
     "visio/"},
    {"VSTX", "vstx", MICROSOFT "visio.template.main+xml", MICROSOFT "visio.template.main+xml", "fmt/926",
     "visio/"},
    {"VSDM", "vsdm", MICROSOFT "visio.drawing.macroEnabled.main+xml",
     MICROSOFT "visio.drawing.macroEnabled.main+xml", "fmt/927", "visio/"},
    {"VSSM", "vssm", MICROSOFT "visio.stencil.macroEnabled.main+xml",
     MICROSOFT "visio.stencil.macroEnabled.main+xml", "fmt/928", "visio/"},
    {"VSTM", "vstm", MICROSOFT "visio.template.macroEnabled.main+xml",
     MICROSOFT "visio.template.macroEnabled.main+xml", "fmt/929", "visio/"},
    {"THMX", "thmx", OFFICE "themeManager+xml", MICROSOFT "officetheme", "fmt/524", "theme/"},
    {"XPS", "xps oxps", MICROSOFT "package.xps-fixeddocumentsequence+xml", MICROSOFT "xpsdocument", "fmt/657",
     "Documents/"},
    {"3MF", "3mf", MICROSOFT "package.3dmanufacturing-3dmodel+xml", "model/3mf", "fmt/829", "3D/"},
};

const struct opc_kind *opc_kind_of_type(struct span content_type)
{
    if (!span_ends_in(content_type, SPAN("main+xml")) && !span_ends_in(content_type, SPAN("Manager+xml")) &&
        !span_starts_with(content_type, SPAN(MICROSOFT))) {
        return NULL;
    }
    for (const struct opc_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (span_equals_any_case(content_type, span_of_string(kind->main_type))) {
            return kind;
        }
    }
    return NULL;
}

static const struct opc_kind *kind_of_folders(const struct package *package)
{
    for (size_t index = 0; index < package->count; index++) {
        for (const struct opc_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
            if (span_starts_with(package->parts[index].entry->name, span_of_string(kind->folder))) {
                return kind;
            }
        }
    }
    return NULL;
}

/* The extension counts unless the folders contradict it. */
const struct opc_kind *opc_kind_of_names(const struct package *package)
{
    const struct opc_kind *usual = kind_of_folders(package);
    for (const struct opc_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (list_has_word(kind->extensions, span_of_string(package->context->extension)) &&
            (!usual || strcmp(usual->folder, kind->folder) == 0)) {
            return kind;
        }
    }
    return usual;
}
