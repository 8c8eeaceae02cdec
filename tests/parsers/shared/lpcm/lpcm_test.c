#include "tests/parsers/formats/wave/builders.h"
#include "tests/support/outcome.h"

#define BYTE_RATE 8
#define BLOCK_ALIGN 12

static const struct context *check_format(const struct bytes *format)
{
    return check_bytes(WAVE_OF(format, wave_data(120)), "a.wav");
}

static struct bytes *with_block_align(unsigned bits, unsigned block_align)
{
    struct bytes *format = riff_patched(wave_format(1, 2, 48000, bits), "fmt ", BLOCK_ALIGN, block_align, 2);
    return riff_patched(format, "fmt ", BYTE_RATE, (uint64_t)48000 * block_align, 4);
}

Test(lpcm, recommended_depths_and_rates_are_clean)
{
    static const unsigned formats[][2] = {{32000, 16},  {44100, 20}, {48000, 24}, {96000, 24},
                                          {352800, 24}, {47952, 16}, {48048, 16}, {44056, 16}};
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        expect_clean(check_format(wave_format(1, 2, formats[index][0], formats[index][1])));
    }
}

Test(lpcm, recommendations_are_warnings)
{
    expect_finding(check_format(wave_format(1, 2, 48000, 8)), STATUS_VALID, "lpcm.unusual-depth");
    expect_finding(check_format(wave_format(1, 2, 22050, 16)), STATUS_VALID, "lpcm.unusual-rate");
    expect_finding(check_format(wave_format(1, 2, 48001, 16)), STATUS_VALID, "lpcm.unusual-rate");
    expect_finding(check_format(wave_format(3, 2, 48000, 32)), STATUS_VALID, "lpcm.not-integer");
    expect_finding(check_format(riff_patched(wave_stereo_format(), "fmt ", BYTE_RATE, 192001, 4)),
                   STATUS_VALID, "lpcm.byte-rate");
}

Test(lpcm, impossible_values_are_invalid)
{
    expect_finding(check_format(wave_format(1, 0, 48000, 16)), STATUS_INVALID, "lpcm.bad-channels");
    expect_finding(check_format(wave_format(1, 2, 0, 16)), STATUS_INVALID, "lpcm.bad-rate");
    expect_finding(check_format(wave_format(1, 2, 48000, 0)), STATUS_INVALID, "lpcm.bad-depth");
    expect_finding(check_format(wave_format(1, 2, 48000, 65)), STATUS_INVALID, "lpcm.bad-depth");
    expect_finding(check_format(wave_extensible_format(1, 2, 16, 24)), STATUS_INVALID, "lpcm.bad-depth");
}

Test(lpcm, block_alignment_must_fit_unless_it_is_a_known_packing)
{
    expect_clean(check_format(with_block_align(20, 6)));
    expect_finding(check_format(with_block_align(16, 2)), STATUS_INVALID, "lpcm.block-align");
    expect_finding(check_format(with_block_align(16, 8)), STATUS_INVALID, "lpcm.block-align");
    expect_finding(check_format(with_block_align(20, 5)), STATUS_VALID, "lpcm.unusual-packing");
    const struct context *padded = check_format(with_block_align(24, 8));
    expect_finding(padded, STATUS_VALID, "lpcm.unusual-packing");
    expect_property(padded, "audio.sample_count", "15");
}

Test(lpcm, samples_should_end_on_a_whole_frame)
{
    expect_finding(check_bytes(WAVE_OF(wave_stereo_format(), wave_data(50)), "a.wav"), STATUS_VALID,
                   "lpcm.partial-frame");
}

static const struct context *check_with_zeros(size_t start, size_t size)
{
    struct bytes *file = WAVE_OF(wave_stereo_format(), wave_data(80000));
    memset(file->buffer.data + start, 0, size);
    return check_bytes_deep(file, "a.wav");
}

Test(lpcm, a_zeroed_disk_block_is_told_from_silence_by_its_edges)
{
    expect_finding(check_with_zeros(8192, 4096), STATUS_VALID, "lpcm.zeroed-sector");
    expect_message(check_with_zeros(61440 - 2, 8192 + 4), "lpcm.zeroed-sector",
                   "8,192 zero bytes at byte 61,440");
    expect_clean(check_with_zeros(8192 - 100, 4196));
    expect_clean(check_with_zeros(8192, 4196));
    expect_clean(check_with_zeros(8192, 4000));
    expect_message(check_with_zeros(8192, 80044 - 8192), "lpcm.zeroed-sector", "breaks off at byte 8,192");
    expect_clean(check_with_zeros(8000, 80044 - 8000));
}

Test(lpcm, floating_point_samples_should_be_finite)
{
    struct bytes *single = WAVE_OF(wave_format(3, 1, 48000, 32), wave_data(16));
    struct bytes *twice = WAVE_OF(wave_format(3, 1, 48000, 64), wave_data(16));
    expect_message(check_bytes_deep(riff_patched(single, "data", 4, 0xFF800000, 4), "a.wav"),
                   "lpcm.not-finite", "byte 48");
    expect_no_finding(check_bytes_deep(riff_patched(single, "data", 4, 0x7F7FFFFF, 4), "a.wav"),
                      "lpcm.not-finite");
    expect_finding(check_bytes_deep(riff_patched(twice, "data", 12, 0x7FF80000, 4), "a.wav"), STATUS_VALID,
                   "lpcm.not-finite");
    expect_no_finding(check_bytes_deep(riff_patched(twice, "data", 12, 0x7FE00000, 4), "a.wav"),
                      "lpcm.not-finite");
}
