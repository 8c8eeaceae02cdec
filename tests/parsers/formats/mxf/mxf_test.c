#include "tests/parsers/formats/mxf/builders.h"
#include "tests/support/outcome.h"

/* Places in a partition pack. */
enum {
    THIS_PARTITION = MXF_KEY_AND_LENGTH + 8,
    PREVIOUS_PARTITION = THIS_PARTITION + 8,
    FOOTER_PARTITION = PREVIOUS_PARTITION + 8,
    HEADER_BYTE_COUNT = FOOTER_PARTITION + 8,
    CONTAINER_COUNT = MXF_KEY_AND_LENGTH + 80,
};

/* A codestream of 4 by 4 pixels in one empty packet. */
#define CODESTREAM                                                                                          \
    SPAN("\xFF\x4F\xFF\x51\0\x29\0\0\0\0\0\4\0\0\0\4\0\0\0\0\0\0\0\0\0\0\0\4\0\0\0\4\0\0\0\0\0\0\0\0\0\1\7" \
         "\1\1"                                                                                             \
         "\xFF\x52\0\x0C\0\0\0\1\0\0\4\4\0\1\xFF\x5C\0\4\x40\x40\xFF\x90\0\x0A\0\0\0\0\0\x0F\0\1\xFF\x93"   \
         "\x80\xFF\xD9")

static struct bytes *sound_file(void)
{
    return mxf_build((struct mxf_plan){.has_random_index = true});
}

static const struct context *check_plan(struct mxf_plan plan)
{
    return check_bytes(mxf_build(plan), "a.mxf");
}

static const struct context *check_patched(struct bytes *file, size_t offset, uint64_t value, size_t width)
{
    struct bytes *copy = bytes_of(bytes_span(file));
    patch_unsigned(copy, offset, value, width);
    return check_bytes(copy, "a.mxf");
}

/* Well-formed, and with nothing said of the container but that. */
static void expect_sound(const struct context *outcome)
{
    expect_finding(outcome, STATUS_WELL_FORMED, "mxf.structure-only");
    for (size_t index = 0; index < outcome->findings.count; index++) {
        const char *id = outcome->findings.items[index].rule->id;
        expect_of(outcome, strncmp(id, "mxf.", 4) != 0 || strcmp(id, "mxf.structure-only") == 0, "no", id);
    }
}

Test(mxf, a_sound_file_is_well_formed_and_described)
{
    const struct context *outcome = check_bytes_deep(sound_file(), "a.mxf");
    expect_sound(outcome);
    expect_identity(outcome, "application/mxf", "1.3", "fmt/200");
    expect_profile(outcome, "OP1a");
    const char *const expected[][2] = {
        {"container.track_count", "2"},
        {"duration", "0.12"},
        {"video.codec", "\"uncompressed\""},
        {"video.width", "4"},
        {"video.height", "4"},
        {"video.scan_type", "\"interlaced\""},
        {"video.frame_count", "3"},
        {"video.chroma_subsampling", "\"4:2:2\""},
        {"track.2.audio.sample_count", "960"},
        {"audio.codec", "\"PCM\""},
        {"mxf.start_timecode", "\"01:00:01:01\""},
        {"mxf.partitions", "3"},
        {"metadata.software", "\"W\xC3\xA9\xF0\x9F\x8E\x9E\""},
        {"metadata.modified", "\"2004-02-29T13:05:59Z\""},
    };
    for (size_t index = 0; index < COUNT_OF(expected); index++) {
        expect_property(outcome, expected[index][0], expected[index][1]);
    }
}

Test(mxf, every_cut_is_flagged)
{
    expect_every_cut_flagged(mxf_build((struct mxf_plan){0}), "a.mxf");
    struct bytes *file = mxf_build((struct mxf_plan){.is_open = true, .repeats_metadata = true});
    size_t footer = offset_of(file, MXF_FOOTER_KEY);
    size_t index = offset_of(file, SPAN("\x06\x0E\x2B\x34\x02\x53\x01\x01\x0D\x01\x02"));
    const size_t sizes[] = {offset_of(file, MXF_SOUND_KEY), footer - 1, footer, footer + CONTAINER_COUNT + 8,
                            index};
    for (size_t place = 0; place < COUNT_OF(sizes); place++) {
        expect_finding(check_bytes(bytes_cut(file, sizes[place]), "a.mxf"), STATUS_MALFORMED,
                       "mxf.cut-short");
    }
}

