/* The Sample Description box (8.5.2), and the entries for video and sound as QuickTime extends them. */
#include "parsers/formats/mp4/movie.h"

#define ENTRY_RESERVED_SIZE 6
#define VISUAL_BEFORE_SIZE 16
#define VISUAL_AFTER_SIZE 50
#define FIXED_POINT_ONE 65536.0

/* The flags of an 'lpcm' entry. */
#define LPCM_IS_FLOAT 0x1
#define LPCM_IS_BIG_ENDIAN 0x2
#define LPCM_IS_SIGNED 0x4

/* ISO/IEC 14496-1, 7.2.6 */
#define ES_DESCRIPTOR 3
#define DECODER_CONFIG_DESCRIPTOR 4
#define DECODER_SPECIFIC_INFO 5
#define DECODER_CONFIG_REST_SIZE 12
#define ES_DEPENDS 0x80
#define ES_HAS_URL 0x40
#define ES_HAS_CLOCK 0x20
#define OBJECT_JPEG_2000 0x6E

/* Their frames open with a length, a start code or a signature. */
#define NEVER_ZERO_CODECS \
    "avc1avc3hvc1hev1av01vp09mp4vapcoapcsapcnapchap4hap4xjpegmjpaAVdnAVdhdvc dvcpdvppdv5ndv5p"

static const struct {
    char code[5];
    enum lpcm_coding coding;
    unsigned bits; /* 0 if the entry gives them */
    bool little_endian;
} linear_codecs[] = {
    {"twos", LPCM_SIGNED, 0, false}, {"sowt", LPCM_SIGNED, 0, true},   {"raw ", LPCM_UNSIGNED, 0, false},
    {"NONE", LPCM_SIGNED, 0, false}, {"in24", LPCM_SIGNED, 24, false}, {"in32", LPCM_SIGNED, 32, false},
    {"fl32", LPCM_FLOAT, 32, false}, {"fl64", LPCM_FLOAT, 64, false},  {"lpcm", LPCM_SIGNED, 0, false},
    {"ipcm", LPCM_SIGNED, 0, false}, {"fpcm", LPCM_FLOAT, 0, false},
};

static const struct {
    char code[5];
    const char *name;
    uint32_t packet_samples; /* for entries of version 0, which do not give them */
    uint32_t packet_size;    /* for one channel */
} other_audio_codecs[] = {
    {"alaw", "A-law", 1, 1},    {"ulaw", "mu-law", 1, 1},   {"ima4", "IMA ADPCM", 64, 34},
    {"MAC3", "MACE 3:1", 6, 2}, {"MAC6", "MACE 6:1", 6, 1}, {"agsm", "GSM", 160, 33},
    {"mp4a", "AAC", 0, 0},      {"alac", "ALAC", 0, 0},     {"fLaC", "FLAC", 0, 0},
    {"Opus", "Opus", 0, 0},     {"ac-3", "AC-3", 0, 0},     {"ec-3", "E-AC-3", 0, 0},
    {".mp3", "MP3", 0, 0},      {"samr", "AMR", 0, 0},      {"sawb", "AMR-WB", 0, 0},
    {"mlpa", "TrueHD", 0, 0},   {"dtsc", "DTS", 0, 0},      {"dtsh", "DTS", 0, 0},
    {"dtsl", "DTS", 0, 0},      {"dtse", "DTS", 0, 0},      {".mp2", "MPEG Audio", 0, 0},
};

static const struct {
    uint8_t first;
    uint8_t last;
    const char *name;
} object_types[] = {
    {0x20, 0x20, "MPEG-4 Visual"}, {0x21, 0x21, "AVC"},        {0x40, 0x40, "AAC"},
    {0x66, 0x68, "AAC"},           {0xA5, 0xA5, "AC-3"},       {0xA6, 0xA6, "E-AC-3"},
    {0xAD, 0xAD, "Opus"},          {0x60, 0x65, "MPEG Video"}, {0x69, 0x69, "MPEG Audio"},
    {0x6A, 0x6A, "MPEG Video"},    {0x6B, 0x6B, "MPEG Audio"}, {0x6C, 0x6C, "JPEG"},
    {0x6D, 0x6D, "PNG"},           {0xA9, 0xA9, "DTS"},        {0xDD, 0xDD, "Vorbis"},
};

