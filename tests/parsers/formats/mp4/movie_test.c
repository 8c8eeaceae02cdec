/* The boxes at the top, the Movie box, and the sample tables. */
#include "tests/parsers/formats/mp4/builders.h"
#include "tests/support/outcome.h"

#include <zlib.h>

#define CHECKED(...) check_bytes(MOVIE(__VA_ARGS__), "a.mp4")
#define WITH_TRAK(...) CHECKED(.traks = TRAK(__VA_ARGS__))
#define NOTHING bytes_new()

/* The usual codec is not judged, and nothing else is found. */
static void expect_sound(const struct context *outcome)
{
    expect_status(outcome, STATUS_WELL_FORMED);
    expect_of(outcome, outcome->findings.count == 1, "one finding", "");
}

Test(mp4_movie, a_sound_one_is_described)
{
    struct bytes *title =
        BOX("meta", U32(0), BOX("ilst", BOX("\251nam", BOX("data", U32(1, 0), RAW("A title")))));
    struct bytes *entry = visual_entry("avc1", JOIN(BOX("pasp", U32(3, 2)), BOX("fiel", U8(2, 14)), U32(0)));
    const struct context *outcome =
        CHECKED(.traks = TRAK(.entry = entry),
                .more = BOX("udta", title, BOX("\251mak", U16(4, 0), RAW("Make"))));
    expect_sound(outcome);
    expect_identity(outcome, "video/mp4", NULL, "fmt/199");
    const char *const expected[][2] = {
        {"duration", "0.12"},
        {"video.codec", "\"AVC\""},
        {"video.width", "64"},
        {"video.frame_rate", "25"},
        {"video.frame_count", "3"},
        {"video.pixel_aspect_ratio", "1.5"},
        {"video.field_order", "\"bottom-first\""},
        {"track.1.language", "\"nld\""},
        {"metadata.title", "\"A title\""},
        {"capture.make", "\"Make\""},
        {"metadata.created", "\"2020-01-01T00:00:00Z\""},
        {"mp4.fast_start", "false"},
    };
    for (size_t index = 0; index < COUNT_OF(expected); index++) {
        expect_property(outcome, expected[index][0], expected[index][1]);
    }
}

Test(mp4_movie, kinds_are_told_apart)
{
    expect_identity(CHECKED(.brand = "qt  "), "video/quicktime", NULL, "x-fmt/384");
    expect_identity(CHECKED(.brand = "3gp5"), "video/3gpp", NULL, "fmt/357");
    expect_identity(check_bytes(MOVIE(.brand = "abcd"), "a"), "video/mp4", NULL, NULL);
    const struct context *old = check_bytes(bytes_replaced(MOVIE(0), SPAN("ftyp"), SPAN("wide")), "a");
    expect_sound(old);
    expect_identity(old, "video/quicktime", NULL, NULL);
    expect_identity(check_bytes(JOIN(BOX("jP  ", RAW("\r\n\x87\n")), MOVIE(.brand = "mjp2")), "a"),
                    "video/mj2", NULL, "fmt/337");
    expect_identity(check_bytes(RAW("The free man\n"), "a"), "text/plain", NULL, NULL);
    expect_identity(check_bytes(RAW("The mdat box\n"), "a"), "text/plain", NULL, NULL);
}

Test(mp4_movie, other_brands_are_not_accused)
{
    expect_sound(check_bytes(MOVIE(.brand = "crx ", .traks = TRAK(.stts = NOTHING)), "a.cr3"));
    expect_sound(check_bytes(JOIN(ftyp_of("abcd", "abcd"), BOX("data", RAW("x"))), "a"));
}

