/* The common chunk, the sound data chunk, and whether the one holds what the other counts. */
#include "parsers/formats/aiff/aiff.h"
#include "parsers/formats/aiff/rules.h"
#include "parsers/shared/lpcm/samples.h"

#include <math.h>

#define COMMON_SIZE 18
#define COMPRESSION_TYPE_SIZE 4
#define SOUND_HEADER_SIZE 8
#define MOST_INTEGER_BITS 32
#define TYPE_NONE FOURCC('N', 'O', 'N', 'E')

#define EXTENDED_SIGN 0x8000
#define EXTENDED_BIAS 16383
#define EXTENDED_FRACTION_BITS 63

struct aiff_coding {
    char type[5];
    const char *name; /* NULL for linear PCM */
    unsigned bits;    /* of a sample, where the type fixes them */
    enum lpcm_coding lpcm;
    bool little_endian;
    /* Where numSampleFrames counts packets of a fixed size: their bytes and samples, for each channel. */
    unsigned packet_size;
    unsigned packet_samples;
};

static const struct aiff_coding codings[] = {
    {.type = "NONE"},
    {.type = "twos"},
    {.type = "sowt", .little_endian = true},
    {.type = "raw ", .lpcm = LPCM_UNSIGNED},
    {.type = "in24", .bits = 24},
    {.type = "in32", .bits = 32},
    {.type = "42ni", .bits = 24, .little_endian = true},
    {.type = "42n1", .bits = 24, .little_endian = true},
    {.type = "23ni", .bits = 32, .little_endian = true},
    {.type = "fl32", .bits = 32, .lpcm = LPCM_FLOAT},
    {.type = "FL32", .bits = 32, .lpcm = LPCM_FLOAT},
    {.type = "fl64", .bits = 64, .lpcm = LPCM_FLOAT},
    {.type = "FL64", .bits = 64, .lpcm = LPCM_FLOAT},
    {.type = "alaw", .name = "A-law", .bits = 8, .packet_size = 1, .packet_samples = 1},
    {.type = "ALAW", .name = "A-law", .bits = 8, .packet_size = 1, .packet_samples = 1},
    {.type = "ulaw", .name = "mu-law", .bits = 8, .packet_size = 1, .packet_samples = 1},
    {.type = "ULAW", .name = "mu-law", .bits = 8, .packet_size = 1, .packet_samples = 1},
    {.type = "ima4", .name = "IMA ADPCM", .bits = 4, .packet_size = 34, .packet_samples = 64},
    {.type = "MAC3", .name = "MACE 3:1", .packet_size = 2, .packet_samples = 6},
    {.type = "MAC6", .name = "MACE 6:1", .packet_size = 1, .packet_samples = 6},
    {.type = "GSM ", .name = "GSM 06.10"},
    {.type = "G722", .name = "G.722 ADPCM"},
    {.type = "DWVW", .name = "DWVW"},
    {.type = "QDMC", .name = "QDesign Music"},
    {.type = "QDM2", .name = "QDesign Music 2"},
    {.type = "Qclp", .name = "QCELP"},
};

static const struct aiff_coding *coding_of(uint32_t type)
{
    for (size_t index = 0; index < COUNT_OF(codings); index++) {
        if (load_be32((const uint8_t *)codings[index].type) == type) {
            return &codings[index];
        }
    }
    return NULL;
}

static bool is_lpcm(const struct aiff *aiff)
{
    return aiff->coding && !aiff->coding->name;
}

/* An 80-bit IEEE 754 number. Infinities and NaNs come out as infinity or zero, which no rate may be. */
static double read_extended(struct reader *reader)
{
    uint16_t top = reader_u16(reader);
    int exponent = (top & ~EXTENDED_SIGN) - EXTENDED_BIAS - EXTENDED_FRACTION_BITS;
    double magnitude = ldexp((double)reader_u64(reader), exponent);
    return top & EXTENDED_SIGN ? -magnitude : magnitude;
}

static bool read_compression(struct aiff *aiff, struct riff_chunk *chunk)
{
    struct context *context = aiff->context;
    if (chunk->size < COMMON_SIZE + COMPRESSION_TYPE_SIZE) {
        finding(context, &aiff_rules[AIFF_MISSING_COMPRESSION_TYPE], chunk->offset,
                "the common chunk has %s bytes; AIFF-C needs at least %d", GROUPED(chunk->size),
                COMMON_SIZE + COMPRESSION_TYPE_SIZE);
        return false;
    }
    uint32_t type = reader_fourcc(&chunk->body);
    if (!riff_is_printable(type) || type >> 24 == ' ') {
        finding(context, &aiff_rules[AIFF_BAD_COMPRESSION_TYPE], chunk->offset,
                "the compression type is '%s'; expected printable characters, and no space first",
                FOURCC_TEXT(type));
    }
    aiff->compression_type = type;
    property_string(context, "aiff.compression_type", FOURCC_TEXT(type));
    uint8_t name_size = reader_u8(&chunk->body);
    property_text(context, "aiff.compression_name", reader_peek(&chunk->body, name_size));
    return true;
}

static void describe_compressed(const struct aiff *aiff)
{
    struct context *context = aiff->context;
    const struct lpcm_format *format = &aiff->format;
    lpcm_check_channels_and_rate(context, format->offset, format->channels, format->sample_rate);
    property_string(context, "audio.codec",
                    aiff->coding ? aiff->coding->name : FOURCC_TEXT(aiff->compression_type));
    property_real(context, "audio.sample_rate", format->sample_rate);
    if (format->bits_per_sample) {
        property_unsigned(context, "audio.bits_per_sample", format->bits_per_sample);
    }
    property_unsigned(context, "audio.channels", format->channels);
    property_string(context, "audio.byte_order", "big-endian");
}

