#include "parsers/formats/matroska/codecs.h"

#include "parsers/formats/matroska/document.h"
#include "parsers/formats/matroska/rules.h"
#include "parsers/shared/tracks/coherency.h"

#include <inttypes.h>
#include <stdlib.h>

#define BITMAP_INFO_HEADER_SIZE 40
#define WAVE_FORMAT_SIZE 16
#define WAVE_SUBFORMAT_POSITION 24
#define BOX_HEADER_SIZE 8
#define VISUAL_SAMPLE_ENTRY_SIZE 86

enum {
    WAVE_PCM = 1,
    WAVE_FLOAT = 3,
    WAVE_EXTENSIBLE = 0xFFFE
};

static const struct {
    const char *id; /* or its start, before a slash */
    const char *name;
    enum track_codec codec;
    bool is_in_webm;
} codecs[] = {
    {"V_FFV1", NULL, TRACK_CODEC_FFV1, false},
    {"V_JPEG2000", NULL, TRACK_CODEC_JPEG2000, false},
    {"V_VP8", "VP8", TRACK_CODEC_OTHER, true},
    {"V_VP9", "VP9", TRACK_CODEC_OTHER, true},
    {"V_AV1", "AV1", TRACK_CODEC_OTHER, true},
    {"V_MPEG4/ISO/AVC", "AVC", TRACK_CODEC_OTHER, false},
    {"V_MPEG4/ISO", "MPEG-4 Visual", TRACK_CODEC_OTHER, false},
    {"V_MPEGH/ISO/HEVC", "HEVC", TRACK_CODEC_OTHER, false},
    {"V_MPEG1", "MPEG Video", TRACK_CODEC_OTHER, false},
    {"V_MPEG2", "MPEG Video", TRACK_CODEC_OTHER, false},
    {"V_MJPEG", "JPEG", TRACK_CODEC_OTHER, false},
    {"V_PRORES", "ProRes", TRACK_CODEC_OTHER, false},
    {"V_THEORA", "Theora", TRACK_CODEC_OTHER, false},
    {"V_UNCOMPRESSED", "uncompressed", TRACK_CODEC_OTHER, false},
    {"A_PCM/INT/LIT", NULL, TRACK_CODEC_LPCM, false},
    {"A_PCM/INT/BIG", NULL, TRACK_CODEC_LPCM, false},
    {"A_PCM/FLOAT/IEEE", NULL, TRACK_CODEC_LPCM, false},
    {"A_FLAC", "FLAC", TRACK_CODEC_OTHER, false},
    {"A_OPUS", "Opus", TRACK_CODEC_OTHER, true},
    {"A_VORBIS", "Vorbis", TRACK_CODEC_OTHER, true},
    {"A_AAC", "AAC", TRACK_CODEC_OTHER, false},
    {"A_AC3", "AC-3", TRACK_CODEC_OTHER, false},
    {"A_EAC3", "E-AC-3", TRACK_CODEC_OTHER, false},
    {"A_DTS", "DTS", TRACK_CODEC_OTHER, false},
    {"A_TRUEHD", "TrueHD", TRACK_CODEC_OTHER, false},
    {"A_ALAC", "ALAC", TRACK_CODEC_OTHER, false},
    {"A_MPEG", "MPEG Audio", TRACK_CODEC_OTHER, false},
    {"A_WAVPACK4", "WavPack", TRACK_CODEC_OTHER, false},
    {"D_WEBVTT", "WebVTT", TRACK_CODEC_OTHER, true},
    {"S_TEXT/WEBVTT", "WebVTT", TRACK_CODEC_OTHER, true},
};

static bool has_id(const struct track *track, const char *id)
{
    size_t length = strlen(id);
    return strncmp(track->codec_id, id, length) == 0 &&
           (track->codec_id[length] == '\0' || track->codec_id[length] == '/');
}

static bool holds(struct context *context, const struct matroska_entry *entry, uint64_t size)
{
    if (reader_size(&entry->codec_private) < size) {
        finding(context, &matroska_rules[MATROSKA_CODEC_PRIVATE], entry->description.offset,
                "the CodecPrivate of TrackNumber %" PRIu64 " has %s bytes; %s needs at least %" PRIu64,
                entry->track.number, GROUPED(reader_size(&entry->codec_private)), entry->description.codec_id,
                size);
    }
    return reader_size(&entry->codec_private) >= size;
}

/* Keeps the codec id that Matroska gives. */
static void take_fourcc(struct track *track, uint32_t code)
{
    struct track named = {0};
    track_set_video_fourcc(&named, code);
    track->codec = named.codec;
    track->codec_name = named.codec_name;
}

