#include "parsers/shared/lpcm/lpcm.h"

#include "parsers/shared/lpcm/rules.h"

#include <math.h>

/* Above any real audio, and low enough that their product cannot overflow. */
#define MOST_BITS 64
#define MOST_CHANNELS UINT32_MAX

#define BITS_OF_A_LONG_WORD 32

/* Each stands for itself, its doublings, and those pulled up or down by 0.1% for film and NTSC video. */
static const double base_rates[] = {32000, 44100, 48000};
#define PULL 1.001
#define MOST_DOUBLINGS 4

static uint64_t whole_bytes(uint64_t bits)
{
    return bits / 8 + (bits % 8 != 0);
}

static uint64_t stored_bits(const struct lpcm_format *format)
{
    return format->stored_bits ? format->stored_bits : format->bits_per_sample;
}

static bool has_usable_depth(const struct lpcm_format *format)
{
    return format->bits_per_sample > 0 && format->bits_per_sample <= stored_bits(format) &&
           stored_bits(format) <= MOST_BITS;
}

static bool is_usable_rate(double sample_rate)
{
    return isfinite(sample_rate) && sample_rate > 0;
}

/* With every sample in the fewest whole bytes. */
static uint64_t expected_frame_size(const struct lpcm_format *format)
{
    if (!has_usable_depth(format) || format->channels > MOST_CHANNELS) {
        return 0;
    }
    return format->channels * whole_bytes(stored_bits(format));
}

/* Two other layouts are in use, and can be decoded: 17 to 24 bits in four bytes, and samples packed with no
 * padding between them, as the formula of EBU Tech 3285 has it before its note. */
static bool is_known_variant(const struct lpcm_format *format)
{
    uint64_t bits = stored_bits(format);
    return (whole_bytes(bits) == 3 && format->block_align == format->channels * (BITS_OF_A_LONG_WORD / 8)) ||
           format->block_align == whole_bytes(format->channels * bits);
}

uint64_t lpcm_frame_size(const struct lpcm_format *format)
{
    uint64_t expected = expected_frame_size(format);
    return expected && format->has_block_align && is_known_variant(format) ? format->block_align : expected;
}

static bool is_recommended_rate(double sample_rate)
{
    for (size_t index = 0; index < COUNT_OF(base_rates); index++) {
        for (unsigned doublings = 0; doublings <= MOST_DOUBLINGS; doublings++) {
            double rate = base_rates[index] * (1U << doublings);
            if (sample_rate == rate || fabs(sample_rate - rate * PULL) < 1 ||
                fabs(sample_rate - rate / PULL) < 1) {
                return true;
            }
        }
    }
    return false;
}

void lpcm_check_channels_and_rate(struct context *context, uint64_t offset, uint64_t channels,
                                  double sample_rate)
{
    if (channels == 0 || channels > MOST_CHANNELS) {
        finding(context, &lpcm_rules[LPCM_BAD_CHANNELS], offset, "the audio declares %s channels",
                GROUPED(channels));
    }
    if (!is_usable_rate(sample_rate)) {
        finding(context, &lpcm_rules[LPCM_BAD_RATE], offset,
                "the sample rate is %.10g Hz; expected a number above 0", sample_rate);
    }
}

static void check_depth(struct context *context, const struct lpcm_format *format)
{
    uint64_t bits = format->bits_per_sample;
    if (!has_usable_depth(format)) {
        finding(context, &lpcm_rules[LPCM_BAD_DEPTH], format->offset,
                "samples have %s bits, stored in %s; expected 1 to %d, and no more than are stored",
                GROUPED(bits), GROUPED(stored_bits(format)), MOST_BITS);
    } else if (format->coding == LPCM_FLOAT) {
        finding(context, &lpcm_rules[LPCM_NOT_INTEGER], format->offset,
                "samples are %s-bit floating-point numbers; integer PCM is recommended", GROUPED(bits));
    } else if (bits != 16 && bits != 20 && bits != 24) {
        finding(context, &lpcm_rules[LPCM_UNUSUAL_DEPTH], format->offset,
                "samples have %s bits; 16, 20 or 24 are recommended", GROUPED(bits));
    }
}

static void check_block_align(struct context *context, const struct lpcm_format *format)
{
    uint64_t expected = expected_frame_size(format);
    if (expected && format->has_block_align && format->block_align != expected) {
        finding(context, &lpcm_rules[is_known_variant(format) ? LPCM_UNUSUAL_PACKING : LPCM_BLOCK_ALIGN],
                format->offset, "the block alignment is %s bytes; expected %s for %s channels of %s bits",
                GROUPED(format->block_align), GROUPED(expected), GROUPED(format->channels),
                GROUPED(stored_bits(format)));
    }
}

static void check_byte_rate(struct context *context, const struct lpcm_format *format)
{
    uint64_t frame_size = lpcm_frame_size(format);
    double expected = (double)frame_size * format->sample_rate;
    if (frame_size && format->has_byte_rate && fabs((double)format->byte_rate - expected) >= 1) {
        finding(context, &lpcm_rules[LPCM_BYTE_RATE], format->offset,
                "the byte rate is %s a second; expected %.0f for %s bytes at %.10g Hz",
                GROUPED(format->byte_rate), expected, GROUPED(frame_size), format->sample_rate);
    }
}

void lpcm_check(struct context *context, const struct lpcm_format *format)
{
    lpcm_check_channels_and_rate(context, format->offset, format->channels, format->sample_rate);
    check_depth(context, format);
    check_block_align(context, format);
    if (!is_usable_rate(format->sample_rate)) {
        return;
    }
    check_byte_rate(context, format);
    if (!is_recommended_rate(format->sample_rate)) {
        finding(context, &lpcm_rules[LPCM_UNUSUAL_RATE], format->offset,
                "the sample rate is %.10g Hz; 32,000, 44,100, 48,000 or a doubling of one is recommended",
                format->sample_rate);
    }
}

void lpcm_check_payload(struct context *context, const struct lpcm_format *format, uint64_t offset,
                        uint64_t size)
{
    uint64_t frame_size = lpcm_frame_size(format);
    if (frame_size && size % frame_size) {
        finding(context, &lpcm_rules[LPCM_PARTIAL_FRAME], offset,
                "the %s bytes of samples at byte %s leave %s over from frames of %s", GROUPED(size),
                GROUPED(offset), GROUPED(size % frame_size), GROUPED(frame_size));
    }
}

void lpcm_describe(struct context *context, const struct lpcm_format *format)
{
    static const char *const codings[] = {
        [LPCM_SIGNED] = "signed", [LPCM_UNSIGNED] = "unsigned", [LPCM_FLOAT] = "float"};
    property_string(context, "audio.codec", "PCM");
    property_real(context, "audio.sample_rate", format->sample_rate);
    property_unsigned(context, "audio.bits_per_sample", format->bits_per_sample);
    property_unsigned(context, "audio.channels", format->channels);
    property_string(context, "audio.sample_format", codings[format->coding]);
    property_string(context, "audio.byte_order", format->little_endian ? "little-endian" : "big-endian");
    uint64_t frame_size = lpcm_frame_size(format);
    if (frame_size && is_usable_rate(format->sample_rate)) {
        property_real(context, "audio.bit_rate", (double)frame_size * 8 * format->sample_rate);
    }
}

void lpcm_describe_length(struct context *context, double sample_rate, uint64_t sample_count)
{
    property_unsigned(context, "audio.sample_count", sample_count);
    if (is_usable_rate(sample_rate)) {
        property_real(context, "audio.duration", (double)sample_count / sample_rate);
    }
}
