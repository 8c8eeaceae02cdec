#include "report/compare/policy/mediainfo.h"

#include "io/os/path.h"
#include "parsers/shared/riff/waveformat.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define NAME_SIZE 160
#define LOSSLESS_CODECS "FFV1 uncompressed FLAC ALAC HuffYUV"

struct stored_value track_property(const struct track_view *track, const char *name)
{
    if (track->number) {
        return record_group_property(track->record, "track", track->number, name);
    }
    return record_property(track->record, name);
}

static bool has(const struct track_view *track, const char *name, const char *text)
{
    return value_is(track_property(track, name), text);
}

static void add_property(struct buffer *value, const struct track_view *track, const char *name)
{
    value_add_text(value, track_property(track, name));
}

static double number_of(const struct track_view *track, const char *name)
{
    return value_real(track_property(track, name));
}

bool track_view_next(struct track_view *track, bool is_first)
{
    static const char *const types[][3] = {
        {"Video", "video", "video.codec"}, {"Audio", "audio", "audio.codec"}, {"Image", "", "image.width"},
        {"Text", "subtitle", ""},          {"Other", "timecode", ""},
    };
    const struct track_view file = {track->record, "General", 0};
    for (size_t index = 0; index < COUNT_OF(types); index++) {
        if (strcasecmp(track->type, types[index][0]) != 0) {
            continue;
        }
        if (!value_exists(track_property(&file, "track.1.type"))) {
            return is_first && value_exists(track_property(&file, types[index][2]));
        }
        do {
            track->number++;
        } while (value_exists(track_property(track, "type")) && !has(track, "type", types[index][1]));
        return value_exists(track_property(track, "type"));
    }
    return is_first && strcasecmp(track->type, file.type) == 0;
}

/* Appends the other side's word for `text`, or else `text` itself. */
static void add_respelt(struct buffer *value, const char *spellings, const char *text)
{
    for (struct span rest = span_of_string(spellings); rest.size;) {
        struct span pair = span_first(rest, span_find(rest, SPAN("|")));
        size_t sign = span_find(pair, SPAN("="));
        if (span_equals(span_first(pair, sign), span_of_string(text))) {
            buffer_append(value, span_from(pair, sign + 1));
            return;
        }
        rest = span_from(rest, pair.size + 1);
    }
    buffer_add_string(value, text);
}

static void three_places(struct buffer *value, const struct track_view *track, const char *text)
{
    (void)track;
    if (text[0]) {
        buffer_printf(value, "%.3f", strtod(text, NULL));
    }
}

static void clock_time(struct buffer *value, const struct track_view *track, const char *text)
{
    (void)track;
    uint64_t milliseconds = (uint64_t)fmin(fmax(round(strtod(text, NULL) * 1000), 0), 1e18);
    if (text[0]) {
        buffer_printf(value, "%02" PRIu64 ":%02" PRIu64 ":%02" PRIu64 ".%03" PRIu64, milliseconds / 3600000,
                      milliseconds / 60000 % 60, milliseconds / 1000 % 60, milliseconds % 1000);
    }
}

static bool is_module(const struct track_view *track, const char *modules)
{
    return list_has_word(modules, span_of_string(track->record->kind.module));
}

#define SPELLER(name)                                                      \
    static void name(struct buffer *value, const struct track_view *track, \
                     __attribute__((unused)) const char *text)

SPELLER(file_format)
{
    add_respelt(value, "WAVE=Wave|QuickTime=MPEG-4|AIFF-C=AIFF|BigTIFF=TIFF|JPEG 2000 codestream=JPEG 2000",
                track->record->kind.format);
}

SPELLER(file_profile)
{
    const struct kind *kind = &track->record->kind;
    if (strcmp(kind->format, "QuickTime") == 0) {
        buffer_add_string(value, "QuickTime");
    } else if (value_holds(kind_profiles(kind), "RF64")) {
        buffer_add_string(value, "RF64");
    } else if (value_holds(kind_profiles(kind), "OpenDML")) {
        buffer_add_string(value, "OpenDML");
    }
}

