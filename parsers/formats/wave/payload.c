/* The checks that read the sound itself: an embedded digest at any depth, and the samples under --deep. */
#include "parsers/formats/wave/rules.h"
#include "parsers/formats/wave/wave.h"
#include "parsers/shared/lpcm/samples.h"
#include "parsers/shared/riff/fields.h"

#include <inttypes.h>
#include <openssl/evp.h>

#define IMA_LAST_STEP_INDEX 88
#define IMA_STEP_INDEX_POSITION 2
#define MS_STANDARD_PREDICTORS 7

/* Microsoft's header starts with a predictor for each channel; the IMA's has a header for each channel. */
static void check_adpcm_blocks(struct context *context, const void *self, struct span blocks, uint64_t offset)
{
    const struct riff_waveformat *format = self;
    bool is_ima = format->coding == RIFF_TAG_IMA_ADPCM;
    size_t first = is_ima ? IMA_STEP_INDEX_POSITION : 0;
    size_t stride = is_ima ? riff_adpcm_header_size(format) : 1;
    uint64_t most =
        is_ima ? IMA_LAST_STEP_INDEX : max_u64(format->predictor_count, MS_STANDARD_PREDICTORS) - 1;
    for (size_t block = 0; block < blocks.size; block += format->block_align) {
        for (size_t channel = 0; channel < format->channels; channel++) {
            uint8_t value = blocks.data[block + first + channel * stride];
            if (value > most) {
                finding(context, &wave_rules[WAVE_BAD_BLOCK], offset + block,
                        "the block at byte %s has %s %u; the last is %s", GROUPED(offset + block),
                        is_ima ? "step index" : "predictor", value, GROUPED(most));
                break;
            }
        }
    }
}

void wave_check_payload(const struct wave *wave)
{
    struct context *context = wave->context;
    const struct riff_waveformat *format = &wave->format;
    if (riff_waveformat_is_lpcm(format)) {
        struct lpcm_format lpcm = riff_waveformat_lpcm(format);
        lpcm_check_samples(context, &lpcm, wave->data.body);
        return;
    }
    /* Past its header any ADPCM block decodes, as does any byte of A-law or mu-law. */
    unsigned headers_size = riff_adpcm_header_size(format) * format->channels;
    if (headers_size && headers_size <= format->block_align) {
        lpcm_scan(context, wave->data.body, format->block_align, check_adpcm_blocks, format);
        return;
    }
    if (riff_waveformat_is_mpeg(format)) {
        wave_check_mpeg_frames(context, wave->data.body);
    } else {
        lpcm_scan(context, wave->data.body, 1, NULL, NULL);
    }
    if (!riff_waveformat_is_companded(format)) {
        finding(context, &wave_rules[WAVE_NOT_DECODED], wave->data.offset,
                "sound with the format tag 0x%04X is not decoded", format->coding);
    }
}

/* Fails where the library withholds MD5, as it does in FIPS mode. */
static bool compute_md5(struct reader content, uint8_t digest[WAVE_MD5_SIZE])
{
    EVP_MD_CTX *state = EVP_MD_CTX_new();
    bool works = state && EVP_DigestInit_ex(state, EVP_md5(), NULL);
    for (struct span bytes; works && (bytes = reader_next(&content)).size;) {
        works = EVP_DigestUpdate(state, bytes.data, bytes.size);
    }
    works = works && EVP_DigestFinal_ex(state, digest, NULL);
    EVP_MD_CTX_free(state);
    return works;
}

/* BWF MetaEdit, which defined the chunk, stores the digest with its last byte first. Other writers do not. */
void wave_check_md5(const struct wave *wave)
{
    uint8_t reversed[WAVE_MD5_SIZE];
    for (size_t index = 0; index < WAVE_MD5_SIZE; index++) {
        reversed[index] = wave->md5[WAVE_MD5_SIZE - 1 - index];
    }
    uint8_t digest[WAVE_MD5_SIZE];
    if (!compute_md5(wave->data.body, digest)) {
        limit_exceeded(wave->context, wave->data.offset,
                       "this system's OpenSSL offers no MD5, so the embedded digest cannot be checked");
        return;
    }
    bool is_in_order = memcmp(digest, wave->md5, WAVE_MD5_SIZE) == 0;
    riff_describe_hex(wave->context, "wave.md5", span_of(is_in_order ? wave->md5 : reversed, WAVE_MD5_SIZE));
    if (!is_in_order && memcmp(digest, reversed, WAVE_MD5_SIZE) != 0) {
        finding(wave->context, &wave_rules[WAVE_CHECKSUM], wave->data.offset,
                "the MD5 of the data chunk is %016" PRIx64 "%016" PRIx64 ", but the file records %016" PRIx64
                "%016" PRIx64,
                load_be64(digest), load_be64(digest + 8), load_be64(reversed), load_be64(reversed + 8));
    }
}
