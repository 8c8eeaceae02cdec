#include "tests/parsers/formats/wave/builders.h"
#include "tests/support/outcome.h"

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.wav");
}

static struct bytes *without_pad(const struct bytes *chunk)
{
    struct bytes *copy = bytes_cut(chunk, bytes_size(chunk) - 1);
    copy->little_endian = true;
    return copy;
}

static struct bytes *with_size(const struct bytes *file, const char *id, uint32_t size)
{
    return riff_patched(file, id, -4, size, 4);
}

Test(riff_walk, a_cut_names_the_chunk_and_the_missing_bytes)
{
    expect_clean(check(wave_plain()));
    const struct context *outcome = check(bytes_cut(wave_plain(), 60));
    expect_finding(outcome, STATUS_MALFORMED, "riff.truncated");
    expect_message(outcome, "riff.truncated", "'data' chunk; 32 of");
    expect_no_finding(check(bytes_cut(wave_plain(), 20)), "wave.missing-data");
    expect_message(check(with_size(wave_plain(), "RIFF", 92)), "riff.truncated", "counted the header");
}

Test(riff_walk, a_wrong_or_zeroed_form_is_malformed)
{
    expect_finding(check(riff_zeros(100)), STATUS_MALFORMED, "riff.wrong-form");
    expect_finding(check(bytes_replaced(wave_plain(), SPAN("WAVE"), SPAN("WAVF"))), STATUS_MALFORMED,
                   "riff.wrong-form");
}

Test(riff_walk, placeholder_sizes_are_named_and_the_sound_is_still_measured)
{
    static const uint32_t placeholders[] = {0, UINT32_MAX};
    for (size_t index = 0; index < COUNT_OF(placeholders); index++) {
        const struct context *outcome = check(
            with_size(with_size(wave_plain(), "RIFF", placeholders[index]), "data", placeholders[index]));
        expect_finding(outcome, STATUS_MALFORMED, "riff.unfinished");
        expect_property(outcome, "audio.sample_count", "12");
        cr_expect_eq(outcome->findings.count, 1);
    }
}

Test(riff_walk, sizes_that_disagree_blame_the_right_chunk)
{
    const struct context *outcome = check(with_size(wave_plain(), "RIFF", 76));
    expect_finding(outcome, STATUS_MALFORMED, "riff.form-too-short");
    expect_property(outcome, "audio.sample_count", "12");
    expect_finding(check(with_size(wave_plain(), "data", 52)), STATUS_MALFORMED, "riff.chunk-overrun");
    struct bytes *titled =
        WAVE_WITH(RIFF_LIST("INFO", riff_text_chunk("INAM", "ab")), riff_text_chunk("JUNK", "ab"));
    expect_clean(check(titled));
    expect_finding(check(with_size(titled, "INAM", 4)), STATUS_MALFORMED, "riff.chunk-overrun");
}

Test(riff_walk, ids_must_print_and_not_start_with_a_space)
{
    expect_finding(check(WAVE_WITH(riff_text_chunk("a b~", ""))), STATUS_VALID, "riff.unknown-chunk");
    expect_no_finding(check(WAVE_WITH(riff_text_chunk("JUNK", ""))), "riff.unknown-chunk");
    expect_finding(check(WAVE_WITH(riff_text_chunk("abc\x7F", ""))), STATUS_MALFORMED, "riff.bad-chunk-id");
    expect_finding(check(WAVE_WITH(riff_zeros(8))), STATUS_MALFORMED, "riff.bad-chunk-id");
    expect_finding(check(WAVE_WITH(riff_text_chunk(" abc", ""))), STATUS_INVALID, "riff.leading-space");
    expect_finding(check(WAVE_WITH(riff_zeros(6))), STATUS_MALFORMED, "riff.stray-bytes");
}

Test(riff_walk, a_missing_pad_byte_is_the_only_finding_and_later_chunks_are_read)
{
    struct bytes *odd = riff_text_chunk("JUNK", "abc");
    struct bytes *title = RIFF_LIST("INFO", riff_text_chunk("INAM", "Title"));
    expect_clean(check(WAVE_WITH(odd, title)));
    const struct context *outcome = check(WAVE_WITH(without_pad(odd), title, without_pad(odd), title));
    expect_finding(outcome, STATUS_MALFORMED, "riff.missing-pad-byte");
    expect_message(outcome, "riff.missing-pad-byte", "at byte 103, after the 'JUNK' chunk");
    expect_property(outcome, "metadata.title", "\"Title\"");
    cr_expect_eq(outcome->findings.count, 2);
}

Test(riff_walk, a_missing_pad_byte_is_found_where_the_shifted_header_could_be_one_too)
{
    /* A byte later, the data chunk reads as 'ata ' of one byte. */
    struct bytes *odd = without_pad(riff_text_chunk("JUNK", "abc"));
    const struct context *outcome =
        check(WAVE_OF(wave_stereo_format(), odd, riff_chunk_of("data", riff_zeros(0x120)), odd));
    expect_finding(outcome, STATUS_MALFORMED, "riff.missing-pad-byte");
    expect_property(outcome, "audio.sample_count", "72");
}

Test(riff_walk, a_pad_byte_that_is_not_zero_is_only_noted)
{
    struct bytes *odd = riff_patched(riff_text_chunk("JUNK", "abc"), "JUNK", 3, 'x', 1);
    expect_finding(check(WAVE_OF(wave_stereo_format(), odd, wave_data(48))), STATUS_VALID,
                   "riff.nonzero-pad-byte");
}

Test(riff_walk, the_last_pad_byte_is_judged_by_the_declared_size)
{
    struct bytes *whole = WAVE_WITH(riff_text_chunk("JUNK", "abc"));
    struct bytes *uncounted = with_size(whole, "RIFF", 95);
    expect_clean(check(whole));
    expect_clean(check(uncounted));
    const struct context *outcome = check(without_pad(whole));
    expect_finding(outcome, STATUS_MALFORMED, "riff.missing-pad-byte");
    expect_no_finding(outcome, "riff.truncated");
    expect_finding(check(without_pad(uncounted)), STATUS_VALID, "riff.missing-final-pad-byte");
}

Test(riff_walk, trailing_data_is_a_warning_that_says_what_it_is)
{
    const struct context *outcome = check(riff_joined(PARTS(wave_plain(), riff_zeros(3))));
    expect_finding(outcome, STATUS_VALID, "riff.trailing-data");
    expect_message(outcome, "riff.trailing-data", "all zero");
    expect_message(check(riff_joined(PARTS(wave_plain(), bytes_of(SPAN("TAGtitle"))))), "riff.trailing-data",
                   "ID3");
}

Test(riff_walk, short_and_repeated_chunks_are_invalid)
{
    expect_clean(check(WAVE_WITH(wave_fact(12))));
    expect_finding(check(WAVE_WITH(riff_text_chunk("fact", "ab"))), STATUS_INVALID, "riff.short-chunk");
    expect_finding(check(WAVE_WITH(riff_text_chunk("LIST", "ab"))), STATUS_INVALID, "riff.short-chunk");
    expect_finding(check(WAVE_WITH(wave_stereo_format())), STATUS_INVALID, "riff.repeated-chunk");
    expect_finding(check(WAVE_WITH(wave_data(4))), STATUS_INVALID, "riff.repeated-chunk");
}
