/* RF64, BW64, and sizes past 2 and 4 GiB. */
#include "tests/parsers/formats/wave/builders.h"
#include "tests/parsers/shared/riff/huge.h"

#define DS64_FORM_SIZE 0
#define DS64_SAMPLE_COUNT 16
#define DS64_TABLE_LENGTH 24

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.wav");
}

/* With the low 32 bits of each size. */
static struct bytes *riff_header(uint64_t data_size)
{
    struct bytes *header =
        riff_patched(WAVE_OF(wave_stereo_format(), wave_data(0)), "data", -4, (uint32_t)data_size, 4);
    return riff_patched(header, "RIFF", -4, (uint32_t)(data_size + 36), 4);
}

Test(wave_large, rf64_and_bw64_take_their_sizes_from_ds64)
{
    const struct context *outcome = check(wave_large("RF64"));
    expect_clean(outcome);
    expect_profile(outcome, "RF64");
    expect_identity(outcome, NULL, NULL, "fmt/712");
    expect_property(outcome, "audio.sample_count", "12");
    outcome = check(wave_large("BW64"));
    expect_clean(outcome);
    expect_profile(outcome, "BW64");
}

Test(wave_large, ds64_must_come_first_and_should_agree)
{
    struct bytes *file = wave_large("RF64");
    expect_finding(check(bytes_replaced(file, SPAN("ds64"), SPAN("JUNK"))), STATUS_MALFORMED,
                   "wave.missing-ds64");
    expect_clean(check(riff_patched(file, "data", -4, 48, 4)));
    expect_finding(check(riff_patched(riff_patched(file, "data", -4, 48, 4), "ds64", 8, 44, 8)), STATUS_VALID,
                   "wave.ds64-mismatch");
    expect_finding(check(riff_patched(file, "ds64", DS64_SAMPLE_COUNT, 99, 8)), STATUS_VALID,
                   "wave.sample-count");
    expect_finding(check(riff_patched(file, "ds64", DS64_TABLE_LENGTH, 1, 4)), STATUS_INVALID,
                   "riff.short-chunk");
    expect_finding(check(riff_patched(file, "ds64", DS64_FORM_SIZE, UINT64_MAX, 8)), STATUS_MALFORMED,
                   "riff.truncated");
}

static struct bytes *with_table(uint32_t length, uint64_t junk_size)
{
    struct bytes *sizes = riff_zeros(24);
    put_u32(sizes, length);
    for (uint32_t index = 0; index < length; index++) {
        put_string(sizes, "JUNK");
        put_u64(sizes, junk_size);
    }
    struct bytes *head = riff_group(
        "RF64", "WAVE",
        PARTS(riff_chunk_of("ds64", sizes), wave_stereo_format(), wave_data(0), riff_text_chunk("JUNK", "")));
    patch_unsigned(head, 4, UINT32_MAX, 4);
    patch_unsigned(head, bytes_size(head) - 4, UINT32_MAX, 4);
    return riff_patched(head, "ds64", DS64_FORM_SIZE, bytes_size(head) - 8 + junk_size, 8);
}

Test(wave_large, other_large_chunks_take_their_sizes_from_the_table)
{
    expect_clean(riff_check_huge(with_table(64, 5 * GIB), 5 * GIB, riff_bytes(), "a.wav"));
    expect_finding(check(with_table(65, 0)), STATUS_ERROR, "file.limit");
}

Test(wave_large, riff_sizes_are_unsigned_past_2_gib)
{
    const struct context *outcome = riff_check_huge(riff_header(3 * GIB), 3 * GIB, riff_bytes(), "a.wav");
    expect_clean(outcome);
    expect_property(outcome, "audio.sample_count", "805306368");
    expect_finding(riff_check_huge(riff_header(3 * GIB), 2 * GIB, riff_bytes(), "a.wav"), STATUS_MALFORMED,
                   "riff.truncated");
}

Test(wave_large, riff_sizes_that_wrapped_past_4_gib_are_named)
{
    const struct context *outcome = riff_check_huge(riff_header(5 * GIB), 5 * GIB, riff_bytes(), "a.wav");
    expect_finding(outcome, STATUS_MALFORMED, "riff.size-overflow");
    expect_property(outcome, "audio.sample_count", "1342177280");
    cr_expect_eq(outcome->findings.count, 1);
}

Test(wave_large, rf64_past_4_gib_is_read_to_its_last_chunk)
{
    struct bytes *tail = wave_bext(2);
    struct bytes *head = riff_patched(wave_large_header("RF64", 20 * GIB), "ds64", DS64_FORM_SIZE,
                                      72 + 20 * GIB + bytes_size(tail), 8);
    const struct context *outcome = riff_check_huge(head, 20 * GIB, tail, "a.wav");
    expect_clean(outcome);
    expect_identity(outcome, NULL, "2", "fmt/713");
    expect_property(outcome, "audio.sample_count", "5368709120");
    expect_finding(riff_check_huge(head, 16 * GIB, riff_bytes(), "a.wav"), STATUS_MALFORMED,
                   "riff.truncated");
}