Test(mxf, flips_are_survived)
{
    expect_flips_survived(sound_file(), "a.mxf", 400);
    expect_flips_survived(mxf_build((struct mxf_plan){.jpeg2000 = CODESTREAM, .is_clip = true}), "a.mxf",
                          200);
}

Test(mxf, the_header_may_follow_a_run_in)
{
    for (size_t size = 64 * KIB; size <= 64 * KIB + 1; size++) {
        struct bytes *file = bytes_new();
        put_repeated(file, 0, size);
        put_bytes(file, sound_file());
        if (size == 64 * KIB) {
            expect_sound(check_bytes(file, "a.mxf"));
        } else {
            expect_finding(check_bytes(file, "a.mxf"), STATUS_MALFORMED, "mxf.no-header-partition");
        }
    }
}

Test(mxf, the_walk_goes_on_after_a_lost_key)
{
    struct bytes *file = sound_file();
    const struct context *outcome = check_patched(file, offset_of(file, MXF_SOUND_KEY), 0, 8);
    expect_finding(outcome, STATUS_MALFORMED, "mxf.bad-key");
    expect_property(outcome, "audio.sample_count", "640");
    expect_no_finding(outcome, "mxf.cut-short");
    expect_finding(check_patched(file, offset_of(file, MXF_SOUND_KEY) + 16, 0x80, 1), STATUS_MALFORMED,
                   "mxf.bad-key");
}

Test(mxf, partitions_must_be_where_they_are_said_to_be)
{
    struct bytes *file = sound_file();
    size_t body = offset_of(file, MXF_BODY_KEY);
    expect_finding(check_patched(file, body + THIS_PARTITION, body + 1, 8), STATUS_MALFORMED,
                   "mxf.bad-partition");
    expect_message(check_patched(file, FOOTER_PARTITION, body, 8), "mxf.bad-partition", "the footer is at");
    expect_message(check_patched(file, body + 13, 2, 1), "mxf.bad-partition", "second header");
    expect_message(check_patched(file, body + CONTAINER_COUNT, 1, 4), "mxf.bad-partition", "too few");
    expect_finding(check_patched(file, body + PREVIOUS_PARTITION, body, 8), STATUS_WELL_FORMED,
                   "mxf.irregular-partition");
    expect_finding(check_patched(file, HEADER_BYTE_COUNT, 100, 8), STATUS_WELL_FORMED,
                   "mxf.irregular-partition");
}

Test(mxf, the_footer_may_finalize_an_open_header)
{
    const struct context *outcome = check_plan((struct mxf_plan){.is_open = true, .repeats_metadata = true});
    expect_sound(outcome);
    expect_property(outcome, "duration", "0.12");
    expect_property(outcome, "container.track_count", "2");
    expect_finding(check_plan((struct mxf_plan){.is_open = true}), STATUS_WELL_FORMED, "mxf.not-finalized");
}

Test(mxf, sets_must_be_whole_and_all_there)
{
    struct bytes *file = sound_file();
    size_t width = offset_of(file, SPAN("\x32\x03\x00\x04"));
    expect_finding(check_patched(file, width + 2, 999, 2), STATUS_MALFORMED, "mxf.bad-set");
    expect_finding(check_patched(file, width, 0, 8), STATUS_MALFORMED, "mxf.bad-set");
    expect_finding(check_patched(file, offset_of(file, SPAN("HHHH")), 0, 1), STATUS_INVALID,
                   "mxf.missing-metadata");
    expect_message(check_patched(file, offset_of(file, SPAN("\x01\x2F\x00")) + 1, 0x7F, 1),
                   "mxf.missing-metadata", "no preface");
    expect_message(check_patched(file, offset_of(file, SPAN("\x01\x05\x01\x00")) + 1, 0x7F, 1),
                   "mxf.missing-metadata", "no primer");
}

