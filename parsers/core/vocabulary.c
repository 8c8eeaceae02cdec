/* The properties that mean the same in every format, after NISO Z39.87 and AES57. */
#include "parsers/core/property_table.h"

static const struct property_definition general_definitions[] = {
    {"byte_order", PROPERTY_TEXT, "`big-endian` or `little-endian`."},
    {"duration", PROPERTY_REAL, "The playing time, in seconds."},
    {"metadata.title", PROPERTY_TEXT, "The title."},
    {"metadata.author", PROPERTY_TEXT, "The author or artist."},
    {"metadata.description", PROPERTY_TEXT, "A description of the content."},
    {"metadata.copyright", PROPERTY_TEXT, "The copyright notice."},
    {"metadata.software", PROPERTY_TEXT, "The program that wrote the file."},
    {"metadata.created", PROPERTY_TEXT,
     "When it was made: ISO 8601 where the file's date can be read so, else as written."},
    {"metadata.modified", PROPERTY_TEXT, "When it was last changed, in the same form."},
    {"metadata.keywords", PROPERTY_TEXT, "The keywords, as written."},
    {"metadata.last_author", PROPERTY_TEXT, "Who last saved the document."},
    {"metadata.comments", PROPERTY_TEXT_LIST, "The comments."},
    {"capture.make", PROPERTY_TEXT, "The maker of the camera or scanner."},
    {"capture.model", PROPERTY_TEXT, "The model of the camera or scanner."},
    {"link.target", PROPERTY_TEXT, "Where a symbolic link points."},
    {"properties.truncated", PROPERTY_BOOLEAN,
     "True if a limit on properties was reached, so that some are cut or missing."},
};

static const struct property_table general_table = {
    .title = "Any format",
    .definitions = general_definitions,
    .count = COUNT_OF(general_definitions),
};

static const struct property_definition image_definitions[] = {
    {"image.width", PROPERTY_INTEGER, "The width, in pixels."},
    {"image.height", PROPERTY_INTEGER, "The height, in pixels."},
    {"image.samples_per_pixel", PROPERTY_INTEGER,
     "The number of samples, alpha and other extra samples included."},
    {"image.bits_per_sample", PROPERTY_INTEGER,
     "The depth of a sample; the largest, where the samples differ."},
    {"image.sample_format", PROPERTY_TEXT, "`unsigned`, `signed` or `float`."},
    {"image.color_space", PROPERTY_TEXT,
     "`BlackIsZero`, `WhiteIsZero`, `RGB`, `PaletteColor`, `YCbCr`, `CMYK`, `YCCK`, `CIELab`, `CFA` and "
     "others."},
    {"image.alpha", PROPERTY_BOOLEAN, "Whether the image has transparency."},
    {"image.compression", PROPERTY_TEXT,
     "`none`, `JPEG`, `JPEG-LS`, `JPEG 2000`, `LZW`, `Deflate`, `PackBits`, `CCITT Group 4` and others."},
    {"image.lossless", PROPERTY_BOOLEAN, "Whether the compression is of a kind that keeps every sample."},
    {"image.chroma_subsampling", PROPERTY_TEXT, "`4:4:4`, `4:2:2`, `4:2:0` and others."},
    {"image.x_resolution", PROPERTY_REAL, "Pixels for each unit, across."},
    {"image.y_resolution", PROPERTY_REAL, "Pixels for each unit, down."},
    {"image.resolution_unit", PROPERTY_TEXT, "`inch`, `cm` or `none`."},
    {"image.orientation", PROPERTY_INTEGER, "1 to 8, as in TIFF."},
    {"image.count", PROPERTY_INTEGER, "The number of pages or frames."},
    {"image.tile_width", PROPERTY_INTEGER, "The width of a tile, in pixels."},
    {"image.tile_height", PROPERTY_INTEGER, "The height of a tile, in pixels."},
};

static const struct property_table image_table = {
    .title = "Images",
    .note = "These describe the main image, or the first of several.",
    .definitions = image_definitions,
    .count = COUNT_OF(image_definitions),
};

