/* The boxes in which codecs state their own channels, rate and depth. They outrank the sample entry, where
 * ISO has writers put two channels whatever there are, and where no rate over 65,535 fits. */
#include "parsers/core/bit_reader.h"
#include "parsers/formats/mp4/movie.h"

#define AAC_ESCAPE_OBJECT 31
#define AAC_ESCAPE_RATE 15
#define AAC_BAND_REPLICATION 5
#define AAC_PARAMETRIC_STEREO 29
#define AAC_LAST_PLAIN_OBJECT 4
#define AAC_SYNC_REPLICATION 0x2B7
#define AAC_SYNC_STEREO 0x548

/* In each codec's mask of speakers, the bits that stand for a pair. */
#define EAC3_PAIRS 0x073
#define TRUEHD_PAIRS 0x679
#define DTS_PAIRS 0xAE66

#define OPUS_RATE 48000

static unsigned count_speakers(uint32_t mask, uint32_t pairs)
{
    return (unsigned)(__builtin_popcount(mask) + __builtin_popcount(mask & pairs));
}

static unsigned read_aac_object(struct bit_reader *bits)
{
    unsigned object = bits_take(bits, 5);
    return object == AAC_ESCAPE_OBJECT ? object + 1 + bits_take(bits, 6) : object;
}

static uint32_t read_aac_rate(struct bit_reader *bits)
{
    static const uint32_t rates[AAC_ESCAPE_RATE] = {96000, 88200, 64000, 48000, 44100, 32000, 24000,
                                                    22050, 16000, 12000, 11025, 8000,  7350};
    unsigned index = bits_take(bits, 4);
    return index == AAC_ESCAPE_RATE ? bits_take(bits, 24) : rates[index];
}

/* ISO/IEC 14496-3, table 4.2. */
static unsigned read_aac_program(struct bit_reader *bits)
{
    bits_take(bits, 10); /* tag, object type and rate */
    unsigned elements = 0;
    for (int side = 0; side < 3; side++) {
        elements += bits_take(bits, 4);
    }
    unsigned channels = bits_take(bits, 2); /* of low frequencies */
    bits_take(bits, 7);                     /* data and coupling elements */
    bits_take(bits, bits_take(bits, 1) * 4);
    bits_take(bits, bits_take(bits, 1) * 4);
    bits_take(bits, bits_take(bits, 1) * 3); /* three kinds of mixdown */
    for (; elements; elements--) {
        channels += 1 + (bits_take(bits, 5) >> 4);
    }
    return channels;
}

/* ISO/IEC 14496-3, 1.6.2.1. */
static void read_aac_config(struct bit_reader *bits, struct lpcm_format *audio)
{
    static const uint8_t channels[16] = {0, 1, 2, 3, 4, 5, 6, 8, 0, 0, 0, 7, 8, 24, 8};
    unsigned object = read_aac_object(bits);
    uint32_t rate = read_aac_rate(bits);
    unsigned configuration = bits_take(bits, 4);
    bool is_stereo = object == AAC_PARAMETRIC_STEREO;
    if (is_stereo || object == AAC_BAND_REPLICATION) {
        rate = read_aac_rate(bits);
        object = read_aac_object(bits);
    }
    audio->channels = channels[configuration];
    if (object <= AAC_LAST_PLAIN_OBJECT && reader_remaining(&bits->bytes)) {
        bits_take(bits, (bits_take(bits, 2) & 1) * 14 + 1); /* frame length, core coder and extension */
        struct bit_reader tail = *bits;
        if (configuration == 0) {
            audio->channels = read_aac_program(bits);
        } else if (bits_take(&tail, 11) == AAC_SYNC_REPLICATION &&
                   read_aac_object(&tail) == AAC_BAND_REPLICATION && bits_take(&tail, 1)) {
            rate = read_aac_rate(&tail);
            is_stereo = bits_take(&tail, 11) == AAC_SYNC_STEREO && bits_take(&tail, 1);
        }
    }
    audio->channels += is_stereo && audio->channels == 1;
    /* Band replication doubles the rate, and need not be declared here. */
    if (audio->sample_rate != 2.0 * rate) {
        audio->sample_rate = rate;
    }
}

static void read_ac3_rate(struct bit_reader *bits, struct lpcm_format *audio)
{
    static const uint32_t rates[] = {48000, 44100, 32000, 0};
    audio->sample_rate = rates[bits_take(bits, 2)];
}

