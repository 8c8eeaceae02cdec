#include "parsers/core/property_table.h"

static const struct property_definition definitions[] = {
    {"jpeg.process", PROPERTY_TEXT,
     "`baseline`, `extended`, `progressive`, `lossless`, `hierarchical` or `JPEG-LS`."},
    {"jpeg.frame_type", PROPERTY_TEXT,
     "The first frame's marker: `SOF0` to `SOF15`, `SOF55` or `SOF57`. From `SOF9` to `SOF15`, coding is "
     "arithmetic."},
    {"jpeg.scans", PROPERTY_INTEGER, "The number of scans."},
    {"jpeg.restart_interval", PROPERTY_INTEGER, "The first restart interval."},
    {"jpeg.quantization_slots", PROPERTY_INTEGER_LIST, "The slot of each quantization table."},
    {"jpeg.quantization_bits", PROPERTY_INTEGER_LIST, "The precision of each quantization table."},
    {"jpeg.conditioning_slots", PROPERTY_INTEGER_LIST, "The slot of each table for arithmetic conditioning."},
    {"jpeg.conditioning_classes", PROPERTY_INTEGER_LIST,
     "The class of each such table: 0 is DC, and 1 is AC."},
    {"jpeg.application_segments", PROPERTY_INTEGER_LIST, "The n of each APPn segment."},
    {"jpeg.thumbnails", PROPERTY_TEXT_LIST, "The thumbnails of JFIF and SPIFF, as `80x60 RGB` or `JPEG`."},
    {"jpeg.xmp_offset", PROPERTY_INTEGER, "Where the `xmp.size` bytes of the XMP packet start."},
    {"jpeg.expansions", PROPERTY_TEXT_LIST,
     "For each EXP segment: `horizontal`, `vertical`, `both` or `none`."},
    {"jpeg.extensions", PROPERTY_TEXT_LIST, "The names of the extension markers."},
    {"jpeg.extension_version", PROPERTY_TEXT, "The version in the VER segment."},
    {"jpeg.tiling.type", PROPERTY_TEXT, "The kind of tiling in the DTI segment."},
    {"jpeg.tiling.vertical_scale", PROPERTY_INTEGER, "The vertical scale in the DTI segment."},
    {"jpeg.tiling.horizontal_scale", PROPERTY_INTEGER, "The horizontal scale in the DTI segment."},
    {"jpeg.tiling.grid_height", PROPERTY_INTEGER, "The height of the DTI segment's grid."},
    {"jpeg.tiling.grid_width", PROPERTY_INTEGER, "The width of the DTI segment's grid."},
    {"jpeg.tiling.tiles", PROPERTY_INTEGER_LIST,
     "Four numbers a tile: vertical and horizontal scale, vertical and horizontal offset."},
    {"jpeg.refined_scans", PROPERTY_INTEGER_LIST,
     "Four numbers a scan: vertical and horizontal offset, vertical and horizontal size."},
    {"jpeg.trailing_bytes", PROPERTY_INTEGER, "The number of bytes after the last picture."},
};

const struct property_table jpeg_property_table = {
    .title = "JPEG",
    .definitions = definitions,
    .count = COUNT_OF(definitions),
};