SPELLER(file_version)
{
    buffer_add_string(value, is_module(track, "matroska mxf pdf") ? track->record->kind.version : "");
}

SPELLER(file_size)
{
    buffer_printf(value, "%" PRIu64, track->record->size);
}

SPELLER(file_extension)
{
    const uint8_t *dot = memrchr(track->record->name.data, '.', track->record->name.size);
    buffer_append(value, dot ? span_from(track->record->name, (size_t)(dot - track->record->name.data) + 1)
                             : SPAN(""));
}

SPELLER(file_name)
{
    const uint8_t *dot = memrchr(track->record->name.data, '.', track->record->name.size);
    buffer_append(value, dot ? span_first(track->record->name, (size_t)(dot - track->record->name.data))
                             : track->record->name);
}

SPELLER(overall_bit_rate)
{
    if (strtod(text, NULL) > 0) {
        buffer_printf(value, "%.0f", (double)track->record->size * 8 / strtod(text, NULL));
    }
}

/* Here `text` is the type to count. */
SPELLER(track_count)
{
    struct track_view counted = {track->record, text, 0};
    unsigned count = 0;
    while (track_view_next(&counted, count == 0)) {
        count++;
    }
    if (count) {
        buffer_printf(value, "%u", count);
    }
}

/* A hex number of any length. */
SPELLER(in_decimal)
{
    (void)track;
    uint8_t digits[NAME_SIZE] = {0};
    size_t count = 0;
    for (; *text && count + 2 < sizeof digits; text++) {
        unsigned carry = (unsigned)strtoul((char[]){*text, '\0'}, NULL, 16);
        for (size_t place = 0; place < count || carry; place++) {
            carry += digits[place] * 16U;
            digits[place] = (uint8_t)(carry % 10);
            carry /= 10;
            count = max_u64(count, place + 1);
        }
    }
    while (count) {
        buffer_add_byte(value, (uint8_t)('0' + digits[--count]));
    }
}

SPELLER(stream_order)
{
    buffer_printf(value, "%" PRIu64, track->number - (track->number > 0));
}

SPELLER(video_format)
{
    if (strcmp(text, "uncompressed") == 0) {
        buffer_add_string(value, has(track, "video.color_space", "YCbCr") ? "YUV" : "RGB");
    } else {
        buffer_add_string(value, text);
    }
}

SPELLER(video_version)
{
    buffer_add_string(value, has(track, "codec_id", "V_MPEG2") ? "2" : text);
    if (number_of(track, "ffv1.version") >= 3) {
        buffer_add_byte(value, '.');
        add_property(value, track, "ffv1.micro_version");
    }
}

SPELLER(codec_id)
{
    buffer_add_string(value, text);
    if (strcmp(text, "V_MS/VFW/FOURCC") == 0) {
        buffer_add_string(value, " / ");
        add_property(value, track, "video.codec");
    } else if (!text[0] && number_of(track, "wave.format_tag") == RIFF_TAG_EXTENSIBLE) {
        add_property(value, track, "wave.subformat");
    } else if (!text[0] && is_module(track, "wave")) {
        buffer_printf(value, "%X", (unsigned)number_of(track, "wave.format_tag"));
    }
}

SPELLER(gop)
{
    (void)track;
    buffer_printf(value, "%s%s", text[0] ? "N=" : "", text);
}

SPELLER(with_alpha)
{
    bool has_alpha = text[0] && (value_boolean(track_property(track, "ffv1.alpha")) ||
                                 value_boolean(track_property(track, "image.alpha")));
    buffer_add_string(value, text);
    if (has_alpha) {
        buffer_add_string(value, strchr(text, ':') ? ":4" : "A");
    }
}

SPELLER(chroma_subsampling)
{
    with_alpha(value, track, has(track, "video.color_space", "YCbCr") ? text : "");
}

