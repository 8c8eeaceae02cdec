/* What the samples hold, in tables and in fragments. */
#include "tests/parsers/formats/mp4/builders.h"
#include "tests/support/outcome.h"

#define WITH_SIZES 0x200

/* 64 samples in one chunk, counted as QuickTime counts sound: each of one byte and one tick. */
static struct bytes *sound_movie(const struct bytes *entry, size_t size)
{
    return MOVIE(.brand = "qt  ", .media = run_of(1, size),
                 .traks =
                     TRAK(.handler = "soun", .mdhd = mdhd_of(48000, 64), .entry = entry,
                          .stts = BOX("stts", U32(0, 1, 64, 1)), .stsc = BOX("stsc", U32(0, 1, 1, 64, 1)),
                          .stsz = BOX("stsz", U32(0, 1, 64)), .stco = BOX("stco", U32(0, 1, MEDIA_START))));
}

Test(mp4_samples, the_size_of_sound_follows_from_its_description)
{
    struct bytes *version_2 = U32(72, 0x40F77000, 0, 6, 0x7F000000, 24, 12, 18, 1);
    const struct {
        const struct bytes *entry;
        size_t size;
        enum status status;
        const char *property;
        const char *value;
    } cases[] = {
        {sound_entry("twos", 0, 16, NULL), 256, STATUS_VALID, "audio.byte_order", "\"big-endian\""},
        {sound_entry("sowt", 0, 16, NULL), 256, STATUS_VALID, "audio.sample_count", "64"},
        {sound_entry("in24", 1, 16, JOIN(U32(1, 3, 6, 2), BOX("wave", BOX("enda", U16(1))))), 384,
         STATUS_VALID, "audio.byte_order", "\"little-endian\""},
        {sound_entry("lpcm", 2, 16, version_2), 1152, STATUS_VALID, "audio.sample_rate", "96000"},
        {sound_entry("ipcm", 0, 16, BOX("pcmC", U32(0), U8(1, 24))), 384, STATUS_VALID,
         "audio.bits_per_sample", "24"},
        {sound_entry("ima4", 0, 16, NULL), 68, STATUS_WELL_FORMED, "audio.codec", "\"IMA ADPCM\""},
        {sound_entry("QDM2", 1, 16, U32(32, 5, 10, 2)), 20, STATUS_WELL_FORMED, "audio.channels", "2"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct context *outcome =
            check_bytes(sound_movie(cases[index].entry, cases[index].size), "a.mov");
        expect_status(outcome, cases[index].status);
        expect_property(outcome, cases[index].property, cases[index].value);
        expect_finding(check_bytes(sound_movie(cases[index].entry, cases[index].size - 1), "a.mov"),
                       STATUS_MALFORMED, "mp4.misplaced-data");
    }
    expect_finding(check_bytes(sound_movie(sound_entry("twos", 0, 0, NULL), 256), "a.mov"), STATUS_INVALID,
                   "lpcm.bad-depth");
    expect_flips_survived(sound_movie(cases[3].entry, cases[3].size), "a.mov", 500);
}

/* Two tracks, whose frames take turns. */
static struct bytes *jpeg2000_movie(const struct bytes *last_frame)
{
    struct bytes *frame = CODESTREAM(0);
    size_t size = bytes_size(frame);
    struct bytes *traks = bytes_new();
    for (uint32_t id = 1; id <= 2; id++) {
        size_t first = MEDIA_START + (id - 1) * size;
        put_bytes(traks,
                  TRAK(.id = id, .entry = visual_entry("mjp2", NULL), .stts = BOX("stts", U32(0, 1, 2, 40)),
                       .stsc = BOX("stsc", U32(0, 1, 1, 1, 1)), .stsz = BOX("stsz", U32(0, size, 2)),
                       .stco = BOX("stco", U32(0, 2, first, first + 2 * size))));
    }
    return MOVIE(.media = JOIN(frame, frame, frame, last_frame), .traks = traks);
}

Test(mp4_samples, frames_reach_their_checker)
{
    struct bytes *damaged = bytes_replaced(CODESTREAM(0), SPAN("\xFF\xD9"), SPAN("\0\0"));
    expect_clean(check_bytes_deep(jpeg2000_movie(CODESTREAM(0)), "a.mp4"));
    const struct context *outcome = check_bytes(jpeg2000_movie(damaged), "a.mp4");
    expect_finding(outcome, STATUS_MALFORMED, "jpeg2000.bad-marker");
    expect_message(outcome, "jpeg2000.bad-marker", "track 2");
    struct bytes *start = fragmented_start(visual_entry("mjp2", NULL), NULL);
    struct bytes *sizes = U32(bytes_size(damaged), bytes_size(damaged));
    expect_clean(check_bytes(
        JOIN(start, fragment_of(1, 1, WITH_SIZES, 2, sizes, JOIN(CODESTREAM(0), CODESTREAM(0)))), "a.mp4"));
    expect_finding(
        check_bytes(JOIN(start, fragment_of(1, 1, WITH_SIZES, 2, sizes, JOIN(CODESTREAM(0), damaged))),
                    "a.mp4"),
        STATUS_MALFORMED, "jpeg2000.bad-marker");
}

static void note_first_offset(void *self, uint64_t offset, uint64_t size, const char *name)
{
    (void)size;
    if (strcmp(name, "SOC") == 0) {
        put_u16((struct bytes *)self, offset);
    }
}

Test(mp4_samples, frames_are_read_in_the_order_of_the_file)
{
    struct bytes *offsets = bytes_new();
    size_t size = bytes_size(CODESTREAM(0));
    check_bytes_with(jpeg2000_movie(CODESTREAM(0)), "a.mp4", (struct examine_options){0},
                     (struct host){.self = offsets, .outline = note_first_offset});
    struct bytes *expected =
        U16(MEDIA_START, MEDIA_START + size, MEDIA_START + 2 * size, MEDIA_START + 3 * size);
    cr_expect(span_starts_with(bytes_span(offsets), bytes_span(expected)));
}

Test(mp4_samples, coded_frames_do_not_start_with_zeros)
{
    struct bytes *media = JOIN(run_of('x', 20), run_of(0, 20));
    struct bytes *sizes = BOX("stsz", U32(0, 0, 3, 10, 10, 20));
    expect_finding(check_bytes(MOVIE(.media = media, .traks = TRAK(.stsz = sizes)), "a.mp4"),
                   STATUS_MALFORMED, "mp4.zeroed-sample");
    expect_status(
        check_bytes(MOVIE(.media = media, .traks = TRAK(.stsz = sizes, .entry = visual_entry("raw ", NULL))),
                    "a.mp4"),
        STATUS_WELL_FORMED);
}

static const struct context *with_empty_samples(uint32_t count, const char *handler)
{
    struct bytes *trak = TRAK(.handler = handler, .stts = BOX("stts", U32(0, 1, count + 1, 1)),
                              .stsc = BOX("stsc", U32(0, 1, 1, count + 1, 1)),
                              .stsz = BOX("stsz", U32(0, 0, count + 1, 10), run_of(0, 4 * count)),
                              .stco = BOX("stco", U32(0, 1, MEDIA_START)));
    return check_bytes(MOVIE(.traks = trak), "a.mp4");
}

Test(mp4_samples, a_zeroed_table_of_sizes_is_damage)
{
    expect_finding(with_empty_samples(127, "vide"), STATUS_MALFORMED, "mp4.zeroed-sizes");
    expect_status(with_empty_samples(126, "vide"), STATUS_WELL_FORMED);
    expect_status(with_empty_samples(127, "meta"), STATUS_WELL_FORMED);
}

static struct bytes *usual_fragment(uint32_t sequence)
{
    return fragment_of(sequence, 1, 0, 3, NULL, run_of('x', 30));
}

static const struct context *check_fragments(const struct bytes *fragments)
{
    return check_bytes(JOIN(fragmented_start(NULL, NULL), fragments), "a.mp4");
}

Test(mp4_samples, fragments_add_up)
{
    struct bytes *both =
        JOIN(usual_fragment(1), fragment_of(2, 1, 0xF00, 2, U32(40, 7, 0, 0, 40, 8, 0, 0), run_of('x', 15)));
    const struct context *outcome = check_fragments(both);
    expect_status(outcome, STATUS_WELL_FORMED);
    expect_no_finding(outcome, "mp4.fragment-order");
    expect_profile(outcome, "Fragmented");
    expect_property(outcome, "video.frame_count", "5");
    expect_property(outcome, "duration", "0.2");
    expect_identity(check_bytes(both, "a.m4s"), "video/iso.segment", NULL, NULL);
    expect_finding(check_fragments(NULL), STATUS_WELL_FORMED, "mp4.structure-only");
    expect_flips_survived(JOIN(fragmented_start(NULL, NULL), both), "a.mp4", 1500);
}

Test(mp4_samples, fragments_are_checked)
{
    expect_finding(check_fragments(fragment_of(1, 1, 0, 3, NULL, run_of('x', 29))), STATUS_MALFORMED,
                   "mp4.data-past-end");
    expect_finding(check_fragments(fragment_of(1, 1, 0, UINT32_MAX, NULL, run_of('x', 30))), STATUS_MALFORMED,
                   "mp4.data-past-end");
    expect_finding(check_fragments(fragment_of(1, 2, 0, 3, NULL, run_of('x', 30))), STATUS_MALFORMED,
                   "mp4.unknown-track");
    expect_finding(check_fragments(fragment_of(1, 1, WITH_SIZES, 2, U32(1), RAW("x"))), STATUS_MALFORMED,
                   "box.wrong-size");
    expect_finding(check_fragments(JOIN(usual_fragment(1), run_of(0, 99))), STATUS_MALFORMED,
                   "box.bad-header");
    expect_finding(check_fragments(JOIN(usual_fragment(2), usual_fragment(2))), STATUS_WELL_FORMED,
                   "mp4.fragment-order");
    expect_finding(
        check_bytes(JOIN(fragmented_start(NULL, BOX("mehd", U32(0, 9000))), usual_fragment(1)), "a.mp4"),
        STATUS_WELL_FORMED, "mp4.loose-table");
}

Test(mp4_samples, indexes_of_fragments_stay_in_the_file)
{
    size_t size = bytes_size(usual_fragment(1));
    struct bytes *far = BOX("mfra", BOX("tfra", U32(0, 1, 0, 1, 0, 6000), U8(1, 1, 1)));
    expect_status(check_bytes(JOIN(usual_fragment(1), far), "a.m4s"), STATUS_WELL_FORMED);
    struct bytes *index = BOX("sidx", U32(0, 1, 1000, 0, 0), U16(0, 2), U32(size, 120, 0, size, 120, 0));
    expect_status(check_fragments(JOIN(index, usual_fragment(1), usual_fragment(2))), STATUS_WELL_FORMED);
    expect_finding(check_fragments(JOIN(index, usual_fragment(1))), STATUS_MALFORMED, "mp4.data-past-end");
    expect_status(check_fragments(JOIN(usual_fragment(1),
                                       BOX("mfra", BOX("tfra", U32(0, 1, 0, 1, 0, 600), U8(1, 1, 1))))),
                  STATUS_WELL_FORMED);
    expect_finding(check_fragments(JOIN(usual_fragment(1), far)), STATUS_MALFORMED, "mp4.data-past-end");
}

Test(mp4_samples, time_follows_the_size_and_not_the_counts)
{
    struct bytes *file = JOIN(fragmented_start(NULL, NULL), fragment_of(1, 1, 0, UINT32_MAX, NULL, RAW("x")));
    patch_unsigned(file, offset_of(file, SPAN("trex")) + 20, 0, 4); /* frames of no bytes */
    const struct context *outcome = check_bytes(file, "a.mp4");
    expect_message(outcome, "mp4.structure-only", "the rest are not checked");
    expect_property(outcome, "video.frame_count", "4294967295");
}

static struct bytes *aac_box(struct span config)
{
    struct bytes *body =
        JOIN(LITERAL("\0\0\0\0\3\x7F\0\1\0\4\x7F\x40"), bytes_repeated(0, 12), LITERAL("\5"));
    put_u8(body, config.size);
    put_span(body, config);
    return BOX("esds", body);
}

Test(mp4_samples, the_codec_knows_its_channels_and_rate_better_than_the_entry)
{
    const struct {
        const char *code;
        struct bytes *box;
        const char *channels;
        const char *rate;
    } rows[] = {
        {"mp4a", aac_box(SPAN("\x10\x30")), "6", "96000"},
        {"mp4a", aac_box(SPAN("\xEB\x8A\x08\x00")), "2", "44100"}, /* parametric stereo */
        {"ac-3", BOX("dac3", LITERAL("\x50\x3D\xE0")), "6", "44100"},
        {"ac-3", BOX("dac3", LITERAL("\x50")), "2", "48000"},
        {"ec-3", BOX("dec3", LITERAL("\x20\0\x20\x0F\2\2")), "8", "48000"},
        {"mlpa", BOX("dmlp", LITERAL("\x10\x07\x80\x4F\0\0")), "8", "96000"},
        {"alac", BOX("alac", U32(0, 4096, 0x0018280A, 0x0E0300FF, 0, 0, 192000)), "3", "192000"},
        {"fLaC", BOX("dfLa", JOIN(bytes_repeated(0, 18), LITERAL("\x17\x70\x01\x70"))), "1", "96000"},
        {"Opus", BOX("dOps", LITERAL("\0\6\0\0\0\0\xAC\x44")), "6", "48000"},
    };
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        struct bytes *trak =
            TRAK(.handler = "soun", .entry = sound_entry(rows[index].code, 0, 16, rows[index].box));
        const struct context *outcome = check_bytes(MOVIE(.traks = trak), "a.mp4");
        expect_property(outcome, "audio.channels", rows[index].channels);
        expect_property(outcome, "audio.sample_rate", rows[index].rate);
    }
}

Test(mp4_samples, encrypted_frames_are_not_judged)
{
    for (int is_encrypted = 0; is_encrypted < 2; is_encrypted++) {
        struct bytes *entry = sound_entry(is_encrypted ? "enca" : "mp4a", 0, 16, aac_box(SPAN("\x12\x10")));
        struct bytes *file =
            MOVIE(.media = run_of('d', 30), .traks = TRAK(.handler = "soun", .entry = entry));
        expect_status(check_bytes_deep(file, "a.mp4"), is_encrypted ? STATUS_WELL_FORMED : STATUS_MALFORMED);
    }
}