/* Gives the body of the descriptor that comes next, if it has this tag; else an empty reader. */
static struct reader read_descriptor(struct reader *reader, uint8_t tag)
{
    bool is_wanted = reader_u8(reader) == tag;
    uint64_t size = 0;
    for (unsigned index = 0, byte = 0x80; index < sizeof(uint32_t) && (byte & 0x80); index++) {
        byte = reader_u8(reader);
        size = size << 7 | (byte & 0x7F);
    }
    return reader_child(reader, is_wanted ? min_u64(size, reader_remaining(reader)) : 0);
}

static void read_esds(struct box *box, struct sample_description *description)
{
    struct track *track = &description->track;
    read_versioned(box);
    struct reader stream = read_descriptor(&box->body, ES_DESCRIPTOR);
    reader_skip(&stream, sizeof(uint16_t));
    uint8_t flags = reader_u8(&stream);
    reader_skip(&stream, flags & ES_DEPENDS ? sizeof(uint16_t) : 0);
    reader_skip(&stream, flags & ES_HAS_URL ? reader_u8(&stream) : 0);
    reader_skip(&stream, flags & ES_HAS_CLOCK ? sizeof(uint16_t) : 0);
    struct reader config = read_descriptor(&stream, DECODER_CONFIG_DESCRIPTOR);
    uint8_t object = reader_u8(&config);
    reader_skip(&config, DECODER_CONFIG_REST_SIZE);
    description->setup = read_descriptor(&config, DECODER_SPECIFIC_INFO);
    if (object && list_has_word("mp4a mp4v", span_of_string(track->codec_id))) {
        track->codec_name = NULL;
    }
    for (size_t index = 0; index < COUNT_OF(object_types); index++) {
        if (object >= object_types[index].first && object <= object_types[index].last) {
            track->codec_name = object_types[index].name;
        }
    }
    if (object == OBJECT_JPEG_2000 && track->type == TRACK_VIDEO) {
        track->codec = TRACK_CODEC_JPEG2000;
    } else if (strcmp(track_codec_name(track), "AAC") == 0) {
        mp4_read_sound_setup(box->type, description->setup, &track->audio);
    }
}

/* Apple's Technical Note 2162. */
static enum scan_type read_fiel(struct box *box)
{
    enum {
        TOP_FIRST = 1,
        BOTTOM_FIRST = 6,
        WOVEN_TOP_FIRST = 9,
        WOVEN_BOTTOM_FIRST = 14
    };
    uint8_t fields = reader_u8(&box->body);
    uint8_t order = reader_u8(&box->body);
    if (fields != 2) {
        return fields == 1 ? SCAN_PROGRESSIVE : SCAN_UNKNOWN;
    }
    if (order == TOP_FIRST || order == WOVEN_TOP_FIRST) {
        return SCAN_TOP_FIRST;
    }
    return order == BOTTOM_FIRST || order == WOVEN_BOTTOM_FIRST ? SCAN_BOTTOM_FIRST : SCAN_INTERLACED;
}

/* Entries end in all manner of private data, so what is not a box there is passed over. */
static bool next_extension(struct reader *rest, struct box *box)
{
    return box_read(rest, box) == BOX_WHOLE;
}

/* An encrypted track has a code of its own, such as 'enca' or 'drms', but keeps the codec's boxes. So this is
 * asked before they are read. */
static bool is_in_the_clear(const struct track *track)
{
    return track->codec_name != NULL;
}