SPELLER(standard)
{
    double height = strcmp(text, "720") == 0 ? number_of(track, "video.height") : 0;
    if (height == 576) {
        buffer_add_string(value, "PAL");
    } else if (height == 480 || height == 486) {
        buffer_add_string(value, "NTSC");
    }
}

SPELLER(compression_mode)
{
    (void)track;
    buffer_add_string(value, list_has_word(LOSSLESS_CODECS, span_of_string(text)) ? "Lossless" : "");
}

/* What a container says of a lossy codec's depth means nothing. */
SPELLER(audio_depth)
{
    struct buffer codec = {0};
    add_property(&codec, track, "audio.codec");
    buffer_add_string(value,
                      list_has_word("AAC AC-3 E-AC-3 MP2 MP3 Opus Vorbis", buffer_span(&codec)) ? "" : text);
    buffer_free(&codec);
}

SPELLER(image_format)
{
    buffer_add_string(value, is_module(track, "png gif") ? track->record->kind.format : text);
}

SPELLER(yes)
{
    (void)track;
    buffer_add_string(value, text[0] ? "Yes" : "");
}

SPELLER(bit_rate_mode)
{
    (void)track;
    if (list_has_word("PCM FLAC", span_of_string(text))) {
        buffer_add_string(value, strcmp(text, "PCM") == 0 ? "CBR" : "VBR");
    }
}

SPELLER(complete_name)
{
    record_add_path(value, track->record);
}

SPELLER(video_duration)
{
    double rate = number_of(track, "video.frame_rate");
    if (text[0] && rate > 0) {
        buffer_printf(value, "%.3f", strtod(text, NULL) / rate);
    }
}

SPELLER(colour_description)
{
    bool is_described = text[0] || value_exists(track_property(track, "video.color_range")) ||
                        number_of(track, "video.transfer_characteristics") > 0 ||
                        number_of(track, "video.matrix_coefficients") > 0;
    buffer_add_string(value, is_described ? "Yes" : "");
}

/* The rules that say that a file ends too soon. */
static const char *const truncation_rules[] = {"*.truncated",
                                               "*.cut",
                                               "*.cut-*",
                                               "*.data-past-end",
                                               "*.missing-end-marker",
                                               "png.missing-end",
                                               "gif.missing-trailer",
                                               "tiff.stack-cut",
                                               "tiff.segment-outside",
                                               "ifd.directory-outside",
                                               "ifd.value-outside"};

SPELLER(is_truncated)
{
    for (size_t index = 0; index < track->record->finding_count; index++) {
        const struct rule *rule = track->record->findings[index].rule;
        for (size_t other = 0; other < COUNT_OF(truncation_rules); other++) {
            if (status_is_problem(effect_status(rule->effect)) &&
                pattern_matches(truncation_rules[other], rule->id)) {
                buffer_add_string(value, "Yes");
                return;
            }
        }
    }
}

#define TRACKS "Video Audio Text Other"
#define COLOR_SPACES "YCbCr=YUV|BlackIsZero=Y|WhiteIsZero=Y|PaletteColor=RGB"
#define BYTE_ORDERS "little-endian=Little|big-endian=Big"

