#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"riff.info.archival_location", PROPERTY_TEXT, "Where the subject is archived (`IARL`)."},
    {"riff.info.commissioned", PROPERTY_TEXT, "Who commissioned it (`ICMS`)."},
    {"riff.info.cropped", PROPERTY_TEXT, "How the image was cropped (`ICRP`)."},
    {"riff.info.dimensions", PROPERTY_TEXT, "The size of the original (`IDIM`)."},
    {"riff.info.dots_per_inch", PROPERTY_TEXT, "The resolution of the digitizer (`IDPI`)."},
    {"riff.info.engineer", PROPERTY_TEXT, "The engineer (`IENG`)."},
    {"riff.info.genre", PROPERTY_TEXT, "The genre (`IGNR`)."},
    {"riff.info.keywords", PROPERTY_TEXT, "The keywords (`IKEY`)."},
    {"riff.info.language", PROPERTY_TEXT, "The language (`ILNG`)."},
    {"riff.info.lightness", PROPERTY_TEXT, "The digitizer's lightness setting (`ILGT`)."},
    {"riff.info.medium", PROPERTY_TEXT, "The medium of the original (`IMED`)."},
    {"riff.info.palette_setting", PROPERTY_TEXT, "The number of colours that was asked for (`IPLT`)."},
    {"riff.info.product", PROPERTY_TEXT, "The product that the file was meant for (`IPRD`)."},
    {"riff.info.sharpness", PROPERTY_TEXT, "The digitizer's sharpness setting (`ISHP`)."},
    {"riff.info.source", PROPERTY_TEXT, "Who supplied the original (`ISRC`)."},
    {"riff.info.source_form", PROPERTY_TEXT, "The form of the original (`ISRF`)."},
    {"riff.info.subject", PROPERTY_TEXT, "The subject (`ISBJ`)."},
    {"riff.info.technician", PROPERTY_TEXT, "Who digitized it (`ITCH`)."},
    {"riff.info.timecode", PROPERTY_TEXT, "The time code of the start (`ISMP`)."},
    {"riff.info.track", PROPERTY_TEXT, "The number of the track (`ITRK`)."},
};

const struct property_table riff_property_table = {
    .title = "The INFO list of RIFF files",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
