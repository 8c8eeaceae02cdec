#include "tests/parsers/formats/avi/builders.h"
#include "tests/parsers/formats/dv/builders.h"
#include "tests/support/outcome.h"

#define ENTRY_OFFSET 8
#define ENTRY_SIZE 12
#define FIRST_OPEN_DML_ENTRY 24

static const struct context *check(const struct bytes *file)
{
    return check_bytes(file, "a.avi");
}

/* The one finding is that the video's codec is not judged. */
static void expect_sound(const struct context *outcome)
{
    expect_status(outcome, STATUS_WELL_FORMED);
    expect_of(outcome, outcome->findings.count == 1, "one finding", "");
}

static struct bytes *plain_headers(void)
{
    return avi_header_list("MJPG", 3, riff_bytes());
}

Test(avi, tracks_are_described)
{
    struct bytes *properties = riff_patched(riff_chunk_of("vprp", riff_zeros(36)), "vprp", 20, 0x20001, 4);
    struct bytes *extra =
        riff_joined(PARTS(riff_patched(properties, "vprp", 32, 2, 4), riff_text_chunk("strn", "Camera")));
    const struct context *outcome = check(avi_indexed(avi_header_list("MJPG", 3, extra), avi_movie()));
    expect_sound(outcome);
    expect_identity(outcome, "video/x-msvideo", NULL, "fmt/5");
    expect_property(outcome, "duration", "0.12");
    expect_property(outcome, "video.width", "64");
    expect_property(outcome, "video.frame_rate", "25");
    expect_property(outcome, "video.frame_count", "3");
    expect_property(outcome, "video.display_aspect_ratio", "2");
    expect_property(outcome, "video.scan_type", "\"interlaced\"");
    expect_property(outcome, "track.1.name", "\"Camera\"");
    expect_property(outcome, "track.2.audio.sample_count", "3");
}

Test(avi, lpcm_alone_is_valid_and_gets_the_lpcm_checks)
{
    struct bytes *stream = RIFF_LIST("strl", avi_stream_header("auds", "    ", 1),
                                     riff_chunk_of("strf", riff_waveformat_of(1, 2, 48000, 16)));
    struct bytes *file = avi_indexed(RIFF_LIST("hdrl", avi_main_header(1, true), stream),
                                     RIFF_LIST("movi", riff_text_chunk("00wb", "LLRR")));
    expect_clean(check(file));
    expect_finding(check(riff_patched(file, "strf", 12, 3, 2)), STATUS_INVALID, "lpcm.block-align");
}

Test(avi, required_chunks_must_be_there_in_order)
{
    static const char *const ids[] = {"hdrl", "avih", "strh", "strf", "movi"};
    for (size_t index = 0; index < COUNT_OF(ids); index++) {
        expect_finding(check(bytes_replaced(avi_plain(), span_of_string(ids[index]), SPAN("JUNK"))),
                       STATUS_MALFORMED, "avi.missing-chunk");
    }
    expect_finding(check(AVI_OF(avi_movie(), plain_headers())), STATUS_INVALID, "avi.header-order");
    expect_finding(check(AVI_OF(plain_headers(), plain_headers(), avi_movie())), STATUS_INVALID,
                   "riff.repeated-chunk");
}

Test(avi, headers_must_describe_a_picture_and_should_count_right)
{
    struct bytes *no_rate = riff_patched(avi_plain(), "strh", 24, 0, 4);
    expect_finding(check(no_rate), STATUS_INVALID, "avi.bad-rate");
    expect_property(check(riff_patched(no_rate, "avih", 0, 20000, 4)), "video.frame_rate", "50");
    expect_finding(check(riff_patched(avi_plain(), "strf", 4, 0, 4)), STATUS_INVALID, "avi.bad-dimensions");
    expect_property(check(riff_patched(avi_plain(), "strf", 8, (uint32_t)-48, 4)), "video.height", "48");
    expect_finding(check(riff_patched(avi_plain(), "avih", 24, 3, 4)), STATUS_WELL_FORMED,
                   "avi.stream-count");
    expect_finding(check(riff_patched(avi_plain(), "strh", 32, 4, 4)), STATUS_WELL_FORMED, "avi.frame-count");
    expect_finding(check(avi_indexed(plain_headers(), RIFF_LIST("movi", riff_text_chunk("02wb", "ab")))),
                   STATUS_INVALID, "avi.unknown-stream");
}