static const struct property_definition container_definitions[] = {
    {"container.format", PROPERTY_TEXT, "The format of an archive, also inside a compressed file."},
    {"container.version", PROPERTY_TEXT, "The version or dialect of an archive inside a compressed file."},
    {"container.compression", PROPERTY_TEXT,
     "How the whole file is compressed: `gzip`, `bzip2`, `xz` or `zstd`."},
    {"container.compressed_streams", PROPERTY_INTEGER,
     "How many compressed streams such a file has in a row."},
    {"container.check", PROPERTY_TEXT, "The checksum in the first of them, or `none`."},
    {"container.methods", PROPERTY_TEXT_LIST, "How the members of a ZIP or 7z file are packed."},
    {"container.encrypted", PROPERTY_BOOLEAN, "True if members, or the list of them, are locked."},
    {"container.comment", PROPERTY_TEXT, "The comment of a ZIP or gzip file."},
    {"container.first_capture", PROPERTY_TEXT, "The earliest time of a member of a web archive."},
    {"container.last_capture", PROPERTY_TEXT, "The latest such time."},
    {"container.members", PROPERTY_INTEGER, "The number of its members."},
    {"container.unpacked_size", PROPERTY_INTEGER, "The size of all its members, in bytes."},
    {"container.track_count", PROPERTY_INTEGER, "The number of tracks in an audio or video container."},
    {"track.N.type", PROPERTY_TEXT, "`video`, `audio`, `subtitle`, `timecode` or `other`."},
    {"track.N.codec_id", PROPERTY_TEXT, "The codec, as the container names it."},
    {"track.N.language", PROPERTY_TEXT, "The language, as the container gives it."},
    {"track.N.name", PROPERTY_TEXT, "The name that the container gives the track."},
};

static const struct property_table container_table = {
    .title = "Containers and their tracks",
    .note = "Tracks are numbered from 1.",
    .definitions = container_definitions,
    .count = COUNT_OF(container_definitions),
};

static const struct property_definition audio_definitions[] = {
    {"audio.codec", PROPERTY_TEXT, "`PCM`, `FLAC`, `A-law` and others."},
    {"audio.sample_rate", PROPERTY_REAL, "Samples a second, in each channel."},
    {"audio.bits_per_sample", PROPERTY_INTEGER, "The depth of a sample."},
    {"audio.channels", PROPERTY_INTEGER, "The number of channels."},
    {"audio.sample_format", PROPERTY_TEXT, "`signed`, `unsigned` or `float`."},
    {"audio.byte_order", PROPERTY_TEXT, "The byte order of the samples."},
    {"audio.sample_count", PROPERTY_INTEGER, "The number of samples in each channel."},
    {"audio.duration", PROPERTY_REAL, "The playing time, in seconds."},
    {"audio.bit_rate", PROPERTY_REAL, "Bits a second."},
};

static const struct property_table audio_table = {
    .title = "Audio",
    .note = "An audio file has these names as they stand. A container has them without the prefix for its "
            "first audio track.",
    .definitions = audio_definitions,
    .count = COUNT_OF(audio_definitions),
    .is_also_per_track = true,
};

static const struct property_definition video_definitions[] = {
    {"video.codec", PROPERTY_TEXT, "`FFV1`, `JPEG 2000`, `DV`, `AVC` and others."},
    {"video.width", PROPERTY_INTEGER, "The width, in pixels."},
    {"video.height", PROPERTY_INTEGER, "The height, in pixels."},
    {"video.frame_rate", PROPERTY_REAL, "Frames a second."},
    {"video.frame_rate_mode", PROPERTY_TEXT,
     "`constant` or `variable` in QuickTime; `constant` where a Matroska track has a default duration."},
    {"video.frame_count", PROPERTY_INTEGER, "The number of frames."},
    {"video.bits_per_sample", PROPERTY_INTEGER, "The depth of a sample."},
    {"video.color_space", PROPERTY_TEXT, "`YCbCr`, `RGB` or `Y`."},
    {"video.chroma_subsampling", PROPERTY_TEXT, "`4:2:2` and others."},
    {"video.color_range", PROPERTY_TEXT, "`limited` or `full`."},
    {"video.color_primaries", PROPERTY_INTEGER,
     "The code point of ITU-T H.273; absent for 0 and for 2 (unspecified)."},
    {"video.transfer_characteristics", PROPERTY_INTEGER,
     "The code point of ITU-T H.273; absent for 0 and for 2 (unspecified)."},
    {"video.matrix_coefficients", PROPERTY_INTEGER,
     "The code point of ITU-T H.273; absent for 0 and for 2 (unspecified)."},
    {"video.scan_type", PROPERTY_TEXT, "`progressive` or `interlaced`."},
    {"video.field_order", PROPERTY_TEXT, "`top-first` or `bottom-first`."},
    {"video.display_aspect_ratio", PROPERTY_REAL, "The picture's width over its height, as it is shown."},
    {"video.pixel_aspect_ratio", PROPERTY_REAL, "A pixel's width over its height."},
    {"video.damaged_frames", PROPERTY_INTEGER,
     "The number of frames that were found damaged; absent if none is."},
    {"video.damaged_ranges", PROPERTY_TEXT_LIST,
     "`start/end` for each run of them, as in `00:12:03.400/00:12:03.920`."},
};

