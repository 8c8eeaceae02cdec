#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"tags.kinds", PROPERTY_TEXT_LIST,
     "The tags that the file has: `ID3v1`, `ID3v2.2`, `ID3v2.3`, `ID3v2.4`, `APEv1`, `APEv2`, `Lyrics3` or "
     "`Vorbis comment`."},
    {"tags.album", PROPERTY_TEXT, "The album."},
    {"tags.composer", PROPERTY_TEXT, "The composer."},
    {"tags.track", PROPERTY_TEXT, "The track's number, as written."},
    {"tags.genre", PROPERTY_TEXT, "The genre, as written."},
    {"tags.isrc", PROPERTY_TEXT, "The International Standard Recording Code."},
    {"tags.vendor", PROPERTY_TEXT, "The library that encoded the sound, from a Vorbis comment."},
    {"tags.picture", PROPERTY_BOOLEAN, "True if a picture, such as a cover, is embedded."},
};

const struct property_table tags_property_table = {
    .title = "Audio tags",
    .note = "The title, artist, date, copyright, encoder and comments have the shared `metadata.` names.",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
