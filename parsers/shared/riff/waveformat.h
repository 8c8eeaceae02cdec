/* WAVEFORMAT and its extensions: how WAVE and AVI describe audio. */
#ifndef ASSAY_PARSERS_SHARED_RIFF_WAVEFORMAT_H
#define ASSAY_PARSERS_SHARED_RIFF_WAVEFORMAT_H

#include "parsers/shared/lpcm/lpcm.h"
#include "parsers/shared/riff/walk.h"

#define RIFF_GUID_SIZE 16

/* RFC 2361, appendix A. */
enum riff_format_tag {
    RIFF_TAG_PCM = 0x0001,
    RIFF_TAG_MS_ADPCM = 0x0002,
    RIFF_TAG_FLOAT = 0x0003,
    RIFF_TAG_A_LAW = 0x0006,
    RIFF_TAG_MU_LAW = 0x0007,
    RIFF_TAG_IMA_ADPCM = 0x0011,
    RIFF_TAG_GSM = 0x0031,
    RIFF_TAG_MPEG = 0x0050,
    RIFF_TAG_MPEG_LAYER_3 = 0x0055,
    RIFF_TAG_EXTENSIBLE = 0xFFFE,
};

struct riff_waveformat {
    uint64_t offset;
    bool little_endian;
    uint16_t tag;
    uint16_t channels;
    uint32_t sample_rate;
    uint32_t byte_rate;
    uint16_t block_align;
    uint16_t bits_per_sample; /* 0 if absent */
    bool has_extension;       /* even one of no bytes */
    uint16_t extension_size;

    /* The tag that the subformat stands for, or else `tag`. */
    uint16_t coding;

    bool is_extensible; /* and has the next three */
    uint16_t valid_bits;
    uint32_t channel_mask;
    uint8_t subformat[RIFF_GUID_SIZE];

    uint16_t samples_per_block; /* of ADPCM and GSM; or 0 */
    uint16_t predictor_count;   /* of Microsoft ADPCM; or 0 */
};

/* Reports it and fails if the chunk is too short. */
bool riff_read_waveformat(struct context *context, struct riff_chunk *chunk, struct riff_waveformat *format);

/* Whether the coding is integer or floating-point PCM, so that riff_waveformat_lpcm() applies. */
bool riff_waveformat_is_lpcm(const struct riff_waveformat *format);
struct lpcm_format riff_waveformat_lpcm(const struct riff_waveformat *format);

bool riff_waveformat_is_companded(const struct riff_waveformat *format); /* A-law or mu-law */
bool riff_waveformat_is_mpeg(const struct riff_waveformat *format);

/* For a coding that is not PCM, what lpcm_check() does for PCM. */
void riff_check_compressed(struct context *context, const struct riff_waveformat *format);

/* The bytes of an ADPCM block's header for one channel; 0 for other codings. */
unsigned riff_adpcm_header_size(const struct riff_waveformat *format);

/* NULL if the coding is not one that we know. */
const char *riff_codec_name(const struct riff_waveformat *format);

#endif