static void describe_lpcm(struct aiff *aiff)
{
    struct lpcm_format *format = &aiff->format;
    format->coding = aiff->coding->lpcm;
    format->little_endian = aiff->coding->little_endian;
    if (format->coding != LPCM_FLOAT && format->bits_per_sample > MOST_INTEGER_BITS) {
        finding(aiff->context, &aiff_rules[AIFF_SAMPLE_SIZE], format->offset,
                "samples have %s bits; AIFF allows 1 to %d", GROUPED(format->bits_per_sample),
                MOST_INTEGER_BITS);
    }
    lpcm_check(aiff->context, format);
    lpcm_describe(aiff->context, format);
}

void aiff_read_common(struct aiff *aiff, struct riff_chunk *chunk)
{
    aiff->has_common_chunk = true;
    if (!riff_chunk_holds(aiff->context, chunk, COMMON_SIZE) || chunk->is_partial) {
        return;
    }
    struct lpcm_format *format = &aiff->format;
    format->offset = chunk->offset;
    format->channels = reader_u16(&chunk->body);
    aiff->frame_count = reader_u32(&chunk->body);
    format->bits_per_sample = reader_u16(&chunk->body);
    format->sample_rate = read_extended(&chunk->body);
    aiff->compression_type = TYPE_NONE;
    if (aiff->is_compressed_form && !read_compression(aiff, chunk)) {
        return;
    }
    aiff->has_common = true;
    aiff->coding = coding_of(aiff->compression_type);
    if (aiff->coding && aiff->coding->bits) {
        format->bits_per_sample = aiff->coding->bits;
    }
    if (is_lpcm(aiff)) {
        describe_lpcm(aiff);
    } else {
        describe_compressed(aiff);
    }
    property_unsigned(aiff->context, "aiff.sample_frames", aiff->frame_count);
}

void aiff_read_sound(struct aiff *aiff, struct riff_chunk *chunk)
{
    struct context *context = aiff->context;
    aiff->has_sound_chunk = true;
    if (!riff_chunk_holds(context, chunk, SOUND_HEADER_SIZE)) {
        return;
    }
    uint32_t offset = reader_u32(&chunk->body);
    aiff->block_size = reader_u32(&chunk->body);
    property_unsigned(context, "aiff.sound_offset", offset);
    property_unsigned(context, "aiff.block_size", aiff->block_size);
    if (!riff_chunk_holds(context, chunk, (uint64_t)SOUND_HEADER_SIZE + offset)) {
        return;
    }
    reader_skip(&chunk->body, offset);
    aiff->samples = reader_child(&chunk->body, reader_remaining(&chunk->body));
    aiff->has_sound = !chunk->is_partial;
    property_unsigned(context, "aiff.data_offset", aiff->samples.start);
    property_unsigned(context, "aiff.data_size", chunk->size - SOUND_HEADER_SIZE - offset);
}

/* The bytes that each of numSampleFrames takes up; 0 if the coding does not fix them. */
static uint64_t frame_size(const struct aiff *aiff)
{
    if (is_lpcm(aiff)) {
        return lpcm_frame_size(&aiff->format);
    }
    return aiff->coding ? aiff->coding->packet_size * aiff->format.channels : 0;
}

static bool has_packets(const struct aiff *aiff)
{
    return aiff->coding && aiff->coding->packet_samples > 1;
}

/* Sound may be padded to a whole block, and some writers count the pad byte in the chunk's size. */
static void check_frame_count(const struct aiff *aiff, uint64_t size)
{
    uint64_t present = reader_size(&aiff->samples);
    uint64_t needed = aiff->frame_count * size;
    bool is_short = present < needed;
    if (is_short || present - needed >= max_u64(max_u64(size, 2), aiff->block_size)) {
        finding(aiff->context, &aiff_rules[is_short ? AIFF_SHORT_SOUND : AIFF_UNCOUNTED_SOUND],
                aiff->samples.start, "the common chunk counts %s sample frames, but the sound data holds %s",
                GROUPED(aiff->frame_count), GROUPED(present / size));
    }
}

void aiff_check_samples(const struct aiff *aiff)
{
    if (is_lpcm(aiff)) {
        lpcm_check_samples(aiff->context, &aiff->format, aiff->samples);
        return;
    }
    lpcm_scan(aiff->context, aiff->samples, 1, NULL, NULL);
    if (frame_size(aiff) == 0 || has_packets(aiff)) {
        finding(aiff->context, &aiff_rules[AIFF_NOT_DECODED], aiff->samples.start,
                "sound of the compression type '%s' is not decoded", FOURCC_TEXT(aiff->compression_type));
    }
}

void aiff_check_length(const struct aiff *aiff)
{
    uint64_t size = frame_size(aiff);
    uint64_t count = aiff->frame_count;
    if (has_packets(aiff) && size) {
        /* Writers differ on whether numSampleFrames counts packets or samples, so the bytes decide. */
        count = reader_size(&aiff->samples) / size * aiff->coding->packet_samples;
    } else if (size) {
        count = min_u64(count, reader_size(&aiff->samples) / size);
        if (aiff->has_sound) {
            check_frame_count(aiff, size);
        }
    }
    lpcm_describe_length(aiff->context, aiff->format.sample_rate, count);
    if (aiff->format.sample_rate > 0) {
        property_real(aiff->context, "duration", (double)count / aiff->format.sample_rate);
    }
}
