#include "report/export/jhove/profiles.h"

#include "report/export/preservation/description.h"
#include "report/record/record_values.h"

#include <stdio.h>

/* Any other profile has the same name in both programs, or is ours alone. */
static const struct spelling profiles[] = {
    {"GeoTIFF", "Baseline GeoTIFF 1.0"},
    {"TIFF/EP", "TIFF/EP (ISO 12234-2:2001)"},
    {"DNG", "DNG 1.0.0.0 (September 2004)"},
    {"TIFF/IT-FP", "TIFF/IT-FP"},
    {"TIFF/IT-BP/P2", "TIFF/IT-BP/P2 (ISO 12639:1998)"},
    {"TIFF/IT-SD", "TIFF/IT-SD (ISO 12639:2003)"},
    {0},
};

static const struct spelling exif_profiles[] = {
    {"2.0", "Exif 2.0"},
    {"2.1", "Exif 2.1 (JEIDA-49-1998)"},
    {"2.2", "Exif 2.2 (JEITA CP-3451)"},
    {"2.21", "Exif 2.21 (JEITA CP-3451A)"},
    {"2.3", "Exif 2.3 (JEITA CP-3451C)"},
    {0},
};

static bool is_from(const struct rep_info *info, const char *parsers)
{
    return list_has_word(parsers, span_of_string(info->module.parser));
}

/* Changes our name of a profile into JHOVE's. */
static void respell(struct buffer *name, const struct record *record)
{
    const char *theirs = spelling_of(profiles, buffer_string(name));
    struct buffer version = {0};
    if (strcmp(buffer_string(name), "Exif") == 0) {
        value_add_text(&version, record_property(record, "exif.version"));
        theirs = spelling_of(exif_profiles, buffer_string(&version));
    }
    if (theirs) {
        name->size = 0;
        buffer_add_string(name, theirs);
    } else if (version.size) {
        buffer_printf(name, " %s", buffer_string(&version));
    } else if (span_starts_with(buffer_span(name), SPAN("TIFF/IT-"))) {
        buffer_printf(name, " (ISO 12639:%s)", strstr(buffer_string(name), "/P2") ? "2003" : "1998");
    }
    buffer_free(&version);
}

static void set_version(struct rep_info *info)
{
    const struct kind *kind = &info->record->kind;
    bool has_jpeg_header =
        value_holds(kind_profiles(kind), "JFIF") || value_holds(kind_profiles(kind), "SPIFF");
    if (*kind->version && !is_from(info, "png wave") && (has_jpeg_header || !is_from(info, "jpeg"))) {
        snprintf(info->version, sizeof info->version, "%s%s",
                 strcmp(kind->format, "HTML") == 0 ? "HTML " : "", kind->version);
    }
}

void rep_info_add_profiles(struct rep_info *info)
{
    const struct kind *kind = &info->record->kind;
    set_version(info);
    if (is_from(info, "wave") && !value_exists(record_property(info->record, "wave.data_offset"))) {
        return; /* JHOVE names none for a file that has no sound. */
    }
    struct buffer name = {0};
    struct value_cursor rest = value_items(kind_profiles(kind));
    for (struct stored_value item; value_next_item(&rest, &item); name.size = 0) {
        value_add_text(&name, item);
        /* To JHOVE's readers a profile is checked conformance, which a file's own claim is not. */
        if (!strstr(buffer_string(&name), "(claimed)")) {
            respell(&name, info->record);
            string_list_add(&info->profiles, buffer_span(&name));
        }
    }
    if (is_from(info, "gif") && *kind->version) {
        buffer_printf(&name, "GIF %s", kind->version);
        string_list_add(&info->profiles, buffer_span(&name));
    } else if (strcmp(kind->format, info->format) != 0 && !is_from(info, "text")) {
        string_list_add(&info->profiles, span_of_string(kind->format)); /* BigTIFF, SVG, ... */
    }
    buffer_free(&name);
}
