#include "tests/parsers/formats/aiff/builders.h"
#include "tests/parsers/shared/riff/huge.h"

#define COMMON_FRAMES 2
#define COMMON_RATE 8

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.aif");
}

Test(aiff, plain_pcm_is_described)
{
    const struct context *outcome = check(aiff_plain());
    expect_clean(outcome);
    expect_identity(outcome, "audio/x-aiff", NULL, "fmt/414");
    expect_profile(outcome, "AIFF");
    expect_property(outcome, "duration", "0.00025");
    expect_property(outcome, "audio.sample_rate", "48000");
    expect_property(outcome, "audio.bits_per_sample", "16");
    expect_property(outcome, "audio.channels", "2");
    expect_property(outcome, "audio.byte_order", "\"big-endian\"");
}

Test(aiff, the_compression_type_decides_depth_order_and_length)
{
    static const struct {
        const char *type;
        size_t sound_size;
        const char *name;
        const char *value;
    } cases[] = {
        {"sowt", 8, "audio.byte_order", "\"little-endian\""}, {"in24", 12, "audio.bits_per_sample", "24"},
        {"fl64", 32, "audio.sample_format", "\"float\""},     {"ulaw", 4, "audio.codec", "\"mu-law\""},
        {"ima4", 136, "audio.sample_count", "128"},           {"rt24", 2, "audio.codec", "\"rt24\""},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct context *outcome = check(aiff_compressed(cases[index].type, 2, cases[index].sound_size));
        expect_status(outcome, STATUS_VALID);
        expect_no_finding(outcome, "aiff.uncounted-sound");
        expect_identity(outcome, NULL, NULL, "x-fmt/136");
        expect_profile(outcome, "AIFF-C");
        expect_property(outcome, "aiff.compression_name", "\"Name\"");
        expect_property(outcome, cases[index].name, cases[index].value);
    }
    expect_finding(check_bytes_deep(aiff_compressed("ima4", 2, 136), "a.aif"), STATUS_VALID,
                   "aiff.not-decoded");
    expect_no_finding(check_bytes_deep(aiff_compressed("ulaw", 2, 4), "a.aif"), "aiff.not-decoded");
}

Test(aiff, common_is_required_and_sound_is_if_frames_are_counted)
{
    expect_finding(check(AIFF_OF(aiff_sound(48))), STATUS_MALFORMED, "aiff.missing-common");
    expect_finding(check(AIFF_OF(aiff_common(12, 16, ""))), STATUS_MALFORMED, "aiff.missing-sound");
    expect_clean(check(AIFF_OF(aiff_common(0, 16, ""))));
    expect_clean(check(AIFF_OF(aiff_sound(48), aiff_common(12, 16, ""))));
    expect_finding(check(AIFF_WITH(aiff_sound(48))), STATUS_INVALID, "riff.repeated-chunk");
}

Test(aiff, the_sound_must_hold_the_frames_that_are_counted)
{
    expect_finding(check(riff_patched(aiff_plain(), "COMM", COMMON_FRAMES, 13, 4)), STATUS_MALFORMED,
                   "aiff.short-sound");
    expect_finding(check(riff_patched(aiff_plain(), "SSND", 0, 4, 4)), STATUS_MALFORMED, "aiff.short-sound");
    expect_finding(check(riff_patched(aiff_plain(), "SSND", 0, 49, 4)), STATUS_INVALID, "riff.short-chunk");
    struct bytes *longer = riff_patched(aiff_plain(), "COMM", COMMON_FRAMES, 11, 4);
    expect_finding(check(longer), STATUS_VALID, "aiff.uncounted-sound");
    expect_clean(check(riff_patched(longer, "SSND", 4, 16, 4)));
}

Test(aiff, impossible_rates_and_sizes_are_invalid)
{
    static const uint16_t exponents[] = {0, 0x7FFF, 0xC00E};
    for (size_t index = 0; index < COUNT_OF(exponents); index++) {
        expect_finding(check(riff_patched(aiff_plain(), "COMM", COMMON_RATE, exponents[index], 2)),
                       STATUS_INVALID, "lpcm.bad-rate");
    }
    expect_status(check(AIFF_OF(aiff_common(1, 32, ""), aiff_sound(8))), STATUS_VALID);
    expect_finding(check(AIFF_OF(aiff_common(1, 33, ""), aiff_sound(10))), STATUS_INVALID,
                   "aiff.sample-size");
}