Test(mp4_movie, boxes_are_required_once)
{
    expect_finding(check_bytes(JOIN(ftyp_of("isom", "isom"), BOX("mdat", RAW("x"))), "a"), STATUS_MALFORMED,
                   "mp4.no-movie");
    const char *const required[] = {"mvhd", "tkhd", "mdia", "mdhd", "hdlr", "minf",
                                    "stbl", "stsd", "stts", "stsc", "stsz", "stco"};
    for (size_t index = 0; index < COUNT_OF(required); index++) {
        const struct context *outcome =
            check_bytes(bytes_replaced(MOVIE(0), span_of_string(required[index]), SPAN("free")), "a.mp4");
        expect_finding(outcome, STATUS_MALFORMED, "mp4.missing-box");
        expect_message(outcome, "mp4.missing-box", required[index]);
    }
    expect_finding(CHECKED(.more = mvhd_of(1, 1)), STATUS_INVALID, "mp4.repeated-box");
    expect_finding(WITH_TRAK(.more = BOX("stts", U32(0, 0))), STATUS_INVALID, "mp4.repeated-box");
    expect_finding(check_bytes(JOIN(MOVIE(0), BOX("moov", NULL)), "a.mp4"), STATUS_INVALID,
                   "mp4.repeated-box");
    expect_sound(CHECKED(.more = U32(0)));
}

Test(mp4_movie, fields_have_ranges)
{
    expect_finding(CHECKED(.mvhd = mvhd_of(0, 120)), STATUS_INVALID, "mp4.bad-field");
    expect_finding(WITH_TRAK(.mdhd = mdhd_of(0, 120)), STATUS_INVALID, "mp4.bad-field");
    expect_finding(CHECKED(.traks = JOIN(TRAK(0), TRAK(0))), STATUS_INVALID, "mp4.bad-field");
    expect_finding(WITH_TRAK(.stsz = BOX("stz2", U32(0, 7, 0))), STATUS_INVALID, "mp4.bad-field");
    expect_status(CHECKED(.traks = JOIN(TRAK(0), TRAK(.id = 2))), STATUS_WELL_FORMED);
}

Test(mp4_movie, tables_agree)
{
    expect_finding(WITH_TRAK(.stts = BOX("stts", U32(0, 1, 4, 40))), STATUS_MALFORMED, "mp4.table-mismatch");
    expect_finding(WITH_TRAK(.stsc = BOX("stsc", U32(0, 1, 1, 1, 1))), STATUS_MALFORMED,
                   "mp4.table-mismatch");
    expect_finding(WITH_TRAK(.stsc = BOX("stsc", U32(0, 1, 1, 3, 1))), STATUS_MALFORMED,
                   "mp4.table-mismatch");
    expect_finding(WITH_TRAK(.stsc = BOX("stsc", U32(0, 1, 2, 3, 1))), STATUS_MALFORMED, "mp4.bad-chunk-map");
    expect_finding(WITH_TRAK(.stsc = BOX("stsc", U32(0, 2, 1, 2, 1, 1, 1, 1))), STATUS_MALFORMED,
                   "mp4.bad-chunk-map");
    expect_finding(WITH_TRAK(.stsc = BOX("stsc", U32(0, 2, 1, 2, 1, 2, 1, 2))), STATUS_MALFORMED,
                   "mp4.bad-chunk-map");
    expect_finding(WITH_TRAK(.stsz = BOX("stsz", U32(0, 0, UINT32_MAX, 10))), STATUS_MALFORMED,
                   "box.wrong-size");
    expect_finding(WITH_TRAK(.stsc = BOX("stsc", U32(0, 1, 1, 2, 1))), STATUS_WELL_FORMED, "mp4.loose-table");
    expect_finding(WITH_TRAK(.more = BOX("ctts", U32(0, 1, 2, 0))), STATUS_WELL_FORMED, "mp4.loose-table");
    expect_finding(WITH_TRAK(.more = BOX("stss", U32(0, 2, 1, 4))), STATUS_WELL_FORMED, "mp4.loose-table");
    expect_finding(WITH_TRAK(.mdhd = mdhd_of(1000, 5000)), STATUS_WELL_FORMED, "mp4.loose-table");
    expect_sound(WITH_TRAK(.more = JOIN(BOX("ctts", U32(0, 1, 3, 0)), BOX("stss", U32(0, 2, 1, 3)))));
}

