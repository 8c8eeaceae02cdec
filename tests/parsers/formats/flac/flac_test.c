#include "tests/parsers/formats/flac/builders.h"

#define LARGEST_BLOCK 2
#define LARGEST_FRAME 7
#define SAMPLE_COUNT 14
#define MD5 18
#define FRAME_SIZE 42

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.flac");
}

static struct bytes *frames(void)
{
    return JOIN(flac_test_frame(0), flac_test_frame(1), flac_test_frame(2));
}

static struct bytes *file_of(const struct bytes *streaminfo, const struct bytes *sound)
{
    return JOIN(LITERAL("fLaC"), flac_block(0, true, streaminfo), sound);
}

static struct bytes *plain(void)
{
    return file_of(flac_streaminfo(3), frames());
}

static struct bytes *with_block(unsigned type, const struct bytes *content)
{
    return JOIN(LITERAL("fLaC"), flac_block(0, false, flac_streaminfo(3)), flac_block(type, true, content),
                frames());
}

/* As a writer leaves it that cannot go back. */
static struct bytes *without_totals(void)
{
    return JOIN(bytes_cut(flac_streaminfo(0), MD5), bytes_repeated(0, 16));
}

Test(flac, a_plain_file_is_described_and_its_md5_verified)
{
    const struct context *outcome = check_bytes_deep(with_block(4, COMMENTS("TITLE=Été", "Album=B")), "a");
    expect_clean(outcome);
    expect_identity(outcome, "audio/flac", NULL, "fmt/279");
    expect_property(outcome, "audio.sample_rate", "8000");
    expect_property(outcome, "audio.bits_per_sample", "16");
    expect_property(outcome, "audio.sample_count", "48");
    expect_property(outcome, "duration", "0.006");
    expect_property(outcome, "flac.md5_verified", "true");
    expect_property(outcome, "metadata.title", "\"Été\"");
    expect_property(outcome, "metadata.software", "\"maker\"");
    expect_property(outcome, "tags.album", "\"B\"");
    expect_property(check(plain()), "flac.md5_verified", "absent");
}

Test(flac, every_cut_is_found_and_no_flip_crashes)
{
    expect_every_cut_flagged(with_block(4, COMMENTS("A=b")), "a.flac");
    expect_flips_survived(with_block(4, COMMENTS("A=b")), "a.flac", 200);
    expect_finding(check(bytes_cut(plain(), bytes_size(plain()) - FRAME_SIZE)), STATUS_MALFORMED,
                   "flac.truncated");
}

Test(flac, without_totals_a_cut_inside_a_frame_is_still_found)
{
    struct bytes *file = file_of(without_totals(), frames());
    expect_finding(check(file), STATUS_VALID, "flac.no-md5");
    for (size_t lost = 1; lost < FRAME_SIZE; lost++) {
        expect_finding(check(bytes_cut(file, bytes_size(file) - lost)), STATUS_MALFORMED, "flac.truncated");
    }
}

Test(flac, only_the_signature_or_a_tag_before_it_makes_a_claim)
{
    expect_finding(check(bytes_replaced(plain(), SPAN("fLaC"), SPAN("\1\2\3\4"))), STATUS_MALFORMED,
                   "flac.bad-signature");
    expect_finding(check(frames()), STATUS_MALFORMED, "flac.bad-signature");
    expect_identity(check_bytes(LITERAL("fLaC is how such a file starts.\n"), "a"), "text/plain", NULL, NULL);
    struct bytes *tagged = JOIN(id3v2_tag(3, 0, bytes_repeated(0, 20000)), plain(), id3v1_tag("Last"));
    const struct context *outcome = check_bytes_deep(tagged, "a.mp3");
    expect_identity(outcome, "audio/flac", NULL, NULL);
    expect_finding(outcome, STATUS_VALID, "file.extension-mismatch");
    expect_no_finding(outcome, "flac.trailing-data");
    expect_property(outcome, "metadata.title", "\"Last\"");
}

Test(flac, streaminfo_comes_first_once_and_with_allowed_values)
{
    struct bytes *late = JOIN(LITERAL("fLaC"), flac_block(1, false, bytes_repeated(0, 4)),
                              flac_block(0, true, flac_streaminfo(3)), frames());
    expect_finding(check(late), STATUS_MALFORMED, "flac.missing-streaminfo");
    expect_finding(check(with_block(0, flac_streaminfo(3))), STATUS_INVALID, "flac.repeated-block");
    expect_finding(check(file_of(bytes_with_number(flac_streaminfo(3), 0, 15, 2), frames())), STATUS_INVALID,
                   "flac.bad-streaminfo");
}

Test(flac, the_content_of_each_block_fits_its_size)
{
    struct bytes *picture =
        JOIN(LITERAL("\0\0\0\3\0\0\0\1p\0\0\0\0"), bytes_repeated(0, 16), LITERAL("\0\0\0\2ab"));
    struct bytes *cuesheet = JOIN(bytes_repeated(0, 395), LITERAL("\2"), bytes_repeated(0, 35), LITERAL("\1"),
                                  bytes_repeated(0, 48));
    const struct {
        unsigned type;
        struct bytes *content;
    } cases[] = {
        {2, LITERAL("riff")}, {3, bytes_repeated(0, 18)}, {4, COMMENTS("A=b")}, {5, cuesheet}, {6, picture}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct bytes *content = cases[index].content;
        expect_clean(check(with_block(cases[index].type, content)));
        expect_finding(check(with_block(cases[index].type, bytes_cut(content, bytes_size(content) - 1))),
                       STATUS_MALFORMED, "flac.bad-block");
    }
    expect_clean(check(with_block(126, LITERAL("reserved"))));
    expect_finding(check(with_block(127, LITERAL("forbidden"))), STATUS_MALFORMED, "flac.bad-block");
    expect_finding(check(with_block(4, COMMENTS("no sign"))), STATUS_VALID, "tags.bad-comment");
}