static void read_ac3_channels(struct bit_reader *bits, struct lpcm_format *audio)
{
    static const uint8_t channels[] = {2, 1, 2, 3, 3, 4, 4, 5};
    audio->channels = channels[bits_take(bits, 3)];
    audio->channels += bits_take(bits, 1);
}

/* ETSI TS 102 366, annex F. */
static void read_dac3(struct bit_reader *bits, struct lpcm_format *audio)
{
    read_ac3_rate(bits, audio);
    bits_take(bits, 8); /* version and service */
    read_ac3_channels(bits, audio);
}

/* The first independent substream, with those that depend on it. */
static void read_dec3(struct bit_reader *bits, struct lpcm_format *audio)
{
    bits_take(bits, 16); /* data rate and count of substreams */
    read_ac3_rate(bits, audio);
    bits_take(bits, 10); /* version and service */
    read_ac3_channels(bits, audio);
    if (bits_take(bits, 7) & 0xF) {
        audio->channels += count_speakers(bits_take(bits, 9), EAC3_PAIRS);
    }
}

/* The format_info of TrueHD's major sync, which lists presentations of up to six and up to eight channels. */
static void read_dmlp(struct bit_reader *bits, struct lpcm_format *audio)
{
    uint32_t base = bits_take(bits, 1) ? 44100 : 48000;
    audio->sample_rate = base << bits_take(bits, 3);
    uint32_t six = bits_take(bits, 13) & 0x1F;
    uint32_t eight = bits_take(bits, 15) & 0x1FFF;
    audio->channels = count_speakers(eight ? eight : six, TRUEHD_PAIRS);
}

/* ETSI TS 102 114, annex E. */
static void read_ddts(struct bit_reader *bits, struct lpcm_format *audio)
{
    audio->sample_rate = bits_take(bits, 32);
    reader_skip(&bits->bytes, 13); /* bit rates, depth and the core */
    audio->channels = count_speakers(bits_take(bits, 16), DTS_PAIRS);
}

static void read_alac(struct bit_reader *bits, struct lpcm_format *audio)
{
    reader_skip(&bits->bytes, 9); /* two versions, flags and the frame's length */
    audio->bits_per_sample = bits_take(bits, 8);
    audio->channels = bits_take(bits, 32) & 0xFF;
    reader_skip(&bits->bytes, 10); /* longest run, largest frame and bit rate */
    audio->sample_rate = bits_take(bits, 32);
}

/* The streaminfo block comes first (RFC 9639, 8.2). */
static void read_dfla(struct bit_reader *bits, struct lpcm_format *audio)
{
    reader_skip(&bits->bytes, 18); /* version, flags, the block's header, and sizes of blocks and frames */
    audio->sample_rate = bits_take(bits, 20);
    audio->channels = bits_take(bits, 3) + 1;
    audio->bits_per_sample = bits_take(bits, 5) + 1;
}

static void read_dops(struct bit_reader *bits, struct lpcm_format *audio)
{
    audio->channels = bits_take(bits, 16) & 0xFF;
    audio->sample_rate = OPUS_RATE;
}

/* 3GPP TS 26.244: AMR has one channel. */
static void read_damr(struct bit_reader *bits, struct lpcm_format *audio)
{
    (void)bits;
    audio->channels = 1;
}

void mp4_read_sound_setup(uint32_t type, struct reader setup, struct lpcm_format *audio)
{
    static const struct {
        char type[5];
        void (*read)(struct bit_reader *bits, struct lpcm_format *audio);
    } boxes[] = {
        {"esds", read_aac_config}, {"dac3", read_dac3}, {"dec3", read_dec3},
        {"dmlp", read_dmlp},       {"ddts", read_ddts}, {"alac", read_alac},
        {"dfLa", read_dfla},       {"dOps", read_dops}, {"damr", read_damr},
    };
    struct bit_reader bits = {.bytes = setup};
    struct lpcm_format stated = *audio;
    for (size_t index = 0; index < COUNT_OF(boxes); index++) {
        if (type == BOX_TYPE(boxes[index].type)) {
            boxes[index].read(&bits, &stated);
        }
    }
    if (!bits.bytes.failed) {
        audio->channels = stated.channels ? stated.channels : audio->channels;
        audio->sample_rate = stated.sample_rate > 0 ? stated.sample_rate : audio->sample_rate;
        audio->bits_per_sample = stated.bits_per_sample;
    }
}