Test(mp4_movie, samples_lie_in_the_file)
{
    const struct bytes *const sizes[] = {
        BOX("stsz", U32(0, 10, 3)),
        BOX("stz2", U32(0, 4, 3), U8(0xAA, 0xA0)),
        BOX("stz2", U32(0, 16, 3), U16(10, 10, 10)),
    };
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        expect_sound(WITH_TRAK(.stsz = sizes[index]));
        expect_finding(CHECKED(.media = run_of('x', 29), .traks = TRAK(.stsz = sizes[index])),
                       STATUS_MALFORMED, "mp4.misplaced-data");
    }
    expect_sound(WITH_TRAK(.stco = BOX("co64", U32(0, 2, 0, MEDIA_START, 0, MEDIA_START + 20))));
    struct bytes *far = BOX("co64", U32(0, 2, 0, MEDIA_START, 1, MEDIA_START));
    expect_finding(WITH_TRAK(.stco = far), STATUS_MALFORMED, "mp4.data-past-end");
    expect_finding(WITH_TRAK(.stco = BOX("stco", U32(0, 2, MEDIA_START, 0))), STATUS_MALFORMED,
                   "mp4.misplaced-data");
    expect_finding(WITH_TRAK(.stco = far, .reference = BOX("url ", U32(0), RAW("b.mp4\0"))),
                   STATUS_WELL_FORMED, "mp4.external-media");
    expect_finding(check_bytes(BOX("moov", BOX("rmra", NULL)), "a.mov"), STATUS_WELL_FORMED,
                   "mp4.external-media");
}

Test(mp4_movie, what_follows_a_whole_movie_is_no_loss)
{
    expect_finding(check_bytes(JOIN(MOVIE(0), run_of(0, 100)), "a.mp4"), STATUS_WELL_FORMED,
                   "mp4.trailing-data");
    expect_finding(check_bytes(JOIN(MOVIE(0), RAW("a device's own words")), "a.mp4"), STATUS_WELL_FORMED,
                   "mp4.trailing-data");
    expect_finding(check_bytes(JOIN(MOVIE(0), U32(100), RAW("uuid")), "a.mp4"), STATUS_MALFORMED, "box.cut");
}

static struct bytes *compressed_movie(size_t lost)
{
    struct bytes *moov = BOX("moov", mvhd_of(1000, 120), TRAK(0));
    uint8_t packed[1024];
    uLongf size = sizeof packed;
    cr_assert_eq(compress(packed, &size, moov->buffer.data, bytes_size(moov)), Z_OK);
    struct bytes *data = BOX("cmvd", U32(bytes_size(moov)), bytes_of(span_of(packed, size - lost)));
    return MOVIE(.brand = "qt  ", .mvhd = NOTHING, .traks = BOX("cmov", BOX("dcom", RAW("zlib")), data));
}

Test(mp4_movie, a_compressed_one_is_inflated)
{
    const struct context *outcome = check_bytes(compressed_movie(0), "a.mov");
    expect_sound(outcome);
    expect_property(outcome, "video.frame_count", "3");
    expect_finding(check_bytes(compressed_movie(9), "a.mov"), STATUS_MALFORMED, "mp4.bad-compressed-movie");
    expect_flips_survived(compressed_movie(0), "a.mov", 200);
}

static void note_name(void *self, uint64_t offset, uint64_t size, const char *name)
{
    (void)offset;
    (void)size;
    put_string(self, name);
}

Test(mp4_movie, boxes_are_outlined_in_the_order_of_the_file)
{
    struct bytes *names = bytes_new();
    check_bytes_with(MOVIE(0), "a.mp4", (struct examine_options){0},
                     (struct host){.self = names, .outline = note_name});
    struct span expected =
        SPAN("ftypmdatmoovmvhdtraktkhdmdiamdhdhdlrminfdinfdrefurl stblstsdavc1sttsstscstszstco");
    cr_expect(span_starts_with(bytes_span(names), expected));
}

Test(mp4_movie, cuts_and_flips)
{
    expect_every_cut_flagged(MOVIE(0), "a.mp4");
    expect_every_cut_flagged(MOVIE(.brand = "qt  "), "a.mov");
    expect_flips_survived(MOVIE(0), "a.mp4", 1500);
}