static void read_bitmap_info(struct matroska_document *document, struct matroska_entry *entry)
{
    struct reader header = reader_child(&entry->codec_private, BITMAP_INFO_HEADER_SIZE);
    header.little_endian = true;
    reader_skip(&header, sizeof(uint32_t)); /* biSize */
    struct track_video coded = {0};
    coded.width = reader_u32(&header);
    coded.height = (uint64_t)llabs((int32_t)reader_u32(&header)); /* negative for lines from the top down */
    reader_skip(&header, 2 * sizeof(uint16_t));                   /* biPlanes, biBitCount */
    take_fourcc(&entry->description, reader_fourcc(&header));

    struct track compared = entry->description;
    coherency_check(document->context, document->track_set.count + 1, &compared, &coded);
}

/* A sample entry, whose boxes hold the codec's header in a `glbl`, `avcC` or `hvcC`. */
static void read_sample_entry(struct matroska_entry *entry)
{
    struct reader boxes = entry->codec_private;
    reader_skip(&boxes, sizeof(uint32_t));
    take_fourcc(&entry->description, reader_fourcc(&boxes));
    reader_seek(&boxes, VISUAL_SAMPLE_ENTRY_SIZE);
    entry->codec_private = (struct reader){0};
    while (reader_remaining(&boxes) >= BOX_HEADER_SIZE) {
        uint64_t size = reader_u32(&boxes);
        uint32_t type = reader_fourcc(&boxes);
        struct reader content = reader_child(&boxes, size - BOX_HEADER_SIZE);
        if (type == FOURCC('g', 'l', 'b', 'l') || type == FOURCC('a', 'v', 'c', 'C') ||
            type == FOURCC('h', 'v', 'c', 'C')) {
            entry->codec_private = content;
        }
    }
}

static enum lpcm_coding coding_of(bool is_float, uint64_t bits_per_sample)
{
    if (is_float) {
        return LPCM_FLOAT;
    }
    return bits_per_sample <= 8 ? LPCM_UNSIGNED : LPCM_SIGNED;
}

static void read_wave_format(struct matroska_entry *entry)
{
    struct reader header = entry->codec_private;
    header.little_endian = true;
    uint16_t tag = reader_u16(&header);
    struct lpcm_format format = {
        .offset = header.start, .little_endian = true, .has_block_align = true, .has_byte_rate = true};
    format.channels = reader_u16(&header);
    format.sample_rate = reader_u32(&header);
    format.byte_rate = reader_u32(&header);
    format.block_align = reader_u16(&header);
    format.bits_per_sample = reader_u16(&header);
    if (tag == WAVE_EXTENSIBLE) {
        reader_seek(&header, WAVE_SUBFORMAT_POSITION);
        tag = reader_u16(&header);
    }
    if (tag == WAVE_PCM || tag == WAVE_FLOAT) {
        format.coding = coding_of(tag == WAVE_FLOAT, format.bits_per_sample);
        entry->description.codec = TRACK_CODEC_LPCM;
        entry->description.audio = format;
    }
}

static void describe_pcm(struct track *track)
{
    track->audio.little_endian = !has_id(track, "A_PCM/INT/BIG");
    track->audio.coding = coding_of(has_id(track, "A_PCM/FLOAT"), track->audio.bits_per_sample);
}

void matroska_identify_codec(struct matroska_document *document, struct matroska_entry *entry)
{
    struct context *context = document->context;
    struct track *track = &entry->description;
    size_t index = 0;
    while (index < COUNT_OF(codecs) && !has_id(track, codecs[index].id)) {
        index++;
    }
    if (document->is_webm && track->codec_id[0] && (index == COUNT_OF(codecs) || !codecs[index].is_in_webm)) {
        finding(context, &matroska_rules[MATROSKA_WEBM_CODEC], track->offset,
                "the codec %s is not one of WebM's", track->codec_id);
    }
    if (index < COUNT_OF(codecs)) {
        track->codec = codecs[index].codec;
        track->codec_name = codecs[index].name;
    }
    if (track->codec == TRACK_CODEC_LPCM) {
        describe_pcm(track);
    } else if (has_id(track, "V_MS/VFW/FOURCC") && holds(context, entry, BITMAP_INFO_HEADER_SIZE)) {
        read_bitmap_info(document, entry);
    } else if (has_id(track, "V_QUICKTIME") && holds(context, entry, BOX_HEADER_SIZE)) {
        read_sample_entry(entry);
    } else if (has_id(track, "A_MS/ACM") && holds(context, entry, WAVE_FORMAT_SIZE)) {
        read_wave_format(entry);
    }
}
