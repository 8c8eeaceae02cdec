#include "parsers/shared/riff/waveformat.h"

#include "parsers/shared/riff/rules.h"

#define WAVEFORMAT_SIZE 14
#define PCMWAVEFORMAT_SIZE 16
#define EXTENSIBLE_EXTRA_SIZE 22
#define MS_ADPCM_HEADER_SIZE 7
#define IMA_ADPCM_HEADER_SIZE 4

static const struct {
    uint16_t tag;
    const char *name;
} codecs[] = {
    {RIFF_TAG_PCM, "PCM"},
    {RIFF_TAG_MS_ADPCM, "Microsoft ADPCM"},
    {RIFF_TAG_FLOAT, "PCM"},
    {RIFF_TAG_A_LAW, "A-law"},
    {RIFF_TAG_MU_LAW, "mu-law"},
    {0x0008, "DTS"},
    {0x000A, "WMA Voice"},
    {0x0010, "OKI ADPCM"},
    {RIFF_TAG_IMA_ADPCM, "IMA ADPCM"},
    {0x0014, "G.723 ADPCM"},
    {0x0020, "Yamaha ADPCM"},
    {0x0022, "TrueSpeech"},
    {0x0030, "AC-2"},
    {RIFF_TAG_GSM, "GSM 06.10"},
    {0x0038, "NMS VBX ADPCM"},
    {0x0040, "G.721 ADPCM"},
    {0x0042, "G.723.1"},
    {0x0045, "G.726 ADPCM"},
    {RIFF_TAG_MPEG, "MPEG Audio"},
    {RIFF_TAG_MPEG_LAYER_3, "MP3"},
    {0x0064, "G.726 ADPCM"},
    {0x0065, "G.722 ADPCM"},
    {0x0092, "AC-3"},
    {0x00FF, "AAC"},
    {0x0160, "WMA"},
    {0x0161, "WMA"},
    {0x0162, "WMA Pro"},
    {0x0163, "WMA Lossless"},
    {0x0200, "Creative ADPCM"},
    {0x0270, "ATRAC3"},
    {0x028F, "G.722 ADPCM"},
    {0x1610, "AAC"},
    {0x2000, "AC-3"},
    {0x2001, "DTS"},
    {0x566F, "Vorbis"},
    {0xF1AC, "FLAC"},
};

/* What follows the tag in the GUIDs that stand for one: those of RFC 2361, and of Ambisonic B-format. */
static const uint8_t tag_guid_tails[][RIFF_GUID_SIZE - 2] = {
    {0x00, 0x00, 0x00, 0x00, 0x10, 0x00, 0x80, 0x00, 0x00, 0xAA, 0x00, 0x38, 0x9B, 0x71},
    {0x00, 0x00, 0x21, 0x07, 0xD3, 0x11, 0x86, 0x44, 0xC8, 0xC1, 0xCA, 0x00, 0x00, 0x00},
};

/* Stores the GUID as a little-endian file has it. */
static void read_guid(struct reader *reader, uint8_t guid[RIFF_GUID_SIZE])
{
    static const uint8_t field_sizes[] = {4, 2, 2};
    size_t filled = 0;
    for (size_t index = 0; index < COUNT_OF(field_sizes); index++) {
        uint64_t field = reader_unsigned(reader, field_sizes[index]);
        for (unsigned byte = 0; byte < field_sizes[index]; byte++) {
            guid[filled++] = (uint8_t)(field >> 8 * byte);
        }
    }
    reader_copy(reader, guid + filled, RIFF_GUID_SIZE - filled);
}

static void read_extensible(struct context *context, struct reader *extension, struct riff_waveformat *format)
{
    if (reader_remaining(extension) < EXTENSIBLE_EXTRA_SIZE) {
        finding(context, &riff_rules[RIFF_SHORT_EXTENSION], format->offset,
                "the extensible format has %s extra bytes; expected at least %d",
                GROUPED(reader_remaining(extension)), EXTENSIBLE_EXTRA_SIZE);
        return;
    }
    format->is_extensible = true;
    format->valid_bits = reader_u16(extension);
    format->channel_mask = reader_u32(extension);
    read_guid(extension, format->subformat);
    for (size_t index = 0; index < COUNT_OF(tag_guid_tails); index++) {
        if (memcmp(format->subformat + 2, tag_guid_tails[index], sizeof tag_guid_tails[index]) == 0) {
            format->coding = load_le16(format->subformat);
        }
    }
}