static const struct property_table video_table = {
    .title = "Video",
    .note = "A container has these names without the prefix for its first video track.",
    .definitions = video_definitions,
    .count = COUNT_OF(video_definitions),
    .is_also_per_track = true,
};

static const struct property_definition text_definitions[] = {
    {"text.charset", PROPERTY_TEXT,
     "An IANA name, such as `US-ASCII`, `UTF-8` or `UTF-16LE`; or `unknown-8bit` or `EBCDIC` for legacy "
     "text."},
    {"text.byte_order_mark", PROPERTY_BOOLEAN, "Whether the text starts with a byte order mark."},
    {"text.line_ends", PROPERTY_TEXT_LIST, "Which of `LF`, `CR` and `CRLF` occur."},
    {"text.control_characters", PROPERTY_TEXT_LIST,
     "The ASCII names (`HT`, `FF`) of the control characters that occur, line ends apart."},
    {"document.pages", PROPERTY_INTEGER, "The number of pages."},
    {"document.slides", PROPERTY_INTEGER, "The number of slides in a presentation."},
    {"document.sheets", PROPERTY_INTEGER, "The number of sheets in a workbook."},
    {"document.words", PROPERTY_INTEGER, "The number of words, as the writing program counted them."},
    {"document.encrypted", PROPERTY_BOOLEAN, "Whether an office document or a message is encrypted."},
    {"document.macros", PROPERTY_BOOLEAN, "Whether an office document has macros."},
    {"mail.from", PROPERTY_TEXT, "The sender's address."},
    {"mail.to", PROPERTY_TEXT, "The recipients, as written."},
    {"mail.message_id", PROPERTY_TEXT, "The message's id."},
    {"mail.attachments", PROPERTY_INTEGER, "The number of attachments."},
};

static const struct property_table text_table = {
    .title = "Text and documents",
    .definitions = text_definitions,
    .count = COUNT_OF(text_definitions),
};

static const struct property_definition pronom_definitions[] = {
    {"pronom.basis", PROPERTY_TEXT,
     "What the matches rest on: `signature`, `container`, `extension` or `none`."},
    {"pronom.puids", PROPERTY_TEXT_LIST,
     "The ids of all the matches that are left after priorities, the best first."},
    {"pronom.names", PROPERTY_TEXT_LIST, "The formats' names."},
    {"pronom.versions", PROPERTY_TEXT_LIST, "The formats' versions."},
    {"pronom.mime_types", PROPERTY_TEXT_LIST, "The formats' MIME types."},
    {"pronom.evidence", PROPERTY_TEXT_LIST,
     "Where a signature's sequences lie, each as offset and length: `0+6 -1+1`. An offset below zero counts "
     "from the end of the file. For a container signature, the members that it names."},
    {"pronom.extension_mismatches", PROPERTY_TEXT_LIST,
     "The match's id if PRONOM does not list the file's extension for that format."},
};

static const struct property_table pronom_table = {
    .title = "PRONOM",
    .note = "These are set only where signatures are in use. Each list has one item for each match, which is "
            "empty where there is nothing to say. A list whose items would all be empty is left out.",
    .definitions = pronom_definitions,
    .count = COUNT_OF(pronom_definitions),
};

const struct property_table *const vocabulary_tables[] = {&general_table, &image_table, &container_table,
                                                          &audio_table,   &video_table, &text_table,
                                                          &pronom_table,  NULL};
