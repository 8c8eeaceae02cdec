#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
{"dpx.elements", PROPERTY_INTEGER, "The number of image elements."},
{"dpx.descriptors", PROPERTY_TEXT_LIST, "What each element holds, such as `RGB`, `Y` or `CbYCrY`; or the descriptor's number."},
{"dpx.packing", PROPERTY_TEXT, "`packed`, `filled A` or `filled B`, for the first element."},
{"dpx.transfer", PROPERTY_TEXT, "The first element's transfer characteristic, such as `printing density` or `linear`; or its number."},
{"dpx.colorimetric", PROPERTY_TEXT, "The first element's colorimetric specification, in the same form."},
{"dpx.line_padding", PROPERTY_INTEGER, "The bytes that the first element declares after each line; absent if none."},
{"dpx.image_padding", PROPERTY_INTEGER, "The bytes that it declares after the last line; absent if none."},
{"dpx.encrypted", PROPERTY_BOOLEAN, "True if the header has an encryption key."},
{"dpx.user_data_size", PROPERTY_INTEGER, "The size of the user-defined data, in bytes; absent if there is none."},
{"dpx.file_name", PROPERTY_TEXT, "The name that the header gives the file."},
{"dpx.source_name", PROPERTY_TEXT, "The name of the image from which this one was made."},
{"dpx.device_serial", PROPERTY_TEXT, "The serial number of the scanner, whose name is `capture.model`."},
{"dpx.pixel_aspect_ratio", PROPERTY_REAL, "A pixel's width over its height."},
{"dpx.film.edge_code", PROPERTY_TEXT, "The manufacturer, film type, prefix, count and offset in perforations, as far as they are given."},
{"dpx.film.format", PROPERTY_TEXT, "The film's format, such as `Academy`."},
{"dpx.film.frame_position", PROPERTY_INTEGER, "The frame's position in its sequence."},
{"dpx.film.sequence_length", PROPERTY_INTEGER, "The number of frames in the sequence."},
{"dpx.film.frame_rate", PROPERTY_REAL, "The original's frames a second."},
{"dpx.film.shutter_angle", PROPERTY_REAL, "The camera's shutter angle, in degrees."},
{"dpx.film.frame_id", PROPERTY_TEXT, "What kind of frame this is, such as a key frame."},
{"dpx.film.slate", PROPERTY_TEXT, "The slate information."},
{"dpx.television.timecode", PROPERTY_TEXT, "The SMPTE time code, as `HH:MM:SS:FF`."},
{"dpx.television.interlaced", PROPERTY_BOOLEAN, "Whether the picture is interlaced."},
{"dpx.television.frame_rate", PROPERTY_REAL, "Frames a second."},
{"dpx.television.gamma", PROPERTY_REAL, "The gamma."},
};

const struct property_table dpx_property_table = {
.title = "DPX",
.definitions = definitions,
.count = COUNT_OF(definitions),
};