Test(avi, more_streams_than_ids_can_name_pass_a_limit)
{
    struct bytes *streams = riff_bytes();
    struct bytes *stream =
        RIFF_LIST("strl", avi_stream_header("txts", "    ", 0), riff_text_chunk("strf", ""));
    for (unsigned count = 0; count < 100; count++) {
        put_bytes(streams, stream);
    }
    struct bytes *movie = RIFF_LIST("movi", riff_text_chunk("99tx", "ab"));
    expect_clean(check(avi_indexed(RIFF_LIST("hdrl", avi_main_header(100, true), streams), movie)));
    expect_finding(check(avi_indexed(RIFF_LIST("hdrl", avi_main_header(101, true), streams, stream), movie)),
                   STATUS_ERROR, "file.limit");
}

Test(avi, what_editors_leave_around_the_frames_is_no_error)
{
    expect_sound(check(riff_joined(PARTS(avi_plain(), riff_text_chunk("JUNK", "filler")))));
    struct bytes *movie = avi_movie();
    expect_finding(
        check(AVI_OF(plain_headers(), movie, avi_old_index(movie, 0), RIFF_LIST("INFO", riff_zeros(8)))),
        STATUS_WELL_FORMED, "avi.bad-info");
}

Test(avi_index, old_offsets_may_count_from_the_list_or_from_the_file)
{
    expect_sound(check(avi_plain()));
    uint32_t base = (uint32_t)offset_of(avi_plain(), SPAN("movi"));
    expect_sound(check(AVI_OF(plain_headers(), avi_movie(), avi_old_index(avi_movie(), base))));
    expect_finding(check(AVI_OF(plain_headers(), avi_movie(), avi_old_index(avi_movie(), 2))),
                   STATUS_MALFORMED, "avi.index-mismatch");
}

Test(avi_index, each_old_entry_must_match_its_chunk)
{
    expect_message(check(riff_patched(avi_plain(), "idx1", 16 + ENTRY_OFFSET, 90000, 4)),
                   "avi.index-mismatch", "past the end");
    expect_finding(check(riff_patched(avi_plain(), "idx1", ENTRY_SIZE, 99, 4)), STATUS_MALFORMED,
                   "avi.index-mismatch");
    expect_finding(check(riff_patched(avi_plain(), "idx1", 1, '1', 1)), STATUS_MALFORMED,
                   "avi.index-mismatch");
    expect_finding(check(riff_patched(avi_plain(), "idx1", ENTRY_SIZE, 16, 4)), STATUS_WELL_FORMED,
                   "avi.index-size");
}

Test(avi_index, gaps_are_warnings_unless_entries_are_blanked)
{
    struct bytes *first_only =
        avi_old_index(RIFF_LIST("movi", riff_text_chunk("00dc", "the first frame")), 0);
    expect_finding(check(AVI_OF(plain_headers(), avi_movie(), first_only)), STATUS_WELL_FORMED,
                   "avi.unindexed-chunks");
    expect_finding(check(riff_patched(avi_plain(), "idx1", 16, 0, 8)), STATUS_MALFORMED, "avi.bad-index");
    expect_finding(check(AVI_OF(plain_headers(), avi_movie(), riff_chunk_of("idx1", riff_zeros(2)))),
                   STATUS_MALFORMED, "avi.bad-index");
    struct bytes *unindexed = AVI_OF(plain_headers(), avi_movie());
    expect_finding(check(unindexed), STATUS_WELL_FORMED, "avi.missing-index");
    expect_sound(check(riff_patched(unindexed, "avih", 12, 0, 4)));
}

Test(avi_index, a_wrong_entry_is_found_past_the_first_batch)
{
    struct bytes *frames = riff_bytes();
    struct bytes *frame = riff_text_chunk("00dc", "ab");
    for (unsigned count = 0; count < 70000; count++) {
        put_bytes(frames, frame);
    }
    struct bytes *file = avi_indexed(avi_header_list("MJPG", 70000, riff_bytes()), RIFF_LIST("movi", frames));
    const struct context *outcome = check(riff_patched(file, "idx1", 69999 * 16 + ENTRY_SIZE, 99, 4));
    expect_finding(outcome, STATUS_MALFORMED, "avi.index-mismatch");
    cr_expect_eq(error_count(outcome), 1);
}