static void read_visual_entry(struct context *context, struct box *entry,
                              struct sample_description *description)
{
    struct track *track = &description->track;
    track_set_video_fourcc(track, entry->type);
    track->has_whole_frames = is_in_the_clear(track);
    reader_skip(&entry->body, VISUAL_BEFORE_SIZE);
    track->video.width = reader_u16(&entry->body);
    track->video.height = reader_u16(&entry->body);
    reader_skip(&entry->body, VISUAL_AFTER_SIZE);
    box_held_fields(context, entry);
    struct box box;
    while (next_extension(&entry->body, &box)) {
        if (box_is(&box, "glbl") || box_is(&box, "avcC")) {
            description->setup = box.body;
        } else if (box_is(&box, "hvcC")) {
            description->setup = box.body;
            track->codec_name = "HEVC"; /* Dolby Vision shares the code 'dvh1' with DV. */
        } else if (box_is(&box, "esds")) {
            read_esds(&box, description);
        } else if (box_is(&box, "fiel")) {
            track->video.scan_type = read_fiel(&box);
        } else if (box_is(&box, "pasp")) {
            double across = reader_u32(&box.body);
            uint32_t down = reader_u32(&box.body);
            track->video.pixel_aspect_ratio = down ? across / down : 0;
        }
    }
}

static void name_audio_codec(uint32_t code, struct movie_track *track, struct track *described)
{
    struct lpcm_format *audio = &described->audio;
    for (size_t index = 0; index < COUNT_OF(linear_codecs); index++) {
        if (code == BOX_TYPE(linear_codecs[index].code)) {
            described->codec = TRACK_CODEC_LPCM;
            audio->little_endian = linear_codecs[index].little_endian;
            audio->bits_per_sample =
                linear_codecs[index].bits ? linear_codecs[index].bits : audio->bits_per_sample;
            /* QuickTime reads 16 bits of 'raw ' as signed. */
            bool is_wide_raw = linear_codecs[index].coding == LPCM_UNSIGNED && audio->bits_per_sample > 8;
            audio->coding = is_wide_raw ? LPCM_SIGNED : linear_codecs[index].coding;
        }
    }
    for (size_t index = 0; index < COUNT_OF(other_audio_codecs); index++) {
        if (code == BOX_TYPE(other_audio_codecs[index].code)) {
            described->codec_name = other_audio_codecs[index].name;
            track->packet_samples = other_audio_codecs[index].packet_samples;
            track->packet_size = other_audio_codecs[index].packet_size * (uint32_t)audio->channels;
        }
    }
}

static void read_sound_version_1(struct reader *body, struct movie_track *track)
{
    uint32_t samples = reader_u32(body);
    reader_skip(body, sizeof(uint32_t));
    uint32_t size = reader_u32(body);
    reader_skip(body, sizeof(uint32_t));
    if (samples && size) {
        track->packet_samples = samples;
        track->packet_size = size;
    }
}

static void read_sound_version_2(struct box *entry, struct movie_track *track, struct lpcm_format *audio)
{
    struct reader *body = &entry->body;
    reader_skip(body, sizeof(uint32_t));
    uint64_t rate_bits = reader_u64(body);
    memcpy(&audio->sample_rate, &rate_bits, sizeof rate_bits);
    audio->channels = reader_u32(body);
    reader_skip(body, sizeof(uint32_t));
    uint32_t bits = reader_u32(body);
    uint32_t flags = reader_u32(body);
    track->packet_size = reader_u32(body);
    track->packet_samples = reader_u32(body);
    audio->bits_per_sample = bits ? bits : audio->bits_per_sample;
    if (box_is(entry, "lpcm")) {
        audio->coding = LPCM_UNSIGNED;
        if (flags & LPCM_IS_FLOAT) {
            audio->coding = LPCM_FLOAT;
        } else if (flags & LPCM_IS_SIGNED) {
            audio->coding = LPCM_SIGNED;
        }
        audio->little_endian = !(flags & LPCM_IS_BIG_ENDIAN);
        audio->has_block_align = track->packet_samples == 1;
        audio->block_align = track->packet_size;
        audio->stored_bits =
            audio->has_block_align && audio->channels ? audio->block_align / audio->channels * 8 : 0;
    }
}

/* QuickTime wraps them in a 'wave' box. */
static void read_sound_extensions(struct reader rest, struct sample_description *description, bool is_wrapped)
{
    struct track *track = &description->track;
    struct box box;
    while (next_extension(&rest, &box)) {
        if (box_is(&box, "wave") && !is_wrapped) {
            read_sound_extensions(box.body, description, true);
        } else if (box_is(&box, "esds")) {
            read_esds(&box, description);
        } else if (box_is(&box, "enda")) {
            track->audio.little_endian |= reader_u16(&box.body) != 0;
        } else if (box_is(&box, "srat")) {
            read_versioned(&box);
            track->audio.sample_rate = reader_u32(&box.body);
        } else if (box_is(&box, "pcmC")) {
            read_versioned(&box);
            track->audio.little_endian = reader_u8(&box.body) & 1;
            track->audio.bits_per_sample = reader_u8(&box.body);
        } else {
            mp4_read_sound_setup(box.type, box.body, &track->audio);
        }
    }
}

