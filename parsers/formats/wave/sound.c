/* What the format chunk says of the sound, and how long the data chunk makes it. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"
#include "parsers/shared/lpcm/rules.h"

/* The speakers of dwChannelMask, from its lowest bit. */
static const char *const speakers[] = {"FL", "FR", "FC", "LFE", "BL",  "BR",  "FLC", "FRC", "BC",
                                       "SL", "SR", "TC", "TFL", "TFC", "TFR", "TBL", "TBC", "TBR"};

static void describe_extensible(struct context *context, const struct riff_waveformat *format)
{
    const uint8_t *guid = format->subformat;
    property_unsigned(context, "wave.stored_bits", format->bits_per_sample);
    property_unsigned(context, "wave.channel_mask", format->channel_mask);
    property_printf(context, "wave.subformat", "%08X-%04X-%04X-%04X-%04X%08X", load_le32(guid),
                    load_le16(guid + 4), load_le16(guid + 6), load_be16(guid + 8), load_be16(guid + 10),
                    load_be32(guid + 12));
    unsigned unplaced = format->channels;
    for (size_t bit = 0; bit < COUNT_OF(speakers) && unplaced; bit++) {
        if (format->channel_mask >> bit & 1) {
            property_add_text(context, "wave.speakers", span_of_string(speakers[bit]));
            unplaced--;
        }
    }
}

static void describe_compressed(struct context *context, const struct riff_waveformat *format)
{
    property_string(context, "audio.codec", riff_codec_name(format));
    property_printf(context, "audio.codec", "0x%04X", format->coding);
    property_unsigned(context, "audio.sample_rate", format->sample_rate);
    if (format->bits_per_sample) {
        property_unsigned(context, "audio.bits_per_sample", format->bits_per_sample);
    }
    property_unsigned(context, "audio.channels", format->channels);
    property_string(context, "audio.byte_order", format->little_endian ? "little-endian" : "big-endian");
    property_unsigned(context, "audio.bit_rate", (uint64_t)format->byte_rate * 8);
}

void wave_describe_format(const struct wave *wave)
{
    struct context *context = wave->context;
    const struct riff_waveformat *format = &wave->format;
    if (riff_waveformat_is_lpcm(format)) {
        struct lpcm_format lpcm = riff_waveformat_lpcm(format);
        lpcm_check(context, &lpcm);
        lpcm_describe(context, &lpcm);
    } else {
        riff_check_compressed(context, format);
        describe_compressed(context, format);
    }
    property_unsigned(context, "wave.format_tag", format->tag);
    property_unsigned(context, "wave.byte_rate", format->byte_rate);
    property_unsigned(context, "wave.block_align", format->block_align);
    if (format->has_extension) {
        property_unsigned(context, "wave.extension_size", format->extension_size);
    }
    if (format->samples_per_block) {
        property_unsigned(context, "wave.samples_per_block", format->samples_per_block);
    }
    if (format->is_extensible) {
        describe_extensible(context, format);
    }
}

static void describe_length(const struct wave *wave, uint64_t sample_count)
{
    lpcm_describe_length(wave->context, wave->format.sample_rate, sample_count);
    property_real(wave->context, "duration", (double)sample_count / wave->format.sample_rate);
}

/* Writers that do not know the count leave it at zero. */
static void check_count(const struct wave *wave, uint64_t offset, const char *chunk, uint64_t declared,
                        uint64_t least, uint64_t most)
{
    if (declared && (declared < least || declared > most) && !wave->data.is_partial) {
        finding(wave->context, &wave_rules[WAVE_SAMPLE_COUNT], offset,
                "the %s chunk counts %s samples, but the data chunk holds %s", chunk, GROUPED(declared),
                GROUPED(most));
    }
}

static void check_framed_length(const struct wave *wave, uint64_t frame_size)
{
    uint64_t count = reader_size(&wave->data.body) / frame_size;
    /* Some writers count the pad byte as sound. */
    uint64_t least = frame_size == 1 && count ? count - 1 : count;
    check_count(wave, wave->fact_offset, "fact", wave->fact_count, least, count);
    if (wave->form_id == WAVE_ID_RF64 && wave->sizes.sample_count != wave->fact_count) {
        check_count(wave, wave->sizes.offset, "ds64", wave->sizes.sample_count, least, count);
    }
    describe_length(wave, count);
}

static void check_compressed_length(const struct wave *wave)
{
    const struct riff_waveformat *format = &wave->format;
    uint64_t size = reader_size(&wave->data.body);
    bool has_count = wave->fact_count && !wave->data.is_partial;
    if (format->samples_per_block && format->block_align) {
        uint64_t most = (size + format->block_align - 1) / format->block_align * format->samples_per_block;
        check_count(wave, wave->fact_offset, "fact", wave->fact_count, 0, most);
        describe_length(wave, has_count ? min_u64(wave->fact_count, most) : most);
    } else if (has_count) {
        describe_length(wave, wave->fact_count);
    } else {
        property_real(wave->context, "audio.duration", (double)size / format->byte_rate);
        property_real(wave->context, "duration", (double)size / format->byte_rate);
    }
}

static void check_compressed_form(const struct wave *wave)
{
    const struct riff_waveformat *format = &wave->format;
    if (!wave->has_fact && !wave->data.is_partial) {
        finding(wave->context, &wave_rules[WAVE_MISSING_FACT], format->offset,
                "the format tag is 0x%04X, which is not PCM, but there is no fact chunk", format->coding);
    }
    if (wave->has_bext && !riff_waveformat_is_mpeg(format)) {
        finding(wave->context, &lpcm_rules[LPCM_NOT_INTEGER], format->offset,
                "the format tag is 0x%04X; Broadcast Wave provides for PCM and MPEG", format->coding);
    }
}

void wave_check_length(const struct wave *wave)
{
    const struct riff_waveformat *format = &wave->format;
    const struct riff_chunk *data = &wave->data;
    if (!riff_waveformat_is_lpcm(format)) {
        check_compressed_form(wave);
        if (riff_waveformat_is_companded(format) && format->channels) {
            check_framed_length(wave, format->channels);
        } else {
            check_compressed_length(wave);
        }
        return;
    }
    struct lpcm_format lpcm = riff_waveformat_lpcm(format);
    if (!data->is_partial) {
        lpcm_check_payload(wave->context, &lpcm, data->body.start, data->size);
    }
    if (lpcm_frame_size(&lpcm)) {
        check_framed_length(wave, lpcm_frame_size(&lpcm));
    }
}
