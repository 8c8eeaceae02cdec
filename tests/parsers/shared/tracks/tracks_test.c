#include "parsers/shared/tracks/coherency.h"
#include "parsers/shared/tracks/damage.h"
#include "parsers/shared/tracks/tracks.h"
#include "tests/support/outcome.h"

#include <math.h>

/* Runs `container` as if it were a module's validate(). */
static const struct context *run(void (*container)(struct context *, struct reader *), size_t size)
{
    static struct module module = {.name = "test", .format = "test", .mime_types = "video/test"};
    module.validate = container;
    struct bytes *bytes = bytes_new();
    put_repeated(bytes, 1, size);
    return check_bytes_with(bytes, "a", (struct examine_options){.as = &module}, (struct host){0});
}

static struct track pcm_track(void)
{
    return (struct track){
        .type = TRACK_AUDIO,
        .codec = TRACK_CODEC_LPCM,
        .language = "eng",
        .audio = {.sample_rate = 48000, .channels = 2, .bits_per_sample = 24, .little_endian = true}};
}

static void pcm_container(struct context *context, struct reader *file)
{
    struct track_set track_set = {.context = context};
    struct track track = pcm_track();
    track_check_frame(track_set_add(&track_set, &track, NULL), *file, 0);
    track.audio.channels = 1;
    track_set_add(&track_set, &track, NULL);
    track_set_finish(&track_set);
}

Test(stream, pcm_is_counted_and_the_first_track_stands_for_the_file)
{
    const struct context *outcome = run(pcm_container, 600);
    expect_clean(outcome);
    expect_property(outcome, "container.track_count", "2");
    expect_property(outcome, "audio.channels", "2");
    expect_property(outcome, "track.1.audio.sample_count", "100");
    expect_property(outcome, "track.1.language", "\"eng\"");
    expect_property(outcome, "track.2.audio.channels", "1");
    expect_message(run(pcm_container, 601), "lpcm.partial-frame", "track 1: ");
}

static bool container_is_judged;

static void avc_container(struct context *context, struct reader *file)
{
    struct track_set track_set = {.context = context, .container_is_judged = container_is_judged};
    struct track track = {.type = TRACK_VIDEO,
                          .video = {.width = 720, .height = 576, .display_aspect_ratio = 2.5}};
    track_set_video_fourcc(&track, FOURCC('h', '2', '6', '4'));
    struct track_check *check = track_set_add(&track_set, &track, NULL);
    cr_expect_not(track_check_reads_frames(check));
    track_check_frame(check, *file, NAN);
    track_set_finish(&track_set);
}

Test(stream, a_codec_that_is_not_judged_is_named)
{
    const struct context *outcome = run(avc_container, 10);
    expect_finding(outcome, STATUS_WELL_FORMED, "stream.codec-not-judged");
    expect_property(outcome, "video.codec", "\"AVC\"");
    expect_property(outcome, "video.frame_count", "1");
    expect_property(outcome, "video.pixel_aspect_ratio", "2");
    container_is_judged = true;
    expect_finding(run(avc_container, 10), STATUS_VALID, "stream.codec-not-read");
}

static void crowded_container(struct context *context, struct reader *file)
{
    struct track_set track_set = {.context = context};
    struct track track = {.type = TRACK_SUBTITLE};
    for (size_t index = 0; index < reader_size(file); index++) {
        track_check_frame(track_set_add(&track_set, &track, NULL), *file, 0);
    }
    track_set_finish(&track_set);
}

Test(stream, tracks_are_limited)
{
    expect_clean(run(crowded_container, TRACK_LIMIT));
    expect_finding(run(crowded_container, TRACK_LIMIT + 1), STATUS_ERROR, "file.limit");
}

static struct track_video coded;

static void compare(struct context *context, struct reader *file)
{
    (void)file;
    struct track track = {.type = TRACK_VIDEO,
                          .codec = TRACK_CODEC_FFV1,
                          .video = {.width = 720,
                                    .height = 576,
                                    .bits_per_sample = 10,
                                    .display_aspect_ratio = 4.0 / 3,
                                    .scan_type = SCAN_TOP_FIRST,
                                    .chroma_subsampling = "4:2:2"}};
    coherency_check(context, 1, &track, &coded);
}

Test(stream, container_and_stream_are_compared)
{
    static const struct {
        const char *rule;
        struct track_video differs;
        struct track_video agrees;
    } cases[] = {
        {"stream.width-mismatch", {.width = 704}, {.width = 720}},
        {"stream.height-mismatch", {.height = 480}, {.height = 576}},
        {"stream.depth-mismatch", {.bits_per_sample = 8}, {.bits_per_sample = 10}},
        {"stream.aspect-mismatch", {.pixel_aspect_ratio = 64.0 / 45}, {.pixel_aspect_ratio = 16.0 / 15}},
        {"stream.interlacing-mismatch", {.scan_type = SCAN_BOTTOM_FIRST}, {.scan_type = SCAN_TOP_FIRST}},
        {"stream.interlacing-mismatch", {.scan_type = SCAN_PROGRESSIVE}, {.scan_type = SCAN_INTERLACED}},
        {"stream.color-mismatch", {.chroma_subsampling = "4:2:0"}, {.chroma_subsampling = "4:2:2"}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        coded = cases[index].differs;
        expect_finding(run(compare, 1), STATUS_VALID, cases[index].rule);
        coded = cases[index].agrees;
        expect_clean(run(compare, 1));
    }
}

/* Frames 10 to 12 are damaged, and then every second one, as many as the file has bytes but one. */
static void roll_up(struct context *context, struct reader *file)
{
    struct damage damage = {0};
    for (uint64_t number = 10; number <= 10 + 2 * reader_size(file); number += number < 12 ? 1 : 2) {
        struct frame_place place = {.track = 1, .number = number, .seconds = (double)number / 25};
        damage_add(context, &damage, &place);
        damage_add(context, &damage, &place);
    }
    damage_report(context, &damage, 25);
    damage_properties(context, &damage, 25);
}

Test(stream, damaged_frames_roll_up_into_bounded_ranges)
{
    const struct context *outcome = run(roll_up, 2);
    expect_message(outcome, "stream.damaged-frames",
                   "from 00:00:00.400 to 00:00:00.520: 3 of frames 10 to 12");
    expect_property(outcome, "video.damaged_ranges",
                    "[\"00:00:00.400/00:00:00.520\",\"00:00:00.560/00:00:00.600\"]");

    outcome = run(roll_up, 9998);
    expect_property(outcome, "video.damaged_frames", "10000");
    cr_expect_eq(outcome->findings.count, DAMAGE_RANGE_LIMIT);
    expect_message(outcome, "stream.damaged-frames", " to 20006");
}
