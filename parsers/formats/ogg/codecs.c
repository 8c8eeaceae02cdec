/* The codecs' headers and packets, and the properties of a stream. */
#include "io/digest/crc16.h"
#include "parsers/formats/ogg/ogg.h"
#include "parsers/formats/ogg/rules.h"
#include "parsers/shared/flac/rules.h"
#include "parsers/shared/lpcm/lpcm.h"
#include "parsers/shared/tags/tags.h"

#include <math.h>

#define LISTED_TRACKS 64
#define VORBIS_SMALLEST_BLOCK 6 /* as powers of 2 */
#define VORBIS_LARGEST_BLOCK 13
#define OPUS_RATE 48000
#define OPUS_LONGEST_PACKET 5760
#define OPUS_SILENT_CHANNEL 255
#define OPUS_MATRIX_FAMILY 3
#define FLAC_MAPPING_VERSION 1
#define SPEEX_RATE_POSITION 36
#define THEORA_GRANULE_POSITION 40

static void report_header(const struct ogg_stream *stream, const struct ogg_packet *packet, const char *name)
{
    finding(stream->context, &ogg_rules[OGG_BAD_CODEC_HEADER], packet->offset,
            "the %s header of the %s stream is missing, too short or has a forbidden value", name,
            stream->codec->name);
}

static bool read_comments(struct ogg_stream *stream, struct ogg_packet *packet, struct span signature)
{
    struct embedding embedding = {.keep_properties = true, .detached = true, .offset = packet->offset};
    embedding_begin(stream->context, &embedding);
    bool is_sound = reader_accept(&packet->bytes, signature) &&
                    tags_read_vorbis_comments(stream->context, &packet->bytes);
    embedding_end(stream->context);
    if (!is_sound) {
        report_header(stream, packet, "comment");
    }
    return is_sound;
}

static bool read_vorbis_identification(struct ogg_stream *stream, struct reader *header)
{
    uint32_t version = reader_u32(header);
    stream->channels = reader_u8(header);
    stream->rate = reader_u32(header);
    reader_skip(header, 3 * sizeof(uint32_t)); /* hints at the bit rate */
    unsigned sizes = reader_u8(header);
    unsigned shorter = sizes & 15;
    unsigned longer = sizes >> 4;
    stream->largest_packet_samples = (1U << longer) / 2;
    return reader_u8(header) & 1 && version == 0 && stream->channels && stream->rate > 0 &&
           shorter >= VORBIS_SMALLEST_BLOCK && shorter <= longer && longer <= VORBIS_LARGEST_BLOCK;
}

static void read_vorbis(struct ogg_stream *stream, struct ogg_packet *packet)
{
    struct reader *bytes = &packet->bytes;
    if (packet->number == 0) {
        stream->header_count = 3;
        if (!read_vorbis_identification(stream, bytes)) {
            report_header(stream, packet, "identification");
        }
    } else if (packet->number == 1) {
        if (read_comments(stream, packet, SPAN("\3vorbis")) && !(reader_u8(bytes) & 1)) {
            report_header(stream, packet, "comment");
        }
    } else if (packet->number == 2) {
        /* The count of codebooks, and the sync pattern of the first. */
        if (!reader_accept(bytes, SPAN("\5vorbis")) || !reader_skip(bytes, 1) ||
            !reader_accept(bytes, SPAN("BCV"))) {
            report_header(stream, packet, "setup");
        }
    }
}

static bool read_opus_identification(struct ogg_stream *stream, struct reader *header)
{
    unsigned version = reader_u8(header);
    stream->rate = OPUS_RATE;
    stream->channels = reader_u8(header);
    stream->skipped = reader_u16(header);
    uint32_t input_rate = reader_u32(header);
    if (input_rate) {
        property_unsigned(stream->context, "ogg.input_sample_rate", input_rate);
    }
    reader_u16(header); /* the gain */
    unsigned family = reader_u8(header);
    if (header->failed || version >> 4 || stream->channels == 0) {
        return false;
    }
    if (family == 0) {
        return stream->channels <= 2;
    }
    unsigned streams = reader_u8(header);
    unsigned coupled = reader_u8(header);
    for (unsigned channel = 0; channel < stream->channels && family != OPUS_MATRIX_FAMILY; channel++) {
        unsigned index = reader_u8(header);
        if (index >= streams + coupled && index != OPUS_SILENT_CHANNEL) {
            return false;
        }
    }
    return !header->failed && streams && coupled <= streams && streams + coupled <= UINT8_MAX;
}