Test(mxf, the_index_must_point_at_the_essence)
{
    struct bytes *file = mxf_build((struct mxf_plan){0});
    size_t last_entry = bytes_size(file) - 8;
    expect_finding(check_patched(file, last_entry, 1500, 8), STATUS_INVALID, "mxf.bad-index");
    expect_finding(check_patched(file, last_entry, 1 << 20, 8), STATUS_INVALID, "mxf.bad-index");
    expect_message(check_patched(file, last_entry, 0, 8), "mxf.bad-index", "before");
    expect_message(check_patched(file, offset_of(file, SPAN("\x3F\x0A")) + 4, 4, 4), "mxf.bad-set",
                   "index segment");
    expect_sound(check_plan((struct mxf_plan){.constant_unit_size = 712}));
    expect_finding(check_plan((struct mxf_plan){.constant_unit_size = 1424}), STATUS_INVALID,
                   "mxf.bad-index");
}

Test(mxf, the_random_index_must_list_the_partitions_and_end_the_file)
{
    struct bytes *file = sound_file();
    expect_finding(check_patched(file, bytes_size(file) - 12, 5, 8), STATUS_INVALID, "mxf.bad-random-index");
    expect_finding(check_patched(file, bytes_size(file) - 4, 5, 4), STATUS_INVALID, "mxf.bad-random-index");
    put_repeated(file, 0, 10);
    expect_finding(check_bytes(file, "a.mxf"), STATUS_WELL_FORMED, "mxf.trailing-data");
}

Test(mxf, tracks_must_last_as_long_as_they_say)
{
    expect_message(check_plan((struct mxf_plan){.missing_frames = 1}), "mxf.missing-essence",
                   "track 1 lasts 3");
    expect_message(check_plan((struct mxf_plan){.missing_frames = 2}), "mxf.missing-essence",
                   "track 2 lasts 3");
    expect_finding(check_plan((struct mxf_plan){.missing_frames = 3}), STATUS_INVALID, "mxf.missing-essence");
}

Test(mxf, d10_sound_must_hold_its_samples)
{
    struct bytes *file = mxf_build((struct mxf_plan){.is_d10 = true});
    const struct context *outcome = check_bytes(file, "a.mxf");
    expect_sound(outcome);
    expect_property(outcome, "audio.sample_count", "960");
    expect_finding(check_patched(file, offset_of(file, MXF_SOUND_KEY) + MXF_KEY_AND_LENGTH + 2, 2, 1),
                   STATUS_MALFORMED, "mxf.bad-element");
}

Test(mxf, jpeg2000_frames_reach_their_checker_from_frames_and_clips)
{
    for (int is_clip = 0; is_clip <= 1; is_clip++) {
        struct bytes *file = mxf_build((struct mxf_plan){.jpeg2000 = CODESTREAM, .is_clip = is_clip});
        const struct context *outcome = check_bytes(file, "a.mxf");
        expect_sound(outcome);
        expect_property(outcome, "video.codec", "\"JPEG 2000\"");
        size_t start = offset_of(file, SPAN("\xFF\x4F\xFF\x51"));
        cr_expect(status_is_problem(check_patched(file, start + 8, 0, 4)->status));
        outcome = check_patched(file, start, 0, 2);
        expect_status(outcome, STATUS_MALFORMED);
        cr_expect_eq(find_finding(outcome, "mxf.bad-element") != NULL, is_clip);
    }
}

Test(mxf, encrypted_essence_is_not_judged)
{
    struct bytes *file = sound_file();
    for (size_t frame = 0; frame < MXF_FRAMES; frame++) {
        size_t key = offset_of(file, MXF_PICTURE_KEY);
        patch_unsigned(file, key + 4, 0x02040107, 4);
        patch_unsigned(file, key + 12, 0x027E0100, 4);
    }
    expect_finding(check_bytes(file, "a.mxf"), STATUS_WELL_FORMED, "mxf.encrypted");
}