Test(aiff, aiff_c_needs_a_version_and_a_compression_type)
{
    struct bytes *file = aiff_compressed("NONE", 12, 48);
    expect_clean(check(file));
    expect_finding(check(AIFC_OF(aiff_common(12, 16, "NONE"), aiff_sound(48))), STATUS_INVALID,
                   "aiff.missing-version");
    expect_finding(check(riff_patched(file, "FVER", 0, 1, 4)), STATUS_VALID, "aiff.unknown-version");
    expect_finding(check(aiff_compressed("", 12, 48)), STATUS_MALFORMED, "aiff.missing-compression-type");
    expect_finding(check(aiff_compressed("NON\x01", 12, 48)), STATUS_INVALID, "aiff.bad-compression-type");
}

Test(aiff, optional_chunks_become_properties)
{
    const struct context *outcome = check(aiff_rich());
    expect_clean(outcome);
    expect_property(outcome, "aiff.marker.positions", "[3,9]");
    expect_property(outcome, "aiff.marker.names", "[\"In\",\"Out\"]");
    expect_property(outcome, "metadata.comments", "[\"One\",\"Two\",\"Three\"]");
    expect_property(outcome, "aiff.instrument.gain", "-6");
    expect_property(outcome, "aiff.instrument.sustain_end", "2");
    expect_property(outcome, "aiff.channel_status", "\"850000000000000000000000000000000000000000000000\"");
    expect_property(outcome, "aiff.applications", "[\"stoc\"]");
    expect_property(outcome, "aiff.midi_sizes", "[3]");
    expect_property(outcome, "aiff.saxel.marker_ids", "[2]");
    expect_property(outcome, "metadata.title", "\"Title\"");
    expect_property(outcome, "metadata.copyright", "\"1991\"");
}

Test(aiff, faults_in_optional_chunks_are_invalid)
{
    expect_finding(check(riff_patched(aiff_rich(), "MARK", 0, 3, 2)), STATUS_INVALID, "riff.short-chunk");
    expect_finding(check(riff_patched(aiff_rich(), "COMT", 8, 99, 2)), STATUS_INVALID, "riff.short-chunk");
    expect_finding(check(AIFF_WITH(aiff_chunk("AESD", SPAN("ab")))), STATUS_INVALID, "aiff.recording-size");
}

static const struct context *check_of_size(uint64_t sound_size)
{
    struct bytes *head = AIFF_OF(aiff_common((uint32_t)(sound_size / 4), 16, ""), aiff_sound(0));
    head = riff_patched(riff_patched(head, "SSND", -4, sound_size + 8, 4), "FORM", -4, sound_size + 46, 4);
    return riff_check_huge(head, sound_size, bytes_new(), "a.aif");
}

Test(aiff, a_size_past_2_gib_is_a_warning)
{
    expect_clean(check_of_size(2 * GIB - 48));
    expect_finding(check_of_size(2 * GIB - 44), STATUS_VALID, "aiff.over-2-gib");
}

Test(aiff, an_erased_form_id_does_not_pass_for_another_format)
{
    struct bytes *file =
        bytes_replaced(aiff_compressed("NONE", 12, 48), SPAN("FORM"), SPAN("\xFF\xFF\xFF\xFF"));
    expect_finding(check(file), STATUS_MALFORMED, "riff.wrong-form");
    expect_status(check_bytes(file, "a.sys"), STATUS_UNCHECKED);
}

Test(aiff, every_cut_is_flagged_and_flips_are_survived)
{
    expect_every_cut_flagged(aiff_rich(), "a.aif");
    expect_flips_survived(aiff_rich(), "a.aif", 400);
    expect_flips_survived(aiff_compressed("fl32", 4, 32), "a.aif", 300);
}