/* From the packet's first byte or two (RFC 6716, 3.1 and 3.2); 0 if it has too few. */
static unsigned opus_packet_samples(struct reader *packet)
{
    static const unsigned silk_sizes[] = {480, 960, 1920, 2880};
    unsigned contents = reader_u8(packet);
    unsigned configuration = contents >> 3;
    unsigned code = contents & 3;
    static const unsigned frames_by_code[] = {1, 2, 2};
    unsigned frames = code == 3 ? reader_u8(packet) & 0x3FU : frames_by_code[code];
    if (packet->failed) {
        return 0;
    }
    if (configuration < 12) {
        return frames * silk_sizes[configuration & 3];
    }
    return frames * (configuration < 16 ? 480U << (configuration & 1) : 120U << (configuration & 3));
}

static void read_opus(struct ogg_stream *stream, struct ogg_packet *packet)
{
    if (packet->number == 0) {
        stream->header_count = 2;
        if (!read_opus_identification(stream, &packet->bytes)) {
            report_header(stream, packet, "identification");
        }
    } else if (packet->number == 1) {
        read_comments(stream, packet, SPAN("OpusTags"));
    } else {
        unsigned samples = opus_packet_samples(&packet->bytes);
        stream->packet_samples += samples;
        /* Some writers end a stream with an empty packet, which decoders pass over. */
        if (reader_size(&packet->bytes) && (samples == 0 || samples > OPUS_LONGEST_PACKET)) {
            finding(stream->context, &ogg_rules[OGG_BAD_PACKET], packet->offset,
                    "an Opus packet declares %s samples; expected 120 to 5,760", GROUPED(samples));
        }
    }
}

static void read_flac_block(struct ogg_stream *stream, struct ogg_packet *packet)
{
    struct embedding embedding = {.keep_properties = true, .detached = true, .offset = packet->offset};
    embedding_begin(stream->context, &embedding);
    stream->header_count =
        packet->number + (flac_read_block(&stream->flac, &packet->bytes) == FLAC_BLOCK_MORE ? 2 : 1);
    embedding_end(stream->context);
}

static void read_flac_frame(struct flac_stream *flac, const struct ogg_packet *packet, struct span bytes)
{
    struct flac_frame frame = {.offset = packet->offset};
    if (flac_read_frame_header(flac, bytes, &frame) && crc16_msb_update(0, bytes) == 0) {
        flac_add_frame(flac, &frame, packet->bytes);
    } else {
        flac->is_damaged = true;
        finding(flac->context, &flac_rules[FLAC_FRAME_CRC], packet->offset,
                "a packet that ends on the page at byte %s is not a frame that passes its CRC",
                GROUPED(packet->offset));
    }
}

static void read_flac(struct ogg_stream *stream, struct ogg_packet *packet)
{
    struct reader *bytes = &packet->bytes;
    struct span content = reader_peek_some(bytes, 1);
    if (packet->number == 0) {
        /* The minor version and the count of headers come between the two. */
        if (reader_u8(bytes) != FLAC_MAPPING_VERSION || !reader_skip(bytes, 3) ||
            !reader_accept(bytes, FLAC_SIGNATURE)) {
            report_header(stream, packet, "identification");
            return;
        }
        read_flac_block(stream, packet);
        stream->flac.streaminfo_offset = packet->offset;
        stream->rate = stream->flac.format.sample_rate;
        stream->channels = stream->flac.format.channels;
    } else if (packet->number < stream->header_count && !span_starts_with(content, SPAN("\xFF"))) {
        read_flac_block(stream, packet);
    } else if (content.size && stream->flac.has_streaminfo) {
        read_flac_frame(&stream->flac, packet, content);
    }
}

static void read_speex(struct ogg_stream *stream, struct ogg_packet *packet)
{
    struct reader *bytes = &packet->bytes;
    if (packet->number == 0) {
        reader_seek(bytes, SPEEX_RATE_POSITION);
        stream->rate = reader_u32(bytes);
        reader_skip(bytes, 2 * sizeof(uint32_t)); /* the mode and its version */
        stream->channels = reader_u32(bytes);
        stream->header_count = 2;
    } else if (packet->number == 1) {
        read_comments(stream, packet, SPAN(""));
    }
}