Test(flac, only_placeholders_repeat_in_a_seek_table)
{
    expect_clean(check(with_block(3, JOIN(bytes_repeated(0, 18), bytes_repeated(0xFF, 36)))));
    expect_finding(check(with_block(3, bytes_repeated(0, 36))), STATUS_INVALID, "flac.seek-table-order");
}

Test(flac, a_changed_bit_anywhere_in_a_frame_is_found_without_deep)
{
    struct bytes *file = plain();
    for (size_t offset = bytes_size(file) - (size_t)3 * FRAME_SIZE; offset < bytes_size(file); offset++) {
        expect_status(check(bytes_with_number(file, offset, bytes_span(file).data[offset] ^ 0x10, 1)),
                      STATUS_MALFORMED);
    }
    expect_finding(check(bytes_with_number(file, 100, 0, 1)), STATUS_MALFORMED, "flac.frame-crc");
    expect_finding(check(file_of(flac_streaminfo(3), JOIN(LITERAL("junk"), frames()))), STATUS_MALFORMED,
                   "flac.lost-sync");
}

Test(flac, samples_that_look_like_the_next_header_do_not_end_a_frame)
{
    struct bytes *samples = JOIN(LITERAL("\2"), bytes_cut(flac_test_frame(1), 32));
    struct bytes *first = flac_frame_of(0x6408, 0, LITERAL("\17"), samples);
    const struct context *outcome =
        check_bytes_deep(file_of(without_totals(), JOIN(first, flac_test_frame(1))), "a");
    expect_clean(outcome);
    expect_property(outcome, "flac.frames", "2");
}

Test(flac, frames_are_numbered_in_a_row_from_0)
{
    expect_finding(
        check(file_of(without_totals(), JOIN(flac_test_frame(0), flac_test_frame(2), flac_test_frame(3)))),
        STATUS_INVALID, "flac.frame-number");
    expect_finding(check(file_of(without_totals(), flac_test_frame(1))), STATUS_INVALID, "flac.frame-number");
}

Test(flac, the_frames_agree_with_streaminfo)
{
    struct bytes *info = flac_streaminfo(3);
    expect_clean(check(file_of(bytes_with_number(info, LARGEST_FRAME, FRAME_SIZE, 3), frames())));
    struct bytes *wrong[] = {bytes_with_number(info, LARGEST_FRAME, FRAME_SIZE - 1, 3),
                             bytes_with_number(info, SAMPLE_COUNT, 47, 4), bytes_with_number(info, 10, 9, 1),
                             bytes_with_number(bytes_with_number(info, LARGEST_BLOCK, 17, 2), 0, 17, 2)};
    for (size_t index = 0; index < COUNT_OF(wrong); index++) {
        expect_finding(check(file_of(wrong[index], frames())), STATUS_INVALID, "flac.streaminfo-mismatch");
    }
    struct bytes *faster = flac_frame_of(0x6508, 1, LITERAL("\17"), LITERAL("\0\0\0"));
    expect_finding(check(file_of(without_totals(), JOIN(flac_test_frame(0), faster))), STATUS_VALID,
                   "flac.format-change");
}

Test(flac, deep_finds_what_passes_the_crcs)
{
    struct bytes *other = file_of(bytes_with_number(flac_streaminfo(3), MD5, 0, 4), frames());
    expect_clean(check(other));
    expect_finding(check_bytes_deep(other, "a.flac"), STATUS_INVALID, "flac.md5-mismatch");
    struct bytes *reserved = flac_frame_of(0x6408, 1, LITERAL("\17"), LITERAL("\4\0\0"));
    struct bytes *file = file_of(flac_streaminfo(3), JOIN(flac_test_frame(0), reserved, flac_test_frame(2)));
    expect_clean(check(file));
    expect_finding(check_bytes_deep(file, "a.flac"), STATUS_MALFORMED, "flac.undecodable-frame");
}

Test(flac, stereo_is_summed_with_its_channels_in_turn)
{
    /* 600 samples of 0x0102 and -3, which is more than one batch. */
    struct bytes *frame = flac_frame_of(0x7418, 0, LITERAL("\x02\x57"), LITERAL("\0\1\2\0\xFF\xFD"));
    struct bytes *info =
        JOIN(LITERAL("\x02\x58\x02\x58"), bytes_repeated(0, 6), LITERAL("\x01\xF4\x02\xF0\0\0\x02\x58"),
             LITERAL("\xC3\x5C\x26\x0C\xF9\x19\x3F\x55\xA8\x6A\x5E\xFB\x46\x84\xA1\x77"));
    expect_property(check_bytes_deep(file_of(info, frame), "a"), "flac.md5_verified", "true");
}

Test(flac, bytes_after_the_last_frame_are_a_warning)
{
    expect_finding(check(JOIN(plain(), LITERAL("more"))), STATUS_VALID, "flac.trailing-data");
    expect_finding(check_bytes_deep(JOIN(plain(), bytes_repeated(0, 9)), "a"), STATUS_VALID,
                   "flac.trailing-data");
}

Test(flac, a_bomb_meets_the_limit)
{
    struct bytes *file = file_of(bytes_with_number(without_totals(), 0, 0xFFFFFFFF, 4), bytes_new());
    for (unsigned number = 0; number < 1000; number++) {
        put_bytes(file, flac_frame_of(0x747C, number, LITERAL("\xFF\xFE"), bytes_repeated(0, 32)));
    }
    expect_finding(check_bytes_deep(file, "a.flac"), STATUS_ERROR, "file.limit");
}
