#include "tests/parsers/formats/wave/builders.h"
#include "tests/support/outcome.h"

static const struct context *check_format(const struct bytes *format)
{
    return check_bytes(WAVE_OF(format, wave_fact(0), wave_data(96)), "a.wav");
}

Test(riff_waveformat, an_extensible_format_needs_its_extension)
{
    struct bytes *format = wave_extensible_format(1, 2, 32, 24);
    expect_clean(check_format(format));
    expect_finding(check_format(riff_patched(format, "fmt ", 16, 21, 2)), STATUS_INVALID,
                   "riff.short-extension");
    expect_finding(check_format(riff_patched(format, "fmt ", 16, 23, 2)), STATUS_VALID,
                   "riff.extension-size");
}

Test(riff_waveformat, pcm_needs_its_depth_and_other_codings_do_not)
{
    struct bytes *pcm = riff_waveformat_of(1, 1, 48000, 16);
    struct bytes *mpeg = riff_waveformat_of(0x50, 1, 48000, 16);
    pcm->buffer.size = 14;
    mpeg->buffer.size = 14;
    expect_finding(check_format(riff_chunk_of("fmt ", pcm)), STATUS_INVALID, "riff.short-chunk");
    expect_clean(check_format(riff_chunk_of("fmt ", mpeg)));
}

Test(riff_waveformat, blocks_must_hold_their_samples)
{
    expect_clean(check_format(wave_adpcm_format(0x11, 57)));
    expect_finding(check_format(wave_adpcm_format(0x11, 58)), STATUS_INVALID, "riff.block-layout");
    expect_clean(check_format(wave_adpcm_format(2, 52)));
    expect_finding(check_format(wave_adpcm_format(2, 53)), STATUS_INVALID, "riff.block-layout");
    expect_clean(check_format(wave_format(6, 2, 8000, 8)));
    expect_finding(check_format(wave_format(6, 2, 8000, 16)), STATUS_INVALID, "riff.block-layout");
}