static void read_theora(struct ogg_stream *stream, struct ogg_packet *packet)
{
    struct reader *bytes = &packet->bytes;
    if (packet->number == 0) {
        bytes->little_endian = false;
        reader_skip(bytes, 3 + 2 * sizeof(uint16_t)); /* the version, and the size in macroblocks */
        stream->width = (unsigned)reader_unsigned(bytes, 3);
        stream->height = (unsigned)reader_unsigned(bytes, 3);
        reader_u16(bytes); /* the picture's place in the frame */
        double frames = reader_u32(bytes);
        uint32_t seconds = reader_u32(bytes);
        stream->rate = seconds ? frames / seconds : 0;
        reader_seek(bytes, THEORA_GRANULE_POSITION);
        stream->granule_shift = reader_u16(bytes) >> 5 & 31;
        stream->header_count = 3;
    } else if (packet->number == 1) {
        read_comments(stream, packet, SPAN("\x81theora"));
    }
}

#define SIGNATURE(literal)                              \
    {                                                   \
        (const uint8_t *)(literal), sizeof(literal) - 1 \
    }

static const struct ogg_codec codecs[] = {
    {SIGNATURE("\1vorbis"), "Vorbis", "audio", "fmt/203", read_vorbis},
    {SIGNATURE("OpusHead"), "Opus", "audio", "fmt/946", read_opus},
    {SIGNATURE("\177FLAC"), "FLAC", "audio", "fmt/947", read_flac},
    {SIGNATURE("Speex   "), "Speex", "audio", "fmt/948", read_speex},
    {SIGNATURE("\x80theora"), "Theora", "video", "fmt/945", read_theora},
    {SIGNATURE("fLaC"), "FLAC", "audio", "fmt/944", NULL}, /* as written before 2004 */
    {SIGNATURE("PCM     "), "PCM", "audio", "fmt/944", NULL},
    {SIGNATURE("CELT    "), "CELT", "audio", "fmt/944", NULL},
    {SIGNATURE("\1audio\0"), "OGM audio", "audio", "fmt/944", NULL},
    {SIGNATURE("\1video\0"), "OGM video", "video", "fmt/944", NULL},
    {SIGNATURE("BBCD\0"), "Dirac", "video", "fmt/944", NULL},
    {SIGNATURE("OVP80"), "VP8", "video", "fmt/944", NULL},
    {SIGNATURE("\x80kate\0"), "Kate", "subtitle", NULL, NULL},
    {SIGNATURE("fishead\0"), "Skeleton", "other", NULL, NULL},
};

const struct ogg_codec *ogg_find_codec(struct span first_packet)
{
    for (size_t index = 0; index < COUNT_OF(codecs); index++) {
        if (span_starts_with(first_packet, codecs[index].signature)) {
            return &codecs[index];
        }
    }
    return NULL;
}

/* In samples or pictures. A granule position of Theora is the last key frame and the frames since. */
static uint64_t length_of(const struct ogg_stream *stream)
{
    if (stream->flac.has_streaminfo) {
        return stream->flac.samples;
    }
    uint64_t last =
        (stream->granule >> stream->granule_shift) + stream->granule % (1ULL << stream->granule_shift);
    return last - min_u64(last, stream->skipped);
}

static void describe_media(const struct ogg_stream *stream)
{
    struct context *context = stream->context;
    uint64_t length = length_of(stream);
    if (strcmp(stream->codec->type, "video") == 0) {
        property_string(context, "video.codec", stream->codec->name);
        if (stream->rate > 0) {
            property_unsigned(context, "video.width", stream->width);
            property_unsigned(context, "video.height", stream->height);
            property_real(context, "video.frame_rate", stream->rate);
            property_unsigned(context, "video.frame_count", length);
        }
    } else if (strcmp(stream->codec->type, "audio") == 0) {
        property_string(context, "audio.codec", stream->codec->name);
        if (stream->rate > 0) {
            property_real(context, "audio.sample_rate", stream->rate);
            property_unsigned(context, "audio.channels", stream->channels);
            lpcm_describe_length(context, stream->rate, length);
            property_real(context, "audio.bit_rate",
                          round(8 * (double)stream->data_bytes * stream->rate / (double)length));
        }
        if (stream->flac.has_streaminfo) {
            property_unsigned(context, "audio.bits_per_sample", stream->flac.format.bits);
        }
    }
}

double ogg_describe_stream(const struct ogg_stream *stream, bool is_first_of_its_type)
{
    struct context *context = stream->context;
    if (stream->codec && is_first_of_its_type) {
        describe_media(stream);
    }
    if (stream->track <= LISTED_TRACKS) {
        property_group_begin(context, "track", stream->track);
        property_string(context, "type", stream->codec ? stream->codec->type : "other");
        if (stream->codec) {
            property_string(context, "codec_id", stream->codec->name);
            describe_media(stream);
        }
        property_group_end(context);
    }
    return stream->rate > 0 ? (double)length_of(stream) / stream->rate : 0;
}