/* A property that starts with a bracket is a constant for the speller. */
static const struct mediainfo_field fields[] = {
    {"General", "Format", "", file_format, NULL, false},
    {"General", "Format_Profile", "", file_profile, NULL, false},
    {"General", "Format_Version", "", file_version, NULL, false},
    {"General", "FileSize", "", file_size, NULL, false},
    {"General", "IsTruncated", "", is_truncated, NULL, false},
    {"General", "CompleteName", "", complete_name, NULL, false},
    {"General", "FileName", "", file_name, NULL, false},
    {"General", "FileExtension", "", file_extension, NULL, false},
    {"General", "Duration", "duration", three_places, NULL, false},
    {"General", "Duration_String3", "duration", clock_time, NULL, false},
    {"General", "OverallBitRate", "duration", overall_bit_rate, NULL, false},
    {"General", "VideoCount", "[Video", track_count, NULL, false},
    {"General", "AudioCount", "[Audio", track_count, NULL, false},
    {"General", "TextCount", "[Text", track_count, NULL, false},
    {"General", "ImageCount", "[Image", track_count, NULL, false},
    {"General", "UniqueID", "matroska.segment_uuid", in_decimal, NULL, false},
    {"General", "Title", "metadata.title", NULL, NULL, false},
    {"General", "Encoded_Application", "metadata.software", NULL, NULL, false},
    {"General", "Encoded_Library", "matroska.muxing_app", NULL, NULL, false},
    {"General", "Attachments", "matroska.attachments", NULL, NULL, false},
    {"General", "ErrorDetectionType", "matroska.crcs", NULL, "true=Per level 1|false=", false},
    {"General", "Description", "wave.bext.description", NULL, NULL, false},
    {"General", "Producer", "wave.bext.originator", NULL, NULL, false},
    {"General", "bext_Present", "wave.bext.version", yes, NULL, false},
    {"General", "bext_Version", "wave.bext.version", NULL, NULL, false},
    {"General Video", "FrameRate", "video.frame_rate", three_places, NULL, false},
    {"General Video", "FrameCount", "video.frame_count", NULL, NULL, false},
    {TRACKS, "StreamOrder", "", stream_order, NULL, false},
    {TRACKS, "CodecID", "codec_id", codec_id, NULL, true},
    {TRACKS, "Title", "name", NULL, NULL, false},
    {"Video", "Format", "video.codec", video_format, NULL, true},
    {"Video", "Format_Version", "ffv1.version", video_version, NULL, false},
    {"Video", "Format_Settings_GOP", "ffv1.gop_size", gop, NULL, false},
    {"Video", "Duration", "video.frame_count", video_duration, NULL, true},
    {"Video", "colour_description_present", "video.color_primaries", colour_description, NULL, false},
    {"Video", "Width", "video.width", NULL, NULL, true},
    {"Video", "Height", "video.height", NULL, NULL, true},
    {"Video", "PixelAspectRatio", "video.pixel_aspect_ratio", three_places, NULL, false},
    {"Video", "DisplayAspectRatio", "video.display_aspect_ratio", three_places, NULL, false},
    {"Video", "FrameRate_Mode", "video.frame_rate_mode", NULL, "constant=CFR|variable=VFR", true},
    {"Video", "Standard", "video.width", standard, NULL, false},
    {"Video", "ColorSpace", "video.color_space", with_alpha, COLOR_SPACES, true},
    {"Video", "ChromaSubsampling", "video.chroma_subsampling", chroma_subsampling, NULL, false},
    {"Video", "BitDepth", "video.bits_per_sample", NULL, NULL, true},
    {"Video", "ScanType", "video.scan_type", NULL, "progressive=Progressive|interlaced=Interlaced", false},
    {"Video", "ScanOrder", "video.field_order", NULL, "top-first=TFF|bottom-first=BFF", false},
    {"Video", "Compression_Mode", "video.codec", compression_mode, NULL, true},
    {"Video", "colour_range", "video.color_range", NULL, "limited=Limited|full=Full", false},
    {"Video", "colour_primaries", "video.color_primaries", NULL,
     "1=BT.709|2=|4=BT.470 System M|5=BT.601 PAL|6=BT.601 NTSC|7=SMPTE 240M|9=BT.2020", false},
    {"Video", "transfer_characteristics", "video.transfer_characteristics", NULL,
     "1=BT.709|2=|4=BT.470 System M|5=BT.470 System B/G|6=BT.601|7=SMPTE 240M|8=Linear|16=PQ|18=HLG", false},
    {"Video", "matrix_coefficients", "video.matrix_coefficients", NULL,
     "1=BT.709|2=|5=BT.470 System B/G|6=BT.601|7=SMPTE 240M|9=BT.2020 non-constant", false},
    {"Video", "coder_type", "ffv1.coder", NULL, "range=Range Coder|Golomb-Rice=Golomb Rice", false},
    {"Video", "MaxSlicesCount", "ffv1.slices", NULL, NULL, false},
    {"Video", "ErrorDetectionType", "ffv1.slice_crcs", NULL, "true=Per slice|false=", false},
    {"Video", "BitRate", "", NULL, NULL, true},
    {"Video", "BitRate_Maximum", "", NULL, NULL, true},
    {"Audio", "Format", "audio.codec", NULL, "MP2=MPEG Audio|MP3=MPEG Audio", true},
    {"Audio", "Format_Settings_Endianness", "audio.byte_order", NULL, BYTE_ORDERS, false},
    {"Audio", "Format_Settings_Sign", "audio.sample_format", NULL,
     "signed=Signed|unsigned=Unsigned|float=", false},
    {"Audio", "BitRate_Mode", "audio.codec", bit_rate_mode, NULL, true},
    {"Audio", "Channels", "audio.channels", NULL, NULL, true},
    {"Audio", "SamplingRate", "audio.sample_rate", NULL, NULL, true},
    {"Audio", "SamplingCount", "audio.sample_count", NULL, NULL, true},
    {"Audio", "BitDepth", "audio.bits_per_sample", audio_depth, NULL, false},
    {"Audio", "BitRate", "audio.bit_rate", NULL, NULL, true},
    {"Audio", "Duration", "audio.duration", three_places, NULL, true},
    {"Image", "Format", "image.compression", image_format, "none=Raw", true},
    {"Image", "Format_Settings_Endianness", "byte_order", NULL, BYTE_ORDERS, false},
    {"Image", "Width", "image.width", NULL, NULL, true},
    {"Image", "Height", "image.height", NULL, NULL, true},
    {"Image", "ColorSpace", "image.color_space", with_alpha, COLOR_SPACES, true},
    {"Image", "ChromaSubsampling", "image.chroma_subsampling", NULL, NULL, false},
    {"Image", "BitDepth", "image.bits_per_sample", NULL, NULL, true},
    {"Image", "Compression_Mode", "image.lossless", NULL, "true=Lossless|false=Lossy", true},
    {"Image", "Density_X", "image.x_resolution", NULL, NULL, false},
    {"Image", "Density_Y", "image.y_resolution", NULL, NULL, false},
    {"Image", "Density_Unit", "image.resolution_unit", NULL, "inch=dpi|cm=dpcm|none=", false},
};

