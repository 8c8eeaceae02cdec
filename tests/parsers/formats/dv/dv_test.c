#include "tests/parsers/formats/dv/builders.h"
#include "tests/support/outcome.h"

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.dv");
}

static struct bytes *patched(size_t frames, size_t offset, uint8_t value)
{
    struct bytes *file = dv_frames(frames);
    patch_unsigned(file, offset, value, 1);
    return file;
}

Test(dv, a_sound_file_is_well_formed_and_described)
{
    const struct context *outcome = check(dv_frames(2));
    expect_status(outcome, STATUS_WELL_FORMED);
    cr_expect_eq(outcome->findings.count, 1);
    expect_identity(outcome, "video/dv", NULL, "x-fmt/152");
    expect_property(outcome, "video.frame_count", "2");
    expect_property(outcome, "video.height", "480");
    expect_property(outcome, "video.chroma_subsampling", "\"4:1:1\"");
    expect_property(outcome, "video.field_order", "\"bottom-first\"");
    expect_property(outcome, "audio.sample_count", "3200");
    expect_property(outcome, "audio.channels", "2");
    expect_property(outcome, "dv.first_timecode", "\"10:02:59:00\"");
    expect_property(outcome, "dv.last_timecode", "\"10:02:59:01\"");
    expect_property(outcome, "metadata.created", "\"1999-07-23T16:48:36\"");
}

Test(dv, the_packs_decide_the_frame_size_and_the_sound)
{
    expect_property(check(dv_frames_of(1, true, 0, 1)), "video.chroma_subsampling", "\"4:2:0\"");
    const struct context *outcome = check(dv_frames_of(1, true, 0x14, 4));
    expect_status(outcome, STATUS_WELL_FORMED);
    expect_property(outcome, "video.frame_count", "1");
    expect_property(outcome, "video.width", "1440");
    expect_finding(check(dv_frames_of(1, false, 4, 1)), STATUS_MALFORMED, "dv.truncated");
    outcome = check(patched(1, DV_AUDIO_SOURCE_AT + 4, 0x91));
    expect_property(outcome, "audio.sample_rate", "32000");
    expect_property(outcome, "audio.channels", "4");
    expect_property(check(patched(1, DV_AUDIO_SOURCE_AT, 0xFF)), "container.track_count", "1");
}

Test(dv, a_zeroed_sector_is_found_in_its_frame_and_the_walk_goes_on)
{
    struct bytes *file = dv_frames(3);
    memset(file->buffer.data + 163840, 0, 4096);
    const struct context *outcome = check(file);
    expect_finding(outcome, STATUS_MALFORMED, "dv.bad-block-id");
    expect_message(outcome, "dv.bad-block-id", "in frame 1, the block at byte 163,840");
    expect_property(outcome, "video.frame_count", "3");
    cr_expect_eq(error_count(outcome), 1);
}

Test(dv, lost_bytes_cost_one_frame)
{
    struct bytes *file = bytes_cut(dv_frames(1), 50001);
    put_bytes(file, dv_frames(2));
    const struct context *outcome = check(file);
    expect_finding(outcome, STATUS_MALFORMED, "dv.bad-block-id");
    expect_property(outcome, "dv.last_timecode", "\"10:02:59:01\"");
    cr_expect_eq(error_count(outcome), 1);
}

Test(dv, errors_that_the_player_marked_are_a_warning)
{
    expect_no_finding(check(patched(1, DV_VIDEO_BLOCK_AT + 3, 0x0F)), "dv.concealed-errors");
    const struct context *outcome = check(patched(2, DV_FRAME_SIZE_525 + DV_VIDEO_BLOCK_AT + 3, 0xA0));
    expect_finding(outcome, STATUS_WELL_FORMED, "dv.concealed-errors");
    expect_message(outcome, "dv.concealed-errors", "frame 1 (timecode 10:02:59:01)");
    expect_property(outcome, "dv.concealed_frames", "1");
}

Test(dv, a_change_of_system_or_sound_is_a_warning)
{
    struct bytes *file = dv_frames(1);
    put_bytes(file, dv_frames_of(1, true, 0, 1));
    expect_finding(check(file), STATUS_WELL_FORMED, "dv.system-change");
    expect_finding(check(patched(2, DV_AUDIO_SOURCE_AT + 4, 0x91)), STATUS_WELL_FORMED, "dv.system-change");
    expect_no_finding(check(patched(2, DV_FRAME_SIZE_525 + DV_AUDIO_SOURCE_AT, 0xFF)), "dv.system-change");
}

Test(dv, every_cut_inside_a_frame_is_flagged)
{
    static const size_t sizes[] = {0, 1, 79, 80, 479, 480, 12000, 119999, 120001, 120480};
    struct bytes *file = dv_frames(2);
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        expect_finding(check(bytes_cut(file, sizes[index])), STATUS_MALFORMED, "dv.truncated");
    }
    uint64_t seed = 5;
    for (unsigned round = 0; round < 50; round++) {
        expect_status(check(bytes_cut(file, random_next(&seed) % DV_FRAME_SIZE_525)), STATUS_MALFORMED);
    }
}

Test(dv, flips_are_survived)
{
    expect_flips_survived(bytes_cut(dv_frames(1), 600), "a.dv", 300);
    expect_flips_survived(dv_frames(1), "a.dv", 20);
}

static struct bytes *with_audio_codes(size_t count)
{
    struct bytes *file = dv_frames(1);
    for (size_t index = 0; index < count; index++) {
        patch_unsigned(file, DV_AUDIO_SOURCE_AT + 5 + 2 * index, 0x8000, 2);
    }
    return file;
}

Test(dv, a_block_of_audio_error_codes_is_a_warning)
{
    expect_finding(check(with_audio_codes(36)), STATUS_WELL_FORMED, "dv.audio-errors");
    expect_property(check(with_audio_codes(36)), "dv.audio_error_frames", "1");
    expect_no_finding(check(with_audio_codes(1)), "dv.audio-errors");
    struct bytes *unused = bytes_with_number(with_audio_codes(36), DV_AUDIO_SOURCE_AT + 2, 0x0F, 1);
    expect_no_finding(check(unused), "dv.audio-errors");
}