Test(avi_index, open_dml_covers_every_segment)
{
    const struct context *outcome = check(avi_open_dml());
    expect_sound(outcome);
    expect_profile(outcome, "OpenDML");
    expect_property(outcome, "avi.segments", "2");
    expect_property(outcome, "video.frame_count", "2");

    size_t second = offset_of(avi_open_dml(), SPAN("AVIX")) - 8;
    expect_finding(check(bytes_cut(avi_open_dml(), second)), STATUS_MALFORMED, "avi.missing-segment");
    expect_finding(check(riff_patched(avi_open_dml(), "AVIX", -16, 0, 8)), STATUS_MALFORMED,
                   "avi.missing-segment");
}

Test(avi_index, open_dml_entries_must_lead_to_indexes_and_chunks)
{
    struct bytes *file = avi_open_dml();
    expect_finding(check(riff_patched(file, "indx", FIRST_OPEN_DML_ENTRY, 12, 8)), STATUS_MALFORMED,
                   "avi.bad-index");
    expect_finding(check(riff_patched(file, "indx", 4, 3, 4)), STATUS_MALFORMED, "avi.bad-index");
    expect_finding(check(riff_patched(file, "ix00", 0, 1, 2)), STATUS_MALFORMED, "avi.bad-index");
    expect_finding(check(riff_patched(file, "ix00", FIRST_OPEN_DML_ENTRY, 0, 8)), STATUS_MALFORMED,
                   "avi.bad-index");
    expect_finding(check(riff_patched(file, "ix00", FIRST_OPEN_DML_ENTRY, 22, 4)), STATUS_MALFORMED,
                   "avi.index-mismatch");
}

Test(avi, the_walk_goes_on_after_a_lost_or_wrong_header)
{
    const struct context *outcome = check(riff_patched(avi_plain(), "01wb", -8, 0, 8));
    expect_finding(outcome, STATUS_MALFORMED, "riff.bad-chunk-id");
    expect_finding(outcome, STATUS_MALFORMED, "avi.index-mismatch");
    expect_property(outcome, "video.frame_count", "3");
    outcome = check(riff_patched(avi_plain(), "01wb", -4, 90000, 4));
    expect_finding(outcome, STATUS_MALFORMED, "riff.chunk-overrun");
    expect_property(outcome, "video.frame_count", "3");
}

static struct bytes *with_dv(const char *type, struct bytes *frame)
{
    frame->little_endian = true;
    struct bytes *stream = RIFF_LIST("strl", avi_stream_header(type, "dvsd", 1), avi_video_format("dvsd"));
    return avi_indexed(RIFF_LIST("hdrl", avi_main_header(1, true), stream),
                       RIFF_LIST("movi", riff_chunk_of("00__", frame)));
}

Test(avi, dv_frames_go_to_the_dv_checker)
{
    const struct context *outcome = check(with_dv("iavs", dv_frames(1)));
    expect_sound(outcome);
    expect_property(outcome, "video.width", "720");
    expect_property(outcome, "track.2.audio.sample_count", "1600");
    expect_property(check(with_dv("vids", dv_frames(1))), "container.track_count", "1");
    expect_finding(check(with_dv("vids", bytes_cut(dv_frames(1), 100000))), STATUS_MALFORMED, "dv.truncated");
    expect_finding(check(with_dv("vids", bytes_cut(dv_frames(2), DV_FRAME_SIZE_525 + 8))), STATUS_WELL_FORMED,
                   "dv.frame-excess");
}

Test(avi, every_cut_is_flagged)
{
    expect_every_cut_flagged(avi_plain(), "a.avi");
    expect_every_cut_flagged(avi_open_dml(), "a.avi");
}

Test(avi, flips_are_survived)
{
    expect_flips_survived(avi_plain(), "a.avi", 500);
    expect_flips_survived(avi_open_dml(), "a.avi", 500);
}
