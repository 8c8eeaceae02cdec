#include "io/digest/crc16.h"
#include "parsers/shared/framing/framing.h"
#include "tests/parsers/formats/jpeg/builders.h"
#include "tests/parsers/formats/mp4/builders.h"
#include "tests/parsers/formats/png/builders.h"
#include "tests/support/outcome.h"

#define AVC_RECORD "\1\x42\0\x1E\xFF\xE0\0"

static const char *codec;
static struct span setup;

static void check_as_frame(struct context *context, struct reader *file)
{
    struct source storage;
    struct reader header = reader_in_memory(&storage, setup);
    struct framing framing = framing_of(context, codec, &header);
    framing_check_frame(&framing, *file);
}

static const struct context *check_frame(const char *name, struct span header, const struct bytes *frame)
{
    static const struct module module = {
        .name = "test", .format = "test", .mime_types = "video/test", .validate = check_as_frame};
    codec = name;
    setup = header;
    return check_bytes_with(frame, "a", (struct examine_options){.as = &module, .deep = true},
                            (struct host){0});
}

static struct bytes *with_crc(struct span uncovered, struct bytes *frame)
{
    put_u16(frame, crc16_msb_update(0, bytes_span(frame)));
    return JOIN(bytes_of(uncovered), frame);
}

/* One macroblock, in one slice. */
static struct bytes *prores_frame(void)
{
    return JOIN(LITERAL("\0\x14\0\0test\0\x10\0\x10\x80\0\0\0\0\0\0\0"),
                LITERAL("\x40\0\0\0\x13\0\1\x30\0\x09"), LITERAL("\x30\1\0\1\0\1xyz"));
}

Test(framing, a_frame_of_each_codec_passes_unless_it_is_shifted_or_zeroed)
{
    const struct {
        const char *codec;
        struct span setup;
        struct bytes *frame;
    } rows[] = {
        {"AVC", SPAN(AVC_RECORD), LITERAL("\0\0\0\2\x09\x10\0\0\0\3\x65xy")},
        {"AVC", SPAN(""), LITERAL("\0\0\0\1\x65xy")},
        {"HEVC", SPAN("\1\1\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1"), LITERAL("\0\3\x26\1x")},
        {"MPEG Video", SPAN(""), LITERAL("\0\0\1\0picture")},
        {"MPEG-4 Visual", SPAN(""), LITERAL("\0\0\x80\2short header")},
        {"AV1", SPAN(""), LITERAL("\x12\0\x32\3xyz")},
        {"VP8", SPAN(""), LITERAL("\x50\0\0\x9D\1\x2A\x10\0\x10\0xy")},
        {"VP9", SPAN(""), LITERAL("\x82\x49\x83\x42\x86x\xC1\4\2\xC1")},
        {"ProRes", SPAN(""), prores_frame()},
        {"ProRes", SPAN(""), JOIN(LITERAL("\0\0\0\x2Ficpf"), prores_frame())},
        {"VC-3", SPAN(""), JOIN(LITERAL("\0\0\2\x80\1"), bytes_repeated(0, 700))},
        {"JPEG", SPAN(""), JFIF(jpeg_flat_picture())},
        {"PNG", SPAN(""), png_with_everything()},
        {"AAC", SPAN("\x12\x10"), LITERAL("\x21\x10 elements\x01\xC0")},
        {"AC-3", SPAN(""), with_crc(SPAN("\x0B\x77"), JOIN(LITERAL("\0\0\0\x40"), bytes_repeated('x', 120)))},
        {"E-AC-3", SPAN(""), with_crc(SPAN("\x0B\x77"), LITERAL("\0\4\0\x80xy"))},
        {"MP3", SPAN(""), LITERAL("\xFF\xFB\x90\0sound")},
        {"FLAC", SPAN(""), with_crc(SPAN(""), LITERAL("\xFF\xF8\x69\x18\0\0\xBFsound"))},
        {"DTS", SPAN(""), LITERAL("\x7F\xFE\x80\1sound")},
        {"TrueHD", SPAN(""), LITERAL("\x50\3unit")},
    };
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        struct bytes *frame = rows[index].frame;
        struct bytes *shifted = bytes_cut(JOIN(LITERAL("xyz"), frame), bytes_size(frame));
        expect_clean(check_frame(rows[index].codec, rows[index].setup, frame));
        expect_message(check_frame(rows[index].codec, rows[index].setup, shifted), "framing.broken",
                       rows[index].codec);
        expect_finding(check_frame(rows[index].codec, rows[index].setup, bytes_repeated(0, 40)),
                       STATUS_MALFORMED, "framing.broken");
    }
}

Test(framing, zeros_may_pad_a_unit_but_not_break_it)
{
    struct bytes *zeros = bytes_repeated(0, 100);
    expect_clean(
        check_frame("AVC", SPAN(AVC_RECORD), JOIN(LITERAL("\0\0\0\x66\x65x"), zeros, LITERAL("\0\0"))));
    expect_message(check_frame("AVC", SPAN(AVC_RECORD), JOIN(LITERAL("\0\0\0\x66\x65"), zeros, LITERAL("x"))),
                   "framing.broken", "run of zero");
    expect_clean(check_frame("MPEG Video", SPAN(""), JOIN(LITERAL("\0\0\1\0x"), zeros, LITERAL("\1\1x"))));
    expect_message(check_frame("MPEG Video", SPAN(""), JOIN(LITERAL("\0\0\1\0x"), zeros, LITERAL("x"))),
                   "framing.broken", "run of zero");
}

Test(framing, zeros_that_a_codec_allows_are_a_warning)
{
    expect_clean(check_frame("VP9", SPAN(""), JOIN(LITERAL("\x86"), bytes_repeated(0, 2047), LITERAL("x"))));
    expect_finding(check_frame("VP9", SPAN(""), JOIN(LITERAL("\x86"), bytes_repeated(0, 2048), LITERAL("x"))),
                   STATUS_VALID, "framing.zero-run");
}

Test(framing, the_frames_of_a_movie_are_checked_under_deep)
{
    struct bytes *frame = LITERAL("\0\0\0\6\x65slice");
    struct bytes *trak = TRAK(.entry = visual_entry("avc1", BOX("avcC", LITERAL(AVC_RECORD))));
    expect_status(check_bytes_deep(MOVIE(.media = JOIN(frame, frame, frame), .traks = trak), "a.mp4"),
                  STATUS_WELL_FORMED);
    struct bytes *shifted = MOVIE(.media = JOIN(frame, LITERAL("x"), frame, frame), .traks = trak);
    expect_status(check_bytes(shifted, "a.mp4"), STATUS_WELL_FORMED);
    expect_message(check_bytes_deep(shifted, "a.mp4"), "framing.broken", "track 1, frame 1 ");
    expect_property(check_bytes_deep(shifted, "a.mp4"), "video.damaged_frames", "2");
    expect_finding(check_bytes_deep(MOVIE(.traks = TRAK(.entry = visual_entry("dvc ", NULL))), "a.mov"),
                   STATUS_MALFORMED, "dv.truncated");
}