const struct mediainfo_field *mediainfo_find(const char *track_type, const char *name)
{
    name += strncmp(name, "extra/", strlen("extra/")) == 0 ? strlen("extra/") : 0;
    for (const struct mediainfo_field *field = fields; field < fields + COUNT_OF(fields); field++) {
        if (strcmp(field->name, name) == 0 && list_has_word(field->track_types, span_of_string(track_type))) {
            return field;
        }
    }
    return NULL;
}

bool mediainfo_is_numeric(const struct mediainfo_field *field)
{
    return list_has_word(
        "Format_Version FileSize Duration OverallBitRate VideoCount AudioCount TextCount ImageCount "
        "bext_Version FrameRate FrameCount StreamOrder Width Height PixelAspectRatio DisplayAspectRatio "
        "BitDepth MaxSlicesCount BitRate BitRate_Maximum Channels SamplingRate SamplingCount Density_X "
        "Density_Y",
        span_of_string(field->name));
}

void mediainfo_add_value(struct buffer *value, const struct mediainfo_field *field,
                         const struct track_view *track)
{
    struct buffer ours = {0};
    struct buffer theirs = {0};
    if (field->property[0] == '[') {
        buffer_add_string(&ours, field->property + 1);
    } else {
        add_property(&ours, track, field->property);
    }
    add_respelt(field->spell ? &theirs : value, field->spellings ? field->spellings : "",
                buffer_string(&ours));
    if (field->spell) {
        field->spell(value, track, buffer_string(&theirs));
    }
    buffer_free(&ours);
    buffer_free(&theirs);
}