/* In a Sample Description box of version 1, an entry of version 1 is ISO's, and has no more fields. */
static void read_sound_entry(struct context *context, struct box *entry, bool is_iso,
                             struct movie_track *track, struct sample_description *description)
{
    struct track *described = &description->track;
    struct lpcm_format *audio = &described->audio;
    uint16_t version = reader_u16(&entry->body);
    reader_skip(&entry->body, sizeof(uint16_t) + sizeof(uint32_t));
    audio->channels = reader_u16(&entry->body);
    audio->bits_per_sample = reader_u16(&entry->body);
    reader_skip(&entry->body, sizeof(uint32_t));
    audio->sample_rate = reader_u32(&entry->body) / (box_is(entry, "mlpa") ? 1 : FIXED_POINT_ONE);
    name_audio_codec(entry->type, track, described);
    described->has_whole_frames = is_in_the_clear(described);
    if (version == 1 && !is_iso) {
        read_sound_version_1(&entry->body, track);
    } else if (version == 2) {
        read_sound_version_2(entry, track, audio);
    }
    if (!box_held_fields(context, entry)) {
        described->codec = TRACK_CODEC_OTHER;
    }
    /* A rate over 65,535 does not fit: writers leave zero, or its low bits. */
    if (audio->sample_rate == 0 ||
        (track->time_scale > UINT16_MAX && audio->sample_rate == (uint16_t)track->time_scale)) {
        audio->sample_rate = track->time_scale;
    }
    read_sound_extensions(entry->body, description, false);
    if (described->codec == TRACK_CODEC_LPCM) {
        track->packet_samples = 1;
        track->packet_size = (uint32_t)min_u64(lpcm_frame_size(audio), UINT32_MAX);
    } else if (!box_type_among(entry->type, "alacfLaC")) {
        audio->bits_per_sample = 0;
    }
}

static void read_entry(struct context *context, struct box *entry, bool is_iso, struct movie_track *track,
                       struct sample_description *description)
{
    struct track *described = &description->track;
    described->offset = entry->offset;
    track_copy_text(described->codec_id, sizeof described->codec_id,
                    span_of_string(FOURCC_TEXT(entry->type)));
    reader_skip(&entry->body, ENTRY_RESERVED_SIZE);
    description->data_reference = reader_u16(&entry->body);
    if (described->type == TRACK_VIDEO) {
        read_visual_entry(context, entry, description);
        track->never_starts_with_zeros = box_type_among(entry->type, NEVER_ZERO_CODECS);
    } else if (described->type == TRACK_AUDIO) {
        read_sound_entry(context, entry, is_iso, track, description);
    }
}

void mp4_read_stsd(struct movie *movie, struct box *box, struct movie_track *track,
                   struct sample_description *description)
{
    struct context *context = movie->context;
    bool is_iso = read_versioned(box).version == 1 && !movie->is_quicktime;
    uint32_t count = reader_u32(&box->body);
    if (!box_held_fields(context, box)) {
        return;
    }
    struct box entry;
    for (; track->description_count < count && mp4_next_child(context, box, &entry);
         track->description_count++) {
        if (track->description_count == 0) {
            read_entry(context, &entry, is_iso, track, description);
        }
    }
    if (track->description_count < count) {
        REPORT(context, MISSING_BOX, box->offset, "track %u declares %s sample descriptions, but has %s",
               track->number, GROUPED(count), GROUPED(track->description_count));
    } else if (count > 1 && description->track.codec != TRACK_CODEC_OTHER) {
        REPORT(context, STRUCTURE_ONLY, box->offset,
               "track %u has %s sample descriptions, and only the samples of the first are judged",
               track->number, GROUPED(count));
    }
}