static void read_extension(struct context *context, struct reader *body, struct riff_waveformat *format)
{
    format->has_extension = reader_remaining(body) >= 2;
    format->extension_size = format->has_extension ? reader_u16(body) : 0;
    if (format->tag == RIFF_TAG_PCM) {
        return; /* WAVEFORMATEX: cbSize is ignored for PCM. */
    }
    if (format->extension_size > reader_remaining(body)) {
        finding(context, &riff_rules[RIFF_EXTENSION_SIZE], format->offset,
                "the audio format counts %u extra bytes, but its chunk holds %s", format->extension_size,
                GROUPED(reader_remaining(body)));
    }
    struct reader extension = reader_child(body, min_u64(format->extension_size, reader_remaining(body)));
    if (format->tag == RIFF_TAG_EXTENSIBLE) {
        read_extensible(context, &extension, format);
    } else if (riff_adpcm_header_size(format) || format->tag == RIFF_TAG_GSM) {
        format->samples_per_block = reader_u16(&extension);
        format->predictor_count = format->tag == RIFF_TAG_MS_ADPCM ? reader_u16(&extension) : 0;
    }
}

bool riff_read_waveformat(struct context *context, struct riff_chunk *chunk, struct riff_waveformat *format)
{
    struct reader *body = &chunk->body;
    *format = (struct riff_waveformat){.offset = chunk->offset, .little_endian = body->little_endian};
    format->tag = reader_u16(body);
    format->coding = format->tag;
    uint64_t least = riff_waveformat_is_lpcm(format) ? PCMWAVEFORMAT_SIZE : WAVEFORMAT_SIZE;
    if (!riff_chunk_holds(context, chunk, least) || chunk->is_partial) {
        return false;
    }
    format->channels = reader_u16(body);
    format->sample_rate = reader_u32(body);
    format->byte_rate = reader_u32(body);
    format->block_align = reader_u16(body);
    format->bits_per_sample = reader_remaining(body) >= 2 ? reader_u16(body) : 0;
    read_extension(context, body, format);
    return true;
}

bool riff_waveformat_is_lpcm(const struct riff_waveformat *format)
{
    return format->coding == RIFF_TAG_PCM || format->coding == RIFF_TAG_FLOAT;
}

struct lpcm_format riff_waveformat_lpcm(const struct riff_waveformat *format)
{
    enum lpcm_coding integer = format->bits_per_sample <= 8 ? LPCM_UNSIGNED : LPCM_SIGNED;
    return (struct lpcm_format){
        .offset = format->offset,
        .sample_rate = format->sample_rate,
        .channels = format->channels,
        .bits_per_sample = format->valid_bits ? format->valid_bits : format->bits_per_sample,
        .stored_bits = format->bits_per_sample,
        .coding = format->coding == RIFF_TAG_FLOAT ? LPCM_FLOAT : integer,
        .little_endian = format->little_endian,
        .has_block_align = true,
        .has_byte_rate = true,
        .block_align = format->block_align,
        .byte_rate = format->byte_rate,
    };
}

bool riff_waveformat_is_companded(const struct riff_waveformat *format)
{
    return format->coding == RIFF_TAG_A_LAW || format->coding == RIFF_TAG_MU_LAW;
}

bool riff_waveformat_is_mpeg(const struct riff_waveformat *format)
{
    return format->coding == RIFF_TAG_MPEG || format->coding == RIFF_TAG_MPEG_LAYER_3;
}

unsigned riff_adpcm_header_size(const struct riff_waveformat *format)
{
    if (format->coding == RIFF_TAG_MS_ADPCM) {
        return MS_ADPCM_HEADER_SIZE;
    }
    return format->coding == RIFF_TAG_IMA_ADPCM ? IMA_ADPCM_HEADER_SIZE : 0;
}

/* A block's header holds two whole samples of each channel in Microsoft's ADPCM, and one in the IMA's. */
static void check_adpcm_block(struct context *context, const struct riff_waveformat *format)
{
    unsigned in_header = format->coding == RIFF_TAG_MS_ADPCM ? 2 : 1;
    uint64_t coded = format->samples_per_block > in_header ? format->samples_per_block - in_header : 0;
    uint64_t bits = format->channels * (riff_adpcm_header_size(format) * 8 + coded * format->bits_per_sample);
    if (bits > (uint64_t)format->block_align * 8) {
        finding(context, &riff_rules[RIFF_BLOCK_LAYOUT], format->offset,
                "blocks have %u bytes, but %u samples in each of %u channels need %s", format->block_align,
                format->samples_per_block, format->channels, GROUPED((bits + 7) / 8));
    }
}

void riff_check_compressed(struct context *context, const struct riff_waveformat *format)
{
    lpcm_check_channels_and_rate(context, format->offset, format->channels, format->sample_rate);
    if (riff_waveformat_is_companded(format) && format->block_align != format->channels) {
        finding(context, &riff_rules[RIFF_BLOCK_LAYOUT], format->offset,
                "blocks have %u bytes; expected one for each of %u channels", format->block_align,
                format->channels);
    } else if (riff_adpcm_header_size(format)) {
        check_adpcm_block(context, format);
    }
}

const char *riff_codec_name(const struct riff_waveformat *format)
{
    for (size_t index = 0; index < COUNT_OF(codecs); index++) {
        if (codecs[index].tag == format->coding) {
            return codecs[index].name;
        }
    }
    return NULL;
}
