#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"exif.version", PROPERTY_TEXT, "The version, as `2.21`."},
    {"exif.exposure_time", PROPERTY_REAL, "The exposure time, in seconds."},
    {"exif.f_number", PROPERTY_REAL, "The f-number."},
    {"exif.iso_speed", PROPERTY_INTEGER, "The ISO speed."},
    {"exif.exposure_index", PROPERTY_REAL, "The exposure index."},
    {"exif.flash_energy", PROPERTY_REAL, "The energy of the flash."},
    {"exif.brightness", PROPERTY_REAL, "The brightness, in APEX units."},
    {"exif.exposure_bias", PROPERTY_REAL, "The exposure bias, in APEX units."},
    {"exif.max_aperture", PROPERTY_REAL, "The lens's widest aperture, in APEX units."},
    {"exif.focal_length", PROPERTY_REAL, "The focal length, in millimetres."},
    {"exif.subject_distance", PROPERTY_REAL, "The distance to the subject, in metres."},
    {"exif.exposure_program", PROPERTY_INTEGER, "Exif's code of the exposure program."},
    {"exif.metering_mode", PROPERTY_INTEGER, "Exif's code of the metering mode."},
    {"exif.light_source", PROPERTY_INTEGER, "Exif's code of the light source."},
    {"exif.flash", PROPERTY_INTEGER, "Exif's code of the state of the flash."},
    {"exif.sensing_method", PROPERTY_INTEGER, "Exif's code of the kind of sensor."},
    {"exif.color_space", PROPERTY_INTEGER, "Exif's code of the colour space."},
    {"exif.lens", PROPERTY_TEXT, "The model of the lens."},
    {"exif.serial_number", PROPERTY_TEXT, "The serial number of the camera's body."},
    {"exif.image_id", PROPERTY_TEXT, "The image's unique identifier."},
    {"exif.gps.latitude", PROPERTY_REAL, "The latitude in degrees, negative to the south."},
    {"exif.gps.longitude", PROPERTY_REAL, "The longitude in degrees, negative to the west."},
    {"exif.gps.altitude", PROPERTY_REAL, "The altitude, in metres."},
};

const struct property_table exif_property_table = {
    .title = "Exif",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
